#include <fmt/core.h>

#include "cli/batch/comparison_arguments.h"
#include "cli/batch/trace_result.h"
#include "cli/commands.h"
#include "cli/file_guard.h"
#include "cli/printing.h"
#include "cli/replay_arguments.h"
#include "format/call_text.h"
#include "format/output_file.h"
#include "replay/regression/difference_sheet.h"

namespace glfathom::cli {
namespace {

Json difference_json(const replay::Difference& difference) {
  Json state = Json::array();
  for (const replay::SettingChange& change : difference.settings) {
    state.push(Json::object({{"name", change.name},
                             {"a", change.expected},
                             {"b", change.actual},
                             {"set_by_a", json_of(change.expected_set_by)},
                             {"set_by_b", json_of(change.actual_set_by)}}));
  }
  return Json::object({{"frame", difference.frame.value},
                       {"draw", json_of(difference.draw)},
                       {"reason", difference.reason},
                       {"draw_a", json_of(difference.expected_draw)},
                       {"call", json_of(difference.call)},
                       {"cause_call", json_of(difference.cause_call)},
                       {"exact", difference.is_exact},
                       {"state", state}});
}

class DiffCommand : public Command {
 public:
  Help help() const override {
    return {"diff",
            "Find the first draw at which two traces differ, and why",
            {"glfathom diff before.glft after.glft --image difference.png"}};
  }

  void declare(Options& options) override {
    options.text({"A", "", "The expected trace", true}, expected_path_);
    options.text(
        {"B", "", "The trace to compare with it; frames, draws and calls in the report are this one's", true},
        actual_path_);
    options.text({"--image", "OUT.png", "Save both images and their difference"}, image_path_);
    comparison_.declare(options);
    options.flag("--json", json_, "Print JSON");
  }

  int run() override {
    FileGuard({expected_path_, actual_path_}).will_write("--image", image_path_, {".png"});
    const replay::CheckOptions options = comparison_.options();
    if (options.tolerances.color > 0 && comparison_.rendering() != replay::Rendering::Color)
      throw UsageError("--color-tolerance needs --color");
    replay::Session expected(open_trace(expected_path_), 0, nullptr, comparison_.rendering()),
        actual(open_trace(actual_path_), 0, nullptr, comparison_.rendering());
    Progress progress;
    actual.options().on_progress = [&](replay::CallNumber call) {
      progress.show("comparing", call.value, actual.trace().call_count());
    };
    const replay::Verdict verdict = diff_traces(expected, actual, options);
    progress.clear();

    const std::optional<replay::Difference>& difference = verdict.difference;
    if (!image_path_.empty() && difference && difference->pictures) {
      format::write_file(image_path_, encode_png(difference_sheet(*difference->pictures)));
    } else if (!image_path_.empty()) {
      print_message("there is no difference to show, so " + image_path_ + " was not written");
    }
    if (json_) {
      Json report = Json::object({{"same", !difference},
                                  {"first", difference ? difference_json(*difference) : Json()},
                                  {"frames", verdict.frames},
                                  {"added_draws", verdict.added_draws},
                                  {"removed_draws", verdict.removed_draws}});
      add_inexact_draws(report, verdict.draws);
      report.print();
    } else {
      print_verdict(verdict, actual.trace());
    }
    return difference ? kExitFinding : kExitFine;
  }

 private:
  void print_verdict(const replay::Verdict& verdict, const format::Trace& trace) const {
    print_inexact_draws(verdict.draws);
    if (!verdict.difference)
      return print_line(fmt::format("The same in {} and {}.", counted(verdict.frames, "frame"),
                                    counted(verdict.draws.draws, "draw")));
    const TraceResult result = result_of(actual_path_, verdict, false);
    print_line("They differ at " + result.message() + '.');
    if (const std::optional<replay::CallNumber> cause = verdict.difference->cause_call) {
      trace.for_each_call({*cause, *cause + 1}, [](const format::Call& call) {
        print_line(fmt::format("  Cause: {} {}", call.number.value, format::call_text(call)));
      });
    }
    print_line("  See:   " + result.inspect_command);
  }

  std::string expected_path_, actual_path_, image_path_;
  ComparisonArguments comparison_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> make_diff_command() { return std::make_unique<DiffCommand>(); }

}  // namespace glfathom::cli
