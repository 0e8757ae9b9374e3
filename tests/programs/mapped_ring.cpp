// Each scenario feeds GL from a large, coherent, persistent mapping in one way. It takes four steps, each of
// which writes a nearer depth into the mapping, uses it, and reads the result back.
#include <array>
#include <cstdint>
#include <string>

#include "tests/programs/offscreen.h"

namespace {

constexpr size_t kRingSize = size_t{16} << 20, kSlotSize = size_t{1} << 20;
constexpr int kVertexSize = 3 * sizeof(float);

GLuint ring;
char* memory;

void map_ring() {
  constexpr GLbitfield kAccess = GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
  glCreateBuffers(1, &ring);
  glNamedBufferStorage(ring, kRingSize, nullptr, kAccess);
  memory = static_cast<char*>(glMapNamedBufferRange(ring, 0, kRingSize, kAccess));
  std::memset(memory, 0, kRingSize);
}

template <typename Value>
void put(size_t offset, const Value& value) {
  std::memcpy(memory + offset, &value, sizeof value);
}

const void* as_pointer(size_t offset) { return reinterpret_cast<const void*>(offset); }

std::array<float, 9> triangle(float z) { return {-1, -1, z, 3, -1, z, -1, 3, z}; }

// The last two steps write over what the first two wrote. Places are multiples of both 256 and a vertex.
template <typename Step>
void take_steps(const Step& step) {
  glEnable(GL_DEPTH_TEST);
  glClear(GL_DEPTH_BUFFER_BIT);
  for (size_t i = 0; i < 4; ++i) {
    const float z = 0.75F - 0.25F * static_cast<float>(i);
    step(3 * kSlotSize * (1 + i % 2), z);
    float depth = 0;
    glReadPixels(kSide / 2, kSide / 2, 1, 1, GL_DEPTH_COMPONENT, GL_FLOAT, &depth);
    std::printf("%.3f ", depth);
    glClientWaitSync(glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0), GL_SYNC_FLUSH_COMMANDS_BIT, UINT32_MAX);
  }
}

void point_at(GLuint buffer) {
  glBindBuffer(GL_ARRAY_BUFFER, buffer);
  glEnableClientState(GL_VERTEX_ARRAY);
  glVertexPointer(3, GL_FLOAT, 0, nullptr);
}

// The triangle of triangle(), with the z that the shader text gives.
void use_shader(const std::string& declarations, const std::string& z) {
  const std::string text =
      "#version 430\n" + declarations +
      "void main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, " + z +
      ", 1); }";
  use_program({{GL_VERTEX_SHADER, text.c_str()}});
}

void arrays() {
  point_at(ring);
  take_steps([](size_t at, float z) {
    put(at, triangle(z));
    glDrawArrays(GL_TRIANGLES, static_cast<GLint>(at / kVertexSize), 3);
  });
}

void array_elements() {
  point_at(ring);
  take_steps([](size_t at, float z) {
    put(at, triangle(z));
    glBegin(GL_TRIANGLES);
    for (size_t i = 0; i < 3; ++i) glArrayElement(static_cast<GLint>(at / kVertexSize + i));
    glEnd();
  });
}

void elements() {
  point_at(ring);
  glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, ring);
  take_steps([](size_t at, float z) {
    put(at + size_t{1000} * kVertexSize, triangle(z));
    put(at + kSlotSize, std::array<GLushort, 3>{1000, 1001, 1002});
    glDrawElementsBaseVertex(GL_TRIANGLES, 3, GL_UNSIGNED_SHORT, as_pointer(at + kSlotSize),
                             static_cast<GLint>(at / kVertexSize));
  });
}

void indirect() {
  point_at(ring);
  glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, ring);
  glBindBuffer(GL_DRAW_INDIRECT_BUFFER, ring);
  take_steps([](size_t at, float z) {
    put(at, triangle(z));
    put(at + kSlotSize, std::array<GLuint, 3>{0, 1, 2});
    put(at + 2 * kSlotSize,
        std::array<GLuint, 5>{3, 1, static_cast<GLuint>((at + kSlotSize) / sizeof(GLuint)),
                              static_cast<GLuint>(at / kVertexSize), 0});
    glMultiDrawElementsIndirect(GL_TRIANGLES, GL_UNSIGNED_INT, as_pointer(at + 2 * kSlotSize), 1, 0);
  });
}

