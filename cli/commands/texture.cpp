#include <fmt/format.h>

#include "cli/commands.h"
#include "cli/file_guard.h"
#include "cli/printing.h"
#include "cli/replay_arguments.h"
#include "cli/values.h"
#include "format/output_file.h"
#include "replay/image/pictures.h"
#include "replay/queries/textures.h"

namespace glfathom::cli {
namespace {

Json texture_json(const replay::TextureSummary& texture) {
  Json levels = Json::array(), units = Json::array();
  for (const replay::LevelSummary& level : texture.levels)
    levels.push(Json::object({{"level", level.level},
                              {"width", level.width},
                              {"height", level.height},
                              {"layers", level.layers},
                              {"written_by", json_of(level.written_by)}}));
  for (const uint32_t unit : texture.units) units.push(unit);
  const replay::LevelSummary base =
      texture.levels.empty() ? replay::LevelSummary{.layers = 0} : texture.levels[0];
  return Json::object(
      {{"name", texture.texture.name.value},
       {"label", texture.label},
       {"target", texture.target},
       {"format", texture.format},
       {"width", base.width},
       {"height", base.height},
       {"layers", base.layers},
       {"samples", texture.samples},
       {"levels", levels},
       {"units", units},
       {"written_by", json_of(texture.written_by)},
       {"complete", texture.why_incomplete.empty()},
       {"incomplete_reason", texture.why_incomplete.empty() ? Json() : Json(texture.why_incomplete)}});
}

std::string writer_text(const std::optional<replay::CallNumber>& call) {
  return call ? fmt::format("last written by call {}", call->value) : "never written";
}

void print_texture(const replay::TextureSummary& texture) {
  std::string text = fmt::format("texture {}{}: {}", texture.texture.name.value,
                                 texture.label.empty() ? "" : " (" + texture.label + ")", texture.target);
  if (!texture.levels.empty()) {
    const replay::LevelSummary& base = texture.levels[0];
    text += fmt::format(", {}x{}{} {}, {}{}, {}", base.width, base.height,
                        base.layers > 1 ? fmt::format("x{}", base.layers) : "", texture.format,
                        counted(texture.levels.size(), "level"),
                        texture.samples > 1 ? fmt::format(", {} samples", texture.samples) : "",
                        writer_text(texture.written_by));
  }
  if (!texture.units.empty()) text += fmt::format(", on unit {}", fmt::join(texture.units, ", "));
  print_line(text);
  if (!texture.why_incomplete.empty()) print_line("  Incomplete: " + texture.why_incomplete);
}

std::string encode_texture(const replay::ColorView& view, bool is_depth, const std::string& path) {
  if (has_extension(path, ".raw")) {
    std::string bytes;
    for (size_t i = 0; i < view.image->size(); ++i)
      bytes.append(std::bit_cast<std::array<char, sizeof(raster::Texel)>>(view.image->get(i)).data(),
                   sizeof(raster::Texel));
    return bytes;
  }
  if (!is_depth)
    return has_extension(path, ".pfm") ? encode_pfm(view.values()) : encode_png(view.picture(), true);
  replay::DepthImage depth(view.image->width, view.image->height);
  for (size_t i = 0; i < depth.pixels.size(); ++i)
    depth.pixels[i] = std::bit_cast<float>(view.image->get(i)[0]);
  return has_extension(path, ".pfm") ? encode_pfm(depth) : encode_png(depth_picture(depth, 1));
}

class TextureCommand : public Command {
 public:
  Help help() const override {
    return {"texture",
            "List the textures, or save or read one",
            {"glfathom texture game.glft --frame 3",
             "glfathom texture game.glft --frame 3 --draw 14 --name 5 --level 1 -o wall.png"}};
  }

  void declare(Options& options) override {
    arguments_.declare(options);
    position_.declare(options);
    options.number({"--name", "N", "The texture with this name"}, name_);
    options.number({"--level", "L", "Its level; the default is its first"}, level_);
    options.number({"--layer", "L",
                    "Its layer or slice. Cube faces count as layers, in the order +X, -X, +Y, -Y, +Z, -Z"},
                   layer_);
    options.number({"--sample", "S", "One sample, in place of their mean"}, sample_);
    options.text({"--texel", "X,Y", "Print this texel's value"}, texel_);
    options.text({"-o,--output", "OUT",
                  "Save it: .png to look at, .pfm for exact red, green and blue or depth, or .raw for four "
                  "32-bit numbers a texel"},
                 path_);
    arguments_.declare_what_ifs(options);
  }

