// Writes apitrace's stream by hand, for what its recorder cannot be made to write here.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <map>
#include <string>
#include <vector>

namespace glfathom::testing {

inline std::string varint(uint64_t number) {
  std::string bytes;
  for (; number >= 0x80; number >>= 7) bytes += static_cast<char>(number | 0x80);
  return bytes + static_cast<char>(number);
}

inline std::string counted(const std::string& text) { return varint(text.size()) + text; }

// One value, encoded.
struct Item {
  Item(int number) : bytes((number < 0 ? "\3" : "\4") + varint(std::abs(number))) {}
  explicit Item(std::string encoded) : bytes(std::move(encoded)) {}
  std::string bytes;
};

using Items = std::vector<Item>;

inline const Item kNull{std::string(1, '\0')};
inline Item opaque(uint64_t address) { return Item("\x0d" + varint(address)); }
inline Item text(const std::string& value) { return Item("\7" + counted(value)); }
inline Item blob(const std::string& value) { return Item("\x08" + counted(value)); }

inline Item array(const Items& items) {
  std::string bytes = "\x0b" + varint(items.size());
  for (const Item& item : items) bytes += item.bytes;
  return Item(bytes);
}

class Recording {
 public:
  std::string bytes = "\6\6" + counted("process.name") + counted("game") + counted("");
  uint64_t thread = 0;

  uint64_t enter(const std::string& name, const Items& arguments, bool fake = false) {
    const auto [entry, is_new] = functions_.try_emplace(name, functions_.size());
    bytes += '\0' + varint(thread) + varint(entry->second);
    if (is_new) bytes += counted(name) + varint(arguments.size());
    for (size_t i = 0; is_new && i < arguments.size(); ++i) bytes += counted("a" + std::to_string(i));
    for (size_t i = 0; i < arguments.size(); ++i) bytes += '\1' + varint(i) + arguments[i].bytes;
    bytes += (fake ? "\5\1" : "") + std::string(1, '\0');
    return calls_++;
  }

  void leave(uint64_t call, const Item& result = Item("")) {
    bytes += '\1' + varint(call) + (result.bytes.empty() ? "" : '\2' + result.bytes) + '\0';
  }

  void call(const std::string& name, const Items& arguments, const Item& result = Item("")) {
    leave(enter(name, arguments), result);
  }
  void fake(const std::string& name, const Items& arguments) { leave(enter(name, arguments, true)); }

  // A pointer to a structure of a type of its own.
  Item structure(const std::map<std::string, int>& members) {
    std::string encoded = "\x0c" + varint(structures_++) + counted("S") + varint(members.size());
    for (const auto& [name, value] : members) encoded += counted(name);
    for (const auto& [name, value] : members) encoded += Item(value).bytes;
    return array({Item(encoded)});
  }

 private:
  std::map<std::string, uint64_t> functions_;
  uint64_t calls_ = 0, structures_ = 0;
};

}  // namespace glfathom::testing
