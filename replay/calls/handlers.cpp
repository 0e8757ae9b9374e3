#include "replay/calls/handlers.h"

#include <algorithm>
#include <cctype>

#include "replay/calls/function_patterns.h"

namespace glfathom::replay {
namespace {

using format::FunctionInfo;

ArgumentPositions positions_of(const FunctionInfo& function) {
  ArgumentPositions positions;
  positions.fill(-1);
  for (size_t i = 0; i < function.parameter_count(); ++i) {
    std::string name = function.values[i].name;
    for (char& letter : name) letter = static_cast<char>(std::tolower(letter));
    const auto* known = std::ranges::find(kArgumentNames, name);
    if (known != std::end(kArgumentNames)) positions[known - kArgumentNames] = static_cast<int8_t>(i);
  }
  return positions;
}

bool has_vendor_suffix(std::string_view name) {
  const auto is_capital = [&](size_t from_end) { return std::isupper(name[name.size() - from_end]) != 0; };
  return is_capital(1) && is_capital(2);
}

}  // namespace

HandlerTable::HandlerTable() : entries_(format::kFunctionCount + 1) {
  for (Entry& entry : entries_) entry.positions.fill(-1);
  mark_traits(*this);
  for (const auto add_topic : {add_assembly_program_handlers,
                               add_attribute_stack_handlers,
                               add_buffer_handlers,
                               add_capability_handlers,
                               add_clear_handlers,
                               add_color_handlers,
                               add_compute_handlers,
                               add_depth_stencil_handlers,
                               add_display_list_handlers,
                               add_draw_handlers,
                               add_error_handlers,
                               add_evaluator_handlers,
                               add_framebuffer_handlers,
                               add_getter_handlers,
                               add_image_copy_handlers,
                               add_immediate_handlers,
                               add_lighting_handlers,
                               add_marker_handlers,
                               add_matrix_handlers,
                               add_pixel_rectangle_handlers,
                               add_pixel_state_handlers,
                               add_program_handlers,
                               add_program_pipeline_handlers,
                               add_query_handlers,
                               add_rasterization_handlers,
                               add_read_back_handlers,
                               add_render_mode_handlers,
                               add_renderbuffer_handlers,
                               add_subroutine_handlers,
                               add_sync_handlers,
                               add_texture_environment_handlers,
                               add_texture_image_handlers,
                               add_texture_object_handlers,
                               add_texture_parameter_handlers,
                               add_transform_feedback_handlers,
                               add_uniform_handlers,
                               add_vertex_array_handlers,
                               add_viewport_handlers}) {
    add_topic(*this);
  }

  add_stand_ins(*this);

  // Drivers give a function and its aliases one entry point, so it exists wherever any of them does.
  const auto entry_of = [&](format::Function id) -> Entry& { return entries_[static_cast<size_t>(id)]; };
  for (const FunctionInfo& function : format::all_functions()) {
    if (function.api != format::Api::Gl || has_vendor_suffix(function.name)) continue;
    entry_of(function.id).traits |=
        (function.in_core ? 0 : kGoneFromCore) | (function.in_es ? 0 : kNotInEsProfile);
  }
  for (const FunctionInfo& function : format::all_functions()) {
    if (function.in_es) entry_of(function.canonical).traits &= ~kNotInEsProfile;
  }
  for (const FunctionInfo& function : format::all_functions()) {
    if (function.canonical != function.id) entry_of(function.id) = entry_of(function.canonical);
  }
}

const HandlerTable& HandlerTable::instance() {
  static const HandlerTable table;
  return table;
}

void HandlerTable::add(std::string_view patterns, const Handler& handler) {
  for (const FunctionInfo* function : functions_matching(patterns)) {
    if (function->canonical != function->id) continue;
    Entry& entry = entries_[static_cast<size_t>(function->id)];
    entry = {handler, true, entry.traits, positions_of(*function)};
  }
}

void HandlerTable::mark(std::string_view patterns, Trait trait) {
  for (const FunctionInfo* function : functions_matching(patterns))
    entries_[static_cast<size_t>(function->id)].traits |= trait;
}

void HandlerTable::add_stand_in(std::string_view patterns, void (*stand_in)(Gl&, const Request&)) {
  for (const FunctionInfo* function : functions_matching(patterns)) {
    Entry& entry = entries_[static_cast<size_t>(function->id)];
    entry.stand_in = stand_in;
    entry.positions = positions_of(*function);
  }
}

}  // namespace glfathom::replay
