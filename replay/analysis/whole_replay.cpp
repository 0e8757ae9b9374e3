#include "replay/analysis/whole_replay.h"

#include "replay/gl.h"

namespace glfathom::replay {
namespace {

class Counter : public Observer {
 public:
  Counter(WholeReplay& result, std::optional<FrameNumber> kept_frame)
      : result_(result), kept_frame_(kept_frame) {}

  DrawWatch before_draw(Gl&, const DrawStep& step) override {
    result_.draws.add(step);
    return {};
  }
  void after_clear(Gl& gl, const ClearStep& step) override {
    const PlaneInfo* depth = step.clear.depth ? gl.surfaces().find(step.target.depth) : nullptr;
    if (depth != nullptr && is_unusable(depth->doubt) && depth->doubt->call == gl.call())
      result_.draws.add_clear(depth->doubt);
  }
  void on_error(Gl&, const GlError&) override { ++result_.errors; }

  void on_frame_end(Gl& gl, FrameNumber frame) override {
    if (frame != kept_frame_ || !gl.has_context()) return;
    result_.target = frame_target(gl);
    result_.view = view_of(gl.surfaces(), gl.engine(), result_.target);
  }

 private:
  WholeReplay& result_;
  std::optional<FrameNumber> kept_frame_;
};

}  // namespace

WholeReplay replay_everything(Session& session, bool keep_depth) {
  const format::Trace& trace = session.trace();
  const bool has_frames = trace.frame_count() > 0;
  const auto kept_frame =
      keep_depth && has_frames ? std::optional(FrameNumber(trace.frame_count() - 1)) : std::nullopt;
  WholeReplay result = session.run_audited(true, [&](RunOptions options) {
    WholeReplay attempt;
    Counter counter(attempt, kept_frame);
    options.render_every_draw = true;
    const Machine machine = session.run(trace.all_calls(), counter, options);
    for (const CallNumber draw : machine.surfaces.stopped_shaders())
      attempt.draws.add(stopped_shader_doubt(draw), draw);
    return attempt;
  });
  result.draws.contradictions = session.contradictions().list();
  if (keep_depth && !has_frames) {
    Scene scene(session, final_moment(trace));
    result.target = scene.target();
    result.view = scene.view(result.target);
  }
  return result;
}

}  // namespace glfathom::replay
