// What replay does for each function. A call is validated against const state, and only then applied.
#pragma once

#include <string_view>
#include <vector>

#include "replay/calls/request.h"
#include "replay/gl.h"

namespace glfathom::replay {

struct Handler {
  Refusal (*validate)(const Gl&,
                      const Request&) = nullptr;  // null when the function has no errors of its own
  void (*apply)(Gl&, const Request&) = nullptr;
  void (*answer)(Gl&, const Request&) = nullptr;  // holds what the driver answered against the model
  int variant = 0;
};

enum Trait : uint8_t {
  kInsidePrimitive = 1,   // allowed between glBegin and glEnd
  kNotCompiled = 2,       // runs at once, even while a display list is open
  kReadsClientState = 4,  // a display list copies the arrays or pixels that it reads
  kHarmless = 8,          // cannot bear on depth, so ignoring it leaves replay exact
  kDriverFact = 16,       // answers with something that only the driver knows
  kRefusedInList = 32,    // an error while a display list is open
  kGoneFromCore = 64,
  kNotInEsProfile = 128,
};

class HandlerTable {
 public:
  struct Entry {
    Handler handler;
    bool modelled = false;
    uint8_t traits = 0;
    ArgumentPositions positions{};
    // For a call that the driver accepted and the model cannot follow: marks what it may have changed.
    // Without one, every later draw of the context is inexact.
    void (*stand_in)(Gl&, const Request&) = nullptr;
  };

  static const HandlerTable& instance();
  const Entry& operator[](format::Function id) const { return entries_[static_cast<size_t>(id)]; }

  // `patterns` is as for functions_matching. An alias follows its core function.
  void add(std::string_view patterns, const Handler& handler);
  void mark(std::string_view patterns, Trait trait);
  void add_stand_in(std::string_view patterns, void (*stand_in)(Gl&, const Request&));

 private:
  HandlerTable();

  std::vector<Entry> entries_;
};

void mark_traits(HandlerTable& table);
void add_stand_ins(HandlerTable& table);
void add_assembly_program_handlers(HandlerTable& table);
void add_attribute_stack_handlers(HandlerTable& table);
void add_buffer_handlers(HandlerTable& table);
void add_capability_handlers(HandlerTable& table);
void add_clear_handlers(HandlerTable& table);
void add_color_handlers(HandlerTable& table);
void add_compute_handlers(HandlerTable& table);
void add_depth_stencil_handlers(HandlerTable& table);
void add_display_list_handlers(HandlerTable& table);
void add_draw_handlers(HandlerTable& table);
void add_error_handlers(HandlerTable& table);
void add_evaluator_handlers(HandlerTable& table);
void add_framebuffer_handlers(HandlerTable& table);
void add_getter_handlers(HandlerTable& table);
void add_image_copy_handlers(HandlerTable& table);
void add_immediate_handlers(HandlerTable& table);
void add_lighting_handlers(HandlerTable& table);
void add_marker_handlers(HandlerTable& table);
void add_matrix_handlers(HandlerTable& table);
void add_pixel_rectangle_handlers(HandlerTable& table);
void add_pixel_state_handlers(HandlerTable& table);
void add_program_handlers(HandlerTable& table);
void add_program_pipeline_handlers(HandlerTable& table);
void add_query_handlers(HandlerTable& table);
void add_rasterization_handlers(HandlerTable& table);
void add_read_back_handlers(HandlerTable& table);
void add_render_mode_handlers(HandlerTable& table);
void add_renderbuffer_handlers(HandlerTable& table);
void add_subroutine_handlers(HandlerTable& table);
void add_sync_handlers(HandlerTable& table);
void add_texture_environment_handlers(HandlerTable& table);
void add_texture_image_handlers(HandlerTable& table);
void add_texture_object_handlers(HandlerTable& table);
void add_texture_parameter_handlers(HandlerTable& table);
void add_transform_feedback_handlers(HandlerTable& table);
void add_uniform_handlers(HandlerTable& table);
void add_vertex_array_handlers(HandlerTable& table);
void add_viewport_handlers(HandlerTable& table);

// A call that the program made: it is compiled, run, or both.
void dispatch(Gl& gl, const format::Call& call);
// Validates and applies one call, whether the program's or a display list's.
void execute(Gl& gl, const format::Call& call, const CompiledState* compiled);
// Adds a call to the open display list. False for one that must run at once instead.
bool compile(Gl& gl, const format::Call& call, uint8_t traits);

}  // namespace glfathom::replay
