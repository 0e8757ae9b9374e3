#include "replay/calls/image_verdict.h"

#include <fmt/core.h>

#include <algorithm>

#include "replay/engine.h"

namespace glfathom::replay {
namespace {

using Difference = Agreement::Difference;

// Returns how many of the differing pixels lie in the part that the window has just gained.
uint64_t leave_out_growth(Gl& gl, PlaneId plane, Agreement& agreement) {
  const std::optional<Growth> growth = gl.surfaces().info(plane).growth;
  if (!growth) return 0;
  const uint64_t count = agreement.leave_out([&](const Difference& pixel) {
    return pixel.at.x >= growth->old_width || pixel.at.y >= growth->old_height;
  });
  if (count > 0 && gl.options().found != nullptr)
    gl.options().found->add({.doubt = growth->doubt, .image = gl.contents_of(plane)});
  return count;
}

// The model takes what was never written as 0.
uint64_t leave_out_uncleared(const PlaneInfo& info, Agreement& agreement) {
  if (!info.cleared_parts) return 0;
  return agreement.leave_out([&](const Difference& pixel) {
    return pixel.model == 0 && std::ranges::none_of(*info.cleared_parts, [&](const ClearedPart& part) {
             return part.contains(pixel.at);
           });
  });
}

}  // namespace

Answer verdict_on_image(Gl& gl, std::string subject, PlaneId plane, Agreement agreement,
                        const DepthReader& read_depth) {
  using enum Answer::Verdict;
  const PlaneInfo& info = gl.surfaces().info(plane);
  // What rests on an assumption may agree, which bears the assumption out, but it cannot disagree.
  if (info.doubt && !info.doubts_only_growth() && (is_unusable(info.doubt) || !agreement.holds()))
    return {gl.call(), std::move(subject), Skipped, "inexact: " + describe(info.doubt)};
  if (!info.written) return {gl.call(), std::move(subject), OutOfScope};
  const auto answer = [&](Answer::Verdict verdict, std::string detail) {
    return Answer{gl.call(), subject, verdict, std::move(detail), agreement.drawn(), agreement.differing()};
  };
  if (agreement.holds()) return answer(Agreed, agreement.describe());

  const uint64_t grown = leave_out_growth(gl, plane, agreement);
  const uint64_t undefined = grown + leave_out_uncleared(info, agreement);
  if (agreement.holds()) {
    return answer(Undefined,
                  fmt::format("{} pixels are not compared, because {}; the rest agree", undefined,
                              grown > 0 ? describe(info.growth->doubt) : "nothing has cleared them"));
  }
  if (info.order) return answer(Skipped, agreement.describe() + ", and " + describe(info.order));
  RoundingTrials* trials = gl.engine().rounding_trials.get();
  if (read_depth && trials != nullptr && trials->explain(gl, plane, agreement, read_depth))
    return answer(DiffersByRounding, agreement.describe());
  return answer(Disagreed, agreement.describe());
}

}  // namespace glfathom::replay
