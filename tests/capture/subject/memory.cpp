// Scenarios in which GL reads or writes the program's memory. Each block ends at an unreadable page.
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <fstream>
#include <iterator>

#include "tests/capture/subject/subject.h"

namespace glfathom::subject {
namespace {

// Sixteen vertices of four bytes.
uint8_t* use_client_vertices(const Options& options = {}) {
  open_context(options);
  link_program();
  uint8_t* vertices = guarded_bytes(64);
  glVertexAttribPointer(0, 4, GL_UNSIGNED_BYTE, GL_TRUE, 0, vertices);
  glEnableVertexAttribArray(0);
  return vertices;
}

GLuint make_buffer(GLenum target, GLsizeiptr size, const void* data) {
  GLuint buffer = 0;
  glGenBuffers(1, &buffer);
  glBindBuffer(target, buffer);
  glBufferData(target, size, data, GL_STATIC_DRAW);
  return buffer;
}

void draw_arrays(const Arguments&) {
  use_client_vertices();
  glDrawArrays(GL_POINTS, 13, 3);
  glDrawArrays(GL_POINTS, 1000, 0);
  const GLint firsts[] = {2, 6, 900};
  const GLsizei counts[] = {1, 2, 0};
  glMultiDrawArrays(GL_POINTS, firsts, counts, 3);
}

void draw_elements(const Arguments& arguments) {
  use_client_vertices({.es = arguments.at(0) == "es"});
  const GLushort indices[] = {5, 3, 0xffff, 4};
  glDrawElements(GL_POINTS, 2, GL_UNSIGNED_SHORT, indices);
  glDrawElementsBaseVertex(GL_POINTS, 2, GL_UNSIGNED_SHORT, indices, 10);
  glEnable(GL_PRIMITIVE_RESTART_FIXED_INDEX);
  glDrawElements(GL_POINTS, 4, GL_UNSIGNED_SHORT, indices);
  make_buffer(GL_ELEMENT_ARRAY_BUFFER, sizeof indices, indices);
  glDrawElements(GL_POINTS, 3, GL_UNSIGNED_SHORT, reinterpret_cast<const void*>(2));
  require(glGetError() == GL_NO_ERROR, "no error");
}

void multi_draw_elements(const Arguments&) {
  use_client_vertices();
  const GLubyte indices[] = {1, 200, 2, 0, 0, 0, 7};
  const void* lists[] = {indices, indices + 6};
  const GLsizei counts[] = {3, 1};
  glEnable(GL_PRIMITIVE_RESTART);
  glPrimitiveRestartIndex(200);
  glMultiDrawElements(GL_POINTS, counts, GL_UNSIGNED_BYTE, lists, 2);
}

void instanced(const Arguments&) {
  use_client_vertices();
  glVertexAttribDivisor(0, 2);
  glDrawArraysInstancedBaseInstance(GL_POINTS, 100, 50, 5, 13);
}

void indirect(const Arguments&) {
  use_client_vertices();
  const GLuint command[] = {2, 1, 4, 0};
  glDrawArraysIndirect(GL_POINTS, command);
  make_buffer(GL_DRAW_INDIRECT_BUFFER, sizeof command, command);
  glDrawArraysIndirect(GL_POINTS, nullptr);
}

void fixed_function_arrays(const Arguments&) {
  open_context();
  glInterleavedArrays(GL_C4UB_V2F, 0, guarded_bytes(48));
  glPushClientAttrib(GL_CLIENT_VERTEX_ARRAY_BIT);
  glDisableClientState(GL_VERTEX_ARRAY);
  glPopClientAttrib();
  glNewList(1, GL_COMPILE);
  glDrawArrays(GL_POINTS, 1, 3);
  glEndList();
  glBegin(GL_POINTS);
  glArrayElement(3);
  glEnd();
  require(glGetError() == GL_NO_ERROR, "no error");
}

void texture_unit_arrays(const Arguments&) {
  open_context();
  glClientActiveTexture(GL_TEXTURE3);
  glTexCoordPointer(2, GL_SHORT, 0, guarded_bytes(8));
  glEnableClientState(GL_TEXTURE_COORD_ARRAY);
  glClientActiveTexture(GL_TEXTURE1);
  glDrawArrays(GL_POINTS, 1, 1);
  GLint unit = 0;
  glGetIntegerv(GL_CLIENT_ACTIVE_TEXTURE, &unit);
  require(unit == GL_TEXTURE1, "the client's active unit stays");
}

void images(const Arguments&) {
  open_context();
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 1, 2, 0, GL_RGB, GL_UNSIGNED_BYTE, guarded_bytes(7));
  glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
  glPixelStorei(GL_UNPACK_ROW_LENGTH, 3);
  glPixelStorei(GL_UNPACK_SKIP_PIXELS, 1);
  glPixelStorei(GL_UNPACK_SKIP_ROWS, 1);
  glPixelStorei(GL_UNPACK_IMAGE_HEIGHT, 2);
  glPixelStorei(GL_UNPACK_SKIP_IMAGES, 1);
  glTexImage2D(GL_TEXTURE_2D, 0, GL_R8, 2, 2, 0, GL_RED, GL_UNSIGNED_BYTE, guarded_bytes(9));
  glTexImage3D(GL_TEXTURE_3D, 0, GL_R8, 1, 1, 2, 0, GL_RED, GL_UNSIGNED_BYTE, guarded_bytes(17));
  glPixelStorei(GL_UNPACK_ROW_LENGTH, 20);
  glPixelStorei(GL_UNPACK_SKIP_PIXELS, 14);
  glBitmap(3, 1, 0, 0, 0, 0, guarded_bytes(6));
  glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RED_RGTC1, 4, 4, 0, 8, guarded_bytes(8));
  glGetCompressedTexImage(GL_TEXTURE_2D, 0, guarded_bytes(8));
  make_buffer(GL_PIXEL_UNPACK_BUFFER, 256, nullptr);
  glTexImage1D(GL_TEXTURE_1D, 0, GL_R8, 1, 0, GL_RED, GL_UNSIGNED_BYTE, reinterpret_cast<const void*>(8));
  require(glGetError() == GL_NO_ERROR, "no error");
}

