// A frame's work, in order, with the images and buffers that each piece reads and writes.
#pragma once

#include "replay/gl.h"

namespace glfathom::replay {

class Session;

// An image, or else a buffer.
struct Resource {
  ImageName image;
  Ref<Buffer> buffer;
  std::string name, label;
};

struct Operation {
  enum class Kind : uint8_t { Draw, Clear, Dispatch, Transfer };

  Kind kind = Kind::Draw;
  Moment moment;
  CallNumber first_call;
  uint64_t draw = 0;  // its number in the frame
  uint32_t context = 0;
  uint32_t group = 0;  // in FrameOperations::groups
  RenderTarget target;
  std::vector<ColorBuffer> buffers;
  std::optional<Transfer> transfer;
  std::vector<uint32_t> reads, writes;  // in FrameOperations::resources
  std::vector<uint32_t> stores;         // those of the writes that shaders make, and not the rasterizer
  bool may_replace_all =
      false;  // a clear, a transfer, or a few triangles that are neither tested nor blended

  bool is_upload() const { return transfer && transfer->kind == Transfer::Kind::Upload; }
};

struct FrameOperations {
  std::vector<Operation> list;
  std::vector<Resource> resources;
  std::vector<std::vector<std::string>> groups;  // stacks of debug groups, the outermost first
  std::map<std::pair<uint32_t, uint32_t>, std::string> framebuffer_labels;  // by context and name

  bool has(std::span<const uint32_t> among, const ImageName& image) const {
    return std::ranges::any_of(
        among, [&](uint32_t index) { return !resources[index].buffer && resources[index].image == image; });
  }
};

// From the machine's next call on.
FrameOperations list_operations(Session& session, Machine machine, CallNumber end);

}  // namespace glfathom::replay
