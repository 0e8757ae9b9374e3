// Writes a trace from front to back. Whatever has been flushed opens, even if the writer dies.
#pragma once

#include <memory>
#include <string>

#include "format/call.h"
#include "format/trace_header.h"

namespace glfathom::format {

inline constexpr size_t kMaxValuesInCall = 64;  // with the result

// Every member throws TraceError when the file cannot be written.
class TraceWriter {
 public:
  TraceWriter(const std::string& path, const Header& header);  // replaces what the file held
  // Takes over `descriptor`; `name` is for messages.
  TraceWriter(int descriptor, const std::string& name, const Header& header);
  ~TraceWriter();  // without finish(), the file reads as cut off at the last flush

  // Copies what it needs, and numbers the call itself. An unknown function's FunctionInfo must
  // outlive the writer. A pointer with more than kMaxDataSize bytes is recorded as unsized. A function
  // with more than kMaxValuesInCall values is refused.
  void write(const Call& call);
  void write(const PlainCalls& calls, uint32_t thread, uint32_t context);  // much quicker
  void flush();
  void finish(Ending ending);

  void set_compression_level(int level);  // zstd's
  uint64_t call_count() const;

 private:
  struct Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace glfathom::format
