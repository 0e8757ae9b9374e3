// Converts apitrace's recordings of GLX, EGL and WGL programs into traces.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "format/import/byte_stream.h"

namespace glfathom::format {

struct ImportOptions {
  int compression_level = 9;  // zstd's
  // Given the share of the file that has been read. An exception from it abandons the import.
  std::function<void(double)> on_progress;
};

struct ImportSummary {
  uint64_t calls = 0;
  std::vector<std::string> notices;  // what was assumed or lost, each as a sentence
};

// A cut-off or damaged recording is converted as far as it goes, with a notice. Throws TraceError when
// nothing can be converted, and then leaves `output_path` as it was.
ImportSummary import_apitrace(const std::string& input_path, const std::string& output_path,
                              const ImportOptions& options = {});

// As above, from the bytes inside a container; open_container() gives those. `name` is for messages.
ImportSummary import_apitrace(ByteStream& contents, const std::string& name, const std::string& output_path,
                              const ImportOptions& options = {});

// Whether the file starts as a recording that can be imported does.
bool is_apitrace_file(const std::string& path);

}  // namespace glfathom::format
