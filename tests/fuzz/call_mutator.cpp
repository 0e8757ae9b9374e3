#include "tests/fuzz/call_mutator.h"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <map>

#include "format/call_builder.h"
#include "format/registry/enums.h"

namespace glfathom::fuzz {
namespace {

using format::PointerKind;
using format::ValueType;

// clang-format off
constexpr int64_t kEdgeIntegers[] = {
    -1, -2, -64, 15, 16, 17, 31, 32, 33, 63, 64, 255, 256, 1023, 1024, 16385, 65535, 65536, 1 << 30,
    INT32_MAX, INT32_MAX - 1, INT32_MAX - 40, INT32_MIN, INT32_MIN + 1, UINT32_MAX, int64_t{1} << 32,
    int64_t{1} << 62, INT64_MAX, INT64_MAX - 3, INT64_MIN};
constexpr double kEdgeReals[] = {
    0, -0.0, 1, -1, 0.5, 2, 100, -100, 1e-45, 1e-20, 65536, 3e9, -3e9, 1e19, 3e38, -3e38, 1e300, -1e300,
    INFINITY, -INFINITY, NAN};
constexpr const char* kEdgeWords[] = {
    "0", "1", "2", "3", "31", "32", "33", "128", "255", "4096", "65535", "65536", "1000000", "2147483647",
    "-1", "(-2147483647-1)", "4294967295", "4294967295u", "18446744073709551615", "1e38", "1e-40", "(0.0/0.0)"};
// clang-format on

uint64_t narrowed(int64_t value, ValueType type) {
  const format::Bytes bytes{std::as_bytes(std::span(&value, 1))};
  return element_word(bytes, type, 0);
}

// Nearly all enums are below 2^16, and the masks above it are single bits.
std::vector<uint32_t> named_values() {
  std::vector<uint32_t> values;
  for (uint64_t value = 0; value <= UINT32_MAX; value += value < 1 << 16 ? 1 : value) {
    if (value >= 1 << 16 || !format::enum_name(value).starts_with("0x")) values.push_back(value);
  }
  return values;
}

std::vector<uint32_t> group_members(format::EnumGroup group) {
  static const std::vector<uint32_t> named = named_values();
  std::vector<uint32_t> members = named;
  std::erase_if(members, [group](uint32_t value) { return !is_in_group(value, group); });
  return members;
}

// Mostly a value that GL accepts, and otherwise one at an edge.
uint64_t new_word(const format::ParameterInfo& parameter, uint64_t old, bool hostile, Mutator& mutator) {
  static std::map<format::EnumGroup, std::vector<uint32_t>> groups;
  const ValueType type = parameter.type;
  if (type == ValueType::Float || type == ValueType::Double) {
    return number_to_word(
        hostile ? mutator.any_of(kEdgeReals) : static_cast<double>(mutator.below(9)) / 4 - 1, type);
  }
  if (parameter.group != format::EnumGroup{} && !mutator.one_in(8)) {
    if (!groups.contains(parameter.group)) groups[parameter.group] = group_members(parameter.group);
    const std::vector<uint32_t>& members = groups[parameter.group];
    if (!members.empty()) return mutator.any_of(members) | (type == ValueType::Bitfield ? old : 0);
  }
  if (!hostile) return mutator.below(5);
  if (mutator.one_in(4)) return narrowed(static_cast<int64_t>(old + mutator.below(9) - 4), type);
  // A file can hold a number that is too wide for its parameter.
  return narrowed(mutator.any_of(kEdgeIntegers), mutator.one_in(8) ? ValueType::Int64 : type);
}

void mutate_data(Field& field, format::ParameterInfo parameter, Mutator& mutator) {
  if (parameter.type == ValueType::String && field.bytes.size() > sizeof(uint32_t)) {
    format::CallBuilder builder(format::Function::glShaderSource);
    std::string source;
    for (const std::string& part : builder.word(0).word(0).text(field.bytes).call().strings(2))
      source += part;
    mutate_text(source, mutator);
    field.set_data(format::CallBuilder(format::Function::glShaderSource)
                       .word(0)
                       .word(0)
                       .strings({&source, 1})
                       .call()
                       .text(2));
    return;
  }
  if (parameter.type == ValueType::Void)
    parameter.type = mutator.one_in(2) ? ValueType::Float : ValueType::Int32;
  const size_t size = size_of(parameter.type);
  if (mutator.one_in(4)) {
    field.word =
        mutator.one_in(4) ? mutator.below(1 << 16) : mutator.below(std::min<uint64_t>(field.word, 1 << 20));
  } else if (field.bytes.size() < size || mutator.one_in(4)) {
    mutator.mutate_bytes(field.bytes);
  } else {
    const uint64_t word = new_word(parameter, 0, true, mutator);
    std::memcpy(field.bytes.data() + mutator.below(field.bytes.size() / size) * size, &word, size);
  }
}

void mutate_field(Entry& entry, Mutator& mutator) {
  if (entry.fields.empty()) return;
  const size_t index = mutator.below(entry.fields.size());
  Field& field = entry.fields[index];
  const bool is_call = entry.kind == EntryKind::Call;
  const format::ParameterInfo parameter =
      is_call ? function_info(entry.function).values[index] : format::ParameterInfo{.type = ValueType::Int64};
  if (is_call && parameter.is_pointer && mutator.one_in(6))
    field.kind = static_cast<PointerKind>(mutator.below(4));
  if (field.kind == PointerKind::Data && entry.kind != EntryKind::Program)
    return mutate_data(field, parameter, mutator);
  if (entry.kind == EntryKind::Program && mutator.one_in(3)) return mutate_text(field.bytes, mutator);
  field.word = new_word(parameter.is_pointer ? format::ParameterInfo{.type = ValueType::Int64} : parameter,
                        field.word, !mutator.one_in(4), mutator);
}

// Takes what it can from the arguments of the same names in nearby calls.
Entry new_call(format::Function id, std::span<const Entry> earlier, Mutator& mutator) {
  Entry entry{EntryKind::Call, id};
  for (const format::ParameterInfo& parameter : function_info(id).values) {
    Field& field = entry.fields.emplace_back(Field{new_word(parameter, 0, false, mutator)});
    if (parameter.is_pointer) {
      for (int i = 0; i < 16; ++i) {
        const uint64_t word = new_word(parameter, 0, false, mutator);
        field.bytes.append(reinterpret_cast<const char*>(&word), size_of(parameter.type));
      }
      field = {256, PointerKind::Data, field.bytes};
    }
    const bool borrows = !mutator.one_in(5);
    for (auto other = earlier.rbegin(); borrows && other != earlier.rend(); ++other) {
      if (other->kind != EntryKind::Call) continue;
      const auto values = function_info(other->function).values;
      const auto same = std::ranges::find_if(values, [&](const format::ParameterInfo& value) {
        return value.type == parameter.type && value.is_pointer == parameter.is_pointer &&
               value.group == parameter.group && std::strcmp(value.name, parameter.name) == 0;
      });
      if (same == values.end()) continue;
      field = other->fields[same - values.begin()];
      break;
    }
  }
  return entry;
}

bool is_word_letter(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_';
}

// The run of characters around a random place for which `belongs` holds.
std::string_view random_run(std::string_view text, bool (*belongs)(char), Mutator& mutator) {
  size_t first = mutator.below(text.size()), end = first;
  while (first > 0 && belongs(text[first - 1])) --first;
  while (end < text.size() && belongs(text[end])) ++end;
  return text.substr(first, end - first);
}

}  // namespace

void mutate_text(std::string& text, Mutator& mutator) {
  if (text.empty() || mutator.one_in(8)) return mutator.mutate_bytes(text);
  const auto replace = [&](std::string_view part, const std::string& with) {
    text.replace(part.data() - text.data(), part.size(), with);
  };
  const auto line = [&] {
    return random_run(
        text, [](char letter) { return letter != '\n'; }, mutator);
  };
  const auto word = [&](bool number) {
    std::string_view found;
    for (int tries = 0; tries < 64; ++tries) {
      found = random_run(text, is_word_letter, mutator);
      if (!found.empty() && number == (found[0] <= '9')) break;
    }
    return found;
  };
  switch (mutator.below(6)) {
    case 0: return replace(line(), "");
    case 1: return replace(line().substr(0, 0), std::string(line()) + '\n');
    case 2:
    case 3: return replace(word(false), std::string(word(false)));
    default: return replace(word(true), mutator.any_of(kEdgeWords));
  }
}

void mutate_calls(CallList& list, std::span<const format::Function> vocabulary, Mutator& mutator) {
  // A replay is slow beside a mutation, so each one tries many.
  for (uint64_t count = 1 + mutator.below(16); count > 0; --count) {
    const size_t place = mutator.below(list.size());
    const auto insert = [&](size_t where, Entry entry) -> Entry& {
      return *list.insert(list.begin() + static_cast<ptrdiff_t>(where), std::move(entry));
    };
    const uint64_t choice = list.empty() ? 0 : mutator.below(16);
    if (choice < 5) {
      Entry& call =
          insert(place, new_call(mutator.any_of(vocabulary), std::span(list).first(place), mutator));
      if (mutator.one_in(2)) mutate_field(call, mutator);
    } else if (choice < 10) {
      Entry& twin = insert(place + mutator.below(2), list[place]);
      do mutate_field(twin, mutator);
      while (mutator.one_in(3));
    } else if (choice < 13) {
      mutate_field(list[place], mutator);
    } else if (choice == 13) {
      // Shaders and limits are a small share of the entries, and a large share of what can go wrong.
      for (Entry& entry : list) {
        const bool is_source =
            entry.kind == EntryKind::Call && entry.function == format::Function::glShaderSource;
        if (is_source && mutator.one_in(2))
          mutate_data(entry.fields[2], {.type = ValueType::String}, mutator);
        for (int i = 0; entry.kind == EntryKind::Context && i < 4; ++i) mutate_field(entry, mutator);
      }
    } else if (choice == 14) {
      insert(mutator.below(list.size() + 1), list[place]);
    } else {
      list.erase(list.begin() + static_cast<ptrdiff_t>(place));
    }
  }
}

}  // namespace glfathom::fuzz
