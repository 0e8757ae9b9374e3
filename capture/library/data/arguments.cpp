#include "capture/library/data/arguments.h"

#include <GL/glx.h>

#include <algorithm>
#include <vector>

#include "capture/library/core/ring_writer.h"
#include "capture/library/data/memory.h"

namespace glfathom::capture {
namespace {

// Where a size runs into unreadable memory it is wrong, and a sample of the data is enough.
constexpr size_t kLargestSample = size_t{64} << 10;

Item data_item(size_t index) { return {RecordKind::Data, static_cast<uint16_t>(index)}; }

}  // namespace

void record_array(Call& call, size_t index, int64_t count, size_t element_size) {
  const void* address = call.pointer(index);
  if (address == nullptr) return;
  size_t size = 0;
  if (count > 0 && __builtin_mul_overflow(count, element_size, &size)) size = SIZE_MAX;
  const size_t readable = readable_size(address, std::min(size, format::kMaxDataSize + 1));
  if (readable > format::kMaxDataSize) return record_unsized(call, index);
  if (readable == 0 && size > 0) return;
  write_item(data_item(index), address, readable == size ? size : std::min(readable, kLargestSample));
}

void record_unsized(Call& call, size_t index) {
  if (call.pointer(index) == nullptr) return;
  write_item({RecordKind::Unsized, static_cast<uint16_t>(index)});
  warn_once(call.id(), "the data behind a pointer cannot be captured, so the trace lacks it");
}

void record_text(Call& call, size_t index, int64_t length) {
  if (length >= 0) return record_array(call, index, length, 1);
  if (is_readable(call.pointer(index), 1)) write_item(data_item(index), read_string(call.pointer(index)));
}

void record_output_text(Call& call, size_t index, int64_t capacity) {
  if (call.pointer(index) == nullptr) return;
  write_item(data_item(index), read_string(call.pointer(index), std::max<int64_t>(capacity, 0)));
}

void record_strings(Call& call, size_t index, int64_t count, const void* lengths) {
  if (call.pointer(index) == nullptr) return;
  std::vector<std::string_view> strings;
  size_t size = 0;
  for (int64_t i = 0; i < count; ++i) {
    const std::optional<const char*> text = read_element<const char*>(call.pointer(index), i);
    if (!text) break;
    const int32_t length = read_element<int32_t>(lengths, i).value_or(-1);
    strings.push_back(length < 0 ? read_string(*text)
                                 : std::string_view(*text, readable_size(*text, length)));
    size += sizeof(uint32_t) + strings.back().size();
  }
  begin_item(data_item(index), size);
  for (const std::string_view text : strings) {
    const auto length = static_cast<uint32_t>(text.size());
    append_to_item(&length, sizeof length);
    append_to_item(text.data(), text.size());
  }
}

template <typename Element>
void record_attribute_list(Call& call, size_t index, Element terminator) {
  int64_t count = 0;
  while (read_element<Element>(call.pointer(index), count).value_or(terminator) != terminator) count += 2;
  record_array(call, index, count + 1, sizeof(Element));
}
template void record_attribute_list(Call&, size_t, int32_t);
template void record_attribute_list(Call&, size_t, int64_t);

void record_visual_attributes(Call& call, size_t index) {
  int64_t count = 0;
  while (const int32_t name = read_element<int32_t>(call.pointer(index), count).value_or(0)) {
    const bool has_value =
        name != GLX_USE_GL && name != GLX_RGBA && name != GLX_DOUBLEBUFFER && name != GLX_STEREO;
    count += has_value ? 2 : 1;
  }
  record_array(call, index, count + 1, sizeof(int32_t));
}

int64_t written_count(const void* count, int64_t limit) {
  if (count == nullptr) return limit;
  return std::clamp<int64_t>(read_element<int32_t>(count).value_or(0), 0, std::max<int64_t>(limit, 0));
}

}  // namespace glfathom::capture
