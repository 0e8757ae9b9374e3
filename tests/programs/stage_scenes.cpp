// Frames whose depth depends on the later stages of GL, for comparison with the driver: stage_scenes NAME
#include <string>
#include <vector>

#include "tests/programs/offscreen.h"

namespace {

constexpr float kTriangle[][4] = {{-0.9F, -0.8F, -0.5F, 1}, {0.8F, -0.6F, 0.4F, 1}, {0.1F, 0.9F, 0.1F, 1}};
constexpr const char* kPlain =
    "#version 450\nlayout(location = 0) in vec4 p; void main() { gl_Position = p; }";
constexpr const char* kNothing = "#version 450\nvoid main() {}";

GLuint new_buffer(GLenum target, size_t size, const void* data = nullptr) {
  GLuint name = 0;
  glGenBuffers(1, &name);
  glBindBuffer(target, name);
  const std::vector<char> zeros(size);
  glBufferData(target, static_cast<GLsizeiptr>(size), data != nullptr ? data : zeros.data(), GL_DYNAMIC_COPY);
  return name;
}

void use_positions(GLuint buffer) {
  glBindBuffer(GL_ARRAY_BUFFER, buffer);
  glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, 0, nullptr);
  glEnableVertexAttribArray(0);
}

GLuint start() {
  GLuint array = 0;
  glGenVertexArrays(1, &array);
  glBindVertexArray(array);
  glEnable(GL_DEPTH_TEST);
  glClear(GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
  const GLuint triangle = new_buffer(GL_ARRAY_BUFFER, sizeof kTriangle, kTriangle);
  use_positions(triangle);
  return triangle;
}

GLuint use_plain_program() {
  return use_program({{GL_VERTEX_SHADER, kPlain}, {GL_FRAGMENT_SHADER, kNothing}});
}

void read_back(GLuint buffer, size_t size) {
  std::vector<char> bytes(size);
  glGetNamedBufferSubData(buffer, 0, static_cast<GLsizeiptr>(size), bytes.data());
}

template <typename Draw>
void count(GLenum target, GLuint stream, const Draw& draw) {
  GLuint query = 0, result = 0;
  glGenQueries(1, &query);
  glBeginQueryIndexed(target, stream, query);
  draw();
  glEndQueryIndexed(target, stream);
  glGetQueryObjectuiv(query, GL_QUERY_RESULT, &result);
}

// Each frame moves the last one's vertices, as a particle system does.
void feedback_chain() {
  GLuint buffers[] = {start(), new_buffer(GL_ARRAY_BUFFER, sizeof kTriangle)};
  const GLuint mover = use_program({{GL_VERTEX_SHADER, R"(#version 450
    layout(location = 0) in vec4 p; layout(xfb_offset = 0) out vec4 moved;
    void main() { moved = vec4(mat2(0.96, 0.25, -0.25, 0.96) * p.xy, p.z * 0.875, 1); })"}});
  const GLuint plain = use_plain_program();
  for (int frame = 0; frame < 6; ++frame) {
    if (frame > 0) swap_buffers();
    glUseProgram(mover);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffers[1]);
    glEnable(GL_RASTERIZER_DISCARD);
    glBeginTransformFeedback(GL_POINTS);
    glDrawArrays(GL_POINTS, 0, 3);
    glEndTransformFeedback();
    glDisable(GL_RASTERIZER_DISCARD);
    std::swap(buffers[0], buffers[1]);
    use_positions(buffers[0]);
    glUseProgram(plain);
    glClear(GL_DEPTH_BUFFER_BIT);
    glDrawArrays(GL_TRIANGLES, 0, 3);
  }
}

void feedback_streams() {
  start();
  use_program({{GL_VERTEX_SHADER, kPlain}, {GL_GEOMETRY_SHADER, R"(#version 450
    layout(points) in; layout(points, max_vertices = 3) out;
    layout(stream = 0, xfb_buffer = 0, xfb_offset = 0) out vec4 same;
    layout(stream = 1, xfb_buffer = 1, xfb_offset = 0) out vec4 mirrored;
    void main() {
      for (int i = 0; i < 2; ++i) { same = gl_in[0].gl_Position; EmitStreamVertex(0); }
      mirrored = gl_in[0].gl_Position * vec4(-1, -1, 1, 1); EmitStreamVertex(1);
    })"}});
  GLuint feedback = 0;
  glGenTransformFeedbacks(1, &feedback);
  glBindTransformFeedback(GL_TRANSFORM_FEEDBACK, feedback);
  const GLuint same = new_buffer(GL_ARRAY_BUFFER, 256), mirrored = new_buffer(GL_ARRAY_BUFFER, 256);
  glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, same);
  glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 1, mirrored);
  glEnable(GL_RASTERIZER_DISCARD);
  glBeginTransformFeedback(GL_POINTS);
  count(GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, 1, [] { glDrawArrays(GL_POINTS, 0, 3); });
  glEndTransformFeedback();
  glDisable(GL_RASTERIZER_DISCARD);
  read_back(same, 6 * sizeof(float[4]));
  use_plain_program();
  use_positions(mirrored);
  glDrawTransformFeedbackStream(GL_TRIANGLES, feedback, 1);
}

// Every domain, spacing and winding. Culling shows the winding, and the curved depth where vertices lie.
void tessellation() {
  start();
  glEnable(GL_CULL_FACE);
  int place = 0;
  for (const std::string domain : {"triangles", "quads", "isolines"}) {
    for (const char* spacing : {"equal_spacing", "fractional_even_spacing", "fractional_odd_spacing"}) {
      for (const char* more : {"ccw", "cw", "point_mode"}) {
        const std::string evaluation =
            "#version 450\nlayout(" + domain + ", " + spacing + ", " + more + R"() in;
          patch in float bulge;
          void main() { vec2 at = gl_TessCoord.xy; gl_Position = vec4(at * 1.75 - 0.875, bulge * at.x * at.y - at.x * at.x, 1); })";
        use_program({{GL_VERTEX_SHADER, kPlain},
                     {GL_TESS_CONTROL_SHADER, R"(#version 450
          layout(vertices = 3) out; patch out float bulge;
          void main() {
            gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
            barrier();
            bulge = gl_out[1].gl_Position.x;
            gl_TessLevelOuter = float[](2.5, 3.25, 1, 4.5);
            gl_TessLevelInner = float[](3.5, 2.25);
          })"},
                     {GL_TESS_EVALUATION_SHADER, evaluation.c_str()},
                     {GL_FRAGMENT_SHADER, kNothing}});
        glViewport(place % 6 * 21, place / 6 * 21, 20, 20);
        ++place;
        count(GL_PRIMITIVES_GENERATED, 0, [] { glDrawArrays(GL_PATCHES, 0, 3); });
      }
    }
  }
}

// One dispatch sizes the next, which sums through shared memory and fills in an indirect draw.
void compute_chain() {
  glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, start());
  const GLuint commands = new_buffer(GL_DISPATCH_INDIRECT_BUFFER, sizeof(GLuint[8]));
  glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 1, commands);
  const std::string blocks = R"(#version 450
    layout(std430, binding = 0) buffer Vertices { vec4 vertices[]; };
    layout(std430, binding = 1) buffer Commands { uvec4 groups; uint count, instances, first, base; };)";
  use_program(
      {{GL_COMPUTE_SHADER,
        (blocks + "layout(local_size_x = 1) in; void main() { groups = uvec4(3, 1, 1, 0); instances = 1; }")
            .c_str()}});
  glDispatchCompute(1, 1, 1);
  glMemoryBarrier(GL_ALL_BARRIER_BITS);
  use_program({{GL_COMPUTE_SHADER, (blocks + R"(
    layout(local_size_x = 64) in; shared float sums[64];
    void main() {
      uint me = gl_LocalInvocationIndex;
      sums[me] = float(me * gl_WorkGroupID.x);
      for (uint step = 32; step > 0; step /= 2) { barrier(); if (me < step) sums[me] += sums[me + step]; }
      if (me == 0) { vertices[gl_WorkGroupID.x].z = sums[0] / 8192; atomicAdd(count, 1); }
    })")
                                       .c_str()}});
  glDispatchComputeIndirect(0);
  glMemoryBarrier(GL_ALL_BARRIER_BITS);
  use_plain_program();
  glBindBuffer(GL_DRAW_INDIRECT_BUFFER, commands);
  glDrawArraysIndirect(GL_TRIANGLES, reinterpret_cast<const void*>(sizeof(GLuint[4])));
  glMapNamedBuffer(commands, GL_READ_ONLY);
}

