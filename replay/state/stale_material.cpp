#include "replay/state/stale_material.h"

#include <algorithm>
#include <bit>

#include "replay/state/context.h"

namespace glfathom::replay {
namespace {

constexpr std::array<uint32_t, 4> kParts{GL_EMISSION, GL_AMBIENT, GL_DIFFUSE, GL_SPECULAR};

bool is_tracked(const ContextParameters& state, uint32_t part, int side) {
  const uint32_t tracked = state.as_enum(GL_COLOR_MATERIAL_PARAMETER);
  return state.is_on(GL_COLOR_MATERIAL) &&
         state.as_enum(GL_COLOR_MATERIAL_FACE) != (side == 0 ? GL_BACK : GL_FRONT) &&
         (tracked == part ||
          (tracked == GL_AMBIENT_AND_DIFFUSE && (part == GL_AMBIENT || part == GL_DIFFUSE)));
}

}  // namespace

void StaleMaterial::note_material(const Context& context, uint32_t name, int side, const Numbers& value) {
  if (context.primitive || is_tracked(context.parameters, name, side)) return;
  has_new_material_ = true;
  if (const size_t part = std::ranges::find(kParts, name) - kParts.begin(); part < kParts.size())
    std::ranges::copy(value, kept_[side][part].emplace().begin());
}

void StaleMaterial::store_attributes(const Context& context) {
  const CurrentAttribute& color = context.current[kColorSlot];
  for (int side = 0; side < 2 && (has_new_material_ || color.set_by != stored_color_by_); ++side) {
    for (size_t part = 0; part < kParts.size(); ++part) {
      if (kept_[side][part]) in_force_[side][part] = kept_[side][part];
    }
  }
  if (color.bits != stored_color_ || (color.set_by != stored_color_by_ && kept_ == kNoParts)) in_force_ = {};
  has_new_material_ = false;
  stored_color_ = color.bits;
  stored_color_by_ = color.set_by;
}

void StaleMaterial::note_tracking(const Context& context) {
  store_attributes(context);
  in_force_ = {};
}

void StaleMaterial::note_begin(const Context& context) {
  store_attributes(context);
  kept_ = {};
}

std::optional<std::array<raster::Material, 2>> StaleMaterial::materials(const Context& context) {
  store_attributes(context);
  if (in_force_ == kNoParts || !context.parameters.is_on(GL_COLOR_MATERIAL)) return std::nullopt;
  std::array<raster::Material, 2> materials = context.derived.values.materials;
  for (int side = 0; side < 2; ++side) {
    raster::Material& material = materials[side];
    const std::array parts{&material.emission, &material.ambient, &material.diffuse, &material.specular};
    for (size_t part = 0; part < kParts.size(); ++part) {
      if (is_tracked(context.parameters, kParts[part], side))
        *parts[part] = in_force_[side][part].value_or(std::bit_cast<raster::Vec4>(stored_color_));
    }
  }
  return materials;
}

}  // namespace glfathom::replay
