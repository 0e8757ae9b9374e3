#include "tests/conformance/query_checks.h"

#include <fmt/format.h>

#include <cmath>

#include "replay/analysis/scene.h"
#include "replay/color/agreement.h"
#include "replay/color/buffers.h"
#include "replay/driver/driver_replay.h"
#include "replay/queries/follow.h"
#include "replay/queries/stepping.h"
#include "replay/queries/textures.h"
#include "replay/queries/vertices.h"

namespace glfathom::testing {
namespace {

using replay::Operation;
using replay::Rgba;

bool is_same(double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); }
bool is_same(const Rgba& a, const Rgba& b) {
  return std::ranges::equal(a, b, [](double x, double y) { return is_same(x, y); });
}

std::vector<const Operation*> some_draws(const replay::LoadedFrame& frame, size_t most) {
  std::vector<const Operation*> all, chosen;
  for (const Operation& operation : frame.operations().list) {
    if (operation.kind == Operation::Kind::Draw) all.push_back(&operation);
  }
  for (size_t i = 0; i < std::min(all.size(), most); ++i)
    chosen.push_back(all[all.size() - 1 - i * all.size() / std::min(all.size(), most)]);
  return chosen;
}

// Rendering gives the first draw buffer's output, with the channels that it lacks filled in, and perhaps
// clamped.
bool is_among(const Rgba& color, const std::vector<replay::ShaderStep>& outputs) {
  return std::ranges::any_of(outputs, [&](const replay::ShaderStep& output) {
    const auto matches = [&](size_t channel) {
      const double value = channel < output.value.size() ? output.value[channel] : color[channel];
      return is_same(value, color[channel]) || std::fmin(std::fmax(value, 0), 1) == color[channel];
    };
    return matches(0) && matches(1) && matches(2) && matches(3);
  });
}

void check_vertex(replay::LoadedFrame& frame, const replay::DrawStep& step, const Operation& draw,
                  Checked& checked) {
  const raster::Draw& rendered = *step.draw;
  if (rendered.runs.empty() || !rendered.shading) return;
  const raster::ShadingInfo& info = rendered.shading->info();
  const raster::VertexRun& run = rendered.runs[0];
  const std::vector<uint32_t> ids = replay::vertex_ids(rendered, run);
  if (ids.empty() || run.instances == 0 || info.has_geometry_stage || info.has_tessellation ||
      info.has_stores)
    return;
  std::vector<float> rows(info.vertex_rows * raster::kRowPadding);
  rendered.shading->shade_vertices(
      rendered.inputs,
      {1, nullptr, ids.back(), 0, run.base_instance, 0, run.base_vertex, {rows.data(), raster::kRowPadding}});
  for (const replay::ShaderStep& output :
       step_invocation(frame, draw, raster::Stage::Vertex, {ids.back()}).outputs) {
    if (output.name != "gl_Position") continue;
    ++checked.count;
    for (size_t i = 0; i < 4; ++i) {
      if (!is_same(output.value[i], rows[i * raster::kRowPadding]))
        checked.faults.push_back(fmt::format("draw {}: a stepped vertex has another position", draw.draw));
    }
  }
}

void check_fragment(replay::LoadedFrame& frame, replay::Scene& scene, const replay::DrawStep& step,
                    const Operation& draw, Checked& checked) {
  std::vector<raster::Fragment> passed;
  scene.observe(*step.draw, {.on_fragments = [&](std::span<const raster::Fragment> fragments) {
    std::ranges::copy_if(fragments, std::back_inserter(passed), [](const raster::Fragment& each) {
      return each.outcome == raster::Outcome::Passed;
    });
  }});
  if (passed.empty() || !step.color || step.color->state.line.smooth || step.color->state.point.smooth)
    return;
  std::ranges::sort(passed, {}, [](const raster::Fragment& each) { return std::pair(each.y, each.x); });
  const raster::Fragment& middle = passed[passed.size() * 3 / 7];
  const replay::SteppedFragment stepped = step_fragment(frame, draw, {middle.x, middle.y, middle.layer});
  if (!stepped.fragment.wrote_color || !stepped.fragment.color_out) return;
  ++checked.count;
  if (!is_among(*stepped.fragment.color_out, stepped.invocation.outputs))
    checked.faults.push_back(fmt::format("draw {}: no stepped output at {},{} is ({})", draw.draw, middle.x,
                                         middle.y, fmt::join(*stepped.fragment.color_out, ", ")));
}

replay::ColorView picture_of(replay::LoadedFrame& frame, replay::Moment moment,
                             const replay::ColorBuffer& buffer) {
  replay::ColorView view;
  frame.look_after(moment, [&](replay::Gl& gl) { view = view_of(gl, buffer); });
  return view;
}

// glGetTexImage gives luminance and intensity as red alone.
Rgba as_read_back(const replay::ColorView& view, int x, int y) {
  const Rgba color = view.at(x, y);
  if (view.format.spread == raster::ColorFormat::kNone) return color;
  return {color[0], 0, 0, view.format.spread == raster::ColorFormat::kIntensity ? 1 : color[3]};
}

void compare_level(replay::Gl& gl, const replay::TextureSummary& texture, const replay::LevelSummary& level,
                   std::span<const uint32_t> words, Checked& checked) {
  const size_t each = words.size() / level.width / level.height / level.layers;
  std::optional<replay::ColorAgreement> agreement;
  for (int layer = 0; layer < level.layers && each > 0; ++layer) {
    const replay::ColorView view = view_texture(gl, texture, level.level, layer);
    if (!agreement) agreement.emplace(view.format);
    for (size_t i = 0; i < view.image->size(); ++i, words = words.subspan(each)) {
      const int x = static_cast<int>(i % level.width), y = static_cast<int>(i / level.width);
      raster::Texel texel{};
      std::copy_n(words.begin(), each, texel.begin());
      agreement->add(x, y, as_read_back(view, x, y), replay::numbers_of(view.format, texel),
                     each == 1 ? 1 : raster::kAllChannels,
                     view.image->undefined.empty() ? 0 : view.image->undefined[i]);
    }
  }
  const std::string name =
      fmt::format("texture {} ({}), level {}", texture.texture.name.value, texture.format, level.level);
  if (!agreement) return checked.faults.push_back(name + ": the driver did not give it");
  checked.count += agreement->compared() > 0 ? 1 : 0;
  if (!agreement->holds()) checked.faults.push_back(name + ": " + agreement->describe());
}

}  // namespace

