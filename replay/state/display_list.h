// Display lists: the calls as recorded, with whatever GL copies when it compiles them.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "format/call_block.h"
#include "replay/list_calls.h"
#include "replay/pixels/layout.h"
#include "replay/state/vertex_array.h"

namespace glfathom::replay {

// Client state as it stood when a call that reads arrays or pixels was compiled.
struct CompiledState {
  VertexArray arrays;
  std::map<uint32_t, Buffer> buffers;  // by id: those that the arrays and `unpack_buffer` refer to
  PixelStore unpack;
  Ref<Buffer> unpack_buffer;
};

struct DisplayList {
  format::CallBlock calls;
  ListOutline outline;
  Doubt doubt;  // for a list that the window system filled, with a glyph that the trace lacks
  std::vector<std::pair<size_t, std::shared_ptr<const CompiledState>>>
      compiled_state;  // by position in `calls`
};

struct OpenList {
  uint32_t name = 0;
  uint32_t mode = 0;
  DisplayList list;
  std::shared_ptr<const CompiledState> unchanged_state;  // good until a call that is not compiled
};

}  // namespace glfathom::replay
