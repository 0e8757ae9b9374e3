#include "replay/analysis/what_ifs.h"

#include <fmt/core.h>

#include <algorithm>

#include "replay/gl.h"

namespace glfathom::replay {
namespace {

std::vector<Parameter> parameters_of(Setting setting) {
  switch (setting) {
    case Setting::DepthFunc: return {GL_DEPTH_FUNC};
    case Setting::DepthTest: return {GL_DEPTH_TEST};
    case Setting::DepthMask: return {GL_DEPTH_WRITEMASK};
    case Setting::DepthRange: return {GL_DEPTH_RANGE};
    case Setting::ClearDepth: return {GL_DEPTH_CLEAR_VALUE};
    case Setting::PolygonOffset: return {GL_POLYGON_OFFSET_UNITS, GL_POLYGON_OFFSET_FILL};
    case Setting::CullFace: return {GL_CULL_FACE, GL_CULL_FACE_MODE};
    default: return {GL_FRONT_FACE};
  }
}

// Ends the run by throwing, as soon as it knows enough.
class Aimer : public Observer {
 public:
  struct Done {};

  explicit Aimer(const Override& what_if) : what_if_(what_if), parameters_(parameters_of(what_if.setting)) {}

  bool reaches_a_step = false;
  std::optional<Moment> last_step_under_its_call;

  DrawWatch before_draw(Gl& gl, const DrawStep& step) override {
    if (what_if_.setting != Setting::ClearDepth)
      consider(gl, step.first_call < step.moment.call ? Moment{step.first_call, 0} : step.moment,
               step.moment);
    return {};
  }

  void before_clear(Gl& gl, const ClearStep& step) override {
    const bool bears = what_if_.setting == Setting::ClearDepth || what_if_.setting == Setting::DepthMask;
    if (bears && (step.mask & GL_DEPTH_BUFFER_BIT) != 0) consider(gl, step.moment, step.moment);
  }

 private:
  void consider(const Gl& gl, Moment first, Moment last) {
    reaches_a_step = what_if_.first <= last && first <= what_if_.last;
    const bool is_in_force = what_if_.first.call == what_if_.last.call &&
                             std::ranges::any_of(parameters_, [&](Parameter parameter) {
                               return gl.parameters().value(parameter).set_by == what_if_.first.call;
                             });
    if (reaches_a_step || (what_if_.last < first && !is_in_force)) throw Done();
    if (is_in_force) last_step_under_its_call = last;
  }

  const Override& what_if_;
  std::vector<Parameter> parameters_;
};

}  // namespace

Overrides aim_overrides(Session& session, Overrides overrides) {
  const format::Trace& trace = session.trace();
  for (Override& what_if : overrides) {
    Aimer aimer(what_if);
    try {
      session.run({checked_call(trace, what_if.first.call), trace.all_calls().end}, aimer);
    } catch (const Aimer::Done&) {
    }
    if (aimer.reaches_a_step) continue;
    if (!aimer.last_step_under_its_call) {
      const char* kind = what_if.setting == Setting::ClearDepth ? "depth clear" : "draw";
      throw PositionError(
          fmt::format("the what-if {} would change nothing, because there is no {} at call {}{}",
                      describe(what_if), kind, what_if.first.call.value,
                      what_if.first.call == what_if.last.call ? "" : " or in the rest of its range"));
    }
    what_if.last = *aimer.last_step_under_its_call;
  }
  return overrides;
}

}  // namespace glfathom::replay
