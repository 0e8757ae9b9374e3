// A layer over llvmpipe that behaves in a few ways as GPU drivers do. Put it last in LD_PRELOAD, or link it
// before libGL. It always offers 32 samples and the formats of NV_depth_buffer_float. The environment adds:
//   MOCK_DEVICE_MEMORY   no memory can be faulted in ahead, as with a mapping of a device
//   MOCK_SMALL_OFFSET    the polygon offset unit is half of llvmpipe's
//   MOCK_24_BIT_DEPTH    a renderbuffer of GL_DEPTH_COMPONENT32 gets 24 bits
//   MOCK_SECRET_ENUMS    it takes a capability, a depth format, a buffer and a primitive that no registry has
#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <GL/glext.h>
#include <dlfcn.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>

#include "tests/programs/secret_enums.h"

#define NEXT(name) reinterpret_cast<decltype(&(name))>(dlsym(RTLD_NEXT, #name))

namespace {

constexpr int kClaimedSamples = 32, kRealSamples = 4;

bool mocks(const char* variable) { return std::getenv(variable) != nullptr; }

GLenum real_format(GLenum asked) {
  if (asked == GL_DEPTH_COMPONENT32F_NV) return GL_DEPTH_COMPONENT32F;
  if (asked == GL_DEPTH_COMPONENT32 && mocks("MOCK_24_BIT_DEPTH")) return GL_DEPTH_COMPONENT24;
  return asked == kSecretFormat && mocks("MOCK_SECRET_ENUMS") ? GL_DEPTH_COMPONENT16 : asked;
}

}  // namespace

extern "C" {

void glGetIntegerv(GLenum pname, GLint* params) {
  NEXT(glGetIntegerv)(pname, params);
  if (pname == GL_MAX_SAMPLES) *params = kClaimedSamples;
}

void glGetFloatv(GLenum pname, GLfloat* params) {
  NEXT(glGetFloatv)(pname, params);
  if (pname == GL_MAX_SAMPLES) *params = kClaimedSamples;
}

void glRenderbufferStorageMultisample(GLenum target, GLsizei samples, GLenum internalformat, GLsizei width,
                                      GLsizei height) {
  NEXT(glRenderbufferStorageMultisample)
  (target, std::min(samples, kRealSamples), real_format(internalformat), width, height);
}

void glRenderbufferStorage(GLenum target, GLenum internalformat, GLsizei width, GLsizei height) {
  NEXT(glRenderbufferStorage)(target, real_format(internalformat), width, height);
}

void glPolygonOffset(GLfloat factor, GLfloat units) {
  NEXT(glPolygonOffset)(factor, mocks("MOCK_SMALL_OFFSET") ? units / 2 : units);
}

void glEnable(GLenum cap) {
  static const auto next = NEXT(glEnable);
  if (cap != kSecretCapability || !mocks("MOCK_SECRET_ENUMS")) next(cap);
}

void glClear(GLbitfield mask) {
  static const auto next = NEXT(glClear);
  next(mocks("MOCK_SECRET_ENUMS") ? mask & ~kSecretBuffer : mask);
}

void glDrawArrays(GLenum mode, GLint first, GLsizei count) {
  static const auto next = NEXT(glDrawArrays);
  next(mode == kSecretPrimitive && mocks("MOCK_SECRET_ENUMS") ? GL_TRIANGLE_FAN : mode, first, count);
}

int madvise(void* addr, size_t len, int advice) noexcept {
  if (advice != MADV_POPULATE_READ || !mocks("MOCK_DEVICE_MEMORY"))
    return static_cast<int>(syscall(SYS_madvise, addr, len, advice));
  errno = EINVAL;
  return -1;
}

}  // extern "C"
