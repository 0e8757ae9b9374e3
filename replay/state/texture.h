// Textures, renderbuffers and samplers.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "raster/buffers.h"
#include "raster/texture/texture.h"
#include "replay/pixels/formats.h"
#include "replay/state/buffer.h"
#include "replay/state/features.h"
#include "replay/surfaces/plane.h"

namespace glfathom::replay {

class Texels;

inline constexpr int kMaxLevels = 16;
inline constexpr int kTextureTargetCount = 12;  // raster::TextureTarget's, then GL_TEXTURE_EXTERNAL_OES

// One level of a texture with all its layers and faces, or a renderbuffer's storage.
struct Level {
  const InternalFormat* format = nullptr;  // null until specified
  uint32_t requested_format = GL_RGBA;
  int width = 0, height = 0, depth = 0;  // without the border; `depth` is 6 for a cube map
  int border = 0;
  int samples = 0;
  bool fixed_sample_locations = true;
  uint8_t faces = 0;         // a bit for each cube face that has been specified at this size and format
  uint8_t unlike_faces = 0;  // and for each that was last specified at another, and is not kept
  std::shared_ptr<const Texels> color;
  BufferContents packed;  // the colour as image units see it, while that is still `packed_from`
  std::weak_ptr<const Texels> packed_from;
  PlaneId depth_plane{}, stencil_plane{};
  int first_layer = 0;  // of a view: its place in the storage that it shares, and so in the planes
  CallNumber set_by = kNeverSet;
  // An assumption when the format is a guess. Otherwise the level only stands in for an image that is not
  // modelled, and any of its fields may be wrong.
  Doubt doubt;
  int guessed_from_samples = 0;  // the number asked for, when `samples` is a guess
  bool is_driver_compressed = false;
  bool is_rendered = false;  // a draw, a clear, a copy or a shader's store has written to its colour

  bool is_empty() const { return format == nullptr || width == 0 || height == 0 || depth == 0; }
};

struct Texture : Object {
  uint32_t target = 0;
  std::vector<Level> levels;
  TextureParameters parameters;
  int immutable_levels = 0;
  int original_levels = 0;  // of a view: how many levels the texture has whose storage it shares
  uint32_t storage = 0;     // of a view, and of a texture that has one: the original's id
  int first_level = 0;      // of a view: its place in that storage
  BufferRange buffer;
  Doubt doubt;              // about every level, whatever is uploaded later
  bool is_foreign = false;  // the model did not make its storage, so it cannot judge what is done with it

  const Level& level(int number) const {
    static const Level kUnspecified;
    return number >= 0 && number < static_cast<int>(levels.size()) ? levels[number] : kUnspecified;
  }
};

// With the parameters whose initial values depend on the target or the profile.
inline Texture make_texture(uint32_t target, const Features& features) {
  Texture texture;
  texture.target = target;
  if (target == GL_TEXTURE_RECTANGLE || target == GL_TEXTURE_EXTERNAL_OES) {
    texture.parameters.set(GL_TEXTURE_MIN_FILTER, {{GL_LINEAR}});
    for (const uint32_t axis : {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T, GL_TEXTURE_WRAP_R}) {
      texture.parameters.set(axis, {{GL_CLAMP_TO_EDGE}});
    }
  }
  if (target == GL_TEXTURE_2D_MULTISAMPLE || target == GL_TEXTURE_2D_MULTISAMPLE_ARRAY) {
    for (const uint32_t filter : {GL_TEXTURE_MIN_FILTER, GL_TEXTURE_MAG_FILTER})
      texture.parameters.set(filter, {{GL_NEAREST}});
    for (const uint32_t axis : {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T, GL_TEXTURE_WRAP_R})
      texture.parameters.set(axis, {{GL_CLAMP_TO_EDGE}});
  }
  if (features.is_core()) texture.parameters.set(GL_DEPTH_TEXTURE_MODE, {{GL_RED}});
  return texture;
}

struct Renderbuffer : Object {
  Level storage;
};

struct Sampler : Object {
  TextureParameters parameters;
};

struct TextureUnit {
  std::array<Bound<Texture>, kTextureTargetCount> textures;  // no object means the default texture
  Bound<Sampler> sampler;
};

struct ImageUnit {
  Ref<Texture> texture;
  int level = 0;
  bool is_layered = false;
  uint32_t layer = 0, access = GL_READ_WRITE, format = GL_R8;
};

// In the order of raster::TextureTarget.
inline constexpr std::array<uint32_t, kTextureTargetCount> kTextureTargets{GL_TEXTURE_1D,
                                                                           GL_TEXTURE_2D,
                                                                           GL_TEXTURE_3D,
                                                                           GL_TEXTURE_CUBE_MAP,
                                                                           GL_TEXTURE_RECTANGLE,
                                                                           GL_TEXTURE_1D_ARRAY,
                                                                           GL_TEXTURE_2D_ARRAY,
                                                                           GL_TEXTURE_CUBE_MAP_ARRAY,
                                                                           GL_TEXTURE_BUFFER,
                                                                           GL_TEXTURE_2D_MULTISAMPLE,
                                                                           GL_TEXTURE_2D_MULTISAMPLE_ARRAY,
                                                                           GL_TEXTURE_EXTERNAL_OES};

constexpr int target_index(uint32_t target) {
  for (int i = 0; i < kTextureTargetCount; ++i) {
    if (kTextureTargets[i] == target) return i;
  }
  return -1;
}

constexpr bool is_cube_face(uint32_t target) {
  return target >= GL_TEXTURE_CUBE_MAP_POSITIVE_X && target <= GL_TEXTURE_CUBE_MAP_NEGATIVE_Z;
}
constexpr int cube_face(uint32_t target) {
  return is_cube_face(target) ? target - GL_TEXTURE_CUBE_MAP_POSITIVE_X : 0;
}
constexpr bool is_multisample(uint32_t target) {
  return target == GL_TEXTURE_2D_MULTISAMPLE || target == GL_TEXTURE_2D_MULTISAMPLE_ARRAY;
}
inline constexpr uint8_t kAllFaces = 0x3f;

// The layers of a 1D array are rows to GL, but layers to a framebuffer.
inline raster::Extent plane_extent(uint32_t target, const Level& level) {
  if (target == GL_TEXTURE_1D_ARRAY) return {level.width, 1, level.height};
  return {level.width, level.height, level.depth, level.samples > 1 ? level.samples : 1};
}

// Width, height and depth of the level after one of this size.
inline std::array<int, 3> halved(uint32_t target, std::array<int, 3> size) {
  const int shrinking = target == GL_TEXTURE_3D ? 3 : target == GL_TEXTURE_1D_ARRAY ? 1 : 2;
  for (int axis = 0; axis < shrinking; ++axis) size[axis] = size[axis] > 1 ? size[axis] / 2 : 1;
  return size;
}

}  // namespace glfathom::replay
