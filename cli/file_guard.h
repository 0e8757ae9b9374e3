// Keeps a command from writing over what it reads, or writing two results to one file, however the names
// are spelt or linked. It objects before any work is done.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <tuple>
#include <vector>

namespace glfathom::cli {

bool has_extension(const std::string& path, const std::string& extension);  // in any case

// An empty path is an option that was not given, and means nothing.
class FileGuard {
 public:
  explicit FileGuard(const std::vector<std::string>& inputs);

  // Throws if the file is an input, or was claimed before. `writer` names the option, for messages.
  void claim(const std::string& writer, const std::string& path);

  // Also throws if it could not be written, or if there are extensions and it ends in none of them.
  void will_write(const std::string& option, const std::string& path,
                  const std::vector<std::string>& extensions = {});

  // As will_write, but first makes the file's folder if that is missing.
  void will_write_with_folder(const std::string& option, const std::string& path);

 private:
  using Identity = std::tuple<uint64_t, uint64_t, std::string>;  // device and inode, or else a plain path
  static Identity identity_of(const std::string& path);

  std::map<Identity, std::string> inputs_, writers_;
};

// Throws if the folder is missing and cannot be made.
void make_folder(const std::string& path);

}  // namespace glfathom::cli
