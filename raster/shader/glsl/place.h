// Something that an expression can name: a variable or a part of one, wherever it is stored.
#pragma once

#include <memory>
#include <vector>

#include "raster/shader/glsl/block_layout.h"
#include "raster/shader/glsl/flow.h"
#include "raster/shader/glsl/type.h"

namespace glfathom::raster::shader {

struct Place {
  enum Space : uint8_t { Slots, Temporary, Uniforms, Block, BlockArray };

  // Slots and blocks cannot be addressed at run time, so a variable index makes a list of choices.
  struct Choice {
    Value condition = kTrue;
    uint32_t offset = 0;  // added to the place's; in a block or an array of them, the block's index
  };

  Space space = Slots;
  const Type* type = nullptr;
  uint32_t offset = 0;
  std::vector<Choice> choices{1};
  Value variable_offset = kZero;             // in uniform storage and blocks
  uint32_t array_first = 0, array_size = 0;  // the uniform array that it moves within
  std::vector<uint32_t> swizzle;
  std::shared_ptr<const Numbers> temporary;
  const BlockLayout* layout = nullptr;
  std::vector<Value> chain;  // from the block to here
};

class Memory {
 public:
  Memory(Graph& graph, Flow& flow, Program& program) : graph_(graph), flow_(flow), program_(program) {}

  Place member(Place place, const std::string& name);
  static Place swizzle(Place place, std::vector<uint32_t> components);
  Place element(Place place, Number index);

  Numbers load(const Place& place);
  void store(const Place& place, const Numbers& values);
  Number array_length(const Place& place);

 private:
  std::vector<Leaf> leaves_of(const Place& place);
  void branch_on(Place& place, Number index, const std::vector<uint32_t>& offsets);
  Value block_address(const Place& place, uint32_t offset);
  Value load_word(const Place& place, const Place::Choice& choice, uint32_t offset, uint32_t word);
  Value load_leaf(const Place& place, const Place::Choice& choice, const Leaf& leaf);

  Graph& graph_;
  Flow& flow_;
  Program& program_;
};

}  // namespace glfathom::raster::shader
