// Rules of GL that few programs meet. Each step ends in glGetError or a query, so that the driver's answer is
// in the trace. It prints how many errors the driver reported.
#include <array>

#include "tests/programs/offscreen.h"

namespace {

int errors = 0;

void ask() { errors += glGetError() != GL_NO_ERROR ? 1 : 0; }

#define TRY(...) (__VA_ARGS__, ask())

GLuint new_texture(GLenum target) {
  GLuint texture = 0;
  glGenTextures(1, &texture);
  glBindTexture(target, texture);
  return texture;
}

void new_framebuffer() {
  GLuint framebuffer = 0;
  glGenFramebuffers(1, &framebuffer);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
}

void read_centre_depth() {
  float depth = 0;
  glReadPixels(kSide / 2, kSide / 2, 1, 1, GL_DEPTH_COMPONENT, GL_FLOAT, &depth);
}

// Only the second draw goes ahead, and a sampler that is not active is in no one's way.
void sampler_conflict() {
  const GLuint program = use_program(
      {{GL_FRAGMENT_SHADER,
        "uniform sampler2D flat_maps[2]; uniform samplerCube sky; uniform sampler3D unused;"
        "void main() { gl_FragColor = texture2D(flat_maps[0], vec2(0)) + texture2D(flat_maps[1], vec2(0))"
        " + textureCube(sky, vec3(1)); }"}});
  const GLint maps = glGetUniformLocation(program, "flat_maps");
  glEnable(GL_DEPTH_TEST);
  glClear(GL_DEPTH_BUFFER_BIT);
  TRY(quad(-1, -1, 1, 1, -0.5F));
  TRY(glUniform1i(glGetUniformLocation(program, "sky"), 1), quad(-1, -1, 1, 1, 0));
  TRY(glUniform1iv(maps, 2, std::array{0, 1}.data()), quad(-1, -1, 1, 1, -0.5F));
  TRY(glUniform1iv(maps, 2, std::array{0, 9999}.data()));
  read_centre_depth();
}

void programs() {
  const char* text =
      "#version 420\nlayout(rgba8) uniform image2D picture; void main() { gl_Position = imageLoad(picture, "
      "ivec2(0)); }";
  const GLuint program = glCreateShaderProgramv(GL_VERTEX_SHADER, 1, &text), restored = glCreateProgram();
  TRY(glProgramUniform1i(program, glGetUniformLocation(program, "picture"), 9999));

  static char binary[1 << 20];
  GLsizei size = 0;
  GLenum format = 0;
  GLuint pipeline = 0;
  TRY(glGetProgramBinary(program, -1, &size, &format, binary));
  TRY(glGetProgramBinary(program, sizeof binary, &size, &format, binary));
  glProgramBinary(restored, format, binary, size);
  glGenProgramPipelines(1, &pipeline);
  glIsProgramPipeline(pipeline);
  glGetProgramPipelineiv(pipeline, GL_ACTIVE_PROGRAM, &size);
  glIsProgramPipeline(pipeline);
  TRY(glUseProgramStages(pipeline, GL_VERTEX_SHADER_BIT, restored));
}

void buffers() {
  TRY(glClearBufferData(GL_ARRAY_BUFFER, GL_R8, GL_RED, GL_UNSIGNED_BYTE, nullptr));
  const GLuint program = use_program({{GL_VERTEX_SHADER, "void main() { gl_Position = gl_Vertex; }"}});
  const char* varying = "gl_Position";
  glTransformFeedbackVaryings(program, 1, &varying, GL_INTERLEAVED_ATTRIBS);
  glLinkProgram(program);
  GLuint feedback = 0;
  glGenTransformFeedbacks(1, &feedback);
  TRY(glBindTransformFeedback(GL_TRANSFORM_FEEDBACK, feedback + 1));
  glBindBuffer(GL_TRANSFORM_FEEDBACK_BUFFER, 1);
  glBufferData(GL_TRANSFORM_FEEDBACK_BUFFER, 64, nullptr, GL_STREAM_READ);
  glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, 1);
  glBeginTransformFeedback(GL_POINTS);
  TRY(glBindTransformFeedback(GL_TRANSFORM_FEEDBACK, feedback));
  TRY(glEndTransformFeedback());
}

