#include <fmt/core.h>

#include "cli/commands.h"
#include "cli/driver.h"
#include "cli/file_guard.h"
#include "cli/printing.h"
#include "format/output_file.h"
#include "replay/analysis/depth_test.h"
#include "replay/analysis/frame_events.h"
#include "replay/analysis/whole_replay.h"
#include "replay/image/pictures.h"

namespace glfathom::cli {
namespace {

class ReplayCommand : public Command {
 public:
  Help help() const override {
    return {"replay",
            "Render a trace's depth in software, or replay it on the driver",
            {"glfathom replay gears.glft", "glfathom replay gears.glft --frame 3 --depth depth.png",
             "glfathom replay gears.glft --frame 3 --color fixed.png --set 0-:func=GL_LEQUAL"}};
  }

  void declare(Options& options) override {
    arguments_.declare(options);
    position_.declare(options);
    driver_.declare(options, "Replay on the installed GL driver");
    options.text({"--depth", "OUT", "Save the depth buffer: .png to look at, or .pfm for exact values"},
                 depth_path_);
    options.text({"--color", "OUT", "Save the colour buffer as .png; implies --driver"}, color_path_);
    arguments_.declare_what_ifs(options);
  }

  int run() override {
    FileGuard files({arguments_.path()});
    files.will_write("--depth", depth_path_, {".png", ".pfm"});
    files.will_write("--color", color_path_, {".png"});
    replay::Session& session = arguments_.open();
    report_ =
        Json::object({{"frames", session.trace().frame_count()}, {"calls", session.trace().call_count()}});
    if (driver_.is_given() || !color_path_.empty()) {
      on_driver(session);
    } else if (position_.is_given()) {
      to_position(session);
    } else {
      whole(session);
    }
    if (arguments_.json()) report_.print();
    return kExitFine;
  }

 private:
  void say(const std::string& text) const {
    if (!arguments_.json()) print_line(text);
  }

  void save_depth(const replay::DepthImage& depth, float cleared_to, const std::string& where) {
    if (depth_path_.empty()) return;
    if (depth.empty())
      throw UsageError(where + " has no depth buffer at that position, so " + depth_path_ +
                       " was not written");
    format::write_file(depth_path_, has_extension(depth_path_, ".pfm")
                                        ? encode_pfm(depth)
                                        : encode_png(depth_picture(depth, cleared_to)));
  }

  void whole(replay::Session& session) {
    const replay::WholeReplay result = replay_everything(session, !depth_path_.empty());
    arguments_.done();
    save_depth(result.view.depth, result.view.cleared_to, describe_target(result.target));
    add_inexact_draws(report_.set("errors", result.errors).set("exact", result.draws.is_exact()),
                      result.draws);
    say(fmt::format("Replayed {} and {}, with {}.", counted(session.trace().frame_count(), "frame"),
                    counted(result.draws.draws, "draw"), counted(result.errors, "GL error")));
    if (!arguments_.json()) print_inexact_draws(result.draws);
  }

  void to_position(replay::Session& session) {
    replay::Scene scene(session, locate(session, position_.position()));
    const replay::DepthView view = scene.view(scene.target());
    arguments_.done();
    const raster::Extent& extent = scene.target().extent;
    save_depth(view.depth, view.cleared_to, describe_target(scene.target()));
    report_.set("call", scene.moment().call.value)
        .set("width", extent.width)
        .set("height", extent.height)
        .set("depth_format", replay::format_name(view.format));
    add_exactness(report_, view.doubt);
    say(fmt::format("Replayed to call {}: {}, {}x{}, depth buffer {}.", scene.moment().call.value,
                    describe_target(scene.target()), extent.width, extent.height,
                    replay::format_name(view.format)));
    if (!arguments_.json()) print_inexact(view.doubt);
  }

  void on_driver(replay::Session& session) {
    replay::DriverRequest request{.overrides = session.options().overrides,
                                  .read_color = !color_path_.empty(),
                                  .read_depth = !depth_path_.empty()};
    if (position_.is_given()) request.stop = locate(session, position_.position());
    const replay::DriverResult result = driver_.run(arguments_, request);
    if (request.read_color && result.color.empty()) {
      throw UsageError("the framebuffer has no colour buffer at that position, so " + color_path_ +
                       " was not written");
    }
    save_depth(result.depth, 1, "the framebuffer");
    if (request.read_color) format::write_file(color_path_, encode_png(result.color));
    Json notices = Json::array();
    for (const std::string& notice : result.notices) notices.push(notice);
    report_.set("renderer", result.renderer).set("driver_notices", notices);
    say(fmt::format("Replayed {} on {}.",
                    request.stop ? fmt::format("to call {}", request.stop->call.value)
                                 : counted(session.trace().frame_count(), "frame"),
                    result.renderer));
  }

  ReplayArguments arguments_;
  PositionArguments position_;
  DriverArguments driver_;
  std::string depth_path_, color_path_;
  Json report_;
};

}  // namespace

std::unique_ptr<Command> make_replay_command() { return std::make_unique<ReplayCommand>(); }

}  // namespace glfathom::cli
