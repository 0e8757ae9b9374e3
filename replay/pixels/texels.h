// The colour contents of a texture level, a renderbuffer or a window's buffer. Uploads and rendering are only
// noted, and are carried out when something needs the image.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <mutex>

#include "replay/deferred/job.h"
#include "replay/pixels/images.h"
#include "replay/state/doubt.h"

namespace glfathom::replay {

// Immutable: a change makes a new one on top of the old.
class Texels {
 public:
  using Shared = std::shared_ptr<const Texels>;
  using Producer = std::function<SharedImage()>;  // of a patch's size, in the format's storage

  static Shared blank(const InternalFormat& format, int width, int height, int depth);
  // With a doubt, `produce` may be empty. The part of `box` that lies outside is ignored.
  static Shared patched(const Shared& base, const Box& box, Producer produce, const Doubt& doubt,
                        const Dependencies& needs = {});
  static Shared patched(const Shared& base, const Box& box, const Job::Shared& job, size_t image,
                        const Doubt& doubt);
  // The patch is made from `sources`, which are let go once it has been.
  static Shared derived(const Shared& base, const Box& box, const std::vector<Shared>& sources,
                        Producer produce, const Doubt& doubt = nullptr);
  static Shared unknown(const Shared& base, const Doubt& doubt) {
    return patched(base, base->whole_, {}, doubt);
  }
  // Stands for colour that was rendered in a replay that does not follow colour.
  static Shared untracked(const Shared& base);

  const Box& whole() const { return whole_; }
  const raster::ColorFormat& format() const { return format_; }
  bool is_blank() const { return is_blank_; }
  bool is_untracked() const { return is_untracked_; }
  const Doubt& doubt() const { return doubt_; }
  Doubt known_doubt() const;                            // with that of the jobs that have run
  const Dependencies& needs() const { return needs_; }  // image() runs them
  SharedImage image() const;                            // throws LimitError
  size_t rendered_bytes() const { return rendered_bytes_; }

 private:
  static std::shared_ptr<Texels> on_top_of(const Shared& base, const Box& box, Producer produce,
                                           const Doubt& doubt, const Dependencies& needs);

  Box whole_, box_;
  raster::ColorFormat format_;
  Shared base_;
  Producer produce_;
  Doubt doubt_;
  Dependencies needs_;
  int depth_ = 0;  // of the chain of patches
  size_t rendered_bytes_ = 0;
  bool is_blank_ = false, is_untracked_ = false;

  mutable std::mutex mutex_;
  mutable SharedImage decoded_;
};

}  // namespace glfathom::replay
