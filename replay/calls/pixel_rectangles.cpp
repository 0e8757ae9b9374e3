// The raster position, and the commands that draw pixels there: glDrawPixels, glCopyPixels and glBitmap.
#include <algorithm>
#include <bit>
#include <cmath>

#include "replay/calls/framebuffers.h"
#include "replay/calls/pixel_transfer.h"
#include "replay/calls/setters.h"
#include "replay/color/copies.h"
#include "replay/draw/derived_state.h"
#include "replay/draw/inputs.h"
#include "replay/draw/submit.h"
#include "replay/limits.h"

namespace glfathom::replay {
namespace {

void place_raster(Gl& gl, const Numbers& position, const raster::RasterAttributes& attributes, Doubt doubt) {
  gl.set(GL_CURRENT_RASTER_POSITION, position);
  gl.set_one(GL_CURRENT_RASTER_POSITION_VALID, 1);
  gl.context().raster_attributes = attributes;
  gl.context().raster_position_doubt = std::move(doubt);
}

raster::RasterVertex shade_position(Gl& gl, const Numbers& object, Stages& stages) {
  raster::Draw draw;
  raster::ShaderInputs& inputs = draw.inputs;
  for (const raster::AttributeNeed& need : stages.pipeline->needs().attributes) {
    const int slot = current_slot(gl.features(), std::max(attribute_slot(gl, stages, need), 0));
    raster::VertexAttribute& attribute = inputs.attributes.emplace_back(
        raster::VertexAttribute{.is_constant = true, .constant = gl.context().current[slot].bits});
    for (int i = 0; slot == kPositionSlot && i < 4; ++i)
      attribute.constant[i] = std::bit_cast<uint32_t>(static_cast<float>(object[i]));
  }
  gather_inputs(gl, stages, inputs);
  add_doubt(stages.doubt, stages.late.complete(draw).doubt);
  return stages.pipeline->shade_raster_position(inputs);
}

void set_raster_position(Gl& gl, const Request& request) {
  Stages stages = choose_stages(gl, GL_POINTS, raster::Goal::RasterPosition);
  const raster::RasterVertex vertex =
      shade_position(gl, request.numbers(0, false, request.variant, {0, 0, 0, 1}), stages);
  const raster::RasterState& state = gl.context().derived.raster;
  const auto [x, y, z, w] = vertex.position;
  const bool in_depth = state.clip.depth_clamp || (z <= w && z >= (state.clip.depth_zero_to_one ? 0 : -w));
  const bool in_view =
      gl.parameters().is_on(GL_RASTER_POSITION_UNCLIPPED_IBM) || (std::abs(x) <= w && std::abs(y) <= w);
  if (!in_depth || !in_view || std::ranges::min(vertex.clip_distances) < 0) {
    gl.context().raster_position_doubt = stages.doubt;
    return gl.set_one(GL_CURRENT_RASTER_POSITION_VALID, 0);
  }

  const raster::ViewportState& viewport = state.viewport;
  const float scale = w == 0 ? 1 : 1 / w;
  const auto near = static_cast<float>(viewport.near_depth), far = static_cast<float>(viewport.far_depth);
  float depth = state.clip.depth_zero_to_one ? z * scale * (far - near) + near
                                             : z * scale * ((far - near) / 2) + (far + near) / 2;
  if (state.clip.depth_clamp) depth = std::fmin(std::fmax(depth, std::min(near, far)), std::max(near, far));
  const float half_width = viewport.width / 2, half_height = viewport.height / 2;
  place_raster(
      gl,
      {x * scale * half_width + (half_width + viewport.x),
       y * scale * (state.clip.origin_upper_left ? -half_height : half_height) + (half_height + viewport.y),
       depth, w},
      vertex.attributes, stages.doubt);
}

void set_window_position(Gl& gl, const Request& request) {
  const Numbers given = request.numbers(0, false, request.variant, {0, 0, 0, 1});
  const Numbers& range = gl.parameters().numbers(GL_DEPTH_RANGE);
  raster::RasterAttributes attributes{};
  const auto take = [&](int first, int slot) {
    std::ranges::copy(std::bit_cast<raster::Vec4>(gl.context().current[slot].bits), &attributes[first]);
  };
  take(raster::kRasterColor, kColorSlot);
  take(raster::kRasterSecondaryColor, kSecondaryColorSlot);
  for (int i = 0; i < raster::kRasterFog; ++i) attributes[i] = std::clamp(attributes[i], 0.0F, 1.0F);
  if (gl.parameters().as_enum(GL_FOG_COORD_SRC) == GL_FOG_COORD) take(raster::kRasterFog, kFogCoordSlot);
  for (int unit = 0; unit < kFixedUnits; ++unit)
    take(raster::kRasterTexCoords + 4 * unit, kFirstTexCoordSlot + unit);
  place_raster(gl, {given[0], given[1], std::lerp(range[0], range[1], saturated({given[2]})[0]), given[3]},
               attributes, nullptr);
}

// Starts at the raster position, with fragments that have its depth.
raster::PixelRectangle rectangle_at_raster(const Gl& gl, const Request& request, bool zoomed) {
  const Numbers& position = gl.parameters().numbers(GL_CURRENT_RASTER_POSITION);
  raster::PixelRectangle pixels{static_cast<float>(position[0]), static_cast<float>(position[1]),
                                request.get_int("width"), request.get_int("height")};
  check_limit(uint64_t{1} * pixels.width * pixels.height, kMaxSurfaceSamples,
              "the number of pixels drawn at once");
  pixels.depth = static_cast<float>(position[2]);
  pixels.attributes = gl.context().raster_attributes;
  if (zoomed) {
    pixels.zoom_x = static_cast<float>(gl.parameters().number(GL_ZOOM_X));
    pixels.zoom_y = static_cast<float>(gl.parameters().number(GL_ZOOM_Y));
  }
  return pixels;
}

template <typename T, typename Read>
std::vector<T> read_each(const raster::PixelRectangle& pixels, const Read& read) {
  std::vector<T> values;
  for (int y = 0; y < pixels.height; ++y) {
    for (int x = 0; x < pixels.width; ++x) values.push_back(static_cast<T>(read(x, y)));
  }
  return values;
}

// The pixels' own colours, which are made only if the draw is shaded and run.
struct PixelColors {
  Texels::Producer produce;
  Dependencies needs;
  Doubt doubt;
};
using ColorFinder = std::function<PixelColors()>;

const InternalFormat& float_colors() { return *find_internal_format(GL_RGBA32F); }

raster::Draw shaded_draw(const std::shared_ptr<const raster::PixelRectangle>& pixels, Stages& stages,
                         const ColorFinder& find_colors) {
  raster::Draw draw{.pixels = pixels};
  draw.inputs.attributes.resize(stages.pipeline->needs().attributes.size(), {.is_constant = true});
  if (!find_colors) return draw;
  PixelColors colors = find_colors();
  add_doubt(stages.doubt, colors.doubt);
  stages.late.needs.add(colors.needs);
  stages.late.add([produce = std::move(colors.produce)](raster::Draw& whole) {
    if (!whole.pixels) return;
    auto colored = std::make_shared<raster::PixelRectangle>(*whole.pixels);
    colored->colors = produce();
    whole.pixels = std::move(colored);
  });
  return draw;
}

// With no `find_colors`, the pixels have the raster position's colour.
void submit_pixels(Gl& gl, const Request& request, raster::PixelRectangle rectangle, Doubt doubt,
                   const ColorFinder& find_colors = nullptr) {
  const auto pixels = std::make_shared<const raster::PixelRectangle>(std::move(rectangle));
  add_doubt(doubt, gl.context().raster_position_doubt);
  Stages stages = choose_stages(gl, kPixelsMode);
  const bool makes_fragments = pixels->stencils.empty(),
             is_shaded = makes_fragments && stages.pipeline->info().has_fragment_stage;
  auto draw = std::make_shared<raster::Draw>(is_shaded ? shaded_draw(pixels, stages, find_colors)
                                                       : raster::Draw{.pixels = pixels});
  std::optional<SecondDraw> coloring;
  if (std::optional<Stages> chosen = makes_fragments ? choose_color_stages(gl, kPixelsMode) : std::nullopt) {
    raster::Draw colored = shaded_draw(pixels, *chosen, find_colors);
    coloring = {std::move(colored), std::move(*chosen)};
  }
  const bool is_placed = gl.parameters().is_on(GL_CURRENT_RASTER_POSITION_VALID);
  submit_draw(gl, std::move(draw), is_shaded ? &stages : nullptr,
              {.first_call = gl.call(),
               .function = request.function->name,
               .doubt = doubt,
               .suppressed = is_placed ? nullptr : "the raster position was clipped, so it is not valid"},
              std::nullopt, std::move(coloring));
}

Refusal validate_pixel_rectangle(const Gl& gl, const Request& request, bool depth, bool stencil) {
  if (request.get_int("width") < 0 || request.get_int("height") < 0)
    return invalid_value("the width and height must not be negative");
  const ResolvedFramebuffer& framebuffer = gl.draw_framebuffer();
  GLFATHOM_CHECK(require_complete(framebuffer));
  if (depth && !framebuffer.target.has_depth())
    return invalid_operation("the framebuffer has no depth buffer");
  return stencil && !framebuffer.target.has_stencil()
             ? invalid_operation("the framebuffer has no stencil buffer")
             : Refusal{};
}

Refusal validate_draw_pixels(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_pixel_rectangle(gl, request, false, false));
  const ClientFormat* format = find_client_format(request.get("format"));
  if (format != nullptr && format->integer) return invalid_operation("integer pixels cannot be drawn");
  GLFATHOM_CHECK(require_format_and_type(gl, request.get("format"), request.get("type")));
  const PixelLayout layout = unpack_layout(gl, request, image_size(request));
  // Mesa lets depth alone be drawn to a framebuffer that has none.
  GLFATHOM_CHECK(validate_pixel_rectangle(gl, request, layout.format().name == GL_DEPTH_STENCIL,
                                          layout.format().has_stencil()));
  return validate_pixel_buffer(gl, request, false, layout.byte_count(), layout.type().bytes);
}

void draw_pixels(Gl& gl, const Request& request) {
  raster::PixelRectangle pixels = rectangle_at_raster(gl, request, true);
  const PixelLayout layout = unpack_layout(gl, request, image_size(request));
  const PixelSource source(gl, request, layout.byte_count());
  const PixelTransfer transfer(gl.context());
  const ClientFormat& format = layout.format();
  if (format.is_color()) {
    return submit_pixels(gl, request, std::move(pixels), nullptr, [&] {
      const bool are_bytes = layout.type().name == GL_UNSIGNED_BYTE && !transfer.changes_color() &&
                             format.name != GL_COLOR_INDEX;
      return PixelColors{[=] {
                           return unpack_color(layout, source.load(), transfer,
                                               are_bytes ? *find_internal_format(GL_RGBA8) : float_colors());
                         },
                         source.needs(), source.doubt()};
    });
  }
  const format::Bytes bytes = source.load();
  if (format.has_depth())
    pixels.depths = read_each<float>(
        pixels, [&](int x, int y) { return transfer.depth(layout.read_depth(bytes, x, y, 0)); });
  if (format.has_stencil())
    pixels.stencils = read_each<uint8_t>(
        pixels, [&](int x, int y) { return transfer.stencil(layout.read_index(bytes, x, y, 0)); });
  submit_pixels(gl, request, std::move(pixels), source.doubt());
}

bool copies_depth(const Request& request) {
  return is_one_of(request.get("type"), {GL_DEPTH, GL_DEPTH_STENCIL});
}
bool copies_stencil(const Request& request) {
  return is_one_of(request.get("type"), {GL_STENCIL, GL_DEPTH_STENCIL});
}

Refusal validate_copy_pixels(const Gl& gl, const Request& request) {
  if (request.get("type") != GL_COLOR && !copies_depth(request) && !copies_stencil(request))
    return not_a_known(request.get("type"), "a buffer to copy");
  GLFATHOM_CHECK(validate_pixel_rectangle(gl, request, copies_depth(request), copies_stencil(request)));
  return validate_read_source(gl, copies_depth(request), copies_stencil(request));
}

void copy_pixels(Gl& gl, const Request& request) {
  raster::PixelRectangle pixels = rectangle_at_raster(gl, request, true);
  const RenderTarget source = gl.read_framebuffer().target;
  const PixelTransfer transfer(gl.context());
  const int64_t left = request.get_int("x"), bottom = request.get_int("y");
  const auto inside = [&](int x, int y) {
    return left + x >= 0 && bottom + y >= 0 && left + x < source.extent.width &&
           bottom + y < source.extent.height;
  };
  const auto at = [&](int x, int y, int layer) {
    return raster::SamplePosition{static_cast<int>(left + x), static_cast<int>(bottom + y), layer};
  };
  pixels.coverage = read_each<uint8_t>(pixels, inside);
  Doubt doubt;
  if (copies_depth(request)) {
    const raster::DepthBuffer& buffer = gl.surfaces().depth(source.depth, gl.renderer());
    pixels.depths = read_each<float>(pixels, [&](int x, int y) {
      return inside(x, y) ? transfer.depth(raster::decode_depth(buffer.format(),
                                                                buffer.get(at(x, y, source.depth_layer))))
                          : 0;
    });
    add_doubt(doubt, gl.surfaces().info(source.depth).doubt);
  }
  if (copies_stencil(request)) {
    const raster::StencilBuffer& buffer = gl.surfaces().stencil(source.stencil, gl.renderer());
    pixels.stencils = read_each<uint8_t>(pixels, [&](int x, int y) {
      return inside(x, y) ? transfer.stencil(buffer.get(at(x, y, source.stencil_layer))) : 0;
    });
    add_doubt(doubt, gl.surfaces().info(source.stencil).doubt);
  }
  const std::optional<ColorBuffer> buffer = read_buffer(gl, gl.context().read_framebuffer.ref);
  if (request.get("type") != GL_COLOR || !buffer) return submit_pixels(gl, request, std::move(pixels), doubt);
  const Box box{request.get_int("x"), request.get_int("y"), 0, pixels.width, pixels.height};
  submit_pixels(gl, request, std::move(pixels), doubt, [&] {
    const ColorArea area{real_color(gl, buffer->image), *buffer, box};
    return PixelColors{[=] {
                         return transfer.changes_color()
                                    ? transfer_color(*area.image(), transfer, float_colors())
                                    : area.image();
                       },
                       area.texels->needs(), area.texels->doubt()};
  });
}

Refusal validate_bitmap(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_pixel_rectangle(gl, request, false, false));
  return validate_pixel_buffer(gl, request, false,
                               unpack_layout(gl, request, image_size(request)).byte_count());
}