// A dispatch writes one layer through a view, and a fragment shader samples the array for its depth.
void image_through_view() {
  start();
  GLuint textures[2] = {};
  glGenTextures(2, textures);
  glBindTexture(GL_TEXTURE_2D_ARRAY, textures[0]);
  glTexStorage3D(GL_TEXTURE_2D_ARRAY, 1, GL_R32F, 16, 16, 2);
  glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
  glTextureView(textures[1], GL_TEXTURE_2D, textures[0], GL_R32F, 0, 1, 1, 1);
  glBindImageTexture(0, textures[1], 0, GL_FALSE, 0, GL_WRITE_ONLY, GL_R32F);
  use_program({{GL_COMPUTE_SHADER, R"(#version 450
    layout(local_size_x = 4, local_size_y = 4) in; layout(r32f) uniform image2D picture;
    void main() { ivec2 at = ivec2(gl_GlobalInvocationID); imageStore(picture, at, vec4(at.x * at.y) / 256); })"}});
  glDispatchCompute(4, 4, 1);
  glMemoryBarrier(GL_ALL_BARRIER_BITS);
  use_program({{GL_VERTEX_SHADER, kPlain}, {GL_FRAGMENT_SHADER, R"(#version 450
    uniform sampler2DArray picture;
    void main() { gl_FragDepth = texelFetch(picture, ivec3(gl_FragCoord.xy / 8, 1), 0).r; })"}});
  glDrawArrays(GL_TRIANGLES, 0, 3);
}

// Only the fragments that pass the early test are counted.
void fragment_stores() {
  start();
  use_plain_program();
  glViewport(0, 0, kSide / 2, kSide);
  glDrawArrays(GL_TRIANGLES, 0, 3);
  glViewport(0, 0, kSide, kSide);
  const GLuint counters = new_buffer(GL_ATOMIC_COUNTER_BUFFER, sizeof(GLuint));
  glBindBufferBase(GL_ATOMIC_COUNTER_BUFFER, 0, counters);
  use_program({{GL_VERTEX_SHADER, kPlain}, {GL_FRAGMENT_SHADER, R"(#version 450
    layout(early_fragment_tests) in; layout(binding = 0) uniform atomic_uint fragments;
    void main() { atomicCounterIncrement(fragments); })"}});
  glDrawArrays(GL_TRIANGLES, 0, 3);
  glMemoryBarrier(GL_ALL_BARRIER_BITS);
  read_back(counters, sizeof(GLuint));
}

void assembly_programs() {
  start();
  const auto use = [](GLenum target, const std::string& text) {
    glBindProgramARB(target, target);
    glProgramStringARB(target, GL_PROGRAM_FORMAT_ASCII_ARB, static_cast<GLsizei>(text.size()), text.c_str());
    glEnable(target);
  };
  glRotatef(30, 0, 0, 1);
  use(GL_VERTEX_PROGRAM_ARB, R"(!!ARBvp1.0
    PARAM m[4] = { state.matrix.mvp }; TEMP p;
    MUL p, vertex.attrib[0], program.local[2];
    DP4 result.position.x, m[0], p; DP4 result.position.y, m[1], p; MOV result.position.zw, p;
    MOV result.texcoord[0], p;
    END)");
  glProgramLocalParameter4fARB(GL_VERTEX_PROGRAM_ARB, 2, 0.75F, 1, -1, 1);
  use(GL_FRAGMENT_PROGRAM_ARB, R"(!!ARBfp1.0
    TEMP t; ADD t, fragment.texcoord[0], program.env[1]; KIL t.x;
    MUL result.depth.z, t.x, 0.5; MOV result.color, t;
    END)");
  glProgramEnvParameter4fARB(GL_FRAGMENT_PROGRAM_ARB, 1, 0.25F, 0, 0, 0);
  glDrawArrays(GL_TRIANGLES, 0, 3);
}

void subroutines() {
  start();
  const GLuint program = use_program({{GL_VERTEX_SHADER, R"(#version 450
    layout(location = 0) in vec4 p; subroutine vec4 Move(vec4 v); subroutine uniform Move move;
    subroutine(Move) vec4 stay(vec4 v) { return v; }
    subroutine(Move) vec4 swap(vec4 v) { return v.yxzw; }
    void main() { gl_Position = move(p); })"},
                                      {GL_FRAGMENT_SHADER, kNothing}});
  for (const char* name : {"swap", "stay"}) {
    const GLuint index = glGetSubroutineIndex(program, GL_VERTEX_SHADER, name);
    glUniformSubroutinesuiv(GL_VERTEX_SHADER, 1, &index);
    glDrawArrays(GL_TRIANGLES, 0, 3);
  }
}

void viewport_array() {
  start();
  use_program({{GL_VERTEX_SHADER, kPlain},
               {GL_GEOMETRY_SHADER, R"(#version 450
    layout(triangles, invocations = 2) in; layout(triangle_strip, max_vertices = 3) out;
    void main() {
      for (int i = 0; i < 3; ++i) { gl_ViewportIndex = gl_InvocationID; gl_Position = gl_in[i].gl_Position; EmitVertex(); }
    })"},
               {GL_FRAGMENT_SHADER, kNothing}});
  glViewportIndexedf(0, 0, 0, 64, 64);
  glViewportIndexedf(1, 32, 48, 96, 80);
  glDepthRangeIndexed(1, 0.25, 0.5);
  glScissorIndexed(1, 0, 0, 90, kSide);
  glEnablei(GL_SCISSOR_TEST, 1);
  glDrawArrays(GL_TRIANGLES, 0, 3);
}

void stencil_export() {
  start();
  use_program({{GL_VERTEX_SHADER, kPlain}, {GL_FRAGMENT_SHADER, R"(#version 450
    #extension GL_ARB_shader_stencil_export : require
    void main() { gl_FragStencilRefARB = int(gl_FragCoord.x) / 8 % 2; })"}});
  glEnable(GL_STENCIL_TEST);
  glStencilFunc(GL_EQUAL, 0, 1);
  glDrawArrays(GL_TRIANGLES, 0, 3);
}

void sample_inputs() {
  start();
  GLuint framebuffer = 0, depth = 0;
  glCreateRenderbuffers(1, &depth);
  glNamedRenderbufferStorageMultisample(depth, 4, GL_DEPTH_COMPONENT24, kSide, kSide);
  glGenFramebuffers(1, &framebuffer);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
  glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_RENDERBUFFER, depth);
  for (const auto& [qualifier, value] : {std::pair{"centroid", "height"},
                                         {"sample", "height"},
                                         {"", "interpolateAtOffset(height, vec2(0.25, -0.25))"},
                                         {"", "interpolateAtSample(height, 2)"}}) {
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glClear(GL_DEPTH_BUFFER_BIT);
    const std::string start = std::string("#version 450\n") + qualifier;
    use_program({{GL_VERTEX_SHADER, (start + " out float height; layout(location = 0) in vec4 p; void main() "
                                             "{ gl_Position = p; height = p.y * 0.5 + 0.5; }")
                                        .c_str()},
                 {GL_FRAGMENT_SHADER,
                  (start + " in float height; void main() { gl_FragDepth = " + value + "; }").c_str()}});
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
  }
}

// A count of samples and a row of depths go through buffers to a vertex shader.
void packed_results() {
  start();
  use_plain_program();
  GLuint query = 0;
  glGenQueries(1, &query);
  glBeginQuery(GL_SAMPLES_PASSED, query);
  glDrawArrays(GL_TRIANGLES, 0, 3);
  glEndQuery(GL_SAMPLES_PASSED);
  const GLuint results = new_buffer(GL_QUERY_BUFFER, 32);
  glGetQueryObjectuiv(query, GL_QUERY_RESULT, nullptr);
  glBindBuffer(GL_PIXEL_PACK_BUFFER, results);
  glReadPixels(60, 60, 4, 1, GL_DEPTH_COMPONENT, GL_FLOAT, reinterpret_cast<void*>(16));
  glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
  glBindBufferBase(GL_UNIFORM_BUFFER, 0, results);
  glClear(GL_DEPTH_BUFFER_BIT);
  use_program({{GL_VERTEX_SHADER, R"(#version 450
    layout(location = 0) in vec4 p; layout(std140) uniform Results { uint samples; vec4 depths; };
    void main() { gl_Position = vec4(p.xy, depths[gl_VertexID] - samples / 16384.0, 1); })"},
               {GL_FRAGMENT_SHADER, kNothing}});
  glDrawArrays(GL_TRIANGLES, 0, 3);
}

void draw_what_is_computed(const char* body) {
  glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, start());
  const std::string text = std::string(R"(#version 450
    layout(local_size_x = 4) in; layout(std430, binding = 0) buffer Vertices { vec4 vertices[]; };
    uniform float zero; void main() { uint me = gl_LocalInvocationIndex; )") +
                           body + "}";
  use_program({{GL_COMPUTE_SHADER, text.c_str()}});
  glDispatchCompute(1, 1, 1);
  glMemoryBarrier(GL_ALL_BARRIER_BITS);
  use_plain_program();
  glDrawArrays(GL_TRIANGLES, 0, 3);
}

void store_out_of_range() { draw_what_is_computed("vertices[me * 100000].z = 0.75;"); }
void divergent_barrier() { draw_what_is_computed("if (me > zero) barrier(); vertices[0].z = 0.75;"); }

constexpr Surface kCore{Api::Core};
constexpr Scenario kScenarios[] = {
    {"feedback_chain", feedback_chain, kCore},
    {"feedback_streams", feedback_streams, kCore},
    {"tessellation", tessellation, kCore},
    {"compute_chain", compute_chain, kCore},
    {"image_through_view", image_through_view, kCore},
    {"fragment_stores", fragment_stores, kCore},
    {"assembly_programs", assembly_programs},
    {"subroutines", subroutines, kCore},
    {"viewport_array", viewport_array, kCore},
    {"stencil_export", stencil_export, kCore},
    {"sample_inputs", sample_inputs, kCore},
    {"packed_results", packed_results, kCore},
    {"store_out_of_range", store_out_of_range, kCore},
    {"divergent_barrier", divergent_barrier, kCore},
};

}  // namespace

int main(int argc, char** argv) { return run_one_frame(kScenarios, argc, argv); }
