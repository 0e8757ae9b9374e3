#include "replay/analysis/whole_replay.h"

#include "replay/color/buffers.h"
#include "replay/color/passes.h"
#include "replay/gl.h"

namespace glfathom::replay {
namespace {

class Counter : public Observer {
 public:
  Counter(WholeReplay& result, const format::Trace& trace, const KeptImages& kept)
      : result_(result), trace_(trace), kept_(kept) {}

  DrawWatch before_draw(Gl&, const DrawStep& step) override {
    result_.draws.add(step);
    return {};
  }
  void after_clear(Gl& gl, const ClearStep& step) override {
    const PlaneInfo* depth = step.clear.depth ? gl.surfaces().find(step.target.depth) : nullptr;
    if (depth != nullptr && is_unusable(depth->doubt) && depth->doubt->call == gl.call())
      result_.draws.add_without_draw(depth->doubt);
  }
  void on_error(Gl&, const GlError&) override { ++result_.errors; }

  void on_frame_end(Gl& gl, FrameNumber frame) override {
    if (!gl.has_context()) return;
    note_shown_picture(gl, result_.draws);
    if (frame.value + 1 != trace_.frame_count()) return;
    result_.target = frame_target(gl);
    if (kept_.depth) result_.view = view_of(gl.surfaces(), gl.engine(), result_.target);
    if (kept_.color) result_.color = drawn_color(gl, is_swap(trace_, gl.call()), kept_.attachment);
  }

 private:
  WholeReplay& result_;
  const format::Trace& trace_;
  KeptImages kept_;
};

}  // namespace

void note_shown_picture(Gl& gl, InexactDraws& draws) {
  const std::optional<ColorBuffer> shown = gl.machine().color.is_followed && gl.has_context()
                                               ? shown_buffer(gl.machine(), gl.context().draw_window)
                                               : std::nullopt;
  const Texels::Shared texels = shown ? current_color(gl, shown->image) : nullptr;
  // A program that draws nothing to its window has no picture there.
  if (!texels || texels->is_blank()) return;
  const auto is_shown = [](uint8_t channels) { return (channels & 7) != 0; };
  if (std::ranges::any_of(texels->image()->undefined, is_shown))
    draws.add_without_draw(gl.assumption("a frame shows pixels that GL leaves undefined"));
  if (const Doubt doubt = texels->known_doubt()) draws.add_without_draw(doubt);
}

void add_late_doubts(InexactDraws& draws, Machine& machine) {
  close_color_pass(machine);
  std::map<CallNumber, Doubt> by_draw;
  for (const Doubt& doubt : machine.surfaces.late_doubts()) by_draw.emplace(doubt->call, doubt);
  for (const Doubt& doubt : machine.color.late_doubts) by_draw.emplace(doubt->call, doubt);
  for (const auto& [draw, doubt] : by_draw) draws.add(doubt, draw);
}

WholeReplay replay_everything(Session& session, const KeptImages& kept) {
  const format::Trace& trace = session.trace();
  WholeReplay result = session.run_audited(true, [&](RunOptions options) {
    WholeReplay attempt;
    Counter counter(attempt, trace, kept);
    options.render_every_draw = true;
    Machine machine = session.run(trace.all_calls(), counter, options);
    add_late_doubts(attempt.draws, machine);
    return attempt;
  });
  result.draws.contradictions = session.contradictions().list();
  if ((kept.depth || kept.color) && trace.frame_count() == 0) {
    Scene scene(session, final_moment(trace));
    result.target = scene.target();
    result.view = scene.view(result.target);
    if (kept.color) result.color = scene.color(kept.attachment);
  }
  return result;
}

}  // namespace glfathom::replay