void instanced_binding() {
  use_shader("layout(location = 3) in float z;", "z");
  glEnableVertexAttribArray(3);
  glVertexAttribFormat(3, 1, GL_FLOAT, GL_FALSE, 2000);
  glVertexAttribBinding(3, 5);
  glVertexBindingDivisor(5, 1);
  take_steps([](size_t at, float z) {
    put(at + 2000 + size_t{7} * 1024, z);
    glBindVertexBuffer(5, ring, static_cast<GLintptr>(at), 1024);
    glDrawArraysInstancedBaseInstance(GL_TRIANGLES, 0, 3, 1, 7);
  });
}

void draw_from_block(GLenum target, const char* declaration) {
  use_shader(declaration, "z");
  take_steps([target](size_t at, float z) {
    put(at, z);
    glBindBufferRange(target, 2, ring, static_cast<GLintptr>(at), 16);
    glDrawArrays(GL_TRIANGLES, 0, 3);
  });
}

void uniform_block() {
  draw_from_block(GL_UNIFORM_BUFFER, "layout(std140, binding = 2) uniform B { float z; };");
}

void storage_block() {
  draw_from_block(GL_SHADER_STORAGE_BUFFER, "layout(std430, binding = 2) readonly buffer B { float z; };");
}

void buffer_texture() {
  use_shader("uniform samplerBuffer depths;", "texelFetch(depths, 0).r");
  glBindTexture(GL_TEXTURE_BUFFER, 1);
  take_steps([](size_t at, float z) {
    glTexBufferRange(GL_TEXTURE_BUFFER, GL_R32F, ring, static_cast<GLintptr>(at), 16);
    put(at, z);
    glDrawArrays(GL_TRIANGLES, 0, 3);
  });
}

void pixel_unpack() {
  use_shader("uniform sampler2D depths;", "texelFetch(depths, ivec2(0), 0).r");
  glBindTexture(GL_TEXTURE_2D, 1);
  glTexStorage2D(GL_TEXTURE_2D, 1, GL_R32F, 1, 1);
  glBindBuffer(GL_PIXEL_UNPACK_BUFFER, ring);
  glPixelStorei(GL_UNPACK_SKIP_ROWS, 1000);
  take_steps([](size_t at, float z) {
    put(at + 1000 * sizeof z, z);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RED, GL_FLOAT, as_pointer(at));
    glDrawArrays(GL_TRIANGLES, 0, 3);
  });
}

GLuint plain_buffer(const std::array<float, 9>& vertices) {
  GLuint buffer = 0;
  glCreateBuffers(1, &buffer);
  glNamedBufferData(buffer, sizeof vertices, vertices.data(), GL_STREAM_DRAW);
  return buffer;
}

void copy_source() {
  point_at(plain_buffer({}));
  glBindBuffer(GL_COPY_READ_BUFFER, ring);
  take_steps([](size_t at, float z) {
    put(at, triangle(z));
    glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_ARRAY_BUFFER, static_cast<GLintptr>(at), 0, 3 * kVertexSize);
    glDrawArrays(GL_TRIANGLES, 0, 3);
  });
}

// GL spoils the vertices, and the program puts back just what was there before.
void restored_after_gl_wrote() {
  point_at(ring);
  const GLuint spoiled = plain_buffer(triangle(1));
  take_steps([spoiled](size_t at, float z) {
    put(at, triangle(z));
    glCopyNamedBufferSubData(spoiled, ring, 0, static_cast<GLintptr>(at), 3 * kVertexSize);
    glFinish();
    put(at, triangle(z));
    glDrawArrays(GL_TRIANGLES, static_cast<GLint>(at / kVertexSize), 3);
  });
}

constexpr Scenario kScenarios[] = {{"arrays", arrays},
                                   {"array_elements", array_elements},
                                   {"elements", elements},
                                   {"indirect", indirect},
                                   {"instanced_binding", instanced_binding},
                                   {"uniform_block", uniform_block},
                                   {"storage_block", storage_block},
                                   {"buffer_texture", buffer_texture},
                                   {"pixel_unpack", pixel_unpack},
                                   {"copy_source", copy_source},
                                   {"restored_after_gl_wrote", restored_after_gl_wrote}};

}  // namespace

int main(int argc, char** argv) {
  const Scenario& scenario = choose(kScenarios, argc, argv);
  open_context();
  map_ring();
  scenario.run();
  swap_buffers();
  return glGetError() == GL_NO_ERROR ? 0 : 1;
}
