#include "format/registry/enums.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

namespace glfathom::format {
namespace {

struct EnumEntry {
  const char* name;
  uint32_t value;
  Api api;
  uint16_t first_group, group_count;  // in kGroupsOfEnums
};

// Sorted by value, and the preferred name first.
#include "format/registry/enum_table.inc"

// Smaller values have a different meaning in each group.
constexpr uint32_t kFirstUniqueValue = 0x100;

std::span<const EnumEntry> entries_for(uint32_t value) {
  return {std::ranges::lower_bound(kEnums, value, {}, &EnumEntry::value),
          std::ranges::upper_bound(kEnums, value, {}, &EnumEntry::value)};
}

bool belongs(const EnumEntry& entry, EnumGroup group) {
  const std::span groups(kGroupsOfEnums + entry.first_group, entry.group_count);
  return std::ranges::find(groups, static_cast<uint16_t>(group)) != groups.end();
}

const EnumEntry* find_in_group(uint32_t value, EnumGroup group) {
  for (const EnumEntry& entry : entries_for(value)) {
    if (belongs(entry, group)) return &entry;
  }
  return nullptr;
}

}  // namespace

EnumGroup find_group(std::string_view name) {
  for (size_t i = 0; i < std::size(kGroupNames); ++i) {
    if (kGroupNames[i] == name) return static_cast<EnumGroup>(i);
  }
  return {};
}

bool is_in_group(uint32_t value, EnumGroup group) { return find_in_group(value, group) != nullptr; }

std::string enum_name(uint32_t value, EnumGroup group, Api api) {
  const EnumEntry* member = find_in_group(value, group);
  if (value < kFirstUniqueValue) return member != nullptr ? member->name : std::to_string(value);
  const EnumEntry* preferred = nullptr;
  for (const EnumEntry& entry : entries_for(value)) {
    if (entry.api == api && preferred == nullptr) preferred = &entry;
  }
  // The registry often lists only an extension's spelling in a group.
  if (member != nullptr &&
      (preferred == nullptr || !std::string_view(member->name).starts_with(preferred->name))) {
    return member->name;
  }
  return preferred != nullptr ? preferred->name : fmt::format("0x{:04X}", value);
}

std::string bitfield_name(uint32_t bits, EnumGroup group) {
  if (const EnumEntry* whole = find_in_group(bits, group)) return whole->name;
  std::string text;
  uint32_t unnamed = 0;
  for (uint32_t bit = 1; bit != 0; bit <<= 1) {
    if ((bits & bit) == 0) continue;
    if (const EnumEntry* entry = find_in_group(bit, group)) {
      text += fmt::format("{}{}", text.empty() ? "" : " | ", entry->name);
    } else {
      unnamed |= bit;
    }
  }
  if (unnamed != 0 || text.empty()) text += fmt::format("{}0x{:X}", text.empty() ? "" : " | ", unnamed);
  return text;
}

std::optional<uint32_t> parse_enum(std::string_view text) {
  std::string name(text);
  for (char& letter : name) {
    if (letter >= 'a' && letter <= 'z') letter -= 'a' - 'A';
  }
  const bool hexadecimal = name.starts_with("0X");
  const char* end = name.data() + name.size();
  uint32_t value = 0;
  const auto parsed = std::from_chars(name.data() + (hexadecimal ? 2 : 0), end, value, hexadecimal ? 16 : 10);
  if (parsed.ec == std::errc() && parsed.ptr == end) return value;

  if (!name.starts_with("GL_")) name.insert(0, "GL_");
  for (const EnumEntry& entry : kEnums) {
    if (entry.name == name) return entry.value;
  }
  return std::nullopt;
}

}  // namespace glfathom::format
