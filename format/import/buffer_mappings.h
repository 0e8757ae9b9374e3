// apitrace stores a write to a mapped buffer as a memcpy to an address. This follows the buffer
// bindings and mappings, to tell which buffer and offset that was.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "format/call.h"

namespace glfathom::format::apitrace {

// Of one context.
class BufferBindings {
 public:
  void observe(const Call& call);
  uint32_t bound(uint32_t target) const;

 private:
  struct State {
    std::map<uint32_t, uint32_t> buffers;  // by target
    uint32_t vertex_array = 0;
  };

  void bind(uint32_t target, uint32_t buffer);
  void pop_client_attributes();

  State state_;
  std::map<uint32_t, uint32_t> element_buffers_;  // by vertex array
  std::vector<std::pair<uint32_t, State>> pushed_;
};

// Of the whole process, as addresses are.
class BufferMappings {
 public:
  void observe(const Call& call, const BufferBindings& bindings, uint32_t share_group);

  // The write has no data yet.
  std::optional<BufferWrite> locate(uint64_t address, uint64_t size) const;

 private:
  struct Mapping {
    uint32_t share_group, buffer;
    uint64_t offset, length;
  };

  void map(uint64_t address, const Mapping& mapping);
  void unmap(uint32_t share_group, uint32_t buffer);

  std::map<uint64_t, Mapping> mappings_;
  std::map<std::pair<uint32_t, uint32_t>, uint64_t> addresses_;  // by share group and buffer
};

}  // namespace glfathom::format::apitrace
