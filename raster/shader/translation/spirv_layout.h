// A SPIR-V module gives its blocks any offsets and strides that it likes, which GLSL cannot say. So they
// travel beside the text, as a driver's recorded layouts do.
#pragma once

#include <functional>
#include <map>
#include <span>

#include "raster/shader/program.h"

namespace glfathom::raster::shader {

class SpirvLayout {
 public:
  explicit SpirvLayout(std::span<uint32_t> words);

  // `block_name` gives the name of a struct type in the GLSL.
  std::vector<KnownBlockMember> members(const std::function<std::string(uint32_t)>& block_name) const;

  // Rewrites the module's decorations, for SPIRV-Cross, which refuses layouts that GLSL lacks.
  void force_std140();

 private:
  struct Member {
    uint32_t* offset = nullptr;
    uint32_t* matrix_stride = nullptr;
    bool row_major = false;
  };
  struct Type {
    std::span<const uint32_t> instruction;
    uint32_t* array_stride = nullptr;
    std::map<uint32_t, Member> members;
    bool is_block = false, is_storage = false;
  };
  struct Footprint {
    uint32_t size = 0, alignment = 4;
  };

  void describe(uint32_t id, const Member& member, KnownBlockMember known,
                std::vector<KnownBlockMember>& list) const;
  Footprint place_by_std140(uint32_t id, const Member& member, int& budget);
  uint32_t length_of(const Type& array) const;

  std::map<uint32_t, Type> types_;  // and constants, by their result
};

}  // namespace glfathom::raster::shader
