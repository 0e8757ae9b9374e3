// Chooses and creates the file for one process's trace.
#pragma once

#include <sys/types.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "format/trace_writer.h"

namespace glfathom::capture {

struct Output {
  std::string path;
  std::unique_ptr<format::TraceWriter> writer;
};

// The first process of a run gets `requested`, and the next ones NAME.1.glft and so on. Without a
// session to give `place`, it is the first name that this run has not used. Any file of that name is
// replaced only once the new one has its header. Throws format::TraceError.
Output create_output(const std::string& requested, std::optional<uint32_t> place, pid_t program);

// Rewrites a finished trace to end with this many frames, and returns its number of calls.
uint64_t keep_first_frames(const std::string& path, uint64_t frames);

}  // namespace glfathom::capture
