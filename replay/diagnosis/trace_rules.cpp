#include "replay/diagnosis/trace_rules.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "format/registry/enums.h"
#include "replay/analysis/depth_test.h"
#include "replay/analysis/frame_events.h"

namespace glfathom::replay {
namespace {

constexpr size_t kMostExaminedFrames = 48;
constexpr double kSmallNear = 0.05;
constexpr size_t kMostDrawsHeld = size_t{1} << 16;

bool bears_on_depth(const GlError& error) {
  const auto mentions = [&](std::string_view word) { return error.text.find(word) != std::string::npos; };
  if (error.function.starts_with("glGet") || error.function.starts_with("glIs") ||
      error.function.starts_with("glRead"))
    return false;
  return (error.function == "glClear" && error.error == GL_INVALID_VALUE) || mentions("Depth") ||
         mentions("DEPTH") || mentions("PolygonOffset") || mentions("POLYGON_OFFSET") ||
         mentions("glClipControl") || mentions("glFrustum");
}

// A depth plane since it was last cleared.
struct PlaneStory {
  std::optional<FrameNumber> first_written;
  std::optional<std::pair<CallNumber, CallNumber>> masked_clear;  // the clear, and the glDepthMask
  std::optional<std::pair<FrameNumber, CallNumber>> color_clear;  // the latest that left depth alone
  CallNumber clear_value_call = kNeverSet;
  uint64_t clears = 0;
};

// What was true of a draw's plane when it was made, beside its own facts.
struct Episode {
  DrawFacts facts;
  PlaneStory plane;
  double cleared_to = 0;
  bool is_undefined = false, was_cleared = false;
};

// A draw, by identity, through all the frames that have it.
struct Career {
  bool ever_reached = false, always_culled = true, always_clipped = true;
  uint64_t frames = 0;
  std::optional<Finding> clipped;
};

class TraceRules : public Observer {
 public:
  TraceRules(const format::Trace& trace, Findings& findings)
      : findings_(findings), swaps_(trace.frame_count() > 0 && swaps(trace)) {}

  void on_error(Gl& gl, const GlError& error) override {
    if (!bears_on_depth(error)) return;
    if (error.function == "glEnable" && !overview_.refused_enable) overview_.refused_enable = error.call;
    const std::string message = fmt::format("Call {}, {}, raised {} and was ignored: {}.", error.call.value,
                                            error.text, format::enum_name(error.error), error.reason);
    const Finding finding{"gl-error",
                          {error.call},
                          gl.machine().frame,
                          std::nullopt,
                          error.call,
                          std::nullopt,
                          message,
                          "Correct the call, and check glGetError or enable debug output while developing."};
    if (refusals_.size() < kMostDrawsHeld)
      refusals_.emplace_back(finding, error.function + std::to_string(error.error) + error.reason);
  }

  void before_clear(Gl& gl, const ClearStep& step) override {
    if (!step.target.has_depth()) return;
    PlaneStory& plane = planes_[step.target.depth];
    if (step.clear.depth) {
      const Value& value = gl.parameters().value(GL_DEPTH_CLEAR_VALUE);
      plane = {.clear_value_call = value.numbers[0] == *step.clear.depth ? value.set_by : step.moment.call,
               .clears = plane.clears + 1};
    } else if ((step.mask & GL_DEPTH_BUFFER_BIT) != 0 && !gl.parameters().is_on(GL_DEPTH_WRITEMASK)) {
      plane.masked_clear = {step.moment.call, gl.parameters().value(GL_DEPTH_WRITEMASK).set_by};
    } else if ((step.mask & GL_COLOR_BUFFER_BIT) != 0) {
      plane.color_clear = {gl.machine().frame, step.moment.call};
    }
  }

  void after_depth_copy(Gl&, PlaneId plane) override {
    planes_[plane] = {.clears = planes_[plane].clears + 1};
  }

