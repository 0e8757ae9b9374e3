// What each pointer parameter of a GL function is, and how much memory the driver will touch through it.
#pragma once

#include <optional>
#include <string_view>

#include "format/call.h"
#include "replay/driver/child/context.h"

namespace glfathom::replay::driver {

// A call's scalar arguments by the registry's names for them.
class NamedArguments {
 public:
  explicit NamedArguments(const format::Call& call) : call_(call) {}

  std::optional<size_t> find(std::string_view name) const;
  // As the driver will see it, which is without the bits that the parameter has no room for.
  int64_t operator()(std::string_view name, int64_t fallback = 0) const;

 private:
  const format::Call& call_;
};

struct PointerRule {
  enum class Kind : uint8_t {
    Unknown,   // the call cannot be replayed safely
    Offset,    // passed as recorded: GL reads through it only at a draw, which is checked, or never
    Input,     // `size` says how much is read
    Text,      // terminated, and also as long as a length argument says
    Strings,   // `size` is their number
    Unneeded,  // passed as null
    Output,    // `size` says how much is written, where that can be more than a page or so
    Retained,  // written by later calls
    Sync,
  };
  using Measure = int64_t (*)(const NamedArguments&);

  Kind kind = Kind::Unknown;
  Measure measure = nullptr;
  bool measures_bytes = false;  // and not elements
  uint32_t buffer_binding = 0;  // with a buffer bound there, the pointer is an offset into it
  // With no `measure`, the elements are `factor` times this argument, or `factor` alone.
  std::optional<uint8_t> count_parameter;
  int64_t factor = 0;
  int64_t element_size = 1;

  // In bytes. Asks the driver for its state when there is a `buffer_binding`.
  uint64_t size(const format::Call& call) const;
};

PointerRule find_pointer_rule(const format::FunctionInfo& function, size_t parameter);

// For fnmatch's extended patterns, in which "?(a|b)" is optional and "@(a|b)" is a choice.
bool matches(const char* pattern, const char* name);

}  // namespace glfathom::replay::driver
