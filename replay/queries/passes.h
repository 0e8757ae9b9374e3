// A frame as passes: runs of work on one target.
#pragma once

#include "replay/queries/operations.h"

namespace glfathom::replay {

struct Pass {
  size_t first = 0, end = 0;  // among the operations. Uploads between them are not part of it
  CallNumber first_call, last_call;
  std::string kind;  // "draws", "compute", "blit", "resolve", "copy", "mipmaps" or "accumulation"
  std::optional<uint64_t> first_draw;
  uint64_t draws = 0;
  std::string target;       // "framebuffer 3"
  std::string description;  // "depth only, 2048x2048, read by pass 4"
  std::string label;        // from debug groups or labels, or else the description
  int width = 0, height = 0;
  std::vector<std::string> reads, writes;  // as resources are named
  std::vector<size_t> read_by;             // later passes of the frame
};

std::vector<Pass> group_passes(const FrameOperations& operations);

const char* transfer_name(Transfer::Kind kind);

}  // namespace glfathom::replay
