#include "replay/queries/history.h"

#include <fmt/format.h>

#include "cli/commands.h"
#include "cli/pixel_arguments.h"
#include "cli/printing.h"
#include "cli/replay_arguments.h"
#include "cli/values.h"
#include "replay/analysis/depth_test.h"
#include "replay/analysis/frame_events.h"

namespace glfathom::cli {
namespace {

// The last that wrote the colour, if that only passes on another image.
const replay::HistoryEntry* last_image_pass(const replay::PixelHistory& history) {
  const auto last = std::ranges::find_if(
      history.entries.rbegin(), history.entries.rend(), [&](const replay::HistoryEntry& entry) {
        return history.final_color ? entry.wrote_color
                                   : entry.is_fragment() && entry.outcome == raster::Outcome::Passed;
      });
  return last != history.entries.rend() && (last->is_image_pass || (last->transfer && last->transfer->from))
             ? &*last
             : nullptr;
}

void print_json(const replay::PixelHistory& history, int x, int y) {
  Json fragments = Json::array(), clears = Json::array();
  for (size_t order = 0; order < history.entries.size(); ++order) {
    const replay::HistoryEntry& entry = history.entries[order];
    Json object = writer_json(entry.source);
    object.set("order", order)
        .set("stored", entry.stored)
        .set("after", entry.after)
        .set("wrote_depth", entry.wrote_depth);
    object.set("stencil", entry.stencil)
        .set("stencil_after", entry.stencil_after)
        .set("explanation", explain(entry, history));
    object.set("color_before", color_json(entry.color_before))
        .set("color_after", color_json(entry.color_after));
    object.set("wrote_color", entry.wrote_color).set("wrote_stencil", entry.wrote_stencil);
    if (!entry.is_fragment()) {
      clears.push(object.set("kept_from", json_of_names(entry.kept_from)));
      continue;
    }
    Json funcs = Json::object();
    for (int func = 0; func < raster::kCompareFuncCount; ++func) {
      funcs.set(replay::func_name(static_cast<raster::CompareFunc>(func)),
                (entry.passes_under >> func & 1) != 0);
    }
    object.set("primitive", entry.primitive)
        .set("sample", entry.sample)
        .set("incoming", entry.incoming)
        .set("outcome", replay::outcome_name(entry.outcome));
    object.set("func", replay::func_name(entry.state.func))
        .set("enabled", entry.state.test)
        .set("funcs", funcs)
        .set("stored_by", writer_json(entry.stored_by));
    object.set("color_out", color_json(entry.color_out)).set("full_screen_pass", entry.is_image_pass);
    add_exactness(object, entry.doubt);
    fragments.push(object);
  }
  Json report = Json::object({{"x", x},
                              {"y", y},
                              {"frame", history.frame.value},
                              {"depth", history.final_depth ? Json(*history.final_depth) : Json()}});
  report.set("target", history.target_name)
      .set("color", color_json(history.final_color))
      .set("see_follow", last_image_pass(history) != nullptr);
  add_exactness(report, history.doubt);
  report.set("fragments", fragments).set("clears", clears).print();
}

void print_text(const replay::PixelHistory& history, int x, int y) {
  print_line(fmt::format("Pixel {},{} of {} in frame {}; depth buffer {}", x, y, history.target_name,
                         history.frame.value, replay::format_name(history.format)));
  print_inexact(history.doubt);
  if (history.entries.empty()) {
    print_line("No clear and no fragment reached it.");
  } else {
    fmt::print("\n{:>8} {:>6} {:>9} {:>10} {:>10} {:>7}  {:<19} {}\n", "call", "draw", "primitive",
               "incoming", "stored", "stencil", "would pass under", "outcome");
  }
  for (const replay::HistoryEntry& entry : history.entries) {
    std::string funcs;
    for (int func = 1; entry.is_fragment() && func + 1 < raster::kCompareFuncCount; ++func) {
      if ((entry.passes_under >> func & 1) != 0)
        funcs += std::string(replay::func_symbol(static_cast<raster::CompareFunc>(func))) + ' ';
    }
    const std::string sample = history.target.extent.samples > 1 && entry.is_fragment()
                                   ? fmt::format("sample {}: ", entry.sample)
                                   : "";
    fmt::print("{:>8} {:>6} {:>9} {:>10.7f} {:>10.7f} {:>7}  {:<19} {}{}\n", entry.source.moment.call.value,
               entry.is_fragment() ? std::to_string(entry.source.draw) : kind_name(entry.source.kind),
               entry.is_fragment() ? std::to_string(entry.primitive) : "", entry.incoming, entry.stored,
               entry.stencil, funcs, sample, explain(entry, history));
    const auto text = [](const replay::Rgba& color) { return numbers_text(color, 4); };
    std::string colors = entry.color_out ? "shader " + text(*entry.color_out) : "";
    if (entry.wrote_color && entry.color_after)
      colors +=
          fmt::format("{}colour {}{}", colors.empty() ? "" : "; ",
                      entry.color_before ? text(*entry.color_before) + " -> " : "", text(*entry.color_after));
    if (!colors.empty()) fmt::print("{:26}{}\n", "", colors);
  }
  if (history.final_depth) fmt::print("\nThe depth is now {:.7f}.\n", *history.final_depth);
  if (history.final_color)
    print_line(
        fmt::format("The colour of {} is now {}.", history.color_name, numbers_text(*history.final_color)));
  if (const replay::HistoryEntry* last = last_image_pass(history))
    print_line(fmt::format("Call {} {} another image. 'glfathom follow' goes on from there to the geometry.",
                           last->source.moment.call.value,
                           last->transfer ? "copies" : "is a full-screen pass, which shows"));
}

class HistoryCommand : public Command {
 public:
  Help help() const override {
    return {"history",
            "List every fragment that reached a pixel in a frame",
            {"glfathom history gears.glft --frame 3 --pixel 150,120"}};
  }

  void declare(Options& options) override {
    arguments_.declare(options);
    position_.declare(options);
    pixel_.declare(options);
    options.flag("--depth-only", is_depth_only_,
                 "Leave out the colours, and so render no earlier pass for them");
    arguments_.declare_what_ifs(options);
  }

  int run() override {
    const auto [x, y, layer, sample] = pixel_.pixel();
    const auto [frame, moment] =
        arguments_.load(position_, is_depth_only_ ? replay::Rendering::Depth : replay::Rendering::Color);
    const replay::PixelHistory history =
        pixel_history(frame, moment, target_at(frame, moment, pixel_.target(), false), {x, y, layer});
    arguments_.done();
    arguments_.json() ? print_json(history, x, y) : print_text(history, x, y);
    return kExitFine;
  }

 private:
  ReplayArguments arguments_;
  PositionArguments position_;
  PixelArguments pixel_;
  bool is_depth_only_ = false;
};

}  // namespace

std::unique_ptr<Command> make_history_command() { return std::make_unique<HistoryCommand>(); }

}  // namespace glfathom::cli
