#include <fmt/core.h>
#include <regex.h>

#include <algorithm>
#include <utility>

#include "cli/commands.h"
#include "cli/input.h"
#include "cli/json.h"
#include "format/call_text.h"
#include "replay/position.h"

namespace glfathom::cli {
namespace {

class Pattern {
 public:
  explicit Pattern(const std::string& text) {
    if (const int error = regcomp(&compiled_, text.c_str(), REG_EXTENDED | REG_NOSUB); error != 0) {
      std::string cause(regerror(error, &compiled_, nullptr, 0), '\0');
      regerror(error, &compiled_, cause.data(), cause.size());
      throw UsageError(fmt::format("--grep '{}' is not a regular expression: {}", text, cause.c_str()));
    }
  }
  Pattern(const Pattern&) = delete;
  Pattern& operator=(const Pattern&) = delete;
  ~Pattern() { regfree(&compiled_); }

  bool matches(const char* text) const { return regexec(&compiled_, text, 0, nullptr, 0) == 0; }

 private:
  regex_t compiled_{};
};

class DumpCommand : public Command {
 public:
  Help help() const override {
    return {
        "dump",
        "Print the calls, one a line",
        {"glfathom dump gears.glft --frame 1", "glfathom dump gears.glft --grep 'glDepth|GL_DEPTH_TEST'"}};
  }

  void declare(Options& options) override {
    declare_trace(options, path_);
    options.number({"--frame", "F", "Only this frame"}, frame_);
    options.text({"--calls", "A-B", "Only these calls"}, calls_);
    options.text({"--grep", "RE", "Only calls whose name or text matches this extended regular expression"},
                 grep_);
    options.flag("--json", json_, "Print JSON");
  }

  int run() override {
    const Pattern pattern(grep_);
    const auto trace = open_trace(path_);
    const format::CallRange range = selection(*trace);
    const char* separator = "";
    if (json_) fmt::print("{{\"calls\": [");
    trace->for_each_call(range, [&](const format::Call& call) {
      const std::string text = format::call_text(call);
      if (!grep_.empty() && !pattern.matches(call.function->name) && !pattern.matches(text.c_str())) return;
      if (json_) {
        fmt::print("{}\n{{\"call\": {}, \"function\": {}, \"thread\": {}, \"context\": {}, \"text\": {}}}",
                   std::exchange(separator, ","), call.number.value, json_string(call.function->name),
                   call.thread, call.context, json_string(text));
      } else {
        fmt::print("{} {}\n", call.number.value, text);
      }
    });
    if (json_) fmt::print("\n]}}\n");
    return kExitFine;
  }

 private:
  format::CallRange selection(const format::Trace& trace) const {
    format::CallRange range =
        frame_ ? replay::checked_frame(trace, format::FrameNumber(*frame_)) : trace.all_calls();
    if (!calls_.empty()) {
      const InclusiveRange calls = parse_range("--calls", calls_);
      range.begin = std::max(range.begin, replay::checked_call(trace, format::CallNumber(calls.first)));
      range.end = std::min(range.end - 1, format::CallNumber(calls.last)) + 1;
    }
    return range;
  }

  std::string path_, calls_, grep_;
  std::optional<uint64_t> frame_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> make_dump_command() { return std::make_unique<DumpCommand>(); }

}  // namespace glfathom::cli
