#include "cli/batch/trace_result.h"

#include <fmt/core.h>

#include "cli/printing.h"
#include "cli/replay_arguments.h"
#include "replay/image/base64.h"
#include "replay/image/pictures.h"

namespace glfathom::cli {

std::string TraceResult::message() const {
  if (!frame) return reason;
  return fmt::format("frame {}{}: {}", *frame, call ? fmt::format(", call {}", *call) : "", reason);
}

std::string describe_unpaired(const replay::Verdict& verdict) {
  const auto part = [](uint64_t count, const char* verb) {
    return fmt::format("{} {} {}", counted(count, "draw"), count == 1 ? "was" : "were", verb);
  };
  if (verdict.added_draws == 0)
    return verdict.removed_draws == 0 ? "" : part(verdict.removed_draws, "removed");
  return part(verdict.added_draws, "added") +
         (verdict.removed_draws == 0 ? "" : " and " + part(verdict.removed_draws, "removed"));
}

TraceResult result_of(const std::string& path, const replay::Verdict& verdict, bool updated) {
  TraceResult result{path, verdict.difference ? "differs" : updated ? "updated" : "passed"};
  result.frames = verdict.frames;
  result.draws = verdict.draws.draws;
  result.inexact_draws = verdict.draws.inexact;
  for (const auto& [reason, where] : verdict.draws.reasons) result.inexact_reasons.push_back(reason);
  if (!verdict.difference) return result;

  const replay::Difference& difference = *verdict.difference;
  result.reason = difference.reason;
  if (difference.draw && difference.expected_draw && !describe_unpaired(verdict).empty())
    result.reason += ". Up to there, " + describe_unpaired(verdict);
  result.frame = difference.frame.value;
  result.draw = difference.draw;
  result.inspect_command =
      fmt::format("glfathom inspect {} --frame {}{}", shell_path(path), difference.frame.value,
                  difference.draw ? fmt::format(" --draw {}", *difference.draw) : "");
  if (difference.call) result.call = difference.call->value;
  if (difference.cause_call) result.cause_call = difference.cause_call->value;
  if (!difference.pictures) return result;
  const auto encode = [](const replay::ColorImage& image) {
    return image.empty() ? "" : replay::encode_base64(encode_png(fit_within(image, 512)));
  };
  if (!difference.pictures->actual.empty() && !difference.pictures->expected.empty()) {
    result.expected_png = encode(difference.pictures->expected);
    result.actual_png = encode(difference.pictures->actual);
    result.difference_png = encode(difference.pictures->difference);
  }
  result.before_draw_png = encode(difference.pictures->before_draw);
  result.after_draw_png = encode(difference.pictures->after_draw);
  return result;
}

Json json_of(const TraceResult& result) {
  Json reasons = Json::array();
  for (const std::string& reason : result.inexact_reasons) reasons.push(reason);
  Json object = Json::object({{"path", result.path},
                              {"passed", result.passed()},
                              {"status", result.status},
                              {"reason", result.reason},
                              {"frame", json_of(result.frame)},
                              {"draw", json_of(result.draw)},
                              {"call", json_of(result.call)},
                              {"cause_call", json_of(result.cause_call)},
                              {"inspect", result.inspect_command},
                              {"frames", result.frames},
                              {"draws", result.draws},
                              {"inexact_draws", result.inexact_draws},
                              {"inexact_reasons", reasons}});
  Json images = Json::object({});
  for (const auto& [name, png] : {std::pair{"expected", &result.expected_png},
                                  {"actual", &result.actual_png},
                                  {"difference", &result.difference_png},
                                  {"before_draw", &result.before_draw_png},
                                  {"after_draw", &result.after_draw_png}})
    if (!png->empty()) images.set(name, *png);
  if (result.has_pictures()) object.set("images", images);
  return object;
}

TraceResult result_from(const Json& object) {
  // Pictures go into a page as they are, so nothing but base 64 may get through.
  const auto picture = [images = object["images"]](const char* name) {
    return replay::encode_base64(replay::decode_base64(images[name].as_text()));
  };
  TraceResult result{object["path"].as_text(),
                     object["status"].as_text(),
                     object["reason"].as_text(),
                     object["frame"].as_number(),
                     object["draw"].as_number(),
                     object["call"].as_number(),
                     object["cause_call"].as_number(),
                     object["frames"].as_number().value_or(0),
                     object["draws"].as_number().value_or(0),
                     object["inexact_draws"].as_number().value_or(0),
                     {},
                     picture("expected"),
                     picture("actual"),
                     picture("difference"),
                     object["inspect"].as_text(),
                     picture("before_draw"),
                     picture("after_draw")};
  for (const Json& reason : object["inexact_reasons"].elements())
    result.inexact_reasons.push_back(reason.as_text());
  return result;
}

}  // namespace glfathom::cli
