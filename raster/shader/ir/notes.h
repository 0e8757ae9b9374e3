// Adds the nodes through which code reports to a Notebook. Each does nothing unless the code takes notes.
#pragma once

#include "raster/shader/ir/stage_code.h"

namespace glfathom::raster::shader {

struct NoteValues {
  Numbers value, indices, details;
};

// The site's lists of types are filled in from `values`.
void add_note(StageCode& code, NoteSite site, Value mask, NoteValues values);

// `texel` comes from the node `lookup`, or from its siblings for the other channels.
void add_lookup_note(StageCode& code, NoteSite site, Value mask, const Numbers& texel, Value lookup);

// For fixed function, which has neither lines nor branches.
inline void note_value(StageCode& code, std::string name, const Numbers& value,
                       NoteKind kind = NoteKind::Assignment) {
  add_note(code, {kind, std::move(name)}, kTrue, {value});
}

}  // namespace glfathom::raster::shader
