#include <fmt/core.h>

#include "cli/commands.h"
#include "cli/input.h"
#include "cli/printing.h"
#include "cli/replay_arguments.h"
#include "replay/analysis/summary.h"

namespace glfathom::cli {
namespace {

uint64_t unsized_count(const replay::TraceSummary& summary) {
  uint64_t count = 0;
  for (const auto& [function, pointers] : summary.unsized_pointers) count += pointers;
  return count;
}

void print_json(const format::Trace& trace, const replay::TraceSummary& summary) {
  Json command = Json::array(), contexts = Json::array(), drawables = Json::array(),
       omissions = Json::array(), unreturned = Json::array();
  Json unsized = Json::object();
  for (const std::string& word : trace.header().command) command.push(word);
  for (const auto& context : summary.contexts) {
    contexts.push(Json::object({{"id", context->id},
                                {"share_group", context->share_group},
                                {"api", replay::describe(*context)},
                                {"vendor", context->vendor},
                                {"renderer", context->renderer},
                                {"version", context->version}}));
  }
  for (const auto& [id, drawable] : summary.drawables) {
    drawables.push(Json::object({{"id", id},
                                 {"width", drawable.width},
                                 {"height", drawable.height},
                                 {"samples", drawable.samples},
                                 {"depth_bits", drawable.depth_bits},
                                 {"stencil_bits", drawable.stencil_bits}}));
  }
  for (const std::string& text : summary.omissions) omissions.push(text);
  for (const auto& [call, function] : summary.unreturned_calls)
    unreturned.push(Json::object({{"call", call.value}, {"function", function}}));
  for (const auto& [function, count] : summary.unsized_pointers) unsized.set(function, count);
  Json::object({{"calls", trace.call_count()},
                {"frames", trace.frame_count()},
                {"complete", trace.complete()},
                {"unfinished_frame", trace.has_unfinished_frame()},
                {"bytes", trace.file_size()},
                {"command", command},
                {"source", trace.header().source},
                {"ending", replay::describe(trace.ending())},
                {"threads", summary.threads},
                {"contexts", contexts},
                {"drawables", drawables},
                {"snapshots", summary.snapshots},
                {"unsized_pointers", unsized_count(summary)},
                {"unsized_functions", unsized},
                {"omissions", omissions},
                {"unreturned_calls", unreturned}})
      .print();
}

void print_text(const format::Trace& trace, const replay::TraceSummary& summary) {
  const auto row = [](const std::string& label, const std::string& text) {
    print_line(fmt::format("{:<18}{}", label, text));
  };
  std::string command;
  for (const std::string& word : trace.header().command) command += (command.empty() ? "" : " ") + word;
  const format::CallRange tail = trace.frame_calls(format::FrameNumber(trace.frame_count()));
  if (!command.empty()) row("Program", command);
  row("Source", trace.header().source);
  row("Calls", fmt::format("{}, on {}", trace.call_count(), counted(summary.threads, "thread")));
  row("Frames",
      fmt::format(
          "{}{}", trace.frame_count(),
          tail.begin == tail.end ? "" : ", and " + counted(tail.end - tail.begin, "call") + " after them"));
  row("File", fmt::format("{} bytes, {}", trace.file_size(), trace.complete() ? "complete" : "cut off"));
  row("Ending", replay::describe(trace.ending()));
  for (const auto& context : summary.contexts) {
    row(fmt::format("Context {}", context->id),
        replay::describe(*context) + (context->renderer.empty() ? "" : ", " + context->renderer));
  }
  for (const auto& [id, drawable] : summary.drawables)
    row(fmt::format("Drawable {}", id), replay::describe(drawable));
  row("Snapshots", std::to_string(summary.snapshots));
  row("Unsized pointers", std::to_string(unsized_count(summary)));
  for (const auto& [function, count] : summary.unsized_pointers)
    row("", fmt::format("{} in {}", count, function));
  for (const std::string& text : summary.omissions) row("Not recorded", text);
  for (const auto& [call, function] : summary.unreturned_calls)
    row("Never returned", fmt::format("call {}, {}", call.value, function));
}

class InfoCommand : public Command {
 public:
  Help help() const override { return {"info", "Summarise a trace", {"glfathom info gears.glft"}}; }

  void declare(Options& options) override {
    declare_trace(options, path_);
    options.flag("--json", json_, "Print JSON");
  }

  int run() override {
    const auto trace = open_trace(path_);
    const replay::TraceSummary summary = replay::summarise(*trace);
    json_ ? print_json(*trace, summary) : print_text(*trace, summary);
    return kExitFine;
  }

 private:
  std::string path_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> make_info_command() { return std::make_unique<InfoCommand>(); }

}  // namespace glfathom::cli
