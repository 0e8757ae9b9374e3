#include "replay/analysis/errors.h"

#include <fmt/core.h>

#include <map>

#include "cli/commands.h"
#include "cli/driver.h"
#include "cli/printing.h"
#include "format/registry/enums.h"

namespace glfathom::cli {
namespace {

// The driver says which calls fail. Where the model agrees, its reason is the more helpful.
replay::ErrorReport merge(const format::Trace& trace, const replay::DriverResult& driver,
                          const replay::ErrorReport& model) {
  std::multimap<replay::CallNumber, const replay::ErrorRecord*> modelled;
  for (const replay::ErrorRecord& record : model.errors) {
    if (!record.from_driver) modelled.emplace(record.error.call, &record);
  }
  replay::ErrorReport report{{}, driver.errors.size()};
  for (const replay::DriverCallError& error : driver.errors) {
    const auto known = modelled.lower_bound(error.call);
    if (known != modelled.end() && known->first == error.call && known->second->error.error == error.error) {
      report.errors.push_back(*known->second);
    } else {
      const std::string reason =
          error.message.empty() ? "the driver refused the call" : "the driver says: " + error.message;
      report.errors.push_back(
          {{error.call, error.function, error.error, reason}, trace.frame_of(error.call), {}, {}, true});
    }
  }
  return report;
}

void print_json(const replay::ErrorReport& report) {
  Json errors = Json::array();
  for (const replay::ErrorRecord& record : report.errors) {
    const replay::GlError& error = record.error;
    errors.push(Json::object({{"call", error.call.value},
                              {"function", error.function},
                              {"error", format::enum_name(error.error)},
                              {"reason", error.reason},
                              {"frame", record.frame.value},
                              {"read_by", json_of(record.read_by)},
                              {"hidden_by", json_of(record.hidden_by)},
                              {"source", record.from_driver ? "driver" : "model"}}));
  }
  Json::object({{"count", report.count}, {"errors", errors}}).print();
}

void print_text(const replay::ErrorReport& report) {
  constexpr uint64_t kMostRepeats = 5;
  std::map<std::string, uint64_t> repeats;
  for (const replay::ErrorRecord& record : report.errors) {
    const std::string text = fmt::format("{}: {}: {}", record.error.function,
                                         format::enum_name(record.error.error), record.error.reason);
    if (++repeats[text] > kMostRepeats) continue;
    std::string fate;
    if (record.hidden_by)
      fate = fmt::format(" The error flag already held the error of call {}.", record.hidden_by->value);
    if (record.read_by && !record.from_driver)
      fate = fmt::format(" glGetError read it at call {}.", record.read_by->value);
    print_line(fmt::format("{} (frame {}) {}.{}", record.error.call.value, record.frame.value, text, fate));
  }
  for (const auto& [text, count] : repeats) {
    if (count > kMostRepeats) print_line(fmt::format("and {} more of {}.", count - kMostRepeats, text));
  }
  print_line(report.count == 0 ? "No GL errors." : counted(report.count, "GL error") + ".");
}

class ErrorsCommand : public Command {
 public:
  Help help() const override {
    return {"errors",
            "List GL errors, each at the call that raised it",
            {"glfathom errors game.glft", "glfathom errors game.glft --driver"}};
  }

  void declare(Options& options) override {
    arguments_.declare(options);
    driver_.declare(
        options,
        "Ask the installed driver about each call, which also covers functions that are not modelled");
  }

  int run() override {
    replay::Session& session = arguments_.open();
    replay::ErrorReport report = find_errors(session);
    if (driver_.is_given())
      report = merge(session.trace(), driver_.run(arguments_, {.collect_errors = true}), report);
    arguments_.done();
    arguments_.json() ? print_json(report) : print_text(report);
    return report.count == 0 ? kExitFine : kExitFinding;
  }

 private:
  ReplayArguments arguments_;
  DriverArguments driver_;
};

}  // namespace

std::unique_ptr<Command> make_errors_command() { return std::make_unique<ErrorsCommand>(); }

}  // namespace glfathom::cli
