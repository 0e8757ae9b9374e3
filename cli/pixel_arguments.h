// The options that name a pixel and the image that it is in.
#pragma once

#include "cli/replay_arguments.h"
#include "cli/values.h"
#include "replay/queries/history.h"

namespace glfathom::cli {

inline raster::SamplePosition parse_pixel(const std::string& text, const std::optional<uint64_t>& layer) {
  const std::vector<int> pixel = parse_integers("--pixel", text, 2, 2, "X,Y, such as 150,120");
  return {pixel[0], pixel[1], small_number(layer.value_or(0))};
}

class PixelArguments {
 public:
  void declare(Options& options) {
    options.text({"--pixel", "X,Y", "In window coordinates, from the bottom left", true}, pixel_);
    options.text(
        {"--target", "NAME", "window, framebuffer:N, texture:N or renderbuffer:N, in place of the bound one"},
        target_);
    options.number({"--attachment", "N", "This colour attachment, in place of the first draw buffer"},
                   attachment_);
    options.number({"--level", "L", "Of a texture"}, level_);
    options.number({"--layer", "L", "Of a layered framebuffer or a texture"}, layer_);
  }

  raster::SamplePosition pixel() const { return parse_pixel(pixel_, layer_); }
  replay::TargetChoice target() const {
    return {target_, attachment_ ? std::optional<uint32_t>(small_number(*attachment_)) : std::nullopt,
            small_number(level_.value_or(0))};
  }

 private:
  std::string pixel_, target_;
  std::optional<uint64_t> attachment_, level_, layer_;
};

inline const char* kind_name(replay::DepthWriter::Kind kind) {
  constexpr const char* kNames[] = {"undefined", "clear", "draw", "copy", "store"};
  return kNames[static_cast<int>(kind)];
}

inline Json writer_json(const replay::DepthWriter& writer) {
  Json object = Json::object({{"kind", kind_name(writer.kind)}});
  if (writer.kind != replay::DepthWriter::Kind::Nothing)
    object.set("call", writer.moment.call.value).set("frame", writer.frame.value);
  if (writer.kind == replay::DepthWriter::Kind::Draw) object.set("draw", writer.draw);
  return object;
}

inline Json color_json(const std::optional<replay::Rgba>& color) {
  return color ? json_of_numbers(*color) : Json();
}

}  // namespace glfathom::cli