void textures() {
  GLint value = 0;
  const GLuint original = new_texture(GL_TEXTURE_2D);
  TRY(glCopyTexImage2D(GL_TEXTURE_2D, 0, 3, 0, 0, 4, 4, 0));
  TRY(glTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGBA_ASTC_4x4_KHR, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                   nullptr));
  glTexStorage2D(GL_TEXTURE_2D, 5, GL_RGBA8, 16, 16);
  GLuint view = 0;
  glGenTextures(1, &view);
  glTextureView(view, GL_TEXTURE_2D, original, GL_RGBA8, 1, 2, 0, 1);
  glGetTextureParameteriv(view, GL_TEXTURE_IMMUTABLE_LEVELS, &value);
  glGetTextureParameteriv(new_texture(GL_TEXTURE_2D_MULTISAMPLE), GL_TEXTURE_MIN_FILTER, &value);
}

void framebuffers() {
  TRY(glInvalidateFramebuffer(GL_FRAMEBUFFER, 1, std::array<GLenum, 1>{GL_DEPTH_ATTACHMENT}.data()));
  TRY(glInvalidateFramebuffer(GL_FRAMEBUFFER, 1, std::array<GLenum, 1>{GL_DEPTH}.data()));
  new_framebuffer();
  TRY(glInvalidateFramebuffer(GL_FRAMEBUFFER, 1, std::array<GLenum, 1>{GL_DEPTH}.data()));
  TRY(glInvalidateFramebuffer(GL_FRAMEBUFFER, -1, nullptr));
  for (const GLenum target : {GL_TEXTURE_3D, GL_TEXTURE_2D_ARRAY}) {
    const GLuint texture = new_texture(target);
    glTexStorage3D(target, 1, GL_RGBA8, 4, 4, 2);
    glFramebufferTexture(GL_FRAMEBUFFER,
                         target == GL_TEXTURE_3D ? GL_COLOR_ATTACHMENT0 : GL_COLOR_ATTACHMENT1, texture, 0);
    glCheckFramebufferStatus(GL_FRAMEBUFFER);
  }
  TRY(glClear(GL_COLOR_BUFFER_BIT));
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
}

void es_draw_buffers() {
  TRY(glDrawBuffers(0, nullptr));
  new_framebuffer();
  TRY(glDrawBuffers(1, std::array<GLenum, 1>{GL_COLOR_ATTACHMENT1}.data()));
  TRY(glDrawBuffers(2, std::array<GLenum, 2>{GL_NONE, GL_COLOR_ATTACHMENT1}.data()));
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
}

void colors() {
  std::array<float, 4> color{7, -2, 0.5F, 1}, answer{};
  glFogfv(GL_FOG_COLOR, color.data());
  glTexEnvfv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR, color.data());
  glAlphaFunc(GL_LESS, 7);
  for (const GLenum clamp : {GL_TRUE, GL_FIXED_ONLY, GL_FALSE}) {
    glClampColor(GL_CLAMP_FRAGMENT_COLOR, clamp);
    glGetFloatv(GL_FOG_COLOR, answer.data());
    glGetFloatv(GL_ALPHA_TEST_REF, answer.data());
    glGetTexEnvfv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR, answer.data());
  }
  TRY(glFogi(GL_FOG_DISTANCE_MODE_NV, GL_LESS));
}

void signed_depth() {
  glEnable(GL_DEPTH_TEST);
  glClear(GL_DEPTH_BUFFER_BIT);
  glWindowPos2i(kSide / 2, kSide / 2);
  const GLbyte depth = 50;
  glDrawPixels(1, 1, GL_DEPTH_COMPONENT, GL_BYTE, &depth);
  read_centre_depth();
}

constexpr Scenario kScenarios[] = {{"sampler_conflict", sampler_conflict},
                                   {"programs", programs},
                                   {"buffers", buffers},
                                   {"textures", textures},
                                   {"framebuffers", framebuffers},
                                   {"es_draw_buffers", es_draw_buffers, {Api::Es2}},
                                   {"colors", colors},
                                   {"signed_depth", signed_depth}};

}  // namespace

int main(int argc, char** argv) {
  run_one_frame(kScenarios, argc, argv);
  std::printf("%d\n", errors);
  return 0;
}
