// The rules that judge a frame's pixels, and the order in which all rules run.
#include "replay/diagnosis/diagnose.h"

#include <fmt/core.h>

#include <algorithm>

#include "replay/analysis/depth_test.h"
#include "replay/analysis/frame_events.h"
#include "replay/diagnosis/pixel_evidence.h"
#include "replay/diagnosis/trace_rules.h"

namespace glfathom::replay {
namespace {

// Real scenes are full of small seams and overlaps that nobody sees.
bool is_large(uint64_t pixels, const DrawFacts& draw, double share_of_picture = 0.002) {
  const raster::Extent& extent = draw.step.target.extent;
  return pixels >= kSmallestArea &&
         static_cast<double>(pixels) >= share_of_picture * extent.width * extent.height;
}

class PixelRules {
 public:
  PixelRules(const FrameEvidence& frame, const TraceOverview& overview, Findings& findings)
      : frame_(frame), overview_(overview), findings_(findings) {}

  void apply() {
    for (const auto& [pair, meeting] : frame_.meetings) {
      const DrawFacts &earlier = frame_.draws[pair.first], &later = frame_.draws[pair.second];
      if (is_unusable(earlier.step.doubt) || is_unusable(later.step.doubt)) continue;
      check_fighting(earlier, later, meeting);
      check_occluder(earlier, frame_.pixels[pair.first], later, meeting);
    }
    for (size_t i = 0; i < frame_.draws.size(); ++i) {
      const DrawFacts& draw = frame_.draws[i];
      if (is_unusable(draw.step.doubt)) continue;
      check_missing_buffer(draw, frame_.pixels[i]);
      check_disabled_test(draw, frame_.pixels[i]);
      check_tie(draw, frame_.pixels[i]);
      check_culling(draw, frame_.pixels[i]);
    }
  }

 private:
  void report(Finding finding, const DrawFacts& draw, const Area& area) {
    if (area.pixels > 0) finding.pixel = area.example;
    findings_.add(std::move(finding), draw.step.target);
  }

  template <typename Predicate>
  bool any_draw(const Predicate& predicate) const {
    return std::ranges::any_of(frame_.draws, predicate);
  }

  // Close depths follow from these, and naming the cause is enough.
  bool is_explained(const DrawFacts& draw) const {
    return std::ranges::any_of(std::array{"near-plane", "clear-masked", "never-cleared", "clear-value"},
                               [&](const char* id) { return findings_.has(id, draw.step.target); });
  }

  std::string wrong_order(const DrawPixels& pixels) const {
    const Area& area = pixels.over_nearer;
    return fmt::format(
        "it painted {} pixels over nearer ones: at {},{} its depth is {:.4f}, and that of draw {} is {:.4f}",
        area.pixels, area.example.first, area.example.second, area.incoming,
        frame_.draws[pixels.painted_over].step.index, area.stored);
  }

  void check_missing_buffer(const DrawFacts& draw, const DrawPixels& pixels) {
    if (draw.format || !draw.depth.test || draw.depth.func == raster::CompareFunc::Always ||
        draw.statistics.samples.passed == 0)
      return;
    // A pass that only puts a finished picture on a quad needs no depth, and often leaves the test on.
    const bool has_depth_elsewhere = any_draw([](const DrawFacts& other) { return other.tests_depth(); });
    if (has_depth_elsewhere && !draw.vertices.is_perspective && !pixels.overlaps) return;
    const bool is_window = draw.step.target.framebuffer == 0;
    const std::string effect = pixels.over_nearer.pixels > 0 ? ", and " + wrong_order(pixels) : "";
    report(
        finding_at(
            draw, "no-depth-buffer", draw.target_call,
            fmt::format(
                "{} has the depth test enabled, but {} has 0 depth bits, so all {} of its samples passed{}.",
                draw.name(), describe_target(draw.step.target), draw.statistics.samples.passed, effect),
            is_window ? "Ask for depth bits when making the window: GLX_DEPTH_SIZE, EGL_DEPTH_SIZE, "
                        "SDL_GL_DEPTH_SIZE or GLUT_DEPTH."
                      : "Attach a depth renderbuffer or texture at GL_DEPTH_ATTACHMENT."),
        draw, pixels.over_nearer);
  }

  // Overlays and backdrops turn the test off too, but in a frame whose scene has it on.
  void check_disabled_test(const DrawFacts& draw, const DrawPixels& pixels) {
    const PlaneId plane = draw.step.target.depth;
    if (draw.depth.test || pixels.over_nearer.pixels < kSmallestArea || !frame_.cleared.contains(plane))
      return;
    if (any_draw([&](const DrawFacts& other) {
          return other.depth.test && other.format && other.statistics.samples.passed > 0;
        }))
      return;
    const bool never_set = draw.test_call == draw.step.moment.call;
    const CallNumber cause = never_set ? overview_.refused_enable.value_or(draw.test_call) : draw.test_call;
    report(finding_at(draw, "test-disabled", cause,
                      fmt::format("The depth buffer is cleared, but the test {}. {} has it off, and {}.",
                                  never_set ? "was never enabled"
                                            : fmt::format("has been off since call {}", cause.value),
                                  draw.name(), wrong_order(pixels)),
                      never_set ? "Call glEnable(GL_DEPTH_TEST)."
                                : "Call glEnable(GL_DEPTH_TEST) again before drawing the scene."),
           draw, pixels.over_nearer);
  }

