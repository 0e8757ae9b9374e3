// Where the members of a uniform or storage block lie, as far as the driver has said. GL leaves the
// `shared` and `packed` layouts to it (GL 4.6, section 7.6.2.2).
#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>

#include "raster/shader/glsl/flow.h"
#include "raster/shader/glsl/type.h"

namespace glfathom::raster::shader {

// The way from a block to one of its scalars: the index of a member, element, column or row at each step.
using AccessChain = std::span<const Value>;

class BlockLayout {
 public:
  // `prefix` starts its members' names. `is_standard` says that the layout is std140 or std430.
  BlockLayout(Type type, const Block& block, std::string prefix, bool is_standard,
              std::span<const KnownBlockMember> known);

  void correct(BlockMember& member) const;  // puts what is known in place of what was computed

  // In bytes. Where the driver's choice is not known, this is `computed`, and inexact unless the layout is
  // a standard one.
  Value address(Graph& graph, Flow& flow, AccessChain chain, Value computed) const;

 private:
  class Resolver;

  const KnownBlockMember* find(const std::string& name, bool is_array) const;

  Type type_;
  std::string name_, prefix_;
  bool is_storage_, is_standard_;
  std::map<std::string, KnownBlockMember> known_;
};

}  // namespace glfathom::raster::shader
