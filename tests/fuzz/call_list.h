// Calls and events in a plain form that has no checksum and no redundancy, so that any bytes are some list
// and any list is some trace.
#pragma once

#include <string>
#include <vector>

#include "format/trace.h"

namespace glfathom::fuzz {

struct Field {
  uint64_t word = 0;  // a number, an address, or the size of the data
  format::PointerKind kind = format::PointerKind::Null;
  std::string bytes;  // repeated to fill the size, which keeps a large image short

  std::string data() const;
  void set_data(std::string_view whole, size_t most_kept = SIZE_MAX);
};

// An event rides on the next call. A call runs in the context of the last binding before it.
enum class EntryKind : uint8_t { Call, Memory, Write, Context, Drawable, Binding, Snapshot, Program, Count };

struct Entry {
  EntryKind kind = EntryKind::Call;
  format::Function function{};
  std::vector<Field> fields;  // for a call, one for each of its values
};

using CallList = std::vector<Entry>;

std::string encode(const CallList& list);
CallList decode(std::string_view bytes);

// The start of a real trace, with few calls of each function.
CallList sample_trace(const format::Trace& trace);
// At the default level of compression, nothing is filtered, which is much quicker.
void write_trace(const CallList& list, const std::string& path, int level = -5);

}  // namespace glfathom::fuzz