std::vector<raster::SamplePosition> spread_pixels(const raster::Extent& extent) {
  constexpr std::array<int, 2> kHundredths[] = {{50, 50}, {44, 42}, {56, 37}, {66, 23}, {30, 30},
                                                {20, 62}, {75, 70}, {38, 82}, {50, 12}, {91, 48}};
  std::vector<raster::SamplePosition> pixels;
  for (const auto& [x, y] : kHundredths) pixels.push_back({extent.width * x / 100, extent.height * y / 100});
  return pixels;
}

Checked check_stepping(replay::LoadedFrame& frame) {
  Checked checked;
  for (const Operation* draw : some_draws(frame, 3)) {
    replay::Scene scene(frame.session(), draw->moment);
    const replay::DrawStep step = scene.draw().value();
    if (replay::is_unusable(step.doubt) || replay::is_unusable(step.color_doubt)) continue;
    check_vertex(frame, step, *draw, checked);
    check_fragment(frame, scene, step, *draw, checked);
  }
  return checked;
}

Checked check_histories(replay::LoadedFrame& frame) {
  Checked checked;
  for (const Operation* draw : some_draws(frame, 1)) {
    const replay::PixelTarget target = target_at(frame, draw->moment, {}, true);
    if (!target.color || target.color->has_rows_as_layers) continue;
    const replay::ColorView picture = picture_of(frame, draw->moment, *target.color);
    for (const raster::SamplePosition pixel : spread_pixels(target.planes.extent)) {
      const replay::PixelHistory history = pixel_history(frame, draw->moment, target, pixel);
      std::optional<Rgba> last;
      bool is_whole = history.final_color && is_same(*history.final_color, picture.at(pixel.x, pixel.y));
      for (const replay::HistoryEntry& entry : history.entries) {
        if (target.color->samples > 1) break;
        is_whole &= !last || !entry.color_before || is_same(*last, *entry.color_before);
        last = entry.color_after;
      }
      ++checked.count;
      if (!is_whole || (last && !is_same(*last, picture.at(pixel.x, pixel.y))))
        checked.faults.push_back(
            fmt::format("the history of {},{} does not lead to the image's colour", pixel.x, pixel.y));
    }
  }
  return checked;
}