void draw_bitmap(Gl& gl, const Request& request) {
  // Keeps a position that is a hair under a whole number from falling a pixel short.
  constexpr float kNudge = 1e-4F;
  raster::PixelRectangle pixels = rectangle_at_raster(gl, request, false);
  pixels.x = std::floor(pixels.x + kNudge - request.as_float(2));
  pixels.y = std::floor(pixels.y + kNudge - request.as_float(3));
  const PixelLayout layout = unpack_layout(gl, request, image_size(request));
  const PixelSource source(gl, request, layout.byte_count());
  const format::Bytes bytes = source.load();
  pixels.coverage =
      read_each<uint8_t>(pixels, [&](int x, int y) { return layout.read_index(bytes, x, y, 0); });
  submit_pixels(gl, request, std::move(pixels), source.doubt());

  if (!gl.parameters().is_on(GL_CURRENT_RASTER_POSITION_VALID)) return;
  Numbers position = gl.parameters().numbers(GL_CURRENT_RASTER_POSITION);
  for (size_t axis = 0; axis < 2; ++axis)
    position[axis] = static_cast<float>(position[axis]) + request.as_float(4 + axis);
  gl.set(GL_CURRENT_RASTER_POSITION, position);
}

}  // namespace

void add_pixel_rectangle_handlers(HandlerTable& table) {
  for (const int count : {2, 3, 4}) {
    const std::string suffixes = std::to_string(count) + "{s,i,f,d}{,v}";
    table.add("glRasterPos" + suffixes, {nullptr, set_raster_position, nullptr, count});
    table.add("glWindowPos" + suffixes + "{,MESA}", {nullptr, set_window_position, nullptr, count});
  }
  table.add("glDrawPixels", {validate_draw_pixels, draw_pixels});
  table.add("glCopyPixels", {validate_copy_pixels, copy_pixels});
  table.add("glBitmap", {validate_bitmap, draw_bitmap});
}

}  // namespace glfathom::replay
