#include "replay/driver/child/draw_extent.h"

#include <cstring>

#include "replay/driver/child/buffers.h"

namespace glfathom::replay::driver {
namespace {

using format::Call;
using format::IndexRange;

class Measurer {
 public:
  Measurer(const Call& call, Arguments& arguments, const Context& context)
      : call_(call),
        named_(call),
        arguments_(arguments),
        context_(context),
        index_size_(format::index_size(named_("type"))) {}

  std::optional<DrawExtent> measure() {
    switch (call_.id()) {
      case Function::glArrayElement: add_part(IndexRange::run(call_.as_int(0), 1), 1, 0); break;
      case Function::glDrawArrays:
      case Function::glDrawArraysInstanced:
      case Function::glDrawArraysInstancedBaseInstance:
        add_whole(IndexRange::run(named_("first"), named_("count")));
        break;
      case Function::glDrawElements:
      case Function::glDrawElementsBaseVertex:
      case Function::glDrawElementsInstanced:
      case Function::glDrawElementsInstancedBaseInstance:
      case Function::glDrawElementsInstancedBaseVertex:
      case Function::glDrawElementsInstancedBaseVertexBaseInstance:
        add_whole(indexed(arguments_.words[3], named_("count"), named_("basevertex")));
        break;
      case Function::glDrawRangeElements:
      case Function::glDrawRangeElementsBaseVertex: add_ranged(); break;
      case Function::glMultiDrawArrays:
      case Function::glMultiModeDrawArraysIBM: add_multiple_arrays(); break;
      case Function::glMultiDrawElements:
      case Function::glMultiDrawElementsBaseVertex:
      case Function::glMultiModeDrawElementsIBM: add_multiple_elements(); break;
      case Function::glDrawArraysIndirect:
      case Function::glMultiDrawArraysIndirect: add_indirect(false); break;
      case Function::glDrawElementsIndirect:
      case Function::glMultiDrawElementsIndirect: add_indirect(true); break;
      default: return {};
    }
    if (!is_known_) return {};
    return std::move(extent_);
  }

 private:
  void add_part(IndexRange vertices, int64_t instances, int64_t base_instance) {
    if (vertices.empty() || instances <= 0) return;
    extent_.vertices.add(vertices);
    extent_.instances.push_back(IndexRange::run(base_instance, instances));
  }

  void add_whole(IndexRange vertices) {
    add_part(vertices, named_("instancecount", 1), named_("baseinstance"));
  }

  int64_t restart_index() const {
    if (context_.has({4, 3}, {3, 0}) && gl::IsEnabled(GL_PRIMITIVE_RESTART_FIXED_INDEX) != 0) {
      return (int64_t{1} << 8 * index_size_) - 1;
    }
    if (context_.is_es()) return -1;
    if (gl::IsEnabled(GL_PRIMITIVE_RESTART) != 0)
      return static_cast<uint32_t>(get_integer(GL_PRIMITIVE_RESTART_INDEX));
    if (context_.version() >= Version{3, 1} || gl::IsEnabled(GL_PRIMITIVE_RESTART_NV) == 0) return -1;
    return static_cast<uint32_t>(get_integer(GL_PRIMITIVE_RESTART_INDEX_NV));
  }

  // `indices` is an offset when there is an element buffer, and otherwise an address of ours.
  IndexRange indexed(uint64_t indices, int64_t count, int64_t base_vertex) {
    if (count <= 0 || index_size_ == 0) return {};
    const auto* memory = reinterpret_cast<const std::byte*>(indices);
    std::vector<std::byte> copy;
    if (get_integer(GL_ELEMENT_ARRAY_BUFFER_BINDING) != 0) {
      copy = read_bound_buffer(context_, GL_ELEMENT_ARRAY_BUFFER, indices, count * index_size_);
      memory = copy.empty() ? nullptr : copy.data();
    }
    is_known_ &= memory != nullptr;
    return memory == nullptr
               ? IndexRange()
               : format::indexed_range(memory, count, index_size_, restart_index(), base_vertex);
  }

  void add_ranged() {
    const int64_t base_vertex = named_("basevertex");
    const IndexRange used = indexed(arguments_.words[5], named_("count"), base_vertex);
    add_whole(used);
    if (used.empty() || call_.as_uint(2) < call_.as_uint(1)) return;
    arguments_.words[1] = used.first - base_vertex;
    arguments_.words[2] = used.last - base_vertex;
  }

  int64_t draw_count() const { return named_("drawcount", named_("primcount", 1)); }

  template <typename T>
  T element(size_t parameter, int64_t index) const {
    const bool exists = parameter < call_.function->parameter_count() && arguments_.has_memory(parameter);
    return exists ? arguments_.memory<T>(parameter)[index] : 0;
  }

  void add_multiple_arrays() {
    IndexRange vertices;
    for (int64_t i = 0, count = draw_count(); i < count; ++i) {
      vertices.add(IndexRange::run(element<int32_t>(1, i), element<int32_t>(2, i)));
    }
    add_part(vertices, 1, 0);
  }

  void add_multiple_elements() {
    IndexRange vertices;
    for (int64_t i = 0, count = draw_count(); i < count; ++i) {
      vertices.add(indexed(element<uint64_t>(3, i), element<int32_t>(1, i), element<int32_t>(5, i)));
    }
    add_part(vertices, 1, 0);
  }

  void add_indirect(bool has_indices) {
    const size_t parameter = has_indices ? 2 : 1;
    const int64_t size = has_indices ? 20 : 16, stride = named_("stride") != 0 ? named_("stride") : size;
    const int64_t count = draw_count();
    if (count <= 0 || stride < 0 || (has_indices && get_integer(GL_ELEMENT_ARRAY_BUFFER_BINDING) == 0))
      return;
    const auto* commands = arguments_.memory<const std::byte>(parameter);
    std::vector<std::byte> copy;
    if (!arguments_.has_memory(parameter)) {
      copy = read_bound_buffer(context_, GL_DRAW_INDIRECT_BUFFER, arguments_.words[parameter],
                               (count - 1) * stride + size);
      commands = copy.data();
      is_known_ = !copy.empty();
    }
    for (int64_t i = 0; i < count && is_known_; ++i) {
      std::array<uint32_t, 5> command{};
      std::memcpy(command.data(), commands + i * stride, size);
      const auto [vertex_count, instances, first, fourth, fifth] = command;
      add_part(has_indices ? indexed(first * index_size_, vertex_count, static_cast<int32_t>(fourth))
                           : IndexRange::run(first, vertex_count),
               instances, has_indices ? fifth : fourth);
    }
  }

  const Call& call_;
  NamedArguments named_;
  Arguments& arguments_;
  const Context& context_;
  int64_t index_size_;
  DrawExtent extent_;
  bool is_known_ = true;
};

}  // namespace

IndexRange DrawExtent::elements(uint32_t divisor) const {
  if (divisor == 0) return vertices;
  IndexRange used;
  for (const IndexRange part : instances)
    used.add({part.first, part.first + (part.last - part.first) / divisor});
  return used;
}

std::optional<DrawExtent> measure_draw(const Call& call, Arguments& arguments, const Context& context) {
  return Measurer(call, arguments, context).measure();
}

}  // namespace glfathom::replay::driver
