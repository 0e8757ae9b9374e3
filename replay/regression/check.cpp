#include "replay/regression/check.h"

#include <fmt/core.h>

#include <cerrno>
#include <cstring>
#include <fstream>

#include "format/output_file.h"
#include "replay/analysis/frame_events.h"
#include "replay/analysis/scene.h"
#include "replay/driver/driver_replay.h"
#include "replay/gl.h"
#include "replay/regression/baseline.h"
#include "replay/surfaces/agreement.h"

namespace glfathom::replay {
namespace {

using FrameSink = std::function<void(const FrameRecord&)>;

std::string baseline_kind(const Session& session, const CheckOptions& options) {
  return std::string(options.on_driver ? "driver" : session.renders_color() ? kColorKind : "software");
}

ColorImage picture_at(Session& session, Moment moment, bool is_before) {
  Scene scene(session, moment);
  const ColorView view = is_before ? scene.color_before_draw() : scene.color();
  return view.image ? view.picture() : ColorImage();
}

void add_draw_pictures(Session& session, std::optional<Difference>& difference) {
  if (!difference || !difference->is_of_color || !difference->moment || !difference->pictures) return;
  session.options().render_every_draw = false;
  difference->pictures->before_draw = picture_at(session, *difference->moment, true);
  difference->pictures->after_draw = picture_at(session, *difference->moment, false);
}

// Empty when they agree, or when the model's depth is inexact or undefined.
std::string disagreement(const DepthView& model, const DepthImage& driver) {
  if (model.depth.empty() || driver.empty() || model.doubt || !model.is_defined) return "";
  if (model.depth.width != driver.width || model.depth.height != driver.height)
    return "the two depth buffers differ in size";
  Agreement agreement({.depth_format = model.format, .cleared_to = model.cleared_to});
  for (int y = 0; y < driver.height; ++y) {
    for (int x = 0; x < driver.width; ++x) agreement.add({x, y}, model.depth.at(x, y), driver.at(x, y));
  }
  return agreement.holds() ? "" : agreement.describe();
}

// Bisects the frame for a draw before which the two agreed and after which they did not.
void blame_draw(Session& session, const std::string& device, Difference& difference) {
  const FrameEvents events = list_frame(session, difference.frame);
  DriverSession driver(session.trace().path(), device);
  const auto agrees_after = [&](const DrawEvent& draw) {
    Scene scene(session, draw.step.moment);
    return disagreement(scene.view(scene.target()),
                        driver.run({.stop = draw.step.moment, .read_depth = true}).depth)
        .empty();
  };
  const auto first = std::partition_point(events.draws.begin(), events.draws.end(), agrees_after);
  if (first == events.draws.end()) return;
  difference.draw = first->step.index;
  difference.call = first->step.moment.call;
  difference.reason = fmt::format("from draw {} ({}) on, {}", first->step.index, describe_draw(first->step),
                                  difference.reason);
}

// Keeps the software pipeline level with the driver, a frame at a time.
class SoftwareTwin : public Observer {
 public:
  explicit SoftwareTwin(Session& session) : session_(session), machine_(session.run({}, *this)) {}

  InexactDraws draws;

  const DepthView& window_at_end_of(FrameNumber frame) {
    view_ = {};
    wanted_ = frame;
    session_.resume(machine_, session_.trace().frame_calls(frame).end, *this);
    return view_;
  }

  DrawWatch before_draw(Gl&, const DrawStep& step) override {
    draws.add(step);
    return {};
  }

  void on_frame_end(Gl& gl, FrameNumber frame) override {
    if (frame == wanted_ && gl.has_context())
      view_ = view_of(gl.surfaces(), gl.engine(), gl.resolve({}, gl.context().draw_window).target);
  }

