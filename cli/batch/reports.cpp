#include "cli/batch/reports.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>

#include "cli/replay_arguments.h"

namespace glfathom::cli {
namespace {

void print_results(const TraceResults& results, uint64_t passed) {
  uint64_t inexact = 0;
  for (const TraceResult& result : results) {
    if (!result.passed()) print_line(fmt::format("FAILED {}: {}", result.path, result.message()));
    if (!result.inspect_command().empty()) print_line("       " + result.inspect_command());
    if (result.status == "updated")
      print_line(fmt::format("updated {}: {}", result.path, counted(result.frames, "frame")));
    if (result.inexact_draws > 0) {
      print_line(fmt::format("inexact {}: {} of {}, because {}", result.path, result.inexact_draws,
                             counted(result.draws, "draw"),
                             result.inexact_reasons.empty() ? "" : result.inexact_reasons.front()));
      ++inexact;
    }
  }
  fmt::print("{} passed, {} failed{}\n", passed, results.size() - passed,
             inexact > 0 ? fmt::format("; {} with inexact draws", inexact) : "");
}

void require_writable_folder(const std::filesystem::path& folder) {
  std::error_code error;
  if (!folder.empty()) std::filesystem::create_directories(folder, error);
  if (!error && access(folder.empty() ? "." : folder.c_str(), W_OK) != 0)
    error = {errno, std::generic_category()};
  if (error)
    throw UsageError(fmt::format("cannot write a report in {}: {}", folder.empty() ? "." : folder.string(),
                                 error.message()));
}

}  // namespace

void Reports::declare(Options& options) {
  options.flag("--json", json_, "Print JSON");
  options.text({"--junit", "FILE", "Also write JUnit XML"}, junit_path_);
  options.text({"--html", "DIR", "Also write DIR/index.html, one page with the images in it"}, html_folder_);
}

void Reports::prepare(const std::vector<std::string>& inputs) const {
  for (const std::string& input : inputs) refuse_same_file(input, junit_path_);
  if (!junit_path_.empty()) require_writable_folder(std::filesystem::path(junit_path_).parent_path());
  if (!html_folder_.empty()) require_writable_folder(html_folder_);
}

int Reports::write(const TraceResults& results, const std::optional<Shard>& shard) const {
  const auto passed = static_cast<uint64_t>(std::ranges::count_if(results, &TraceResult::passed));
  if (json_) {
    Json traces = Json::array();
    for (const TraceResult& result : results) traces.push(json_of(result));
    Json report = Json::object({{"passed", passed}, {"failed", results.size() - passed}, {"traces", traces}});
    if (shard) report.set("shard", Json::object({{"index", shard->index + 1}, {"count", shard->count}}));
    report.print();
  } else {
    print_results(results, passed);
  }
  if (!junit_path_.empty()) replay::write_file(junit_path_, junit_report(results));
  if (!html_folder_.empty()) replay::write_file(html_folder_ + "/index.html", html_report(results));
  return passed == results.size() ? kExitFine : kExitFinding;
}

}  // namespace glfathom::cli
