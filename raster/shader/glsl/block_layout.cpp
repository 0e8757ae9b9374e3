#include "raster/shader/glsl/block_layout.h"

#include <algorithm>
#include <utility>

namespace glfathom::raster::shader {
namespace {

template <typename T>
void learn(std::optional<T>& known, const std::optional<T>& fact) {
  if (fact) known = fact;
}

std::string element_name(const std::string& array, uint32_t index) {
  return array + "[" + std::to_string(index) + "]";
}

}  // namespace

// Follows one access chain. An empty result means that it needs a fact which is missing.
class BlockLayout::Resolver {
 public:
  struct Address {
    uint32_t constant = 0;
    Value variable = kZero;
  };
  using Result = std::optional<Address>;

  Resolver(const BlockLayout& layout, Graph& graph, Flow& flow)
      : layout_(layout), graph_(graph), flow_(flow) {}

  Result in_struct(const Type& type, const std::string& name, AccessChain chain, bool is_block) {
    const Type& member = type.parts[graph_[chain[0]].immediate];
    const std::string path = name.empty() ? member.name : name + "." + member.name;
    if (is_block) top_level_name_ = path;
    return in_part(member, path, chain.subspan(1));
  }

  const std::string& last_member() const { return last_member_; }

 private:
  Result in_part(const Type& type, const std::string& name, AccessChain chain) {
    if (type.is_basic()) return in_variable(type, name, chain);
    return type.kind == Type::Struct ? in_struct(type, name, chain, false) : in_array(type, name, chain);
  }

  Result advanced(Result address, Value index, std::optional<uint32_t> stride) {
    if (!address || index == kZero) return address;
    if (!stride) return std::nullopt;
    if (const auto known = graph_.bits(index))
      return Address{address->constant + *known * *stride, address->variable};
    const Value step = graph_.add(Op::IntMultiply, {index, graph_.constant(*stride)});
    return Address{address->constant, graph_.add(Op::IntAdd, {address->variable, step})};
  }

  // One of the variables that GL's queries list.
  Result in_variable(const Type& type, const std::string& name, AccessChain chain) {
    last_member_ = name;
    const bool is_array = type.kind == Type::Array;
    const KnownBlockMember* known = layout_.find(name, is_array);
    if (known == nullptr || !known->offset) return std::nullopt;
    Result address = Address{*known->offset};
    if (is_array) address = advanced(address, chain[0], known->array_stride);
    const Type::Kind kind = is_array ? type.element().kind : type.kind;
    const uint32_t component = type.value.is_64_bit() ? 8 : 4;
    if (kind == Type::Scalar) return address;
    if (kind == Type::Vector) return advanced(address, chain.back(), component);
    Value major = chain[chain.size() - 2], minor = chain.back();
    if (known->row_major.value_or(type.row_major)) std::swap(major, minor);
    return advanced(advanced(address, minor, component), major, known->matrix_stride);
  }

  // Every variable inside the array reports the same one.
  std::optional<uint32_t> top_level_stride(const std::string& array) const {
    const std::string start = array + "[";
    auto entry = layout_.known_.lower_bound(start);
    for (; entry != layout_.known_.end() && entry->first.starts_with(start); ++entry) {
      if (entry->second.top_level_array_stride.value_or(0) != 0) return entry->second.top_level_array_stride;
    }
    return std::nullopt;
  }

  // An array of structs or of arrays. GL lists each element, but only the first of one at the top level of
  // a storage block (GL 4.6, section 7.3.1.1).
  Result in_array(const Type& type, const std::string& name, AccessChain chain) {
    const auto element = [&](uint32_t i) {
      return in_part(type.element(), element_name(name, i), chain.subspan(1));
    };
    if (layout_.is_storage_ && name == top_level_name_) {
      if (const Result address = advanced(element(0), chain[0], top_level_stride(name))) return address;
    }
    if (const auto index = graph_.bits(chain[0])) return element(*index);
    const Result first = element(0), second = type.count == 1 ? first : element(1);
    if (!first || !second || type.count == 0) return std::nullopt;
    const uint32_t stride = second->constant - first->constant;
    for (uint32_t i = 1; i < type.count; ++i) {
      if (i % kElementsInUnitOfWork == 1) flow_.charge(1);
      const Result other = element(i);
      if (!other || other->variable != first->variable || other->constant != first->constant + i * stride)
        return std::nullopt;
    }
    return advanced(first, chain[0], stride);
  }

  static constexpr uint32_t kElementsInUnitOfWork = 4;

  const BlockLayout& layout_;
  Graph& graph_;
  Flow& flow_;
  std::string top_level_name_, last_member_;
};

BlockLayout::BlockLayout(Type type, const Block& block, std::string prefix, bool is_standard,
                         std::span<const KnownBlockMember> known)
    : type_(std::move(type)),
      name_(block.name.substr(0, block.name.find('['))),
      prefix_(std::move(prefix)),
      is_storage_(block.is_storage),
      is_standard_(is_standard) {
  for (const KnownBlockMember& facts : known) {
    if (facts.storage != is_storage_ || (!facts.block.empty() && facts.block != name_)) continue;
    KnownBlockMember& member = known_[facts.name];
    learn(member.offset, facts.offset);
    learn(member.array_stride, facts.array_stride);
    learn(member.matrix_stride, facts.matrix_stride);
    learn(member.top_level_array_stride, facts.top_level_array_stride);
    learn(member.row_major, facts.row_major);
  }
  // Facts that only repeat a standard layout would cost time, and change nothing.
  const auto is_as_computed = [this](const BlockMember& computed) {
    BlockMember actual = computed;
    correct(actual);
    return actual.offset == computed.offset && actual.array_stride == computed.array_stride &&
           actual.matrix_stride == computed.matrix_stride && actual.row_major == computed.row_major;
  };
  if (is_standard && std::ranges::all_of(block.members, is_as_computed)) known_.clear();
}

// GL's queries take an array's name with or without its "[0]".
const KnownBlockMember* BlockLayout::find(const std::string& name, bool is_array) const {
  auto found = is_array ? known_.find(element_name(name, 0)) : known_.end();
  if (found == known_.end()) found = known_.find(name);
  return found == known_.end() ? nullptr : &found->second;
}

void BlockLayout::correct(BlockMember& member) const {
  const KnownBlockMember* known = find(member.name, member.array_stride != 0);
  if (known == nullptr) return;
  member.offset = known->offset.value_or(member.offset);
  if (member.array_stride != 0) member.array_stride = known->array_stride.value_or(member.array_stride);
  if (member.matrix_stride == 0) return;
  member.matrix_stride = known->matrix_stride.value_or(member.matrix_stride);
  member.row_major = known->row_major.value_or(member.row_major);
}

Value BlockLayout::address(Graph& graph, Flow& flow, AccessChain chain, Value computed) const {
  if (is_standard_ && known_.empty()) return computed;
  Resolver resolver(*this, graph, flow);
  if (const auto found = resolver.in_struct(type_, prefix_, chain, true))
    return graph.add(Op::IntAdd, {found->variable, graph.constant(found->constant)});
  if (is_standard_) return computed;
  const Value doubt = graph.unknown("where the driver put " + resolver.last_member() + " in block " + name_ +
                                    ", which has no std140 or std430 layout; the trace does not say");
  return graph.add(Op::IntAdd, {computed, doubt});
}

}  // namespace glfathom::raster::shader