 private:
  Session& session_;
  FrameNumber wanted_;
  DepthView view_;
  Machine machine_;
};

Verdict run_on_driver(Session& session, const CheckOptions& options, const FrameSink& sink) {
  const format::Trace& trace = session.trace();
  Verdict verdict;
  SoftwareTwin software(session);
  DriverRequest request{.read_frame_depth = true, .read_frame_color = true};
  if (options.frames.last < trace.frame_count())
    request.stop = Moment{trace.frame_calls(FrameNumber(options.frames.last)).end - 1};
  const auto on_frame = [&](const DriverFrame& frame) {
    if (!options.frames.contains(frame.frame)) return;
    ++verdict.frames;
    FrameRecord record{frame.frame, {}, {}, {record_image(frame.color)}};
    if (!frame.depth.empty()) record.images.push_back(record_image(frame.depth));
    sink(record);
    if (verdict.difference) return;
    const DepthView& model = software.window_at_end_of(frame.frame);
    if (const std::string reason = disagreement(model, frame.depth); !reason.empty()) {
      verdict.difference = {
          .frame = frame.frame,
          .reason = "the driver's depth disagrees with the software pipeline's: " + reason,
          .pictures = pictures_of(record_image(model.depth), record.images.back(), {.depth = 0x1p-16})};
    }
  };
  verdict.driver_notices =
      DriverSession(trace.path(), options.device).run(request, {.on_frame = on_frame}).notices;
  if (verdict.difference) blame_draw(session, options.device, *verdict.difference);
  verdict.draws = software.draws;
  return verdict;
}

// Gives each frame's record to `sink`. A selection with nothing in it must never pass.
Verdict run_frames(Session& session, const CheckOptions& options, const FrameSink& sink) {
  Verdict verdict;
  checked_frame(session.trace(), FrameNumber(options.frames.first));
  if (options.on_driver) {
    verdict = run_on_driver(session, options, sink);
  } else {
    FrameRecorder recorder(session, options.frames);
    for (; const std::optional<FrameRecord> frame = recorder.next(); ++verdict.frames) sink(*frame);
    verdict.draws = recorder.draws();
  }
  if (verdict.frames == 0)
    throw PositionError(session.trace().path() + " has no frame to check in that range");
  return verdict;
}

Verdict compare_with(const std::function<std::optional<FrameRecord>()>& next_expected, Session& session,
                     const CheckOptions& options) {
  Comparison comparison(options.tolerances);
  Verdict verdict = run_frames(session, options, [&](const FrameRecord& frame) {
    if (!comparison.is_settled()) comparison.add(next_expected(), frame);
  });
  if (!comparison.is_settled()) comparison.add(next_expected(), std::nullopt);
  // The driver's disagreement names a draw, which its baseline cannot.
  const std::optional<Difference> first = comparison.first();
  if (first && (!verdict.difference || first->frame < verdict.difference->frame)) verdict.difference = first;
  add_draw_pictures(session, verdict.difference);
  verdict.added_draws = comparison.added_draws();
  verdict.removed_draws = comparison.removed_draws();
  return verdict;
}

}  // namespace

Verdict diff_traces(Session& expected, Session& actual, const CheckOptions& options) {
  FrameRecorder recorder(expected, options.frames);
  Verdict verdict = compare_with([&] { return recorder.next(); }, actual, options);
  // With both traces at hand, the pictures can be those that the draw left.
  if (std::optional<Difference>& difference = verdict.difference; difference && difference->expected_moment &&
                                                                  difference->pictures &&
                                                                  !difference->pictures->after_draw.empty()) {
    expected.options().render_every_draw = false;
    const ColorImage theirs = picture_at(expected, *difference->expected_moment, false);
    if (!theirs.empty())
      difference->pictures = pictures_of(record_image(theirs), record_image(difference->pictures->after_draw),
                                         options.tolerances);
  }
  return verdict;
}

Verdict check_against_baseline(Session& session, const std::string& baseline_path,
                               const CheckOptions& options) {
  std::ifstream file(baseline_path, std::ios::binary);
  if (!file) {
    throw BaselineError(errno == ENOENT
                            ? fmt::format("there is no baseline {}; write it with --update", baseline_path)
                            : fmt::format("cannot read {}: {}", baseline_path, std::strerror(errno)));
  }
  // A folder opens, and fails only when it is read.
  if (file.peek(); file.bad())
    throw BaselineError(fmt::format("cannot read {}: {}", baseline_path, std::strerror(errno)));
  BaselineReader reader(file, baseline_path);
  if (reader.kind() != baseline_kind(session, options))
    throw BaselineError(fmt::format("{} is a {} baseline, not a {} one", baseline_path, reader.kind(),
                                    baseline_kind(session, options)));
  FrameNumber due(options.frames.first);
  return compare_with(
      [&]() -> std::optional<FrameRecord> {
        std::optional<FrameRecord> frame = reader.next();
        while (frame && frame->frame < due) frame = reader.next();
        if (!frame || !options.frames.contains(due)) return std::nullopt;
        if (frame->frame != due)
          throw BaselineError(fmt::format("{} starts at frame {}; give --frames as for --update",
                                          baseline_path, frame->frame.value));
        ++due;
        return frame;
      },
      session, options);
}

Verdict write_baseline(Session& session, const std::string& baseline_path, const CheckOptions& options) {
  const uint64_t last = std::min(options.frames.last, session.trace().frame_count());
  BaselineWriter writer(baseline_kind(session, options), last - std::min(last, options.frames.first));
  Verdict verdict = run_frames(session, options, [&](const FrameRecord& frame) { writer.add(frame); });
  format::write_file(baseline_path, writer.finish());
  return verdict;
}

}  // namespace glfathom::replay