void rows_around_a_hole(const Arguments&) {
  open_context();
  const int page = getpagesize();
  uint8_t* pages = guarded_bytes(3 * page);
  mprotect(pages + page, page, PROT_NONE);
  glPixelStorei(GL_UNPACK_ROW_LENGTH, 2 * page);
  glTexImage2D(GL_TEXTURE_2D, 0, GL_R8, 4, 2, 0, GL_RED, GL_UNSIGNED_BYTE, pages);
}

void outputs(const Arguments&) {
  open_context();
  glClearDepth(0.5);
  glClear(GL_DEPTH_BUFFER_BIT);
  glReadPixels(0, 0, 2, 1, GL_DEPTH_COMPONENT, GL_UNSIGNED_SHORT, guarded_bytes(4));
  glGetIntegerv(GL_VIEWPORT, reinterpret_cast<GLint*>(guarded_bytes(16)));
  glTexImage2D(GL_TEXTURE_2D, 0, GL_R8, 4, 1, 0, GL_RED, GL_UNSIGNED_BYTE, "abcd");
  glGetTexImage(GL_TEXTURE_2D, 0, GL_RED, GL_UNSIGNED_BYTE, guarded_bytes(4));
  make_buffer(GL_ARRAY_BUFFER, 4, "wxyz");
  glGetBufferSubData(GL_ARRAY_BUFFER, 1, 2, guarded_bytes(2));
}

void mappings(const Arguments&) {
  open_context();
  make_buffer(GL_ARRAY_BUFFER, 8, "........");
  std::memcpy(glMapBuffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY), "whole", 5);
  glUnmapBuffer(GL_ARRAY_BUFFER);
  std::memcpy(glMapBufferRange(GL_ARRAY_BUFFER, 2, 4, GL_MAP_WRITE_BIT | GL_MAP_FLUSH_EXPLICIT_BIT), "part",
              4);
  glFlushMappedBufferRange(GL_ARRAY_BUFFER, 1, 2);
  glUnmapBuffer(GL_ARRAY_BUFFER);
  glMapBuffer(GL_ARRAY_BUFFER, GL_READ_ONLY);
  glUnmapBuffer(GL_ARRAY_BUFFER);
}

