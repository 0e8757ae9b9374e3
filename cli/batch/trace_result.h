// The outcome of checking one trace, in the form that travels between processes and machines.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/json.h"
#include "replay/regression/check.h"

namespace glfathom::cli {

struct TraceResult {
  std::string path;
  std::string status = "error";  // passed, updated, differs, or error when there is no verdict
  std::string reason;
  std::optional<uint64_t> frame, draw, call, cause_call;
  uint64_t frames = 0, draws = 0, inexact_draws = 0;
  std::vector<std::string> inexact_reasons;
  std::string expected_png, actual_png, difference_png;  // in base 64
  std::string inspect_command;                           // empty when there is no place to look
  std::string before_draw_png, after_draw_png;

  bool has_pictures() const { return !actual_png.empty() || !after_draw_png.empty(); }
  bool passed() const { return status == "passed" || status == "updated"; }
  std::string message() const;  // "frame 2, call 40: draw 1 ..."
};

using TraceResults = std::vector<TraceResult>;

TraceResult result_of(const std::string& path, const replay::Verdict& verdict, bool updated);
std::string describe_unpaired(const replay::Verdict& verdict);  // "6 draws were added", or empty
Json json_of(const TraceResult& result);
TraceResult result_from(const Json& object);

}  // namespace glfathom::cli
