#include <fmt/core.h>
#include <sched.h>

#include <algorithm>
#include <filesystem>

#include "cli/batch/comparison_arguments.h"
#include "cli/batch/process_pool.h"
#include "cli/batch/reports.h"
#include "cli/commands.h"
#include "cli/driver.h"
#include "cli/file_guard.h"
#include "cli/printing.h"
#include "cli/progress.h"
#include "cli/sibling_traces.h"

namespace glfathom::cli {
namespace {

uint64_t processor_count() {
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
}

class CheckCommand : public Command {
 public:
  Help help() const override {
    return {"check",
            "Compare traces with their baselines, and name the first draw that changed",
            {"glfathom check traces --update", "glfathom check traces --junit report.xml --html report",
             "glfathom check traces --driver --shard 2/4 --json > shard-2.json"}};
  }

  void declare(Options& options) override {
    options.texts({"PATH", "", "Traces, and folders to search for them", true}, paths_);
    options.flag("--update", update_, "Write the baselines");
    driver_.declare(
        options,
        "Check the installed driver's colour and depth, and its depth against the software pipeline's");
    options.text({"--baselines", "DIR", "Keep baselines here, and not beside the traces"}, baselines_);
    comparison_.declare(options);
    reports_.declare(options);
    options.number({"--jobs", "N", "Traces to check at once; the default is one for each processor"}, jobs_);
    options.text({"--shard", "I/N",
                  "Check only this part, from 1 to N; the default comes from GitLab's or Slurm's variables"},
                 shard_);
    options.text({"--time-limit,--timeout", "SECONDS", "For each trace; the default is 600"}, time_limit_);
    options.number({"--memory-limit", "MIB", "For each trace; the default is 8192"}, memory_limit_);
  }

  int run() override {
    replay::CheckOptions options = comparison_.options();
    options.on_driver = driver_.is_given();
    options.device = driver_.device();
    const bool has_color = comparison_.rendering() == replay::Rendering::Color;
    if (has_color && options.on_driver)
      throw UsageError("--color is for software colour, and --driver checks the driver's; give one of them");
    const PoolLimits limits{jobs_.value_or(processor_count()), parse_amount("--time-limit", time_limit_, 1e7),
                            std::min(memory_mib(), uint64_t{1} << 40) << 20};
    if (limits.jobs == 0 || limits.seconds == 0 || limits.memory_bytes == 0)
      throw UsageError("--jobs, --time-limit and --memory-limit must be more than 0");
    const std::optional<Shard> shard = find_shard(shard_);
    std::vector<SelectedTrace> traces = select_traces(paths_, baselines_,
                                                      options.on_driver ? ".driver"
                                                      : has_color       ? ".color"
                                                                        : "");
    guard_files(traces);
    if (traces.empty())
      return reports_.write(
          {{.path = paths_.front(), .reason = "no .glft file was found, so nothing was checked"}},
          std::nullopt);
    if (shard) {
      const size_t all = traces.size();
      traces = take_shard(std::move(traces), *shard);
      if (shard->count > 1)
        print_message(fmt::format("shard {} of {} has {} of the {}", shard->index + 1, shard->count,
                                  traces.size(), counted(all, "trace")));
    }

    const int threads = static_cast<int>(
        std::max<uint64_t>(processor_count() / std::clamp<uint64_t>(traces.size(), 1, limits.jobs), 1));
    TraceResults results(traces.size());
    Progress progress;
    size_t done = 0;
    run_in_processes(
        traces.size(), limits,
        [&](size_t index) { return json_of(check_one(traces[index], options, threads)).text(); },
        [&](size_t index, const TaskOutcome& outcome) {
          results[index] = outcome.failure.empty()
                               ? result_from(Json::parse(outcome.output))
                               : TraceResult{.path = traces[index].path, .reason = outcome.failure};
          ++done;
          progress.show(fmt::format("checked {} of {}", done, traces.size()), done, traces.size());
        });
    progress.clear();
    return reports_.write(results, shard);
  }

 private:
  uint64_t memory_mib() const { return memory_limit_.value_or(8192); }

  void guard_files(const std::vector<SelectedTrace>& traces) const {
    std::vector<std::string> inputs;
    for (const SelectedTrace& trace : traces) {
      inputs.push_back(trace.path);
      if (!update_) inputs.push_back(trace.baseline);
    }
    FileGuard files(inputs);
    for (const SelectedTrace& trace : traces) {
      if (update_) files.claim("the update of " + trace.path, trace.baseline);
    }
    reports_.prepare(files);
  }

  TraceResult check_one(const SelectedTrace& selected, const replay::CheckOptions& options,
                        int threads) const {
    try {
      const auto trace = std::make_shared<const format::Trace>(selected.path);
      if (!trace->complete()) return {.path = selected.path, .reason = trace->notice()};
      warn_if_no_draws(*trace);
      replay::Session session(trace, threads, nullptr, comparison_.rendering());
      if (update_) make_folder(std::filesystem::path(selected.baseline).parent_path());
      const replay::Verdict verdict = update_ ? write_baseline(session, selected.baseline, options)
                                              : check_against_baseline(session, selected.baseline, options);
      for (const std::string& notice : verdict.driver_notices) print_message(selected.path + ": " + notice);
      return result_of(selected.path, verdict, update_);
    } catch (const std::bad_alloc&) {
      return {.path = selected.path,
              .reason = fmt::format("it exceeded the memory limit of {} MiB", memory_mib())};
    } catch (const std::exception& error) {
      return {.path = selected.path, .reason = error.what()};
    }
  }

  std::vector<std::string> paths_;
  std::string baselines_, shard_, time_limit_ = "600";
  std::optional<uint64_t> jobs_, memory_limit_;
  bool update_ = false;
  DriverArguments driver_;
  ComparisonArguments comparison_;
  Reports reports_;
};

}  // namespace

std::unique_ptr<Command> make_check_command() { return std::make_unique<CheckCommand>(); }

}  // namespace glfathom::cli
