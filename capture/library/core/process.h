// What the library knows of the process it is loaded into, and how it speaks to the user.
#pragma once

#include <cerrno>
#include <cstdint>
#include <mutex>
#include <string>

namespace glfathom::capture {

struct Settings {
  std::string output;  // an absolute path; empty when nothing is to be recorded
  std::string session;
  std::string library;  // the path of this library
  uint64_t frames = 0;  // zero is no limit
  bool snapshots = false, color_snapshots = false;
};

// As the environment was at start-up, since a program may clear it later.
const Settings& settings();

// Prints "glfathom: TEXT" to standard error.
void tell_user(const std::string& text);

class KeepErrno {
 public:
  KeepErrno() = default;
  KeepErrno(const KeepErrno&) = delete;
  KeepErrno& operator=(const KeepErrno&) = delete;
  ~KeepErrno() { errno = saved_; }

 private:
  int saved_ = errno;
};

// One object that is built on first use and never destroyed, since a program may call GL from its
// last destructor.
template <typename T>
T& immortal() {
  static union Holder {
    Holder() : value() {}
    ~Holder() {}
    T value;
  } holder;
  return holder.value;
}

}  // namespace glfathom::capture
