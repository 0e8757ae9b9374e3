#include "cli/file_guard.h"

#include <fmt/format.h>
#include <strings.h>
#include <sys/stat.h>

#include <algorithm>
#include <filesystem>

#include "cli/command.h"
#include "format/output_file.h"

namespace glfathom::cli {

bool has_extension(const std::string& path, const std::string& extension) {
  return path.size() >= extension.size() &&
         strcasecmp(path.c_str() + path.size() - extension.size(), extension.c_str()) == 0;
}

FileGuard::FileGuard(const std::vector<std::string>& inputs) {
  for (const std::string& path : inputs) {
    if (!path.empty()) inputs_.emplace(identity_of(path), path);
  }
}

// A path through a folder that is yet to be made, such as new/../a.glft, may lead to a file that exists.
FileGuard::Identity FileGuard::identity_of(const std::string& path) {
  std::error_code error;
  const std::string plain = std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error);
  struct stat status {};
  if (stat(path.c_str(), &status) == 0 || stat(plain.c_str(), &status) == 0)
    return {status.st_dev, status.st_ino, ""};
  return {0, 0, error ? path : plain};
}

void FileGuard::claim(const std::string& writer, const std::string& path) {
  struct stat status {};
  if (path.empty() || (stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode))) return;
  const Identity identity = identity_of(path);
  if (const auto input = inputs_.find(identity); input != inputs_.end()) {
    throw UsageError(fmt::format("{} is the input file{}, so it was not overwritten; choose another name",
                                 path, input->second == path ? "" : ' ' + input->second));
  }
  if (const auto [first, is_new] = writers_.emplace(identity, writer); !is_new)
    throw UsageError(fmt::format("{} and {} would both write {}", first->second, writer, path));
}

void FileGuard::will_write(const std::string& option, const std::string& path,
                           const std::vector<std::string>& extensions) {
  if (path.empty()) return;
  claim(option, path);
  const auto fits = [&](const std::string& extension) { return has_extension(path, extension); };
  if (!extensions.empty() && std::ranges::none_of(extensions, fits)) {
    throw UsageError(fmt::format("{} writes a {} file, so its name cannot be {}", option,
                                 fmt::join(extensions, " or "), path));
  }
  const format::OutputFile throws_unless_writable(path);
}

void FileGuard::will_write_with_folder(const std::string& option, const std::string& path) {
  if (!inputs_.contains(identity_of(path))) make_folder(std::filesystem::path(path).parent_path());
  will_write(option, path);
}

void make_folder(const std::string& path) {
  std::error_code error;
  if (!path.empty()) std::filesystem::create_directories(path, error);
  if (error) throw UsageError(fmt::format("cannot make the folder {}: {}", path, error.message()));
}

}  // namespace glfathom::cli
