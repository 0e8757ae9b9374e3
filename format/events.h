// Facts that a trace attaches to a call beside its arguments: whatever replay would otherwise guess.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <type_traits>
#include <variant>
#include <vector>

#include "format/data.h"
#include "format/driver_choices.h"

namespace glfathom::format {

// Memory that the call reads through a pointer given earlier, such as a client vertex array.
// It holds for this call alone.
struct ClientMemory {
  uint64_t address = 0;
  Data data;
};

// What the program wrote through a mapping. It is in the buffer before the call runs.
struct BufferWrite {
  uint32_t buffer = 0;  // a name in the share group of the call's context
  uint64_t offset = 0;  // from the start of the buffer
  Data data;
};

enum class Profile : uint8_t { Compatibility, Core, Es };

struct Limit {
  uint32_t name = 0;  // such as GL_MAX_TEXTURE_SIZE
  std::vector<double> values;
};

// Comes before the first Binding that names the context. An import may know little: the version is
// then the one asked for, and the strings and limits are empty.
struct ContextInfo {
  uint32_t id = 0;  // from 1, and never reused
  uint32_t share_group = 0;
  Profile profile = Profile::Compatibility;
  uint8_t major = 0, minor = 0;
  uint32_t flags = 0;  // GL_CONTEXT_FLAGS
  std::string vendor, renderer, version, shading_language, extensions;
  std::vector<Limit> limits;
};

// A window, pixmap or pbuffer, as it is from this call on. Comes before the first Binding that names
// it, and again whenever its size changes.
struct Drawable {
  uint32_t id = 0;  // from 1, and never reused
  uint32_t width = 0, height = 0;
  uint8_t samples = 0, depth_bits = 0, stencil_bits = 0;
  uint8_t red_bits = 8, green_bits = 8, blue_bits = 8, alpha_bits = 0, accum_bits = 0;
  bool double_buffered = true;
  bool srgb_capable = false;
  // An import may have had nothing to go by. The format is the samples, and the depth and stencil bits.
  bool size_is_guess = false, format_is_guess = false;
  bool operator==(const Drawable&) const = default;
};

// What the call made current on its thread. Zero is none.
struct Binding {
  uint32_t context = 0, draw = 0, read = 0;
};

// The driver's pixels just before the call.
struct Snapshot {
  uint32_t framebuffer = 0;  // a framebuffer object of the call's context, or 0 for a drawable
  uint32_t drawable = 0;
  uint32_t width = 0, height = 0;
  Data depth;  // floats, bottom row first, of sample 0; empty when there is no depth buffer
  bool has_color_hash = false;
  uint64_t color_hash = 0;
  // Bottom row first, as RGBA8 or, from a floating-point image, as four floats. Empty unless it was asked
  // for.
  Data color;
  uint8_t color_attachment = 0;  // of a framebuffer object
};

// Of 8-bit RGBA pixels, bottom row first. Alpha is left out, since many drawables have none.
uint64_t color_hash(std::span<const uint8_t> rgba);

// What a new mapping for reading showed the program.
struct MappedContents {
  uint64_t offset = 0;  // from the start of the buffer
  std::vector<std::byte> bytes;
};

// The blocks that the driver made of a level, or of one cube face, whose texels the call gave or generated.
struct CompressedImage {
  uint32_t level = 0, face = 0, format = 0;
  std::vector<std::byte> blocks;
};

// Something that the recording could not hold, in words for the user.
struct Omission {
  std::string text;
};

using Event = std::variant<ClientMemory, BufferWrite, std::shared_ptr<const ContextInfo>, Drawable, Binding,
                           Snapshot, std::shared_ptr<const ProgramInterface>, std::shared_ptr<const Omission>,
                           std::shared_ptr<const ShaderStatus>, DriverError, ImageFormat,
                           std::shared_ptr<const FramebufferStatus>, std::shared_ptr<const OffsetUnits>,
                           std::shared_ptr<const MappedContents>, std::shared_ptr<const CompressedImage>>;

// The first event of a kind among a call's, or null. `Kind` is the struct, however the variant holds it.
template <typename Kind>
const Kind* find_event(std::span<const Event> events) {
  for (const Event& event : events) {
    if constexpr (std::is_trivially_copyable_v<Kind>) {
      if (const auto* found = std::get_if<Kind>(&event)) return found;
    } else if (const auto* found = std::get_if<std::shared_ptr<const Kind>>(&event)) {
      return found->get();
    }
  }
  return nullptr;
}

}  // namespace glfathom::format
