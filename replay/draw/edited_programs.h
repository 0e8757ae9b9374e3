// Programs as one draw has them, when that is not as recorded: under a what-if, or taking notes.
#pragma once

#include <deque>

#include "replay/gl.h"

namespace glfathom::replay {

struct EditedPrograms {
  // Bytes in place of a buffer's, from the start of a block's range.
  struct BlockEdit {
    const Program* program = nullptr;
    uint32_t block = 0, offset = 0;
    std::vector<uint32_t> words;
  };

  ActivePrograms active;
  std::deque<Program> programs;
  std::vector<BlockEdit> block_edits;
  // Those of an edited shader that the driver had dropped as unused, so that the trace lacks their values.
  std::vector<std::pair<const Program*, uint32_t>> unrecorded_uniforms;
};

// Null when nothing differs. `moment` is where the draw begins. Throws PositionError for an edited shader
// that does not compile, or a value that does not fit its uniform.
std::shared_ptr<const EditedPrograms> edit_programs(Gl& gl, const ActivePrograms& recorded, Moment moment,
                                                    std::optional<raster::Stage> noted_stage);

// Whether a what-if for a uniform or a shader finds something to change.
bool bears_on(const Override& what_if, const ActivePrograms& programs);
// Whether that came from this call.
bool comes_from(const Override& what_if, const ActivePrograms& programs, CallNumber call);

}  // namespace glfathom::replay