  DrawWatch before_draw(Gl& gl, const DrawStep& step) override {
    overview_.draws.add(step);
    report_refusals(&step);
    if (episodes_.size() >= kMostDrawsHeld) judge(gl);
    if (step.suppressed != nullptr) return {};
    Episode& episode = episodes_.emplace_back(Episode{DrawFacts(gl, step)});
    if (step.target.has_depth()) {
      PlaneStory& plane = planes_[step.target.depth];
      const PlaneInfo& info = gl.surfaces().info(step.target.depth);
      episode.plane = plane;
      episode.cleared_to = info.cleared_to;
      episode.is_undefined = !info.written;
      episode.was_cleared = info.last_whole_clear.has_value();
      if (episode.facts.depth.test && episode.facts.depth.write && !plane.first_written)
        plane.first_written = step.frame;
    }
    return {&episode.facts.statistics};
  }

  void on_frame_end(Gl& gl, FrameNumber) override { judge(gl); }

  TraceOverview finish() {
    judge_episodes();
    report_refusals(nullptr);
    for (auto& [identity, career] : careers_) {
      if (career.ever_reached) continue;
      if (career.always_culled) overview_.always_culled.insert(identity);
      if (career.always_clipped && career.clipped) {
        career.clipped->frames = career.frames;
        findings_.add(*career.clipped, std::to_string(std::get<3>(identity)));
      }
    }
    return std::move(overview_);
  }

 private:
  static bool swaps(const format::Trace& trace) {
    const CallNumber end = trace.frame_calls(FrameNumber(0)).end - 1;
    const auto block = trace.block_of(end);
    return format::is_swap((*block)[end - block->first_call()].function->id);
  }

  void report_refusals(const DrawStep* next_draw) {
    for (auto& [finding, subject] : refusals_) {
      if (next_draw != nullptr)
        std::tie(finding.moment, finding.frame, finding.draw) =
            std::tuple(next_draw->moment, next_draw->frame, next_draw->index);
      findings_.add(finding, subject);
    }
    refusals_.clear();
  }

  void judge(Gl& gl) {
    gl.finish();
    judge_episodes();
  }

  void judge_episodes() {
    if (episodes_.empty()) return;
    for (const Episode& episode : episodes_) check_clearing(episode);
    check_clear_values();
    check_near_planes();
    follow_careers();
    consider_examining();
    episodes_.clear();
  }

  void check_clearing(const Episode& episode) {
    const DrawFacts& draw = episode.facts;
    const PlaneStory& plane = episode.plane;
    const auto [passed, failed] = draw.statistics.samples;
    if (!draw.tests_depth() || passed + failed == 0) return;
    const std::string counts = fmt::format("{} of its {} samples failed", failed, passed + failed);
    const FrameNumber written = plane.first_written.value_or(draw.step.frame);
    if (plane.masked_clear && (episode.is_undefined || plane.first_written)) {
      const auto [clear, mask] = *plane.masked_clear;
      return findings_.add(finding_at(draw, "clear-masked", mask,
                                      fmt::format("The depth clear at call {} did nothing, because call {} "
                                                  "had turned the depth mask off. {} was then tested "
                                                  "against old depth, and {}.",
                                                  clear.value, mask.value, draw.name(), counts),
                                      "Call glDepthMask(GL_TRUE) before glClear."),
                           draw.step.target);
    }
    // A program that keeps its colour from frame to frame keeps its depth on purpose.
    const bool cleared_color = plane.color_clear && plane.color_clear->first == draw.step.frame;
    const bool starts_afresh =
        cleared_color || (swaps_ && (draw.step.target.framebuffer == 0 || !draw.writes_color) && failed > 0);
    if (episode.is_undefined || (written < draw.step.frame && draw.depth.write && starts_afresh)) {
      if (findings_.has("clear-masked", draw.step.target)) return;
      const std::string old = episode.is_undefined
                                  ? "depth that was never cleared, which GL leaves undefined"
                                  : fmt::format("depth left over from frame {}", written.value);
      findings_.add(
          finding_at(draw, "never-cleared", cleared_color ? plane.color_clear->second : draw.step.moment.call,
                     fmt::format("{} was tested against {}, and {}.", draw.name(), old, counts),
                     "Clear depth at the start of each frame, with GL_DEPTH_BUFFER_BIT in glClear."),
          draw.step.target);
    }
  }

