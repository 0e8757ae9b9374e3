// Vertex arrays and current attribute values. Conventional and generic attributes share one numbering.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "raster/shader_inputs.h"
#include "replay/state/buffer.h"

namespace glfathom::replay {

enum AttributeSlot : int {
  kPositionSlot,
  kNormalSlot,
  kColorSlot,
  kSecondaryColorSlot,
  kFogCoordSlot,
  kEdgeFlagSlot,
  kColorIndexSlot,
  kFirstTexCoordSlot = 8,
  kFirstGenericSlot = 16,
  kSlotCount = 48,
};
inline constexpr int kGenericAttributes = kSlotCount - kFirstGenericSlot;

struct CurrentAttribute {
  static constexpr uint32_t kOne = std::bit_cast<uint32_t>(1.0F);
  std::array<uint32_t, 4> bits{0, 0, 0, kOne};  // of floats, or of integers
  CallNumber set_by = kNeverSet;
};
using CurrentAttributes = std::array<CurrentAttribute, kSlotCount>;

struct ArrayAttribute {
  bool enabled = false;
  uint8_t binding = 0;
  raster::AttributeFormat format;
  uint32_t type = GL_FLOAT;
  uint32_t relative_offset = 0;
  uint32_t given_stride = 0;  // as the program passed it
  CallNumber set_by = kNeverSet;
};

struct ArrayBinding {
  Ref<Buffer> buffer;
  uint64_t offset = 0;  // an address in the program's memory, when there is no buffer
  uint32_t stride = 16;
  uint32_t divisor = 0;
};

struct VertexArray : Object {
  VertexArray() {
    for (int slot = 0; slot < kSlotCount; ++slot) attributes[slot].binding = slot;
  }

  std::array<ArrayAttribute, kSlotCount> attributes;
  std::array<ArrayBinding, kSlotCount> bindings;
  Bound<Buffer> elements;
};

inline uint32_t element_size(const raster::AttributeFormat& format) {
  using enum raster::ComponentType;
  switch (format.type) {
    case Int8:
    case Uint8: return format.components;
    case Int16:
    case Uint16:
    case Half: return format.components * 2;
    case Double: return format.components * 8;
    case Int2101010:
    case Uint2101010:
    case Float111110: return 4;
    default: return format.components * 4;
  }
}

}  // namespace glfathom::replay
