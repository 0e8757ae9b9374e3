// The reports of a batch: terminal, JSON, JUnit XML and HTML. They hold no times, so that equal runs
// give equal reports.
#pragma once

#include <optional>
#include <string>

#include "cli/batch/selection.h"
#include "cli/batch/trace_result.h"
#include "cli/command.h"
#include "cli/file_guard.h"

namespace glfathom::cli {

class Reports {
 public:
  void declare(Options& options);
  void prepare(FileGuard& files) const;  // fails now for a report that could not be written later
  int write(const TraceResults& results, const std::optional<Shard>& shard) const;  // returns the exit status

 private:
  std::string junit_path_, html_folder_;
  bool json_ = false;
};

// `notice` concerns the whole run, and may be empty.
std::string junit_report(const TraceResults& results, const std::string& notice);
std::string html_report(const TraceResults& results, const std::string& notice);

}  // namespace glfathom::cli