  void check_clear_values() {
    struct Tally {
      const Episode* first_hopeless = nullptr;
      raster::SampleCounts samples;
    };
    std::map<std::pair<PlaneId, uint64_t>, Tally> between_clears;
    for (const Episode& episode : episodes_) {
      const DrawFacts& draw = episode.facts;
      if (!draw.tests_depth() || !episode.was_cleared) continue;
      Tally& tally = between_clears[{draw.step.target.depth, episode.plane.clears}];
      tally.samples.passed += draw.statistics.samples.passed;
      tally.samples.failed += draw.statistics.samples.failed;
      const bool prefers_smaller =
          draw.depth.func == raster::CompareFunc::Less || draw.depth.func == raster::CompareFunc::LessEqual;
      const bool is_hopeless =
          draw.prefers_larger() ? episode.cleared_to >= 1 : prefers_smaller && episode.cleared_to <= 0;
      if (is_hopeless && draw.statistics.samples.failed > 0 && tally.first_hopeless == nullptr)
        tally.first_hopeless = &episode;
    }
    for (const auto& [key, tally] : between_clears) {
      if (tally.first_hopeless == nullptr || tally.samples.passed > 0) continue;
      const DrawFacts& draw = tally.first_hopeless->facts;
      const bool larger = draw.prefers_larger();
      const CallNumber clear_call = tally.first_hopeless->plane.clear_value_call;
      findings_.add(
          finding_at(draw, "clear-value", larger || clear_call == kNeverSet ? draw.func_call : clear_call,
                     fmt::format("{} uses {} on depth cleared to {}, and no depth is {} than that: all {} "
                                 "samples since the clear failed.",
                                 draw.name(), func_name(draw.depth.func), tally.first_hopeless->cleared_to,
                                 larger ? "greater" : "less", tally.samples.failed),
                     "Clear to 1 for GL_LESS. For reversed Z, clear to 0 and use GL_GREATER; both changes "
                     "are needed."),
          draw.step.target);
    }
  }

  // Depth has collapsed when one step of it spans a thousandth of the distance to even the nearest object.
  void check_near_planes() {
    std::map<std::pair<uint32_t, double>, const DrawFacts*> nearest;
    for (const Episode& episode : episodes_) {
      const DrawFacts& draw = episode.facts;
      if (!draw.tests_depth() || !draw.projection || !draw.projection->is_perspective ||
          is_unusable(draw.step.doubt) || !std::isfinite(draw.vertices.nearest))
        continue;
      if (draw.statistics.samples == raster::SampleCounts() && draw.projection->near_distance > 0) continue;
      const DrawFacts*& known =
          nearest[{draw.step.target.framebuffer,
                   std::round(std::log10(std::max(draw.projection->near_distance, 1e-7)))}];
      if (known == nullptr || draw.vertices.nearest < known->vertices.nearest) known = &draw;
    }
    for (const auto& [key, draw] : nearest) {
      const raster::DepthFormat format = draw->format.value();
      const double near = draw->projection.value().near_distance, distance = draw->vertices.nearest;
      const double step = distance * distance / (near * std::ldexp(1, std::min(depth_bits(format), 24)));
      if (near > 0 && (near > std::min(1e-4 * distance, kSmallNear) || step < 1e-3 * distance ||
                       (format == raster::DepthFormat::Float32 && draw->prefers_larger())))
        continue;
      const std::string effect =
          near <= 0 ? "every fragment gets the same depth"
                    : fmt::format("at its distance of {:.3g}, one step of the {} depth buffer spans {:.3g}",
                                  distance, format_name(format), step);
      findings_.add(
          finding_at(*draw, "near-plane", draw->projection_call,
                     fmt::format("{} is projected with {}, so {}.", draw->name(), describe(draw->projection),
                                 effect),
                     fmt::format("Move the near plane out as far as the scene allows, such as to {:.2g}.",
                                 distance / 10)),
          draw->step.target);
    }
  }

  static bool is_clipped_by_depth(const DrawFacts& draw, bool frame_is_empty) {
    const raster::DrawStatistics& counts = draw.statistics;
    if (counts.clipped_near + counts.clipped_far == counts.primitives) return true;
    // What is behind the eye is beside the view too, which is normal unless nothing else shows.
    return frame_is_empty &&
           counts.clipped_near + counts.clipped_far + counts.outside_view == counts.primitives &&
           (draw.vertices.all_before_near || draw.vertices.all_beyond_far);
  }

