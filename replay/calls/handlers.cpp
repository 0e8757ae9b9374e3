#include "replay/calls/handlers.h"

#include <algorithm>
#include <cctype>

#include "format/call_text.h"
#include "replay/calls/answers.h"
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

void raise(Gl& gl, const format::Call& call, Refusal refusal) {
  ErrorFlag& flag = gl.context().error_flag;
  if (flag.error == GL_NO_ERROR) {
    flag.error = refusal.error;
    flag.raised_by = gl.call();
  }
  if (!gl.running_lists().empty())
    refusal.reason += " (in display list " + std::to_string(gl.running_lists().back()) + ")";
  gl.observer().on_error(gl, {gl.call(), call.function->name, refusal.error, std::move(refusal.reason),
                              format::call_text(call)});
}

Refusal check_availability(const Gl& gl, const format::Call& call, uint8_t traits) {
  if (gl.context().primitive && (traits & kInsidePrimitive) == 0) {
    return invalid_operation(std::string(call.function->name) +
                             " is not allowed between glBegin and glEnd, so it has no effect");
  }
  if ((traits & kRefusedInList) != 0 && gl.context().open_list) {
    return invalid_operation("an instanced or indirect command cannot be put in a display list");
  }
  if (gl.features().is_core() ? (traits & kGoneFromCore) != 0
                              : gl.features().is_es() && (traits & kNotInEsProfile) != 0) {
    return invalid_operation(std::string(call.function->name) + " does not exist in " +
                             (gl.features().is_core() ? "a core profile" : "OpenGL ES"));
  }
  return {};
}

bool has_output(const FunctionInfo& function) {
  return std::ranges::any_of(function.values, &format::ParameterInfo::is_output);
}

void run_unmodelled(Gl& gl, const Request& request, uint8_t traits) {
  gl.note_unchecked(request.function->name);
  if (gl.observer().wants_answers() && has_output(*request.function)) {
    if ((traits & kDriverFact) != 0) return answer_out_of_scope(gl, request);
    answer_skipped(gl, request, "the function is not modelled");
  }
  if ((traits & kHarmless) != 0 || gl.context().doubt) return;
  gl.context().doubt =
      gl.doubt(std::string("the program called ") + request.function->name + ", which is not modelled");
}

void doubt_missing_data(Gl& gl, const format::Call& call) {
  for (size_t i = 0; i < call.function->parameter_count(); ++i) {
    const format::ParameterInfo& parameter = call.function->values[i];
    if (parameter.is_pointer && !parameter.is_output &&
        call.pointer(i).kind == format::PointerKind::Unsized) {
      add_doubt(gl.context().doubt,
                gl.doubt(std::string("the trace lacks data that was passed to ") + call.function->name));
    }
  }
}

}  // namespace

HandlerTable::HandlerTable() : entries_(format::kFunctionCount + 1) {
  for (Entry& entry : entries_) entry.positions.fill(-1);
  mark_traits(*this);
  for (const auto add_topic : {add_attribute_stack_handlers,
                               add_buffer_handlers,
                               add_capability_handlers,
                               add_clear_handlers,
                               add_color_handlers,
                               add_depth_stencil_handlers,
                               add_display_list_handlers,
                               add_draw_handlers,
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
                               add_renderbuffer_handlers,
                               add_render_mode_handlers,
                               add_sync_handlers,
                               add_texture_environment_handlers,
                               add_texture_image_handlers,
                               add_texture_object_handlers,
                               add_texture_parameter_handlers,
                               add_uniform_handlers,
                               add_vertex_array_handlers}) {
    add_topic(*this);
  }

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

void execute(Gl& gl, const format::Call& call, const CompiledState* compiled) {
  static const HandlerTable& table = HandlerTable::instance();
  const HandlerTable::Entry& entry = table[call.function->id];
  const Handler& handler = entry.handler;
  const Request request{call, &entry.positions, compiled, handler.variant};
  if (call.function->api != format::Api::Gl) {
    if (handler.apply != nullptr) handler.apply(gl, request);
    return;
  }

  if (Refusal refusal = check_availability(gl, call, entry.traits))
    return raise(gl, call, std::move(refusal));
  if (!entry.modelled) return run_unmodelled(gl, request, entry.traits);
  const bool answering = call.returned() && gl.observer().wants_answers();
  if (handler.validate != nullptr) {
    if (Refusal refusal = handler.validate(gl, request)) {
      if (refusal.error > Refusal::kUnsureAndIgnored) return raise(gl, call, std::move(refusal));
      gl.note_unchecked(call.function->name);
      if (refusal.error == Refusal::kUnsureAndIgnored) {
        if (answering && handler.answer != nullptr)
          answer_skipped(gl, request, "these arguments are not modelled");
        return;
      }
    }
  }
  // An answerer also finds out which parameters the model lacks, which leaves the error flag unsure.
  if (call.returned() && handler.answer != nullptr && (answering || request.has("pname")))
    handler.answer(gl, request);
  if (handler.apply != nullptr) handler.apply(gl, request);
}

void dispatch(Gl& gl, const format::Call& call) {
  static const HandlerTable& table = HandlerTable::instance();
  const uint8_t traits = table[call.function->id].traits;
  if ((traits & (kHarmless | kInsidePrimitive)) == 0) doubt_missing_data(gl, call);
  const std::optional<OpenList>& open = gl.context().open_list;
  if (open && compile(gl, call, traits) && open->mode == GL_COMPILE) return;
  execute(gl, call, nullptr);
}

}  // namespace glfathom::replay
