#include "replay/analysis/history.h"

#include <fmt/core.h>

#include <charconv>

#include "cli/commands.h"
#include "cli/printing.h"
#include "cli/replay_arguments.h"
#include "replay/analysis/depth_test.h"
#include "replay/analysis/frame_events.h"

namespace glfathom::cli {
namespace {

using replay::DepthWriter;

std::pair<int, int> parse_pixel(const std::string& text) {
  std::pair<int, int> pixel;
  const char* end = text.data() + text.size();
  auto parsed = std::from_chars(text.data(), end, pixel.first);
  const bool has_comma = parsed.ec == std::errc() && parsed.ptr != end && *parsed.ptr == ',';
  if (has_comma) parsed = std::from_chars(parsed.ptr + (parsed.ptr[1] == ' ' ? 2 : 1), end, pixel.second);
  if (!has_comma || parsed.ec != std::errc() || parsed.ptr != end)
    throw UsageError("--pixel takes X,Y, such as 150,120, not '" + text + "'");
  return pixel;
}

const char* kind_name(DepthWriter::Kind kind) {
  constexpr const char* kNames[] = {"undefined", "clear", "draw", "copy"};
  return kNames[static_cast<int>(kind)];
}

Json writer_json(const DepthWriter& writer) {
  Json object = Json::object({{"kind", kind_name(writer.kind)}});
  if (writer.kind != DepthWriter::Kind::Nothing)
    object.set("call", writer.moment.call.value).set("frame", writer.frame.value);
  if (writer.kind == DepthWriter::Kind::Draw) object.set("draw", writer.draw);
  return object;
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
    if (!entry.is_fragment()) {
      clears.push(object);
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
    add_exactness(object, entry.doubt);
    fragments.push(object);
  }
  Json report = Json::object({{"x", x},
                              {"y", y},
                              {"frame", history.frame.value},
                              {"depth", history.final_depth ? Json(*history.final_depth) : Json()}});
  add_exactness(report, history.doubt);
  report.set("fragments", fragments).set("clears", clears).print();
}

void print_text(const replay::PixelHistory& history, int x, int y) {
  print_line(fmt::format("Pixel {},{} of {} in frame {}; depth buffer {}", x, y,
                         describe_target(history.target), history.frame.value,
                         replay::format_name(history.format)));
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
  }
  if (history.final_depth) fmt::print("\nThe depth is now {:.7f}.\n", *history.final_depth);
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
    options.text({"--pixel", "X,Y", "In window coordinates, from the bottom left", true}, pixel_);
    options.number({"--layer", "L", "Of a layered framebuffer"}, layer_);
    arguments_.declare_what_ifs(options);
  }

  int run() override {
    const auto [x, y] = parse_pixel(pixel_);
    replay::Session& session = arguments_.open();
    replay::Scene scene(session, locate(session, position_.position()));
    const auto layers = static_cast<uint64_t>(scene.target().extent.layers);
    if (layer_.value_or(0) >= layers)
      throw UsageError(fmt::format("there is no layer {}: the framebuffer has {}", layer_.value_or(0),
                                   counted(layers, "layer")));
    const replay::PixelHistory history =
        pixel_history(scene, scene.target(), x, y, static_cast<int>(layer_.value_or(0)));
    arguments_.done();
    arguments_.json() ? print_json(history, x, y) : print_text(history, x, y);
    return kExitFine;
  }

 private:
  ReplayArguments arguments_;
  PositionArguments position_;
  std::string pixel_;
  std::optional<uint64_t> layer_;
};

}  // namespace

std::unique_ptr<Command> make_history_command() { return std::make_unique<HistoryCommand>(); }

}  // namespace glfathom::cli
