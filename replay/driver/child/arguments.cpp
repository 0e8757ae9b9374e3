#include "replay/driver/child/arguments.h"

#include <algorithm>
#include <cstring>

namespace glfathom::replay::driver {
namespace {

using format::Call;
using format::ObjectClass;
using format::PointerKind;
using Kind = PointerRule::Kind;

constexpr uint64_t kLargestRetained = uint64_t{1} << 28;

uint64_t live_sync(const Context& context, uint64_t recorded) {
  static constexpr std::array<uint64_t, 64> kNoSync{};  // for the driver to refuse
  const auto found = context.shared->syncs.find(recorded);
  if (found != context.shared->syncs.end()) return found->second;
  return recorded == 0 ? 0 : reinterpret_cast<uint64_t>(&kNoSync);
}

// GL may go on using a buffer that it was given earlier, so none is ever freed.
const void* retained_memory(Context& context, uint64_t size) {
  const uint64_t count = size / sizeof(uint32_t) + 1;
  if (context.retained.empty() || context.retained.back().size() < count)
    context.retained.emplace_back(2 * count);
  return context.retained.back().data();
}

uint32_t current_program(Context& context) {
  const OwnCalls own(context);
  int32_t program = get_integer(GL_CURRENT_PROGRAM);
  const int32_t pipeline = program == 0 ? get_integer(GL_PROGRAM_PIPELINE_BINDING) : 0;
  if (pipeline != 0) gl::GetProgramPipelineiv(pipeline, GL_ACTIVE_PROGRAM, &program);
  return program;
}

}  // namespace

void Arguments::place(size_t index, const void* memory, uint64_t size) {
  words[index] = reinterpret_cast<uint64_t>(memory);
  sizes_[index] = size;
  with_memory_ |= 1U << index;
}

std::span<std::byte> Arguments::writable(size_t index) {
  if (!has_memory(index)) return {};
  std::byte* copy = scratch_[index].reserve(sizes_[index]);
  if (memory<std::byte>(index) != copy) std::memcpy(copy, memory<std::byte>(index), sizes_[index]);
  place(index, copy, sizes_[index]);
  return {copy, sizes_[index]};
}

void Arguments::convert_input(const Call& call, size_t index, uint64_t size) {
  const format::Pointer& pointer = call.pointer(index);
  const format::Bytes& bytes = loaded_[index] = pointer.data.load();
  if (bytes.size() < size) {
    const auto kind =
        pointer.kind == PointerKind::Data ? Shortfall::Kind::TooLittle : Shortfall::Kind::Absent;
    shortfall.note({kind, call.function->values[index].name, size, bytes.size()});
    std::byte* padded = scratch_[index].zeros(size);
    std::ranges::copy(bytes.span, padded);
    return place(index, padded, size);
  }
  place(index, bytes.span.data(), size);
  // Small data lies at any alignment. A copy also has room after it, for an enum that the rules do not know.
  constexpr uint64_t kAlwaysCopied = 256;
  if (size > kAlwaysCopied && words[index] % sizeof(double) == 0) return;
  std::byte* copy = scratch_[index].reserve(bytes.size());
  std::ranges::copy(bytes.span, copy);
  place(index, copy, size);
}

void Arguments::convert_text(const Call& call, size_t index, uint64_t size) {
  const format::Bytes text = call.data(index);
  std::byte* copy = size > text.size() ? scratch_[index].zeros(size) : scratch_[index].reserve(text.size());
  *std::ranges::copy(text.span, copy).out = std::byte{0};
  place(index, copy, text.size());
}

void Arguments::convert_strings(const Call& call, size_t index, uint64_t count) {
  strings_ = call.strings(index);
  if (count > strings_.size()) {
    const bool is_plausible = count <= Scratch::kLargest / 1024;
    shortfall.note({is_plausible ? Shortfall::Kind::TooLittle : Shortfall::Kind::Unsafe,
                    call.function->values[index].name, count * sizeof(char*),
                    strings_.size() * sizeof(char*)});
    if (!is_plausible) return;
  }
  auto* addresses = reinterpret_cast<const char**>(scratch_[index].reserve(count * sizeof(char*)));
  for (size_t i = 0; i < count; ++i) addresses[i] = i < strings_.size() ? strings_[i].c_str() : "";
  place(index, addresses, count * sizeof(char*));
}

void Arguments::convert_pointer(const Call& call, const Conversion& conversion, Context& context) {
  const size_t index = conversion.index;
  const PointerRule& rule = conversion.pointer;
  const format::Pointer& pointer = call.pointer(index);
  const char* name = call.function->values[index].name;
  words[index] = 0;
  if (pointer.kind == PointerKind::Null || rule.kind == Kind::Unneeded) return;

  std::optional<OwnCalls> own;
  if (rule.buffer_binding != 0) own.emplace(context);
  if (rule.kind == Kind::Offset || (own && get_integer(rule.buffer_binding) != 0)) {
    words[index] = pointer.address;
    if (pointer.kind == PointerKind::Data) shortfall.note({Shortfall::Kind::Unsafe, name});
    return;
  }
  uint64_t size = rule.size(call);
  // A robust call may be told of more room than there is anything to fill.
  if (const auto room = rule.kind == Kind::Output && size > Scratch::kLargest / 4
                            ? NamedArguments(call).find("bufSize")
                            : std::nullopt) {
    words[*room] = Scratch::kLargest / 8;
    size = Scratch::kLargest;
  }
  if (rule.kind == Kind::Unknown ||
      size > (rule.kind == Kind::Retained ? kLargestRetained : Scratch::kLargest)) {
    return shortfall.note({Shortfall::Kind::Unsafe, name, size, pointer.data.size()});
  }
  switch (rule.kind) {
    case Kind::Input: return convert_input(call, index, size);
    case Kind::Text: return convert_text(call, index, size);
    case Kind::Strings: return convert_strings(call, index, size);
    case Kind::Retained: return place(index, retained_memory(context, size), 0);
    case Kind::Sync: words[index] = live_sync(context, pointer.address); return;
    default: return place(index, scratch_[index].reserve(std::max(size, pointer.data.size())), size);
  }
}

void Arguments::convert_location(const Call& call, const Conversion& conversion, Context& context) {
  if (!context.shared->locations_differ) return;
  const size_t index = conversion.index;
  const bool names_program = index > 0;
  const auto found = context.shared->locations.find(names_program ? words[0] : current_program(context));
  if (found == context.shared->locations.end()) return;
  const ProgramLocations& program = found->second;
  const LocationMap& map = conversion.location == Conversion::Location::Uniform ? program.uniforms
                           : conversion.location == Conversion::Location::UniformBlock
                               ? program.uniform_blocks
                               : program.storage_blocks;
  words[index] = static_cast<uint64_t>(int64_t{map.live(call.as_int(index))});
}

void Arguments::convert(const Call& call, const Plan& plan, Context& context) {
  std::copy_n(call.words, call.function->parameter_count(), words.begin());
  with_memory_ = 0;
  shortfall.kind = Shortfall::Kind::None;
  for (const Conversion& conversion : plan.conversions) {
    const size_t index = conversion.index;
    const NameMap* names = context.names(conversion.names);
    if (call.function->values[index].is_pointer) {
      convert_pointer(call, conversion, context);
      if (names == nullptr || conversion.pointer.kind != Kind::Input) continue;
      const size_t count = writable(index).size() / sizeof(uint32_t);
      for (uint32_t& name : std::span(memory<uint32_t>(index), count)) name = names->live(name);
    } else if (names != nullptr) {
      words[index] = names->live(call.as_uint(index));
    } else if (conversion.names == ObjectClass::Sync) {
      words[index] = live_sync(context, words[index]);
    } else {
      convert_location(call, conversion, context);
    }
  }
}

}  // namespace glfathom::replay::driver
