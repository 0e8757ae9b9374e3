// Streams 200 small draws a frame through a 64 MB persistent mapping, and prints the median milliseconds of a
// frame.
#include <algorithm>
#include <array>
#include <chrono>

#include "tests/programs/offscreen.h"

int main() {
  constexpr GLsizeiptr kSize = 64 << 20;
  constexpr GLbitfield kAccess = GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
  constexpr std::array<float, 9> kTriangle{0, 0, 0, 0.1F, 0, 0, 0, 0.1F, 0};
  open_context();
  glEnable(GL_DEPTH_TEST);
  glBindBuffer(GL_ARRAY_BUFFER, 1);
  glBufferStorage(GL_ARRAY_BUFFER, kSize, nullptr, kAccess);
  auto* next = static_cast<float*>(glMapBufferRange(GL_ARRAY_BUFFER, 0, kSize, kAccess));
  std::memset(next, 0, kSize);
  glEnableClientState(GL_VERTEX_ARRAY);
  glVertexPointer(3, GL_FLOAT, 0, nullptr);

  std::array<double, 9> milliseconds{};
  GLint first = 0;
  for (double& time : milliseconds) {
    const auto start = std::chrono::steady_clock::now();
    glClear(GL_DEPTH_BUFFER_BIT);
    for (int draw = 0; draw < 200; ++draw, first += 3) {
      next = std::ranges::copy(kTriangle, next).out;
      glDrawArrays(GL_TRIANGLES, first, 3);
    }
    swap_buffers();
    time = std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count();
  }
  std::ranges::sort(milliseconds);
  std::printf("%f\n", milliseconds[milliseconds.size() / 2]);
}
