// The order of operations inside GLSL's built-in functions, which shows in the last bit, against Mesa.
#include "tests/shader/driver.h"

namespace glfathom::raster {
namespace {

class Arithmetic : public AgainstDriver {
 protected:
  // The operands come from a texture, so that the driver's compiler can make nothing of them.
  void expect_same_bits(const std::string& expression) {
    use_fragment_shader(R"(#version 450 compatibility
      uniform sampler2D t;
      vec4 at(int i) { return texelFetch(t, (ivec2(gl_FragCoord.xy) + ivec2(i, 0)) & 31, 0); }
      void main() {
        vec4 a = at(0), b = at(1), c = at(2), d = at(3), e = at(4);
        mat4 m = mat4(b, c, d, e);
        gl_FragColor = vec4()" +
                        expression + ");}");
    TextureImage image{kSize, kSize};
    for (int i = 0; i < kSize * kSize; ++i) image.set(i, std::bit_cast<Texel>(vector_between(-1.37F, 2.19F)));
    bindings_.textures.clear();
    add_texture({TextureTarget::Texture2D,
                 TexelKind::Float,
                 {std::make_shared<const TextureImage>(image)},
                 {.mipmap_filter = MipmapFilter::None}});
    EXPECT_EQ(count_differences(0), 0) << expression << ": " << example_;
  }
};

TEST_F(Arithmetic, GivesTheDriversBits) {
  for (const char* expression : {"a * b + c",
                                 "a / b",
                                 "a / b.x",
                                 "dot(a, b)",
                                 "dot(a.xyz, b.xyz)",
                                 "length(a)",
                                 "distance(a.xyz, b.xyz)",
                                 "normalize(a)",
                                 "normalize(a.xyz), 0",
                                 "m * a",
                                 "a * m",
                                 "a.xyz * mat3(m), 0",
                                 "cross(a.xyz, b.xyz), 0",
                                 "mix(a, b, c)",
                                 "mix(a, b, c.x)",
                                 "mod(a, b)",
                                 "fma(a, b, c)",
                                 "reflect(a, b)",
                                 "refract(a, b, c.x)",
                                 "smoothstep(a, b, c)",
                                 "inversesqrt(abs(a))",
                                 "sqrt(abs(a))",
                                 "determinant(mat3(m))",
                                 "inverse(mat3(m))[1], 0",
                                 "mix(a, b, 0.3)",
                                 "mix(a, vec4(2), c)",
                                 "mix(vec4(0.3), vec4(2), c)",
                                 "mix(a, b, c) + mix(d, e, c)",
                                 "mix(a.x, b.x, c.x)",
                                 "mix(a.xyz, b.xyz, c.x), 0",
                                 "0.5 + 0.5 * a / b"})
    expect_same_bits(expression);
}

}  // namespace
}  // namespace glfathom::raster