  int run() override {
    FileGuard({arguments_.path()}).will_write("-o", path_, {".png", ".pfm", ".raw"});
    if (!name_ && (level_ || layer_ || sample_ || !texel_.empty() || !path_.empty()))
      throw UsageError("choose a texture with --name; without it they are listed");
    if (!texel_.empty()) place_ = parse_integers("--texel", texel_, 2, 2, "X,Y, such as 10,20");
    const auto [frame, moment] = arguments_.load(position_, replay::Rendering::Color);
    bool has_context = false;
    frame.look_after(moment, [&](replay::Gl& gl) {
      has_context = true;
      name_ ? show_one(gl, find_texture(gl, small_number(*name_))) : show_all(gl);
    });
    if (!has_context)
      throw UsageError(fmt::format("no GL context has been made current by call {}, so there is no texture",
                                   moment.call.value));
    return kExitFine;
  }

 private:
  void show_all(const replay::Gl& gl) {
    arguments_.done();
    const std::vector<replay::TextureSummary> textures = list_textures(gl);
    Json list = Json::array();
    for (const replay::TextureSummary& texture : textures) list.push(texture_json(texture));
    if (arguments_.json()) return Json::object({{"call", gl.call().value}, {"textures", list}}).print();
    fmt::print("After call {}: {}.\n", gl.call().value, counted(textures.size(), "texture"));
    std::ranges::for_each(textures, print_texture);
  }

  void show_one(replay::Gl& gl, const replay::TextureSummary& texture) {
    Json report = texture_json(texture).set("call", gl.call().value);
    std::vector<std::string> lines;
    if (level_ || layer_ || sample_ || !path_.empty() || !place_.empty())
      read_image(gl, texture, report, lines);
    arguments_.done();
    if (arguments_.json()) return report.print();
    print_texture(texture);
    for (const replay::LevelSummary& level : texture.levels)
      fmt::print("  level {}: {}x{}, {}\n", level.level, level.width, level.height,
                 writer_text(level.written_by));
    std::ranges::for_each(lines, print_line);
  }

  void read_image(replay::Gl& gl, const replay::TextureSummary& texture, Json& report,
                  std::vector<std::string>& lines) const {
    const int level = level_                   ? small_number(*level_)
                      : texture.levels.empty() ? 0
                                               : texture.levels[0].level,
              layer = small_number(layer_.value_or(0));
    const replay::ColorView view = view_texture(
        gl, texture, level, layer, sample_ ? std::optional(small_number(*sample_)) : std::nullopt);
    const bool is_plane = image_of_level(gl.machine(), texture.texture, level).is_plane();
    report.set("level", level).set("layer", layer);
    add_exactness(report, view.doubt);
    if (view.doubt) lines.push_back("Inexact: " + describe(view.doubt));
    if (!place_.empty()) {
      if (std::min(place_[0], place_[1]) < 0 || place_[0] >= view.image->width ||
          place_[1] >= view.image->height)
        throw UsageError(fmt::format("there is no texel {}: {} is {}x{}", texel_, view.name,
                                     view.image->width, view.image->height));
      const std::array<double, 4> value = view.at(place_[0], place_[1]);
      report.set("texel", json_of_numbers(std::span(value).first(is_plane ? 1 : 4)));
      lines.push_back(fmt::format("Texel {} of level {} is {}.", texel_, level,
                                  numbers_text(std::span(value).first(is_plane ? 1 : 4))));
    }
    if (path_.empty()) return;
    format::write_file(path_, encode_texture(view, is_plane && !view.format.is_integer(), path_));
    lines.push_back(fmt::format("Saved level {}{} as {}.", level,
                                layer_ ? fmt::format(", layer {},", layer) : "", path_));
  }

  ReplayArguments arguments_;
  PositionArguments position_;
  std::optional<uint64_t> name_, level_, layer_, sample_;
  std::string texel_, path_;
  std::vector<int> place_;
};

}  // namespace

std::unique_ptr<Command> make_texture_command() { return std::make_unique<TextureCommand>(); }

}  // namespace glfathom::cli
