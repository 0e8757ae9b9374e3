// The colour contents of a texture level. Few textures ever bear on depth, so uploads are only noted,
// and are decoded when a draw first samples them.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <mutex>

#include "raster/texture/texture.h"
#include "replay/deferred/job.h"
#include "replay/pixels/formats.h"
#include "replay/state/doubt.h"

namespace glfathom::replay {

struct Box {
  int x = 0, y = 0, z = 0;
  int width = 0, height = 1, depth = 1;
  bool operator==(const Box&) const = default;
};

// Immutable: a change makes a new one on top of the old.
class Texels {
 public:
  using Shared = std::shared_ptr<const Texels>;
  using Producer = std::function<raster::TextureImage()>;  // of a patch's size

  static Shared blank(const InternalFormat& format, int width, int height, int depth);
  // With a doubt, `produce` may be empty. The part of `box` that lies outside is ignored.
  static Shared patched(const Shared& base, const Box& box, Producer produce, const Doubt& doubt,
                        const Dependencies& needs = {});
  static Shared unknown(const Shared& base, const Doubt& doubt) {
    return patched(base, base->whole_, {}, doubt);
  }

  const Doubt& doubt() const { return doubt_; }
  const Dependencies& needs() const { return needs_; }        // image() runs them
  std::shared_ptr<const raster::TextureImage> image() const;  // throws LimitError

 private:
  Box whole_, box_;
  raster::Texel background_{};
  Shared base_;
  Producer produce_;
  Doubt doubt_;
  Dependencies needs_;
  int depth_ = 0;  // of the chain of patches

  mutable std::mutex mutex_;
  mutable std::shared_ptr<const raster::TextureImage> decoded_;
};

// What a texture of this format gives back for a colour that is stored in it.
raster::Texel stored_texel(const InternalFormat& format, std::array<double, 4> rgba);
// For the formats that a buffer can hold, whose channels are whole bytes.
int texel_bytes(const InternalFormat& format);
std::vector<std::byte> pack_texel(const InternalFormat& format, const std::array<double, 4>& rgba);

raster::TexelKind texel_kind(const InternalFormat& format);  // of its colour or depth

double srgb_to_linear(double value);
double linear_to_srgb(double value);

raster::TextureImage make_image(int width, int height, int depth,
                                const raster::Texel& fill = {});  // throws LimitError
raster::TextureImage crop(const raster::TextureImage& image, const Box& box);

}  // namespace glfathom::replay
