// Writes a file beside its place and moves it there when it is whole, so that a failure leaves what was
// there. A link keeps pointing where it did. A device, a pipe or /dev/stdout is written directly.
#pragma once

#include <string>
#include <string_view>

namespace glfathom::format {

// Members throw TraceError, with the name that was given and the cause.
class OutputFile {
 public:
  explicit OutputFile(std::string path);  // throws if the file could not be written
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();  // drops what was not kept

  int open_descriptor();  // of an empty file, for the caller to close
  void keep();

  const std::string& name() const { return name_; }
  bool is_direct() const { return partial_.empty(); }
  const std::string& written_path() const { return is_direct() ? name_ : partial_; }  // until keep()

 private:
  std::string name_, target_, partial_;
  bool has_partial_ = false;
};

void write_file(const std::string& path, std::string_view contents);

}  // namespace glfathom::format
