// A call whose records are still arriving.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "capture/ring.h"
#include "format/call.h"

namespace glfathom::capture {

class OpenCall {
 public:
  void open(const format::FunctionInfo& function, std::span<const uint64_t> words);
  void add(const RecordHeader& header, const ItemHeader& item, const std::byte* bytes);
  void set_result(uint64_t word);
  bool has_outputs() const;

  // The view lasts until the next open().
  format::Call close();

 private:
  struct Item {
    RecordKind kind;
    uint16_t index;
    ItemHeader header;
    size_t offset;  // in bytes_
  };
  struct Groups;

  void interpret(const Item& item, std::span<const std::byte> bytes, Groups& groups);

  const format::FunctionInfo* function_ = nullptr;
  std::vector<uint64_t> words_;
  std::vector<Item> items_;
  std::vector<std::byte> bytes_;
  std::vector<format::Pointer> pointers_;
  std::vector<format::Event> events_;
};

}  // namespace glfathom::capture
