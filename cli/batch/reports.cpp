#include "cli/batch/reports.h"

#include <fmt/core.h>

#include <algorithm>

#include "cli/file_guard.h"
#include "cli/printing.h"
#include "format/output_file.h"

namespace glfathom::cli {
namespace {

constexpr const char* kPageName = "/index.html";

void print_results(const TraceResults& results, uint64_t passed, const std::string& notice) {
  uint64_t inexact = 0;
  for (const TraceResult& result : results) {
    if (!result.passed()) print_line(fmt::format("FAILED {}: {}", result.path, result.message()));
    if (!result.inspect_command.empty()) print_line("       " + result.inspect_command);
    if (result.status == "updated")
      print_line(fmt::format("updated {}: {}", result.path, counted(result.frames, "frame")));
    if (result.inexact_draws > 0) {
      print_line(fmt::format("inexact {}: {} of {}, because {}", result.path, result.inexact_draws,
                             counted(result.draws, "draw"),
                             result.inexact_reasons.empty() ? "" : result.inexact_reasons.front()));
      ++inexact;
    }
  }
  fmt::print("{} passed, {} failed{}{}\n", passed, results.size() - passed,
             inexact > 0 ? fmt::format("; {} with inexact draws", inexact) : "",
             notice.empty() ? "" : "; " + notice);
}

}  // namespace

void Reports::declare(Options& options) {
  options.flag("--json", json_, "Print JSON");
  options.text({"--junit", "FILE", "Also write JUnit XML"}, junit_path_);
  options.text({"--html", "DIR", "Also write DIR/index.html, one page with the images in it"}, html_folder_);
}

void Reports::prepare(FileGuard& files) const {
  const std::string page = html_folder_.empty() ? "" : html_folder_ + kPageName;
  files.will_write_with_folder("--junit", junit_path_);
  files.will_write_with_folder("--html", page);
  // As after `--junit *.glft`, where the option takes the first trace.
  if (has_extension(junit_path_, ".glft") || has_extension(junit_path_, ".baseline"))
    throw UsageError("--junit writes XML, so its name cannot be " + junit_path_);
}

int Reports::write(const TraceResults& results, const std::optional<Shard>& shard) const {
  const auto passed = static_cast<uint64_t>(std::ranges::count_if(results, &TraceResult::passed));
  const std::string notice = implied_shard_notice(shard);
  // The files come first, because a reader that closes the output, as `head` does, ends this process.
  if (!junit_path_.empty()) format::write_file(junit_path_, junit_report(results, notice));
  if (!html_folder_.empty()) format::write_file(html_folder_ + kPageName, html_report(results, notice));
  if (json_) {
    Json traces = Json::array();
    for (const TraceResult& result : results) traces.push(json_of(result));
    Json report = Json::object({{"passed", passed}, {"failed", results.size() - passed}, {"traces", traces}});
    if (shard) {
      Json part = Json::object({{"index", shard->index + 1}, {"count", shard->count}});
      if (!notice.empty()) part.set("notice", notice);
      report.set("shard", part);
    }
    report.print();
  } else {
    print_results(results, passed, notice);
  }
  return passed == results.size() ? kExitFine : kExitFinding;
}

}  // namespace glfathom::cli