// Large enough for the kernel to be asked which pages were written.
void persistent_mapping(const Arguments&) {
  constexpr GLbitfield kAccess =
      GL_MAP_READ_BIT | GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
  constexpr int kSize = 1 << 20;
  open_context();
  GLuint buffer = 0;
  glCreateBuffers(1, &buffer);
  glNamedBufferStorage(buffer, kSize, nullptr, kAccess);
  auto* memory = static_cast<char*>(glMapNamedBufferRange(buffer, 0, kSize, kAccess));
  std::fill_n(memory, kSize, 'a');
  glDrawArrays(GL_POINTS, 0, 1);
  memory[500'000] = 'b';
  glDrawArrays(GL_POINTS, 0, 1);
  glDrawArrays(GL_POINTS, 0, 1);
  // The kernel writes here, which no fault handler would see.
  std::ifstream zeros("/dev/zero");
  zeros.read(memory + 700'000, 20'000);
  glDrawArrays(GL_POINTS, 0, 1);
  glClearNamedBufferSubData(buffer, GL_R8, 0, 1, GL_RED, GL_UNSIGNED_BYTE, "c");
  glFinish();
  require(memory[0] == 'c', "the driver's write shows");
  glDeleteBuffers(1, &buffer);
  glDrawArrays(GL_POINTS, 0, 1);
}

void large_upload(const Arguments&) {
  constexpr int kSize = 40 << 20;
  open_context();
  make_buffer(GL_ARRAY_BUFFER, kSize, guarded_bytes(kSize));
}

void shaders(const Arguments&) {
  open_context();
  const char* parts[] = {"first and more", "second"};
  const GLint lengths[] = {5, -1};
  glShaderSource(glCreateShader(GL_VERTEX_SHADER), 2, parts, lengths);
  const GLuint program = link_program(
      "#version 100\nattribute vec4 position; uniform vec3 shifts[2];"
      "void main() { gl_Position = position + vec4(shifts[0] + shifts[1], 0.0); }");
  const GLint location = glGetUniformLocation(program, "shifts[1]");
  glUniform3f(location, 1, 2, 3);
  glGetUniformfv(program, location, reinterpret_cast<GLfloat*>(guarded_bytes(12)));
}

// Loads a program from the cache file if it can, and otherwise compiles it and fills the cache.
void binary_cache(const Arguments& arguments) {
  open_context();
  GLint format = 0, linked = 0;
  glGetIntegerv(GL_PROGRAM_BINARY_FORMATS, &format);
  const auto load = [&](const std::string& binary) {
    const GLuint program = glCreateProgram();
    glProgramBinary(program, format, binary.data(), static_cast<GLsizei>(binary.size()));
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    return linked != 0;
  };
  std::ifstream cache(arguments.at(0));
  if (load({std::istreambuf_iterator<char>(cache), {}})) return say("cached");

  std::string binary(1 << 20, '\0');
  GLsizei size = 0;
  GLenum written_format = 0;
  glGetProgramBinary(link_program(), static_cast<GLsizei>(binary.size()), &size, &written_format,
                     binary.data());
  binary.resize(size);
  std::ofstream(arguments.at(0)) << binary;
  require(load(binary) && glGetError() == GL_NO_ERROR, "the program's own binary loads");
  say("compiled");
}

void uncapturable(const Arguments&) {
  open_context();
  const auto set = reinterpret_cast<PFNGLSETINVARIANTEXTPROC>(eglGetProcAddress("glSetInvariantEXT"));
  for (int i = 0; i < 2; ++i) set(1, GL_FLOAT, guarded_bytes(4));
}

const Scenarios kScenarios{{"draw_arrays", draw_arrays},
                           {"draw_elements", draw_elements},
                           {"multi_draw_elements", multi_draw_elements},
                           {"instanced", instanced},
                           {"indirect", indirect},
                           {"fixed_function_arrays", fixed_function_arrays},
                           {"texture_unit_arrays", texture_unit_arrays},
                           {"images", images},
                           {"rows_around_a_hole", rows_around_a_hole},
                           {"outputs", outputs},
                           {"mappings", mappings},
                           {"persistent_mapping", persistent_mapping},
                           {"large_upload", large_upload},
                           {"shaders", shaders},
                           {"binary_cache", binary_cache},
                           {"uncapturable", uncapturable}};

}  // namespace
}  // namespace glfathom::subject