Checked check_following(replay::LoadedFrame& frame) {
  Checked checked;
  const replay::Moment end{frame.calls().end - 1};
  const replay::PixelTarget target = target_at(frame, end, {}, true);
  const replay::ColorView picture = picture_of(frame, end, target.color.value());
  std::vector<std::pair<raster::SamplePosition, replay::FollowStep>> ends;
  for (const raster::SamplePosition pixel : spread_pixels(target.planes.extent)) {
    const replay::FollowResult result = follow_pixel(frame, end, target, pixel);
    if (result.end == "geometry" || result.end == "clear")
      ends.emplace_back(pixel, result.steps.back());
    else
      checked.faults.push_back(
          fmt::format("{},{} ends with '{}' {}", pixel.x, pixel.y, result.end, result.note));
  }
  for (const auto& [pixel, step] : ends) {
    // A clear that is left out often leaves what it would have written, so that one cannot be checked.
    if (step.kind != "draw") continue;
    const replay::Moment moment = step.source.moment;
    const auto changes_with = [&, at = pixel](replay::Setting setting, std::vector<double> numbers) {
      frame.session().options().overrides = {{.first = moment,
                                              .last = moment,
                                              .setting = setting,
                                              .values = {1},
                                              .numbers = std::move(numbers)}};
      replay::Observer nobody;
      replay::Machine machine =
          frame.session().run({std::min(frame.calls().begin, moment.call), end.call}, nobody);
      replay::Gl gl(machine, frame.session().engine(), nobody, frame.session().options());
      gl.enter(end.call, machine.last_context);
      return !is_same(view_of(gl, target.color.value()).at(at.x, at.y), picture.at(at.x, at.y));
    };
    ++checked.count;
    // Where colour is never cleared, the same draw of the frame before shows through. It is then drawn black.
    if (!changes_with(replay::Setting::Scissor, {0, 0, 0, 0}) &&
        !changes_with(replay::Setting::Blend, {0, 0}))
      checked.faults.push_back(fmt::format("{},{} stays the same without draw {} of frame {}", pixel.x,
                                           pixel.y, step.source.draw, step.source.frame.value));
  }
  frame.session().options().overrides = {};
  return checked;
}

Checked check_textures(replay::LoadedFrame& frame) {
  using Kind = replay::DriverTexture::Kind;
  Checked checked;
  const replay::Moment end{frame.calls().end - 1};
  frame.look_after(end, [&](replay::Gl& gl) {
    replay::DriverRequest request{.stop = end};
    std::vector<std::pair<replay::TextureSummary, replay::LevelSummary>> levels;
    for (const replay::TextureSummary& texture : list_textures(gl)) {
      for (const replay::LevelSummary& level : texture.levels) {
        const replay::InternalFormat& format = *gl[texture.texture].level(level.level).format;
        // GL cannot read these back.
        if (!level.written_by || texture.samples > 1 || !texture.texture.name ||
            texture.target == "GL_TEXTURE_BUFFER" || (!format.is_color() && !format.has_depth()))
          continue;
        levels.emplace_back(texture, level);
        request.textures.push_back({texture.texture.name.value, level.level,
                                    format.has_depth()                       ? Kind::Depth
                                    : !format.is_integer()                   ? Kind::Color
                                    : format.numeric == replay::Numeric::Int ? Kind::Signed
                                                                             : Kind::Unsigned,
                                    static_cast<uint32_t>(level.width * level.height * level.layers)});
      }
    }
    const replay::DriverResult driver = replay::DriverSession(frame.session().trace().path()).run(request);
    for (size_t i = 0; i < levels.size(); ++i)
      compare_level(gl, levels[i].first, levels[i].second, driver.textures.at(i), checked);
  });
  return checked;
}

}  // namespace glfathom::testing
