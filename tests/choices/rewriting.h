// Copies of a trace with something changed: an answer, or the facts that an older trace would lack.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "format/trace.h"

namespace glfathom::testing {

struct EditedCall {
  const format::Call& original;
  std::vector<uint64_t> words;    // by parameter, with the result last; unused for a pointer
  std::vector<std::string> data;  // likewise, for the pointers that have data
  std::vector<format::Event> events;
  std::string snapshot_depth;  // of the call's first snapshot

  bool is(std::string_view function) const { return original.function->name == function; }
  // Changes the result, or else the first four bytes of the last argument.
  void set_answer(uint32_t word);
  uint32_t answer() const;
};

// Each returns the path of the copy.
std::string rewritten(const std::string& path, const std::function<void(EditedCall&)>& edit);
// With only the facts that version 1 holds, and another renderer's name if one is given.
std::string without_choices(const std::string& path, const std::string& renderer = "");
// With no locations either.
std::string as_imported(const std::string& path);

}  // namespace glfathom::testing