  void check_fighting(const DrawFacts& earlier, const DrawFacts& later, const Meeting& meeting) {
    const uint64_t close = meeting.close_passed + meeting.close_failed;
    // Surfaces that cross are close only along a line, which is a small part of their overlap.
    if (!is_large(meeting.close_and_visible.pixels, later) || close * 4 < meeting.overlap ||
        !later.writes_color || is_explained(later))
      return;
    const bool is_speckled = std::min(meeting.close_passed, meeting.close_failed) * 20 >= close;
    const bool lie_apart =
        later.vertices.is_perspective && (later.vertices.farthest < earlier.vertices.nearest ||
                                          earlier.vertices.farthest < later.vertices.nearest);
    // Equal depths are a second pass over one surface, and an offset is there to put two a step apart.
    if (!is_speckled && (meeting.equal == close ? !lie_apart : later.has_offset || earlier.has_offset))
      return;
    // Where one side wins everywhere, nothing flickers yet, so it takes more to be worth a word.
    if (!is_speckled && (&earlier == &later || !is_large(close, later, 0.01))) return;
    fighters_.insert(later.step.index);
    const std::string rival = &earlier == &later ? "another of its own primitives"
                                                 : fmt::format("draw {} (call {})", earlier.step.index,
                                                               earlier.step.moment.call.value);
    report(finding_at(later, "z-fighting", later.projection_call,
                      fmt::format("{} is within 3 depth steps of {} over {} pixels, of which {} passed and "
                                  "{} failed. The depth buffer is {}, with {}.",
                                  later.name(), rival, close, meeting.close_passed, meeting.close_failed,
                                  format_name(later.format), describe(later.projection)),
                      "Move the near plane out, use more depth bits, move the surfaces apart, or give the "
                      "decal a glPolygonOffset."),
           later, meeting.close_and_visible);
  }

  void check_occluder(const DrawFacts& earlier, const DrawPixels& pixels, const DrawFacts& later,
                      const Meeting& meeting) {
    // The soft edge of a leaf or a letter is translucent too, but its middle is not.
    const uint64_t opaque = pixels.written - pixels.written_translucent;
    if (!is_large(meeting.hidden_by_translucent.pixels, later) ||
        opaque * (earlier.cuts_out ? 100 : 2) > pixels.written || !earlier.writes_color)
      return;
    report(finding_at(
               later, "transparent-occluder", earlier.step.moment.call,
               fmt::format("{} failed the depth test in {} pixels against draw {} (call {}), which is "
                           "blended but wrote depth, so it cannot be seen through it.",
                           later.name(), meeting.hidden_by_translucent.pixels, earlier.step.index,
                           earlier.step.moment.call.value),
               "Draw opaque things first, then blended ones from far to near with glDepthMask(GL_FALSE)."),
           later, meeting.hidden_by_translucent);
  }

  void check_tie(const DrawFacts& draw, const DrawPixels& pixels) {
    const raster::CompareFunc func = draw.depth.func;
    const auto [passed, failed] = draw.statistics.samples;
    const uint64_t ties = pixels.ties.pixels * draw.step.target.extent.samples;
    if (func != raster::CompareFunc::Less && func != raster::CompareFunc::Greater) return;
    if (!is_large(pixels.ties.pixels, draw) || passed * 100 > ties || ties * 20 < failed ||
        !draw.writes_color)
      return;
    if (fighters_.contains(draw.step.index) || is_explained(draw)) return;
    const std::string lenient =
        func_name(func == raster::CompareFunc::Less ? raster::CompareFunc::LessEqual
                                                    : raster::CompareFunc::GreaterEqual);
    report(finding_at(draw, "depth-tie", draw.func_call,
                      fmt::format("{} failed in {} of its {} samples under {}. In {} pixels its depth equals "
                                  "the stored one, such as {:.6g} at {},{}, so they would pass under {}.",
                                  draw.name(), failed, passed + failed, func_name(func), pixels.ties.pixels,
                                  pixels.ties.stored, pixels.ties.example.first, pixels.ties.example.second,
                                  lenient),
                      "Call glDepthFunc(" + lenient + ") for a sky box or a second pass."),
           draw, pixels.ties);
  }

  // The back of a closed object is culled in every frame too, but its front would hide it.
  void check_culling(const DrawFacts& draw, const DrawPixels& pixels) {
    if (pixels.culled_in_front.pixels < kSmallestArea ||
        pixels.culled_in_front.pixels * 10 < pixels.culled * 9 || !draw.writes_color)
      return;
    report(finding_at(draw, "all-culled", draw.culling_call,
                      fmt::format("{} never reaches the depth test, in any frame: {} of its {} primitives "
                                  "are culled by their winding. It would have shown in {} pixels.",
                                  draw.name(), draw.statistics.culled, draw.statistics.primitives,
                                  pixels.culled_in_front.pixels),
                      "Reverse the order of its vertices, or check glFrontFace, glCullFace and any mirroring "
                      "in its matrices."),
           draw, pixels.culled_in_front);
  }

  const FrameEvidence& frame_;
  const TraceOverview& overview_;
  Findings& findings_;
  std::set<uint64_t> fighters_;
};

}  // namespace

Diagnosis diagnose(Session& session) {
  constexpr uint64_t kSpacedFrames = 8;
  const format::Trace& trace = session.trace();
  Findings findings;
  TraceOverview overview = session.run_audited(true, [&](const RunOptions& options) {
    findings = {};
    return apply_trace_rules(session, options, findings);
  });
  overview.draws.contradictions = session.contradictions().list();
  for (uint64_t i = 0; i <= kSpacedFrames && trace.frame_count() > 0; ++i) {
    overview.frames_to_examine.insert(FrameNumber((trace.frame_count() - 1) * i / kSpacedFrames));
  }
  for (const FrameNumber frame : overview.frames_to_examine) {
    PixelRules(examine_frame(session, frame, overview.always_culled), overview, findings).apply();
  }
  return {findings.take(), overview.frames_to_examine.size(), std::move(overview.draws)};
}

}  // namespace glfathom::replay