  static Finding clipping_finding(const DrawFacts& draw) {
    const bool is_far = draw.statistics.clipped_far > draw.statistics.clipped_near ||
                        (draw.vertices.all_beyond_far && !draw.vertices.all_before_near);
    std::string place;
    if (draw.vertices.is_perspective) {
      place = draw.vertices.farthest > 0 ? fmt::format(" It lies {:.4g} to {:.4g} from the eye.",
                                                       draw.vertices.nearest, draw.vertices.farthest)
                                         : " It lies at or behind the eye.";
    }
    return finding_at(
        draw, "all-clipped", draw.projection_call,
        fmt::format(
            "{} never reaches the depth test: the {} plane clips all {} of its primitives, with {}.{}",
            draw.name(), is_far ? "far" : "near", draw.statistics.primitives, describe(draw.projection),
            place),
        is_far ? "Move the far plane beyond the object, or the object nearer."
               : "Move the object past the near plane; the eye looks along -Z.");
  }

  // Objects leave the view all the time. Only one that is never seen, and is much of its frame, is suspect.
  void follow_careers() {
    const auto reached = [](const Episode& episode) {
      return episode.facts.statistics.samples != raster::SampleCounts() ||
             episode.facts.statistics.stencil_failed > 0 || is_unusable(episode.facts.step.doubt);
    };
    const bool frame_is_empty = std::ranges::none_of(episodes_, reached);
    const auto is_clipped = [&](const Episode& episode) {
      return episode.facts.statistics.primitives > 0 && is_clipped_by_depth(episode.facts, frame_is_empty);
    };
    constexpr ptrdiff_t kFewDraws = 8;
    const ptrdiff_t draws = std::ssize(episodes_), clipped = std::ranges::count_if(episodes_, is_clipped);
    const bool many_are_clipped = clipped * 4 >= (draws <= kFewDraws ? draws : 3 * draws);
    for (const Episode& episode : episodes_) {
      const DrawFacts& draw = episode.facts;
      if (careers_.size() >= kMostDrawsHeld && !careers_.contains(draw.identity())) continue;
      Career& career = careers_[draw.identity()];
      ++career.frames;
      career.ever_reached |= reached(episode);
      career.always_culled &= draw.statistics.culled > 0;
      career.always_clipped &= is_clipped(episode) && many_are_clipped;
      if (career.always_clipped && !career.clipped) career.clipped = clipping_finding(draw);
      if (career.clipped) career.clipped->last_frame = draw.step.frame;
    }
  }

  // A frame is examined when it mixes states and outcomes in a way that no earlier frame did.
  void consider_examining() {
    std::set<uint32_t> kinds;
    for (const Episode& episode : episodes_) {
      const DrawFacts& draw = episode.facts;
      const raster::SampleCounts& samples = draw.statistics.samples;
      uint32_t kind = static_cast<uint32_t>(draw.depth.func);
      for (const bool trait : {draw.format.has_value(), draw.depth.test, draw.depth.write, draw.blends,
                               draw.has_offset, draw.step.target.framebuffer != 0, samples.passed > 0,
                               samples.failed > 0, draw.statistics.culled > 0}) {
        kind = kind * 2 + (trait ? 1 : 0);
      }
      kinds.insert(kind);
    }
    if (overview_.frames_to_examine.size() < kMostExaminedFrames && mixtures_.insert(kinds).second) {
      overview_.frames_to_examine.insert(episodes_.front().facts.step.frame);
    }
  }

  Findings& findings_;
  bool swaps_;
  TraceOverview overview_;
  std::deque<Episode> episodes_;
  std::vector<std::pair<Finding, std::string>> refusals_;  // waiting for the draw that they affect
  std::map<PlaneId, PlaneStory> planes_;
  std::map<DrawFacts::Identity, Career> careers_;
  std::set<std::set<uint32_t>> mixtures_;
};

}  // namespace

TraceOverview apply_trace_rules(Session& session, const RunOptions& options, Findings& findings) {
  TraceRules rules(session.trace(), findings);
  session.run(session.trace().all_calls(), rules, options);
  return rules.finish();
}

}  // namespace glfathom::replay
