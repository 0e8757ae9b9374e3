// GLSL's control flow and built-in functions, against Mesa, with neighbouring lanes going different ways.
#include "tests/shader/driver.h"

namespace glfathom::raster {
namespace {

// Writes random programs of nested statements over a few integers.
class RandomPrograms : public AgainstDriver {
 protected:
  std::string program() {
    can_call_ = false;
    const std::string helper = block(2, {.returns = "return b;"});
    can_call_ = true;
    return "#version 130\nuniform int u = 3; int a, c, v[4];\nint f(inout int b) {" + helper +
           "return a + 1; }\nvoid g(inout int b) {" + block(3, {.returns = "return;"}) +
           block(3, {.returns = "return;"}) +
           R"(}
      void main() {
        a = int(gl_FragCoord.x); c = a * 3 + 1; v = int[](1, 2, 3, 4);
        int b = int(gl_FragCoord.y);
        g(b);
        gl_FragColor = vec4(ivec4(a, b, c, v[0] + 3 * v[1] + 5 * v[2] + 7 * v[3]) & 0xffff);
      })";
  }

 private:
  struct Scope {
    std::string returns, counter = "u";
    bool can_break = false, can_continue = false, in_switch = false;
  };

  std::string operand(const Scope& scope) {
    const std::string choices[] = {
        "a", "b", "c", "v[b & 3]", "v[1]", scope.counter, std::to_string(choose(9))};
    return choices[choose(std::size(choices))];
  }

  std::string value(const Scope& scope) {
    const std::string left = operand(scope), right = operand(scope);
    return "(" + left + " " + "+-^*"[choose(4)] + " " + right + ")";
  }

  std::string condition(const Scope& scope) {
    const std::string test = "(" + value(scope) + " & 3) == 1";
    return choose(4) == 0 ? test + (choose(2) == 0 ? " && " : " || ") + "(++c & 1) == 0" : test;
  }

  std::string loop(int depth, Scope scope) {
    const std::string limit = choose(2) == 0 ? "3" : "(" + operand(scope) + " & 3)";
    const std::string i = scope.counter = "i" + std::to_string(depth);
    scope.can_break = true;
    scope.can_continue = !scope.in_switch;  // Mesa 22 mistakes the loop that it would continue
    const std::string body = block(depth - 1, scope);
    switch (choose(3)) {
      case 0:
        return "for (int " + i + "_ = " + limit + ", " + i + " = 0; " + i + " < " + i + "_; ++" + i + ") {" +
               body + "}";
      case 1: return "{ int " + i + " = " + limit + "; do {" + body + "} while (--" + i + " > 0); }";
      default:
        return "{ int " + i + " = " + limit + "; while (true) { if (" + i + "-- <= 0) break;" + body + "}}";
    }
  }

  std::string jump(const Scope& scope) {
    const int kind = choose(12);
    if (kind == 0) return "if (a == 5) discard;";
    if (kind < 5 && scope.can_break) return "break;";
    return kind < 9 && scope.can_continue ? "continue;" : scope.returns;
  }

  std::string statement(int depth, Scope scope) {
    const std::string targets[] = {"a", "b", "c", "v[a & 3]"};
    switch (choose(depth > 0 ? 9 : 4)) {
      case 0: return "if (" + condition(scope) + ") {" + jump(scope) + "}";
      case 1: return can_call_ ? "{ int r = f(b); c ^= r; }" : "b++;";
      case 2:
      case 3: return targets[choose(4)] + (choose(2) == 0 ? " += " : " = ") + value(scope) + ";";
      case 4:
      case 5: return loop(depth, scope);
      case 6:
        scope.can_break = scope.in_switch = true;
        return "switch (" + value(scope) + " & 3) { case 0:" + block(depth - 1, scope) +
               (choose(2) == 0 ? "default:" : "case 3:") + block(depth - 1, scope) +
               "break; case 1:" + block(depth - 1, scope) + "}";
      default:
        return "if (" + condition(scope) + ") {" + block(depth - 1, scope) +
               (choose(4) == 0 ? jump(scope) : "") + "} else {" + block(depth - 1, scope) + "}";
    }
  }

  std::string block(int depth, const Scope& scope) {
    std::string text;
    for (int i = choose(3); i >= 0; --i) text.append(statement(depth, scope)) += '\n';
    return text;
  }

  bool can_call_ = false;
};

TEST_F(RandomPrograms, ComputeWhatTheDriverComputes) {
  for (int i = 0; i < 25; ++i) {
    std::string text = program();
    while (text.size() > 1500) text = program();  // long ones take the driver minutes to compile
    use_fragment_shader(text);
    EXPECT_EQ(count_differences(0), 0) << example_ << '\n' << text;
  }
}

using Expressions = AgainstDriver;

TEST_F(Expressions, OfLaterVersionsMatchTheDriver) {
  for (const char* statement : {
           "r = inverse(mat4(x, x.wzxy * x, sin(x), 1, 2, 3, 4) + mat4(9))[n.x & 3] + determinant(mat3(x, x "
           "* x, 1))",
           "r = vec4(refract(normalize(x.xyz), vec3(0, 0.6, 0.8), 1.2), distance(x, faceforward(x, x.yxzw, "
           "-x)))",
           "ivec4 e; r = frexp(x, e); r += e + ldexp(x, n & 3); vec4 whole; r += modf(x * 3, whole) * 2; r "
           "-= whole",
           "r = (bitfieldExtract(n, 3, n.y & 7) + bitfieldInsert(n, ~n, n.x & 15, 5) + bitfieldReverse(n)) & "
           "0xffff",
           "r = findLSB(n) + 40 * findMSB(n) + 1600 * bitCount(n) + findMSB(uvec4(n)) + (n & 0xfff) / 7 % 5",
           "uvec4 m = uvec4(n), h, l; umulExtended(m, m.yxwz, h, l); r = (h ^ l) >> 12; r += uaddCarry(m, l, "
           "h) >> 9; r += h",
           "r = unpackSnorm4x8(packUnorm4x8(x)) + unpackUnorm2x16(packSnorm2x16(x.xy)).xyxy",
           "r = unpackHalf2x16(packHalf2x16(x.zw / 4)).xyxy + uintBitsToFloat(floatBitsToUint(x) & ~0xffffu)",
           "dvec4 d = 1e9lf + x; for (int i = 0; i < (n.x & 3); ++i) d.yx += 0.25lf; r = vec4(fract(d) + "
           "sqrt(d) / 1e4)",
           "r = vec4(dFdxFine(x.z), dFdyFine(x.z), fwidth(x.z), fwidthCoarse(x.w))",
           "struct S { vec2 a[2][2]; } s = S(vec2[2][2](vec2[2](x.xy, x.zw), vec2[2](x.yx, x.wz))), t = s;"
           "t.a[n.x & 1][n.y & 1].yx[n.z & 1] = 7; r = vec4(t.a[1][0], t.a[0][1].x, s == t)",
       }) {
    use_fragment_shader(std::string(R"(#version 450 compatibility
      void main() {
        vec2 f = gl_FragCoord.xy / 16 - 1;
        vec4 x = vec4(f, f.x * f.y, f.x - 2 * f.y), r;
        ivec4 n = ivec4(gl_FragCoord.xyxy) * ivec4(1, 77777, -1234567, 99999989);)") +
                        statement + "; gl_FragColor = r; }");
    EXPECT_EQ(count_differences(3e-4), 0) << statement << ": " << example_;
  }
}

}  // namespace
}  // namespace glfathom::raster
