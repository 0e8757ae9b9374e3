#include "replay/choices/image_formats.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "replay/calls/textures.h"
#include "replay/limits.h"

namespace glfathom::replay {
namespace {

bool is_depth_size(int64_t bits) { return bits == 16 || bits == 24 || bits == 32; }

const InternalFormat& real_depth_format(const InternalFormat& asked, int bits, uint32_t type) {
  // No driver widens a smaller format to 32 bits of fixed point.
  const bool is_float =
      type != 0 ? type == GL_FLOAT : asked.numeric == Numeric::Float || (asked.sized && asked.bits[0] < 32);
  return resized_format(asked, {static_cast<uint8_t>(bits)},
                        bits == 32 && is_float ? Numeric::Float : Numeric::Unorm);
}

const InternalFormat& real_color_format(const InternalFormat& asked, const format::ImageFormat& real) {
  constexpr int kWidestNormalized = 16;
  if (real.compressed || asked.is_compressed() || asked.numeric != Numeric::Unorm) return asked;
  std::array<uint8_t, 4> bits = asked.bits;
  for (size_t i = 0; i < bits.size(); ++i) {
    if (bits[i] != 0 && real.color_bits[i] != 0 && real.color_bits[i] <= kWidestNormalized)
      bits[i] = real.color_bits[i];
  }
  return resized_format(asked, bits, asked.numeric);
}

// GL requires some formats of every driver (GL 4.6, section 8.5.1), and drivers store those as asked. For
// the rest, each has its own nearest.
bool varies_between_drivers(const InternalFormat& asked) {
  if (asked.has_depth()) return !asked.sized || asked.name == GL_DEPTH_COMPONENT32;
  if (asked.numeric != Numeric::Unorm || asked.is_compressed() || asked.name == GL_RGB10_A2) return false;
  const std::string name = name_of(asked.name);
  return name.starts_with("GL_COMPRESSED") ||
         (asked.sized && name.back() != '8' && !name.ends_with("8_EXT") && !name.ends_with("16"));
}

Level guessed(const Gl& gl, const Request& request, Level level) {
  const InternalFormat& asked = *find_internal_format(level.requested_format);
  if (asked.has_depth() && !asked.sized && request.get("type") == GL_UNSIGNED_SHORT)
    level.format = &real_depth_format(asked, 16, 0);
  if (varies_between_drivers(asked)) {
    level.doubt =
        gl.assumption(fmt::format("the trace does not say how the driver stores {}, and {} bits are a guess",
                                  name_of(asked.name), std::ranges::max(level.format->bits)));
  }
  level.guessed_from_samples = level.samples;
  level.samples = likely_samples(gl.features(), level.samples);
  return level;
}

Level& edit_level(Gl& gl, const Attachment& image) {
  return image.renderbuffer ? gl.edit(image.renderbuffer).storage
                            : gl.edit(image.texture).levels[image.level];
}

int64_t answer_of(const Request& query) {
  return query.data(query.last()).size() == 0 ? 0 : to_integer(query.numbers(query.last(), false, 1)[0]);
}

}  // namespace

Level as_driver_made(const Gl& gl, const Request& request, Level asked) {
  const auto* real = format::find_event<format::ImageFormat>(request.events);
  if (real == nullptr) return guessed(gl, request, std::move(asked));
  const InternalFormat& format = *asked.format;
  asked.samples = real->samples;
  asked.is_driver_compressed = real->compressed;
  if (format.is_color()) asked.format = &real_color_format(format, *real);
  if (format.has_depth() && is_depth_size(real->depth_bits)) {
    asked.format = &real_depth_format(format, real->depth_bits, real->component_type);
  } else if (format.has_depth()) {
    asked.doubt = gl.assumption(fmt::format("the driver gave its depth buffer {} bits, and glfathom uses {}",
                                            real->depth_bits, format.bits[0]));
  }
  return asked;
}

int likely_samples(const Features& features, int asked) {
  if (asked == 0) return 0;
  // llvmpipe has one pattern, and its limit says so.
  const int64_t most = features.limit(GL_MAX_SAMPLES, features.is_reference_driver() ? 4 : 0);
  return most == 4 ? 4
                   : static_cast<int>(std::bit_ceil(static_cast<uint32_t>(std::clamp(asked, 2, 1 << 16))));
}

void settle_depth_format(Gl& gl, const Attachment& image, int bits, uint32_t type) {
  const Level& known = gl.machine().attached_level(image);
  if (known.depth_plane == PlaneId::None || !is_depth_size(bits)) return;
  const InternalFormat& real = real_depth_format(*known.format, bits, type);
  if (&real == known.format && !known.doubt) return;
  Level& level = edit_level(gl, image);
  level.format = &real;
  if (!is_unusable(level.doubt)) level.doubt = nullptr;
  gl.surfaces().settle_format(level.depth_plane, real.depth_format(), gl.call(), gl.renderer());
}

void learn_depth_bits(Gl& gl, const Request& query, const Attachment& image) {
  const int64_t bits = answer_of(query);
  if (gl.machine().attached_level(image).doubt && is_depth_size(bits))
    settle_depth_format(gl, image, static_cast<int>(bits), 0);
}

void learn_samples(Gl& gl, const Request& query, const Attachment& image) {
  Level level = gl.machine().attached_level(image);
  const int64_t samples = answer_of(query);
  // A driver gives at least the number that was asked for.
  if (level.guessed_from_samples == 0 || samples == level.samples || samples < level.guessed_from_samples)
    return;
  const uint32_t target = image.texture ? gl[image.texture].target : GL_RENDERBUFFER;
  if (!is_surface_within_limits(level.width, level.height, level.depth, samples)) return;
  const PlaneInfo* old = gl.surfaces().find(level.depth_plane);
  const bool was_written = old != nullptr && old->written;
  level.samples = static_cast<int>(samples);
  level = edit_level(gl, image) = allocate_level(gl, target, level);
  if (was_written)
    gl.surfaces().add_doubt(level.depth_plane,
                            gl.doubt("it was drawn before the driver told its real number of samples"));
}

}  // namespace glfathom::replay
