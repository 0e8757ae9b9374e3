// Records what lies behind a call's plain pointers: arrays, text and attribute lists. A pointer for
// which nothing is recorded appears in the trace as its address.
#pragma once

#include <cstdint>

#include "capture/library/core/call.h"

namespace glfathom::capture {

// A negative count, which GL rejects, gives no bytes.
void record_array(Call& call, size_t index, int64_t count, size_t element_size);
void record_unsized(Call& call, size_t index);
inline void record_address(Call&, size_t) {}

// A negative length stands for terminated text.
void record_text(Call& call, size_t index, int64_t length = -1);
void record_output_text(Call& call, size_t index, int64_t capacity);
void record_strings(Call& call, size_t index, int64_t count, const void* lengths = nullptr);

// Pairs of name and value, with the terminator.
template <typename Element>
void record_attribute_list(Call& call, size_t index, Element terminator);
void record_visual_attributes(Call& call, size_t index);

// The GLint behind an output pointer, within 0 and `limit`. A null pointer gives `limit`.
int64_t written_count(const void* count, int64_t limit);

}  // namespace glfathom::capture
