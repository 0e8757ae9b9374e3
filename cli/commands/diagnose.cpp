#include "replay/diagnosis/diagnose.h"

#include <fmt/core.h>

#include "cli/commands.h"
#include "cli/printing.h"
#include "cli/replay_arguments.h"
#include "format/call_text.h"

namespace glfathom::cli {
namespace {

void print_json(const replay::Diagnosis& diagnosis) {
  Json findings = Json::array();
  for (const replay::Finding& finding : diagnosis.findings) {
    findings.push(Json::object(
        {{"id", finding.id},
         {"call", finding.moment.call.value},
         {"cause_call", finding.cause_call.value},
         {"message", finding.message},
         {"fix", finding.fix},
         {"frame", finding.frame.value},
         {"draw", finding.draw ? Json(*finding.draw) : Json()},
         {"pixel",
          finding.pixel ? Json::array().push(finding.pixel->first).push(finding.pixel->second) : Json()},
         {"frames", finding.frames},
         {"last_frame", finding.last_frame.value}}));
  }
  Json report = Json::object({{"findings", findings}, {"frames_examined", diagnosis.frames_examined}});
  add_inexact_draws(report, diagnosis.draws);
  report.print();
}

void print_text(const replay::Diagnosis& diagnosis, const format::Trace& trace) {
  for (const replay::Finding& finding : diagnosis.findings) {
    print_line(finding.id + (finding.frames > 1 ? fmt::format(", seen in {} frames up to frame {}",
                                                              finding.frames, finding.last_frame.value)
                                                : ""));
    print_line("  " + finding.message);
    trace.for_each_call({finding.cause_call, finding.cause_call + 1}, [](const format::Call& call) {
      print_line(fmt::format("  Cause: {} {}", call.number.value, format::call_text(call)));
    });
    print_line("  Fix:   " + finding.fix);
    if (finding.draw) {
      const std::string position = fmt::format("{} --frame {} --draw {}", shell_path(trace.path()),
                                               finding.frame.value, *finding.draw);
      print_line(finding.pixel ? fmt::format("  See:   glfathom history {} --pixel {},{}", position,
                                             finding.pixel->first, finding.pixel->second)
                               : "  See:   glfathom depth-test " + position);
    }
    print_line("");
  }
  print_inexact_draws(diagnosis.draws);
  print_line(
      fmt::format("{} in {}, with {} examined pixel by pixel.",
                  diagnosis.findings.empty() ? "No findings" : counted(diagnosis.findings.size(), "finding"),
                  counted(diagnosis.draws.draws, "draw"), counted(diagnosis.frames_examined, "frame")));
}

class DiagnoseCommand : public Command {
 public:
  Help help() const override {
    return {"diagnose", "Find likely depth bugs, with cause and fix", {"glfathom diagnose game.glft"}};
  }

  void declare(Options& options) override { arguments_.declare(options); }

  int run() override {
    replay::Session& session = arguments_.open();
    const replay::Diagnosis diagnosis = diagnose(session);
    arguments_.done();
    arguments_.json() ? print_json(diagnosis) : print_text(diagnosis, session.trace());
    return diagnosis.findings.empty() ? kExitFine : kExitFinding;
  }

 private:
  ReplayArguments arguments_;
};

}  // namespace

std::unique_ptr<Command> make_diagnose_command() { return std::make_unique<DiagnoseCommand>(); }

}  // namespace glfathom::cli
