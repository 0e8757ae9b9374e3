#include "format/output_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <cstdio>
#include <cstring>

#include "format/error.h"

namespace glfathom::format {
namespace {

[[noreturn]] void fail_to_write(const std::string& name, int error) {
  throw TraceError(fmt::format("cannot write {}: {}", name, std::strerror(error)));
}

std::string folder_of(const std::string& path) { return path.substr(0, path.rfind('/') + 1); }

// Empty for a link that stands for an open descriptor, whose file must not be swapped for another.
std::string end_of_links(std::string path) {
  constexpr int kMostLinks = 40;
  char text[PATH_MAX];
  for (int links = 0; links < kMostLinks; ++links) {
    const ssize_t length = readlink(path.c_str(), text, sizeof text);
    if (length <= 0) break;
    if (path.starts_with("/proc/") || path.starts_with("/dev/fd/")) return "";
    path = (text[0] == '/' ? "" : folder_of(path)).append(text, length);
  }
  return path;
}

}  // namespace

OutputFile::OutputFile(std::string path) : name_(std::move(path)), target_(end_of_links(name_)) {
  if (name_.empty()) throw TraceError("the output's name is empty");
  struct stat status {};
  const bool exists = stat(name_.c_str(), &status) == 0;
  if (!exists && errno != ENOENT) fail_to_write(name_, errno);
  if (exists && S_ISDIR(status.st_mode)) fail_to_write(name_, EISDIR);
  if (exists && access(name_.c_str(), W_OK) != 0) fail_to_write(name_, errno);
  if (target_.empty() || (exists && !S_ISREG(status.st_mode))) return;

  const std::string folder = folder_of(target_);
  if (access((folder + '.').c_str(), W_OK) != 0) {
    const int error = errno;
    throw TraceError(fmt::format("cannot write {}: its folder {} ({})", name_,
                                 error == ENOENT ? "does not exist" : "is read-only", std::strerror(error)));
  }
  // The time tells apart processes that have one number in different containers.
  timespec now{};
  clock_gettime(CLOCK_REALTIME, &now);
  partial_ = fmt::format("{}glfathom-{}-{}.part", folder, getpid(), now.tv_nsec);
}

OutputFile::~OutputFile() {
  if (has_partial_) unlink(partial_.c_str());
}

int OutputFile::open_descriptor() {
  const int how = is_direct() || has_partial_ ? O_TRUNC : O_CREAT | O_EXCL;
  const int descriptor = open(written_path().c_str(), O_WRONLY | O_CLOEXEC | how, 0666);
  if (descriptor < 0) fail_to_write(name_, errno);
  has_partial_ = !is_direct();
  return descriptor;
}

void OutputFile::keep() {
  if (!has_partial_) return;
  struct stat old {};
  if (stat(target_.c_str(), &old) == 0) chmod(partial_.c_str(), old.st_mode & ACCESSPERMS);
  if (std::rename(partial_.c_str(), target_.c_str()) != 0) fail_to_write(name_, errno);
  has_partial_ = false;
}

void write_file(const std::string& path, std::string_view contents) {
  OutputFile output(path);
  const int descriptor = output.open_descriptor();
  int error = 0;
  while (!contents.empty() && error == 0) {
    const ssize_t count = TEMP_FAILURE_RETRY(write(descriptor, contents.data(), contents.size()));
    if (count < 0) error = errno;
    if (count > 0) contents.remove_prefix(count);
  }
  if (close(descriptor) != 0 && error == 0) error = errno;
  if (error != 0) fail_to_write(path, error);
  output.keep();
}

}  // namespace glfathom::format
