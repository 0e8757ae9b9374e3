#include "replay/calls/verdicts.h"

#include <fmt/core.h>

#include <algorithm>

#include "format/call_text.h"
#include "replay/calls/answers.h"

namespace glfathom::replay {
namespace {

using Entry = HandlerTable::Entry;

void raise(Gl& gl, const Request& request, const Entry& entry, Refusal refusal) {
  ErrorFlag& flag = gl.context().error_flag;
  if ((entry.traits & kHarmless) == 0) flag.refused_change = std::min(flag.refused_change, gl.call());
  if (flag.error == GL_NO_ERROR) {
    flag.error = refusal.error;
    flag.raised_by = gl.call();
  }
  if (gl.is_error_denied()) return;
  if (!gl.running_lists().empty())
    refusal.reason += " (in display list " + std::to_string(gl.running_lists().back()) + ")";
  gl.observer().on_error(gl, {gl.call(), request.function->name, refusal.error, std::move(refusal.reason),
                              format::call_text(request)});
}

// Between glBegin and glEnd the library's own glGetError fails, and a lost context refuses nothing.
const format::DriverError* drivers_verdict(const Gl& gl, const Request& request) {
  const auto* verdict = format::find_event<format::DriverError>(request.events);
  return verdict == nullptr || verdict->error == GL_CONTEXT_LOST || gl.context().primitive ? nullptr
                                                                                           : verdict;
}

bool follow_refusal(Gl& gl, const Request& request, const Entry& entry, const Refusal& model,
                    uint32_t error) {
  const bool is_explained = !model.reason.empty();
  raise(gl, request, entry,
        {error,
         is_explained ? model.reason : "the driver refused it, for a reason that glfathom does not model"});
  if (!model && entry.modelled)
    answer_skipped(gl, request, "the driver refused a call in which the model finds no fault");
  // These skip the buffer at fault and bind the rest (GL 4.6, section 6.1.1).
  return request.name_has("glBindBuffers") && !model.is_error();
}

// The driver is asked only until it has accepted a use of enums once, so that verdict is remembered.
bool is_overruled(Gl& gl, const Request& request, const Refusal& model, bool is_accepted) {
  std::set<std::string>& overruled = gl.context().overruled_refusals;
  if (!is_accepted && overruled.empty()) return false;
  const std::string refusal = request.function->name + model.reason;
  return is_accepted ? (overruled.insert(refusal), true) : overruled.contains(refusal);
}

// Capture cannot ask the driver about a call in a display list, or about glBegin.
void assume_refusal(Gl& gl, const Request& request) {
  const bool is_unasked =
      !gl.running_lists().empty() || gl.context().open_list || request.id() == format::Function::glBegin;
  if (!is_unasked || gl.features().is_reference_driver()) return;
  for (size_t i = 0; i < request.function->parameter_count(); ++i) {
    const format::ParameterInfo& parameter = request.function->values[i];
    if (parameter.type != format::ValueType::Enum || parameter.is_pointer ||
        name_of(request.as_uint(i)).starts_with("GL_"))
      continue;
    add_doubt(gl.context().doubt,
              gl.assumption(fmt::format(
                  "the trace does not say whether the driver knows {}, and {} is taken to have refused it",
                  name_of(request.as_uint(i)), request.function->name)));
  }
}

}  // namespace

bool settle_verdict(Gl& gl, const Request& request, const Entry& entry, Refusal model) {
  const format::DriverError* driver = drivers_verdict(gl, request);
  if (driver != nullptr && driver->error != GL_NO_ERROR)
    return follow_refusal(gl, request, entry, model, driver->error);
  ErrorFlag& flag = gl.context().error_flag;
  if (driver != nullptr) flag.accepted_call = gl.call();
  if (!model) return true;
  if (model.is_error() && !is_overruled(gl, request, model, driver != nullptr)) {
    if (model.error == GL_INVALID_ENUM && (entry.traits & kHarmless) == 0) assume_refusal(gl, request);
    raise(gl, request, entry, std::move(model));
    return false;
  }

  gl.note_unchecked(request.function->name);
  const bool is_harmless = (entry.traits & kHarmless) != 0;
  if (model.error == Refusal::kUnsureButApplied) {
    if (!is_harmless && driver == nullptr) flag.unsure_change = std::min(flag.unsure_change, gl.call());
    return true;
  }
  if (model.error != Refusal::kUnsureAndIgnored) stand_in_for(gl, request, entry);
  // An enum, a format or a buffer to clear may be one that only the driver knows. Any other refusal was a
  // fault of the model.
  const bool is_about_enum = model.error == GL_INVALID_ENUM || request.has("internalformat") ||
                             request.id() == format::Function::glClear;
  if (driver != nullptr && model.is_error() && !is_about_enum) {
    report_disagreement(gl, request,
                        fmt::format("the driver accepted it, and the model has {}, because {}",
                                    name_of(model.error), model.reason),
                        is_harmless ? Contradiction{} : all_work_since(gl.call()));
  } else if (request.returned() && entry.handler.answer != nullptr) {
    answer_skipped(gl, request, "these arguments are not modelled");
  }
  return false;
}

void stand_in_for(Gl& gl, const Request& request, const Entry& entry) {
  if (entry.stand_in != nullptr) return entry.stand_in(gl, request);
  if ((entry.traits & kHarmless) == 0 && !gl.context().doubt)
    gl.context().doubt = unmodelled_call_doubt(gl, request);
}

Doubt unmodelled_call_doubt(const Gl& gl, const Request& request) {
  std::string enums;
  for (size_t i = 0;
       HandlerTable::instance()[request.id()].modelled && i < request.function->parameter_count(); ++i) {
    const format::ParameterInfo& parameter = request.function->values[i];
    if (parameter.type == format::ValueType::Enum && !parameter.is_pointer)
      enums += (enums.empty() ? " with " : ", ") + format::value_text(request, i);
  }
  return gl.doubt(
      fmt::format("the program called {}{}, which is not modelled", request.function->name, enums));
}

}  // namespace glfathom::replay
