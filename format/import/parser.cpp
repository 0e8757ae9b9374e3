#include "format/import/parser.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <utility>

#include "format/data.h"

namespace glfathom::format::apitrace {
namespace {

constexpr uint64_t kOldestVersion = 3, kNewestVersion = 6;
constexpr size_t kBufferSize = size_t{1} << 16;

// A few compressed bytes can claim any amount, so what is held at one time has a limit.
constexpr uint64_t kMemoryBudget = uint64_t{1} << 30;
constexpr uint64_t kCostOfId = 64;
constexpr uint64_t kLongestName = 1 << 16;
constexpr uint64_t kMostMembers = 256;
constexpr size_t kMostOpenCalls = 4096;
constexpr int kDeepestValue = 32;

enum class EventTag : uint8_t { Enter, Leave };
enum class DetailTag : uint8_t { End, Argument, Result, Thread, Backtrace, Flags };
enum class FrameTag : uint8_t { End, Module, Function, File, Line, Offset };
enum class ValueTag : uint8_t {
  Null,
  False,
  True,
  Negative,
  Positive,
  Float,
  Double,
  Text,
  Blob,
  Enum,
  Bitmask,
  Array,
  Structure,
  Opaque,
  TwoForms,
  WideText,
};

constexpr uint64_t kFakeFlag = 1;

void set_scalar(Value& value, Value::Kind kind, uint64_t bits) {
  value.kind = kind;
  value.bits = bits;
}

}  // namespace

Parser::Parser(ByteStream& stream) : stream_(stream), buffer_(kBufferSize, '\0') {
  version_ = read_number();
  if (version_ < kOldestVersion || version_ > kNewestVersion) {
    throw StreamDamage(fmt::format("its version would be {}, and only {} to {} can be read", version_,
                                   kOldestVersion, kNewestVersion));
  }
  if (version_ < 6) return;
  read_number();  // the version that the calls were first recorded in
  for (std::string name = read_name(); !name.empty(); name = read_name()) {
    std::string value = read_name();
    if (name == "process.name") program_ = std::move(value);
  }
}

bool Parser::at_end() {
  if (position_ < filled_) return false;
  filled_ = stream_.read(buffer_);
  position_ = 0;
  return filled_ == 0;
}

uint8_t Parser::read_byte() {
  if (position_ == filled_ && at_end()) throw StreamDamage("it is cut off");
  return buffer_[position_++];
}

uint64_t Parser::read_number() {
  uint64_t number = 0;
  for (int shift = 0; shift < 64; shift += 7) {
    const uint8_t byte = read_byte();
    number |= uint64_t{byte & 0x7fU} << shift;
    if (byte < 0x80) return number;
  }
  throw StreamDamage("a number has more than 64 bits");
}

// Grows `out` only as the bytes arrive. With no `out`, skips them.
void Parser::read_bytes(uint64_t count, std::string* out) {
  while (count > 0) {
    if (at_end()) throw StreamDamage("it is cut off");
    const size_t piece = std::min<uint64_t>(count, filled_ - position_);
    if (out != nullptr) out->append(buffer_, position_, piece);
    position_ += piece;
    count -= piece;
  }
}

std::string Parser::read_name() {
  const uint64_t length = read_number();
  if (length > kLongestName) throw StreamDamage("a name is too long");
  std::string name;
  read_bytes(length, &name);
  return name;
}

void Parser::spend(uint64_t bytes) {
  spent_ += bytes;
  if (spent_ > kMemoryBudget) throw StreamDamage("a call needs more than 1 GB of memory");
}

const Signature& Parser::read_signature(std::unordered_map<uint64_t, Signature>& known) {
  const uint64_t id = read_number();
  if (const auto found = known.find(id); found != known.end()) return found->second;
  Signature signature{read_name()};
  const uint64_t count = read_number();
  if (count > kMostMembers) throw StreamDamage("a signature has too many members");
  // The converter and the writer each keep tables for a signature too.
  constexpr uint64_t kCostOfName = 1024;
  spend(kCostOfName + signature.name.size());
  for (uint64_t i = 0; i < count; ++i)
    spend(kCostOfName + signature.members.emplace_back(read_name()).size());
  return known.emplace(id, std::move(signature)).first->second;
}

void Parser::skip_enum_names(int depth) {
  if (!enums_.insert(read_number()).second) return;
  spend(kCostOfId);
  for (uint64_t count = read_number(); count > 0; --count) {
    read_name();
    Value ignored;
    read_value(ignored, depth + 1);
  }
}

// Unlike an enum's, a bitmask's numbers have no tag before them.
void Parser::skip_bitmask_names() {
  if (!bitmasks_.insert(read_number()).second) return;
  spend(kCostOfId);
  for (uint64_t count = read_number(); count > 0; --count) {
    read_name();
    read_number();
  }
}

void Parser::skip_backtrace() {
  for (uint64_t count = read_number(); count > 0; --count) {
    if (!frames_.insert(read_number()).second) continue;
    spend(kCostOfId);
    for (FrameTag tag{read_byte()}; tag != FrameTag::End; tag = FrameTag{read_byte()}) {
      if (tag > FrameTag::Offset) throw StreamDamage("a backtrace has an unknown part");
      const uint64_t number_or_length = read_number();
      if (tag < FrameTag::Line) read_bytes(number_or_length, nullptr);
    }
  }
}

void Parser::read_string(Value& value, Value::Kind kind) {
  const uint64_t length = read_number();
  if (length > kMaxDataSize) {
    value.kind = Value::Kind::TooLarge;
    return read_bytes(length, nullptr);
  }
  value.kind = kind;
  call_cost_ += length;
  spend(length);
  read_bytes(length, &value.bytes);
}

void Parser::read_items(Value& value, uint64_t count, int depth) {
  constexpr uint64_t kCostOfItem = 3 * sizeof(Value);  // with the room that a growing vector takes
  constexpr uint64_t kUsualCount = 16;
  value.items.reserve(std::min(count, kUsualCount));
  for (; count > 0; --count) {
    call_cost_ += kCostOfItem;
    spend(kCostOfItem);
    read_value(value.items.emplace_back(), depth + 1);
  }
}

void Parser::read_value(Value& value, int depth) {
  using Kind = Value::Kind;
  if (depth > kDeepestValue) throw StreamDamage("values are nested too deeply");
  if (value.kind != Kind::Null) value = {};
  const ValueTag tag{read_byte()};
  switch (tag) {
    case ValueTag::Null: return;
    case ValueTag::False: return set_scalar(value, Kind::Integer, 0);
    case ValueTag::True: return set_scalar(value, Kind::Integer, 1);
    case ValueTag::Negative: return set_scalar(value, Kind::Integer, 0 - read_number());
    case ValueTag::Positive: return set_scalar(value, Kind::Integer, read_number());
    case ValueTag::Opaque: return set_scalar(value, Kind::Opaque, read_number());
    case ValueTag::Float:
    case ValueTag::Double:
      value.kind = tag == ValueTag::Float ? Kind::Float : Kind::Double;
      for (int shift = 0; shift < (tag == ValueTag::Float ? 32 : 64); shift += 8) {
        value.bits |= uint64_t{read_byte()} << shift;
      }
      return;
    case ValueTag::Text: return read_string(value, Kind::Text);
    case ValueTag::Blob: return read_string(value, Kind::Blob);
    case ValueTag::Enum: skip_enum_names(depth); return read_value(value, depth + 1);
    case ValueTag::Bitmask: skip_bitmask_names(); return set_scalar(value, Kind::Integer, read_number());
    case ValueTag::Array: value.kind = Kind::Array; return read_items(value, read_number(), depth);
    case ValueTag::Structure:
      value.kind = Kind::Structure;
      value.structure = &read_signature(structures_);
      return read_items(value, value.structure->members.size(), depth);
    case ValueTag::TwoForms:  // one for people, and then the real one
      read_value(value, depth + 1);
      return read_value(value, depth + 1);
    case ValueTag::WideText:
      for (uint64_t count = read_number(); count > 0; --count) read_number();
      value.kind = Kind::TooLarge;  // no GL call reads one
      return;
  }
  throw StreamDamage(fmt::format("a value has the unknown type {}", static_cast<int>(tag)));
}

void Parser::read_details(OpenCall& open) {
  RecordedCall& call = open.call;
  for (DetailTag tag{read_byte()}; tag != DetailTag::End; tag = DetailTag{read_byte()}) {
    switch (tag) {
      case DetailTag::Argument: {
        const uint64_t index = read_number();
        if (index >= call.arguments.size()) throw StreamDamage("a call has an argument too many");
        read_value(call.arguments[index], 0);
        break;
      }
      case DetailTag::Result:
        read_value(call.result, 0);
        call.has_result = true;
        break;
      case DetailTag::Thread: call.thread = read_number(); break;
      case DetailTag::Backtrace: skip_backtrace(); break;
      case DetailTag::Flags: call.fake = (read_number() & kFakeFlag) != 0; break;
      default: throw StreamDamage("a call has an unknown part");
    }
  }
  open.cost += std::exchange(call_cost_, 0);
}

void Parser::enter_call() {
  if (open_.size() == kMostOpenCalls) throw StreamDamage("too many calls have not returned");
  OpenCall open{entered_++};
  open.call.arguments = std::move(current_.call.arguments);  // for its capacity
  open.call.arguments.clear();
  if (version_ >= 4) open.call.thread = read_number();
  open.call.signature = &read_signature(functions_);
  open.call.arguments.resize(open.call.signature->members.size());
  read_details(open);
  open_.push_back(std::move(open));
}

void Parser::leave_call() {
  const uint64_t number = read_number();
  const auto open = std::ranges::find(open_, number, &OpenCall::number);
  if (open == open_.end()) throw StreamDamage("a call returns that was never made");
  current_ = std::move(*open);
  open_.erase(open);
  read_details(current_);
  current_.call.returned = true;
}

RecordedCall* Parser::next() {
  spent_ -= std::exchange(current_.cost, 0);
  try {
    while (!ended_ && !at_end()) {
      const EventTag tag{read_byte()};
      if (tag == EventTag::Leave) {
        leave_call();
        return &current_.call;
      }
      if (tag != EventTag::Enter) throw StreamDamage("an event has an unknown type");
      enter_call();
    }
  } catch (const StreamDamage& damage) {
    damage_ = damage.what();
    open_.clear();  // whether these returned is not known
  }
  ended_ = true;
  if (open_.empty()) return nullptr;
  current_ = std::move(open_.front());
  open_.erase(open_.begin());
  return &current_.call;
}

}  // namespace glfathom::format::apitrace
