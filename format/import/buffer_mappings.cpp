#include "format/import/buffer_mappings.h"

#include "format/registry/enums.h"

namespace glfathom::format::apitrace {
namespace {

constexpr size_t kDeepestClientStack = 64;
constexpr size_t kMostTargets = 64;

uint32_t value_or_zero(const std::map<uint32_t, uint32_t>& values, uint32_t key) {
  const auto found = values.find(key);
  return found == values.end() ? 0 : found->second;
}

}  // namespace

uint32_t BufferBindings::bound(uint32_t target) const {
  return target == GL_ELEMENT_ARRAY_BUFFER ? value_or_zero(element_buffers_, state_.vertex_array)
                                           : value_or_zero(state_.buffers, target);
}

void BufferBindings::bind(uint32_t target, uint32_t buffer) {
  if (target == GL_ELEMENT_ARRAY_BUFFER) element_buffers_[state_.vertex_array] = buffer;
  if (state_.buffers.size() < kMostTargets) state_.buffers[target] = buffer;
}

void BufferBindings::pop_client_attributes() {
  if (pushed_.empty()) return;
  auto& [mask, saved] = pushed_.back();
  if ((mask & GL_CLIENT_VERTEX_ARRAY_BIT) != 0) {
    state_.vertex_array = saved.vertex_array;
    for (const uint32_t target : {GL_ARRAY_BUFFER, GL_ELEMENT_ARRAY_BUFFER})
      bind(target, saved.buffers[target]);
  }
  if ((mask & GL_CLIENT_PIXEL_STORE_BIT) != 0) {
    for (const uint32_t target : {GL_PIXEL_PACK_BUFFER, GL_PIXEL_UNPACK_BUFFER}) {
      bind(target, saved.buffers[target]);
    }
  }
  pushed_.pop_back();
}

void BufferBindings::observe(const Call& call) {
  switch (call.id()) {
    case Function::glBindBuffer: return bind(call.as_uint(0), call.as_uint(1));
    case Function::glBindBufferBase:
    case Function::glBindBufferRange: return bind(call.as_uint(0), call.as_uint(2));
    case Function::glBindVertexArray: state_.vertex_array = call.as_uint(0); return;
    case Function::glVertexArrayElementBuffer: element_buffers_[call.as_uint(0)] = call.as_uint(1); return;
    case Function::glPushClientAttrib:
      if (pushed_.size() == kDeepestClientStack) return;
      state_.buffers[GL_ELEMENT_ARRAY_BUFFER] = bound(GL_ELEMENT_ARRAY_BUFFER);
      pushed_.emplace_back(call.as_uint(0), state_);
      return;
    case Function::glPopClientAttrib: return pop_client_attributes();
    default: return;
  }
}

void BufferMappings::unmap(uint32_t share_group, uint32_t buffer) {
  const auto found = addresses_.find({share_group, buffer});
  if (found == addresses_.end()) return;
  mappings_.erase(found->second);
  addresses_.erase(found);
}

void BufferMappings::map(uint64_t address, const Mapping& mapping) {
  if (address == 0 || mapping.buffer == 0) return;
  unmap(mapping.share_group, mapping.buffer);
  if (const auto stale = mappings_.find(address); stale != mappings_.end()) {
    unmap(stale->second.share_group, stale->second.buffer);
  }
  mappings_[address] = mapping;
  addresses_[{mapping.share_group, mapping.buffer}] = address;
}

void BufferMappings::observe(const Call& call, const BufferBindings& bindings, uint32_t share_group) {
  const auto buffer = [&] {
    const bool is_target = call.function->values[0].type == ValueType::Enum;
    return is_target ? bindings.bound(call.as_uint(0)) : call.as_uint(0);
  };
  switch (call.id()) {
    case Function::glMapBuffer:
    case Function::glMapNamedBuffer:
    case Function::glMapNamedBufferEXT:
      return map(call.words[call.result_index()], {share_group, buffer(), 0, UINT64_MAX});
    case Function::glMapBufferRange:
    case Function::glMapNamedBufferRange:
    case Function::glMapNamedBufferRangeEXT:
      return map(call.words[call.result_index()], {share_group, buffer(), call.words[1], call.words[2]});
    case Function::glUnmapBuffer:
    case Function::glUnmapNamedBuffer:
    case Function::glUnmapNamedBufferEXT:
    case Function::glBufferData:
    case Function::glNamedBufferData:
    case Function::glNamedBufferDataEXT: return unmap(share_group, buffer());
    case Function::glDeleteBuffers: {
      const Bytes names = call.data(1);
      for (size_t i = 0; i < names.count<uint32_t>(); ++i) unmap(share_group, names.element<uint32_t>(i));
      return;
    }
    default: return;
  }
}

std::optional<BufferWrite> BufferMappings::locate(uint64_t address, uint64_t size) const {
  const auto after = mappings_.upper_bound(address);
  if (after == mappings_.begin()) return {};
  const auto& [start, mapping] = *std::prev(after);
  const uint64_t offset = address - start;
  if (offset > mapping.length || size > mapping.length - offset) return {};
  return BufferWrite{mapping.buffer, mapping.offset + offset};
}

}  // namespace glfathom::format::apitrace
