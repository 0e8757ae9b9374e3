// Choosing the pipeline of a draw or a dispatch.
#pragma once

#include "replay/gl.h"

namespace glfathom::replay {

inline bool is_assembly_enabled(const Context& context, raster::Stage stage) {
  return context.parameters.is_on(stage == raster::Stage::Vertex ? Parameter(GL_VERTEX_PROGRAM_ARB)
                                                                 : Parameter(GL_FRAGMENT_PROGRAM_ARB));
}

raster::PerStage<Ref<Program>> programs_in_use(const Gl& gl);
ActivePrograms active_programs(const Gl& gl);
// As a draw, or else a dispatch, has them. `edited` may be null.
ActivePrograms programs_of(const Gl& gl, const EditedPrograms* edited, bool is_dispatch = false);

// In place of a mode, for a rectangle of pixels.
inline constexpr uint32_t kPixelsMode = ~0U;

// What changes from vertex to vertex, of all that bears on the materials.
enum class MaterialSource : uint8_t { Colors, Nothing, Materials };

Stages choose_stages(Gl& gl, uint32_t mode, raster::Goal goal = raster::Goal::Depth,
                     MaterialSource varying = MaterialSource::Colors);
// Empty unless the replay follows colour, and a draw would write some.
std::optional<Stages> choose_color_stages(Gl& gl, uint32_t mode,
                                          MaterialSource varying = MaterialSource::Colors);
Stages choose_compute_stage(Gl& gl, bool is_inspected = false);  // with no pipeline when it lacks code

// Where an attribute that the pipeline reads comes from, or -1 when the trace does not say.
int attribute_slot(const Gl& gl, Stages& stages, const raster::AttributeNeed& need);

// Generic attribute 0 is the position, where there is fixed function.
inline int current_slot(const Features& features, int slot) {
  return slot == kFirstGenericSlot && features.is_legacy() ? kPositionSlot : slot;
}

double alpha_reference(Gl& gl);

}  // namespace glfathom::replay
