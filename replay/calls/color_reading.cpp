#include "replay/calls/color_reading.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "replay/calls/answers.h"
#include "replay/calls/setters.h"
#include "replay/color/agreement.h"

namespace glfathom::replay {
namespace {

Answer verdict_on_color(const Gl& gl, std::string subject, const Texels& texels,
                        const ColorAgreement& agreement) {
  using enum Answer::Verdict;
  const Doubt doubt = texels.known_doubt(), order = texels.needs().known().order;
  // What rests on an assumption may agree, which bears the assumption out, but it cannot disagree.
  if (doubt && (is_unusable(doubt) || !agreement.holds()))
    return {gl.call(), std::move(subject), Skipped, "inexact: " + describe(doubt)};
  if (agreement.compared() == 0)
    return {gl.call(), std::move(subject), agreement.undefined() > 0 ? Undefined : OutOfScope,
            "nothing has written its pixels"};
  const auto answer = [&](Answer::Verdict verdict, std::string detail) {
    return Answer{gl.call(), subject, verdict, std::move(detail), agreement.compared(), agreement.differing(),
                  true};
  };
  if (agreement.holds()) return answer(Agreed, agreement.describe());
  return order ? answer(Skipped, agreement.describe() + ", and " + describe(order))
               : answer(Disagreed, agreement.describe());
}

}  // namespace

std::optional<ColorReading> ColorReading::of_read_buffer(Gl& gl, const Box& box, const PixelLayout& layout) {
  const std::optional<ColorBuffer> buffer = read_buffer(gl, gl.context().read_framebuffer.ref);
  if (!buffer) return std::nullopt;
  ColorReading reading;
  reading.area_ = {real_color(gl, buffer->image), as_read_back(gl.features(), *buffer), box};
  reading.transfer_.emplace(gl.context());
  reading.is_inverted_ = gl.parameters().is_on(GL_PACK_INVERT_MESA);
  const raster::ColorFormat& format = reading.texels()->format();
  const uint32_t clamping = gl.parameters().as_enum(GL_CLAMP_READ_COLOR);
  reading.clamps_ =
      !format.is_integer() &&
      (clamping == GL_FIXED_ONLY ? format.encoding == raster::PackedFormat::Unorm : clamping != GL_FALSE);
  reading.sums_luminance_ = layout.format().luminance;
  return reading;
}

ColorReading ColorReading::of_texture(Gl& gl, const ColorImageName& name, const Box& box) {
  ColorReading reading;
  reading.area_ = {real_color(gl, name), {}, box};
  return reading;
}

void ColorReading::for_each_pixel(
    const std::function<void(int, int, int, const Numbers&, uint8_t)>& visit) const {
  const raster::ColorFormat& format = texels()->format();
  const SharedImage image =
      transfer_ ? resolved_layer(texels()->image(), format, area_.buffer) : texels()->image();
  const Box& box = area_.box;
  const auto first = [](int64_t start) {
    return static_cast<int>(std::clamp<int64_t>(-start, 0, INT32_MAX));
  };
  const auto end = [](int64_t start, int count, int size) {
    return static_cast<int>(std::clamp<int64_t>(size - start, 0, count));
  };
  const bool transfers = transfer_ && transfer_->changes_color() && !format.is_integer();
  for (int z = first(box.z); z < end(box.z, box.depth, image->depth); ++z) {
    for (int y = first(box.y); y < end(box.y, box.height, image->height); ++y) {
      for (int x = first(box.x); x < end(box.x, box.width, image->width); ++x) {
        const size_t index = image->index(box.x + x, box.y + y, box.z + z);
        Numbers rgba = numbers_of(format, image->get(index));
        // GL 4.6, table 8.18: luminance and intensity read as red alone.
        if (format.spread != raster::ColorFormat::kNone)
          rgba = {rgba[0], 0, 0, format.spread == raster::ColorFormat::kIntensity ? 1 : rgba[3]};
        if (transfers) rgba = transfer_->color(rgba);
        if (clamps_) rgba = saturated(rgba);
        if (sums_luminance_)
          rgba[0] = clamps_ ? std::min(rgba[0] + rgba[1] + rgba[2], 1.0) : rgba[0] + rgba[1] + rgba[2];
        visit(x, is_inverted_ ? box.height - 1 - y : y, z, rgba,
              image->undefined.empty() ? 0 : image->undefined[index]);
      }
    }
  }
}

void answer_with_color(Gl& gl, const Request& request, const PixelLayout& layout,
                       const ColorReading& reading) {
  const format::Bytes recorded = request.data(request.last());
  if (recorded.size() < layout.byte_count())
    return answer_out_of_scope(gl, request);  // the pixels went to a buffer object
  // The model's pixel takes the same way through the program's format and type.
  const PixelLayout one(layout.format(), layout.type(), {}, {1});
  std::array<std::byte, sizeof(raster::Texel)> bytes{};
  uint8_t channels = 0;
  for (int i = 0; i < layout.format().components; ++i) channels |= 1 << layout.format().channels[i];
  ColorAgreement agreement(reading.texels()->format(), layout.type().field_bits);
  reading.for_each_pixel([&](int x, int y, int z, const Numbers& rgba, uint8_t undefined) {
    bytes = {};
    one.write_rgba(bytes, 0, 0, 0, rgba);
    agreement.add(x, y, one.read_rgba({bytes}, 0, 0, 0), layout.read_rgba(recorded, x, y, z), channels,
                  undefined);
  });
  report_color(gl, verdict_on_color(gl, fmt::format("{}(colour)", request.function->name), *reading.texels(),
                                    agreement));
}

void answer_color_snapshot(Gl& gl, const format::Snapshot& snapshot) {
  const std::string subject =
      snapshot.framebuffer == 0 ? fmt::format("the colour snapshot of frame {}", gl.machine().frame.value)
                                : fmt::format("the colour snapshot of framebuffer {}", snapshot.framebuffer);
  if (snapshot.color.size() == 0)
    return report_color(gl, {gl.call(), subject, Answer::Verdict::Skipped,
                             "it is only a hash; capture with --color-snapshots"});
  const Ref<Framebuffer> framebuffer = gl.find<Framebuffer>(snapshot.framebuffer);
  const std::optional<ColorBuffer> buffer =
      framebuffer ? attached_buffer(gl.machine(), framebuffer, snapshot.color_attachment)
                  : shown_buffer(gl.machine(), snapshot.drawable);
  const uint64_t pixels = uint64_t{snapshot.width} * snapshot.height;
  if (!buffer || buffer->box.width < int64_t{snapshot.width} ||
      buffer->box.height < int64_t{snapshot.height} || snapshot.color.size() / 4 < pixels) {
    const Doubt doubt = gl.resolve(framebuffer, snapshot.drawable).doubt;
    return report_color(gl,
                        {gl.call(), subject, doubt ? Answer::Verdict::Skipped : Answer::Verdict::Disagreed,
                         doubt ? "inexact: " + describe(doubt)
                               : fmt::format("the model has no colour buffer of {}x{} there", snapshot.width,
                                             snapshot.height)});
  }
  const Texels::Shared texels = current_color(gl, buffer->image);
  const SharedImage image =
      resolved_layer(texels->image(), texels->format(), as_read_back(gl.features(), *buffer));
  const format::Bytes recorded = snapshot.color.load();
  const bool is_float = recorded.size() / sizeof(raster::Texel) >= pixels;
  // A window's alpha is not shown, and luminance reads back as red alone.
  const uint8_t channels = texels->format().spread != raster::ColorFormat::kNone ? 1
                           : framebuffer                                         ? raster::kAllChannels
                                                                                 : 7;
  // The driver may keep a window's old size until the next swap.
  const PlaneInfo* depth =
      framebuffer ? nullptr : gl.surfaces().find(gl.machine().windows.at(snapshot.drawable).depth_plane);
  const Growth* growth = depth != nullptr && depth->growth ? &*depth->growth : nullptr;
  ColorAgreement agreement(texels->format());
  for (uint32_t y = 0; y < snapshot.height; ++y) {
    for (uint32_t x = 0; x < snapshot.width; ++x) {
      const size_t index = image->index(static_cast<int>(x), static_cast<int>(y), 0),
                   pixel = size_t{y} * snapshot.width + x;
      const bool is_new = growth != nullptr && (std::cmp_greater_equal(x, growth->old_width) ||
                                                std::cmp_greater_equal(y, growth->old_height));
      const uint8_t undefined = is_new                     ? raster::kAllChannels
                                : image->undefined.empty() ? 0
                                                           : image->undefined[index];
      if (!is_float && image->storage == raster::TexelStorage::Bytes && undefined == 0 &&
          *image->at(index) == recorded.element<uint32_t>(pixel)) {
        agreement.add_equal();
        continue;
      }
      Numbers driver;
      for (size_t i = 0; i < 4; ++i)
        driver[i] = is_float ? recorded.element<float>(4 * pixel + i)
                             : recorded.element<uint8_t>(4 * pixel + i) / 255.0;
      const Numbers model = numbers_of(texels->format(), image->get(index));
      agreement.add(static_cast<int>(x), static_cast<int>(y), is_float ? model : saturated(model), driver,
                    channels, undefined);
    }
  }
  report_color(gl, verdict_on_color(gl, subject, *texels, agreement));
}

}  // namespace glfathom::replay
