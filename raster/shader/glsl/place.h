// Something that an expression can name: a variable or a part of one, wherever it is stored.
#pragma once

#include <memory>
#include <vector>

#include "raster/shader/glsl/block_layout.h"
#include "raster/shader/glsl/flow.h"
#include "raster/shader/glsl/ports.h"

namespace glfathom::raster::shader {

struct Place {
  enum Space : uint8_t {
    Slots,
    Temporary,
    Uniforms,
    Counters,
    Shared,
    Block,
    BlockArray,
    Corners,       // the inputs of a stage that takes whole primitives
    PatchOutputs,  // those of the control stage, which its invocations share
  };

  // Slots and blocks cannot be addressed at run time, so a variable index makes a list of choices.
  struct Choice {
    Value condition = kTrue;
    uint32_t offset = 0;  // added to the place's; in a block or an array of them, the block's index
  };

  Space space = Slots;
  const Type* type = nullptr;
  uint32_t offset = 0;
  std::vector<Choice> choices{1};
  Value variable_offset = kZero;             // in memory; or the column of a vertex
  uint32_t array_first = 0, array_size = 0;  // the uniform array or shared variable that it moves within
  std::vector<uint32_t> swizzle;
  std::shared_ptr<const Numbers> temporary;
  const BlockLayout* layout = nullptr;
  std::vector<Value> chain;  // from the block to here

  // For the last two spaces.
  struct Vertices {
    const Type* array = nullptr;        // null for a variable of the patch itself
    Value count = kZero;                // of the vertices that there really are
    std::vector<Component> components;  // of one vertex
  };
  std::shared_ptr<const Vertices> vertices;
};

class Memory {
 public:
  // `has_stores` says that the stage may change the memory of `program`.
  Memory(StageCode& code, Flow& flow, const Program& program, Stage stage, bool has_stores)
      : code_(code),
        graph_(code.graph),
        flow_(flow),
        program_(program),
        stage_(stage),
        has_stores_(has_stores) {}

  Place member(Place place, const std::string& name);
  static Place swizzle(Place place, std::vector<uint32_t> components);
  Place element(Place place, Number index);

  Numbers load(const Place& place);
  void store(const Place& place, const Numbers& values);
  Number array_length(const Place& place);
  Number atomic(const Place& place, AtomicFunction function, Number value, Number compared);

  // These keep their order when the stage has stores.
  Value read(Op op, std::initializer_list<Value> operands, MemoryCall call);
  Value write(Op op, std::initializer_list<Value> operands, MemoryCall call);
  // The lanes whose stores count. A helper's do not, nor those of a fragment that was discarded.
  Value storing_lanes();

 private:
  std::vector<Leaf> leaves_of(const Place& place);
  void branch_on(Place& place, Number index, const std::vector<uint32_t>& offsets);
  Value block_address(const Place& place, uint32_t offset);
  std::pair<MemoryCall, Value> find_word(const Place& place, const Place::Choice& choice, uint32_t offset,
                                         uint32_t word);
  std::pair<Port, Value> find_port(const Place& place, const Place::Choice& choice, uint32_t offset,
                                   uint32_t word);
  Value load_word(const Place& place, const Place::Choice& choice, uint32_t offset, uint32_t word);
  Value load_leaf(const Place& place, const Place::Choice& choice, const Leaf& leaf);
  void store_word(const Place& place, const Place::Choice& choice, uint32_t offset, uint32_t word,
                  Value value);

  StageCode& code_;
  Graph& graph_;
  Flow& flow_;
  const Program& program_;
  Stage stage_;
  bool has_stores_;
};

}  // namespace glfathom::raster::shader
