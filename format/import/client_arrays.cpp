#include "format/import/client_arrays.h"

#include <algorithm>
#include <string_view>
#include <utility>

namespace glfathom::format::apitrace {
namespace {

// Regions lie further apart than the largest can be long.
constexpr uint64_t kRegionSpacing = uint64_t{1} << 32;
constexpr uint64_t kWidestSharedStride = 256;
constexpr size_t kRegionsSearched = 8;
// A draw has a few dozen arrays at most, so more than this were never going to be drawn.
constexpr size_t kMostWaitingArrays = 128;

bool reads_arrays(std::string_view name) {
  if (name.starts_with("glArrayElement")) return true;
  const bool draws =
      name.starts_with("glDraw") || name.starts_with("glMultiDraw") || name.starts_with("glMultiModeDraw");
  return draws && name.find("Buffer") == std::string_view::npos;
}

}  // namespace

// Interleaved arrays come as copies of the same memory, each shifted by less than a stride. Gives the
// array's address if it is such a copy, and otherwise 0.
uint64_t ClientArrays::Region::absorb(const std::string& array, uint64_t stride) {
  const auto overlap = [](std::string_view earlier, std::string_view later, size_t shift) {
    if (shift >= earlier.size()) return false;
    earlier.remove_prefix(shift);
    return earlier.starts_with(later) || later.starts_with(earlier);
  };
  for (size_t shift = 0; shift < stride; ++shift) {
    if (overlap(bytes, array, shift)) {
      bytes.append(array, std::min(bytes.size() - shift, array.size()));
      return address + shift;
    }
    if (overlap(array, bytes, shift)) {
      bytes.insert(0, array, 0, shift);
      bytes.append(array, std::min(bytes.size(), array.size()));
      return address -= shift;
    }
  }
  return 0;
}

void ClientArrays::give_address(Value& array, uint64_t stride) {
  if (std::exchange(drawn_, false)) regions_.clear();
  uint64_t address = 0;
  const size_t searched = stride <= kWidestSharedStride ? std::min(regions_.size(), kRegionsSearched) : 0;
  for (size_t i = 0; i < searched && address == 0; ++i) address = regions_[i].absorb(array.bytes, stride);
  if (address == 0) {
    address = (regions_.size() + 1) * kRegionSpacing;
    regions_.push_back({address, std::move(array.bytes)});
  }
  array = {Value::Kind::Opaque, address};
}

void ClientArrays::rewrite(RecordedCall& call, const FunctionInfo& function, std::vector<Event>& events) {
  const size_t count = std::min(call.arguments.size(), function.parameter_count());
  uint64_t stride = 0;
  for (size_t i = 0; i < count; ++i) {
    Value& argument = call.arguments[i];
    const ParameterInfo& parameter = function.values[i];
    if (!parameter.is_pointer) {
      if (parameter.name[0] == 's' && parameter.name == std::string_view("stride")) stride = argument.bits;
    } else if (argument.kind == Value::Kind::Blob && parameter.name == std::string_view("pointer")) {
      drawn_ |= regions_.size() >= kMostWaitingArrays;
      give_address(argument, stride);
      call.fake = true;
    } else if (parameter.type == ValueType::Handle && reads_arrays(function.name)) {
      for (Value& indices : argument.items) {
        if (indices.kind == Value::Kind::Blob) give_address(indices, 0);
      }
    }
  }

  if (regions_.empty() || !reads_arrays(function.name)) return;
  if (drawn_ && function.canonical != Function::glArrayElement) return regions_.clear();
  for (const Region& region : regions_) {
    events.emplace_back(ClientMemory{region.address, {region.bytes.data(), region.bytes.size()}});
  }
  drawn_ = true;
}

}  // namespace glfathom::format::apitrace
