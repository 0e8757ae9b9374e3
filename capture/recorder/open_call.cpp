#include "capture/recorder/open_call.h"

#include <algorithm>
#include <cstring>
#include <utility>

namespace glfathom::capture {
namespace {

constexpr size_t kLargestKeptBuffer = size_t{64} << 20;

template <typename T>
T object_from(std::span<const std::byte> bytes) {
  T value{};
  std::memcpy(static_cast<void*>(&value), bytes.data(), std::min(bytes.size(), sizeof value));
  return value;
}

std::string_view text_of(std::span<const std::byte> bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

template <typename T>
std::vector<T> array_from(std::span<const std::byte> bytes) {
  std::vector<T> values(bytes.size() / sizeof(T));
  if (!values.empty())
    std::memcpy(static_cast<void*>(values.data()), bytes.data(), values.size() * sizeof(T));
  return values;
}

template <typename T>
std::span<const std::byte> bytes_after(std::span<const std::byte> bytes) {
  return bytes.subspan(std::min(bytes.size(), sizeof(T)));
}

// Each ends in a zero.
void read_strings(std::span<const std::byte> bytes, std::initializer_list<std::string*> strings) {
  std::string_view rest = text_of(bytes);
  for (std::string* text : strings) {
    *text = rest.substr(0, rest.find('\0'));
    rest.remove_prefix(std::min(rest.size(), text->size() + 1));
  }
}

format::BlockMember member_from(std::span<const std::byte> bytes) {
  const auto facts = object_from<MemberFacts>(bytes);
  format::BlockMember member{facts.storage,
                             {},
                             {},
                             facts.offset,
                             facts.array_stride,
                             facts.matrix_stride,
                             facts.top_level_array_stride,
                             facts.row_major};
  read_strings(bytes_after<MemberFacts>(bytes), {&member.block, &member.name});
  return member;
}

std::shared_ptr<const format::FramebufferStatus> framebuffer_from(std::span<const std::byte> bytes) {
  const auto facts = object_from<FramebufferFacts>(bytes);
  return std::make_shared<const format::FramebufferStatus>(format::FramebufferStatus{
      facts.framebuffer, facts.status, facts.depth_type, facts.depth_bits, facts.samples,
      array_from<std::array<float, 2>>(bytes_after<FramebufferFacts>(bytes))});
}

std::shared_ptr<format::ContextInfo> context_from(std::span<const std::byte> bytes) {
  const auto facts = object_from<ContextFacts>(bytes);
  auto info = std::make_shared<format::ContextInfo>(
      format::ContextInfo{facts.id, facts.share_group, facts.profile, facts.major, facts.minor, facts.flags});
  read_strings(bytes_after<ContextFacts>(bytes),
               {&info->vendor, &info->renderer, &info->version, &info->shading_language, &info->extensions});
  return info;
}

std::vector<format::ProgramVariable>& list_of(format::ProgramInterface& program, VariableList list) {
  switch (list) {
    case VariableList::Attributes: return program.attributes;
    case VariableList::Uniforms: return program.uniforms;
    case VariableList::UniformBlocks: return program.uniform_blocks;
    case VariableList::Outputs: return program.outputs;
    default: return program.storage_blocks;
  }
}

}  // namespace

// The events to which later items add.
struct OpenCall::Groups {
  format::ContextInfo* context = nullptr;
  format::ProgramInterface* program = nullptr;
};

void OpenCall::open(const format::FunctionInfo& function, std::span<const uint64_t> words) {
  function_ = &function;
  words_.assign(words.begin(), words.end());
  words_.resize(function.values.size());
  items_.clear();
  bytes_.clear();
  if (bytes_.capacity() > kLargestKeptBuffer) bytes_.shrink_to_fit();
}

void OpenCall::add(const RecordHeader& header, const ItemHeader& item, const std::byte* bytes) {
  if (header.kind != RecordKind::Fragment) items_.push_back({header.kind, header.index, item, bytes_.size()});
  bytes_.insert(bytes_.end(), bytes, bytes + item.bytes_here);
}

void OpenCall::set_result(uint64_t word) {
  if (function_->has_result) words_.back() = word;
}

bool OpenCall::has_outputs() const {
  return std::ranges::any_of(function_->values, &format::ParameterInfo::is_output);
}

format::Call OpenCall::close() {
  pointers_.clear();
  events_.clear();
  for (size_t i = 0; i < words_.size(); ++i) {
    if (!function_->values[i].is_pointer) continue;
    const uint64_t address = std::exchange(words_[i], pointers_.size());
    pointers_.push_back({address == 0 ? format::PointerKind::Null : format::PointerKind::Address, address});
  }
  Groups groups;
  for (size_t i = 0; i < items_.size(); ++i) {
    const size_t size = (i + 1 < items_.size() ? items_[i + 1].offset : bytes_.size()) - items_[i].offset;
    if (size == items_[i].header.size) interpret(items_[i], {bytes_.data() + items_[i].offset, size}, groups);
  }
  return {.function = function_, .words = words_.data(), .pointers = pointers_.data(), .events = events_};
}

void OpenCall::interpret(const Item& item, std::span<const std::byte> bytes, Groups& groups) {
  const format::Data data(bytes.data(), bytes.size());
  const uint64_t first = item.header.first, second = item.header.second;
  auto* snapshot = events_.empty() ? nullptr : std::get_if<format::Snapshot>(&events_.back());
  switch (item.kind) {
    case RecordKind::Data:
    case RecordKind::Unsized:
      if (item.index < words_.size() && function_->values[item.index].is_pointer) {
        format::Pointer& pointer = pointers_[words_[item.index]];
        pointer.kind =
            item.kind == RecordKind::Data ? format::PointerKind::Data : format::PointerKind::Unsized;
        pointer.data = data;
      }
      break;
    case RecordKind::ClientMemory: events_.emplace_back(format::ClientMemory{first, data}); break;
    case RecordKind::BufferWrite:
      events_.emplace_back(format::BufferWrite{static_cast<uint32_t>(second), first, data});
      break;
    case RecordKind::Drawable: events_.emplace_back(object_from<format::Drawable>(bytes)); break;
    case RecordKind::Binding: events_.emplace_back(object_from<format::Binding>(bytes)); break;
    case RecordKind::Context: {
      auto context = context_from(bytes);
      groups.context = context.get();
      events_.emplace_back(std::move(context));
      break;
    }
    case RecordKind::Limit:
      if (groups.context != nullptr)
        groups.context->limits.push_back({static_cast<uint32_t>(first), array_from<double>(bytes)});
      break;
    case RecordKind::Snapshot: {
      const auto sent = object_from<format::Snapshot>(bytes);
      events_.emplace_back(format::Snapshot{sent.framebuffer, sent.drawable, sent.width, sent.height});
      break;
    }
    case RecordKind::Depth:
      if (snapshot != nullptr) snapshot->depth = data;
      break;
    case RecordKind::ColorImage:
      if (snapshot != nullptr) std::tie(snapshot->color, snapshot->color_attachment) = std::pair(data, first);
      [[fallthrough]];
    case RecordKind::Color:
      if (snapshot != nullptr && snapshot->framebuffer == 0) {
        snapshot->has_color_hash = true;
        snapshot->color_hash =
            format::color_hash({reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size()});
      }
      break;
    case RecordKind::Program: {
      auto program = std::make_shared<format::ProgramInterface>(
          format::ProgramInterface{.program = static_cast<uint32_t>(first),
                                   .linked = second != 0,
                                   .log = std::string(text_of(bytes))});
      groups.program = program.get();
      events_.emplace_back(std::move(program));
      break;
    }
    case RecordKind::Variable:
      if (groups.program != nullptr) {
        list_of(*groups.program, static_cast<VariableList>(item.index))
            .push_back({std::string(text_of(bytes)), static_cast<int32_t>(first)});
      }
      break;
    case RecordKind::BlockMember:
      if (groups.program != nullptr) groups.program->block_members.push_back(member_from(bytes));
      break;
    case RecordKind::Subroutine:
      if (groups.program != nullptr) {
        (item.index != 0 ? groups.program->subroutine_uniforms : groups.program->subroutines)
            .push_back(
                {static_cast<uint32_t>(second), std::string(text_of(bytes)), static_cast<int32_t>(first)});
      }
      break;
    case RecordKind::Shader:
      events_.emplace_back(std::make_shared<const format::ShaderStatus>(
          format::ShaderStatus{static_cast<uint32_t>(first), second != 0, std::string(text_of(bytes))}));
      break;
    case RecordKind::Error: events_.emplace_back(format::DriverError{static_cast<uint32_t>(first)}); break;
    case RecordKind::Image: events_.emplace_back(object_from<format::ImageFormat>(bytes)); break;
    case RecordKind::Framebuffer: events_.emplace_back(framebuffer_from(bytes)); break;
    case RecordKind::OffsetUnits:
      events_.emplace_back(std::make_shared<const format::OffsetUnits>(
          format::OffsetUnits{array_from<format::OffsetUnit>(bytes)}));
      break;
    case RecordKind::Mapped:
      events_.emplace_back(std::make_shared<const format::MappedContents>(
          format::MappedContents{first, {bytes.begin(), bytes.end()}}));
      break;
    case RecordKind::Compressed:
      events_.emplace_back(std::make_shared<const format::CompressedImage>(
          format::CompressedImage{item.index,
                                  static_cast<uint32_t>(second),
                                  static_cast<uint32_t>(first),
                                  {bytes.begin(), bytes.end()}}));
      break;
    case RecordKind::Omission:
      events_.emplace_back(std::make_shared<format::Omission>(format::Omission{std::string(text_of(bytes))}));
      break;
    default: break;
  }
}

}  // namespace glfathom::capture
