#include "replay/pixels/texels.h"
#include "replay/limits.h"

#include <algorithm>

namespace glfathom::replay {
namespace {

constexpr int kLongestChain = 2048;

bool contains(const Box& outer, const Box& inner) {
  const auto spans = [](int64_t start, int64_t size, int64_t inner_start, int64_t inner_size) {
    return start <= inner_start && start + size >= inner_start + inner_size;
  };
  return spans(outer.x, outer.width, inner.x, inner.width) &&
         spans(outer.y, outer.height, inner.y, inner.height) &&
         spans(outer.z, outer.depth, inner.z, inner.depth);
}

size_t bytes_of(const Box& box, const raster::ColorFormat& format) {
  return sizeof(uint32_t) * words_in_texel(format.storage()) * box.width * box.height * box.depth;
}

}  // namespace

Texels::Shared Texels::blank(const InternalFormat& format, int width, int height, int depth) {
  auto texels = std::make_shared<Texels>();
  texels->whole_ = texels->box_ = {0, 0, 0, width, height, depth};
  texels->format_ = color_format(format);
  texels->is_blank_ = true;
  return texels;
}

std::shared_ptr<Texels> Texels::on_top_of(const Shared& base, const Box& box, Producer produce,
                                          const Doubt& doubt, const Dependencies& needs) {
  auto texels = std::make_shared<Texels>();
  texels->whole_ = base->whole_;
  texels->format_ = base->format_;
  texels->box_ = box;
  texels->produce_ = std::move(produce);
  texels->doubt_ = doubt;
  texels->needs_.add(needs);

  Shared below = base;
  while (below && contains(box, below->box_)) below = below->base_;
  if (contains(box, base->whole_)) below = nullptr;
  if (below && below->depth_ >= kLongestChain) {
    below = below->is_untracked_ ? untracked(below)
                                 : patched(
                                       below, below->whole_, [image = below->image()] { return image; },
                                       below->doubt_, below->needs_);
  }
  if (below) {
    add_doubt(texels->doubt_, below->doubt_);
    texels->needs_.add(below->needs_);
    texels->depth_ = below->depth_ + 1;
    texels->rendered_bytes_ = below->rendered_bytes_;
    texels->is_untracked_ = below->is_untracked_;
    texels->base_ = below;
  }
  return texels;
}

Texels::Shared Texels::patched(const Shared& base, const Box& box, Producer produce, const Doubt& doubt,
                               const Dependencies& needs) {
  return on_top_of(base, box, std::move(produce), doubt, needs);
}

Texels::Shared Texels::patched(const Shared& base, const Box& box, const Job::Shared& job, size_t image,
                               const Doubt& doubt) {
  // A patch keeps its image, so a pile of them is flattened long before it is a long chain.
  constexpr size_t kMostRenderedImages = 4;
  Shared below = base;
  if (base->rendered_bytes_ > kMostRenderedImages * bytes_of(base->whole_, base->format_) &&
      !base->is_untracked_ && !contains(box, base->whole_))
    below = derived(base, base->whole_, {base}, [base] { return base->image(); });
  Dependencies needs;
  needs.add(job);
  const std::shared_ptr<Texels> texels = on_top_of(
      below, box, [job, image] { return job->result().images[image]; }, doubt, needs);
  texels->rendered_bytes_ += bytes_of(box, base->format_);
  return texels;
}

Texels::Shared Texels::derived(const Shared& base, const Box& box, const std::vector<Shared>& sources,
                               Producer produce, const Doubt& doubt) {
  Dependencies needs;
  Doubt inherited = doubt;
  for (const Shared& source : sources) {
    if (source->is_untracked_) return untracked(base);
    needs.add(source->needs_);
    add_doubt(inherited, source->doubt_);
  }
  // A job may run before it is needed, which would stop the replay at an image over the limit.
  if (uint64_t{1} * base->whole_.width * base->whole_.height * base->whole_.depth > kMaxDecodedTexels)
    return patched(base, box, std::move(produce), inherited, needs);
  const auto work = [produce = std::move(produce)] { return JobResult{.images = {produce()}}; };
  return patched(base, box, Job::make(std::move(needs), work, {{nullptr, bytes_of(box, base->format_)}}), 0,
                 inherited);
}

Texels::Shared Texels::untracked(const Shared& base) {
  const std::shared_ptr<Texels> texels = on_top_of(base, base->whole_, {}, nullptr, {});
  texels->is_untracked_ = true;
  return texels;
}

Doubt Texels::known_doubt() const {
  Doubt doubt = doubt_;
  add_doubt(doubt, needs_.known().doubt);
  return doubt;
}

SharedImage Texels::image() const {
  const std::lock_guard lock(mutex_);
  if (decoded_) return decoded_;

  std::vector<const Texels*> patches{this};
  SharedImage start;
  for (const Texels* below = base_.get(); below != nullptr && !start; below = below->base_.get()) {
    const std::lock_guard below_lock(below->mutex_);
    // Only the newest image of a chain is kept: an older one can be decoded again if a seek needs it.
    start = std::move(below->decoded_);
    if (!start) patches.push_back(below);
  }
  if (!start && patches.back()->produce_ && patches.back()->box_ == whole_) {
    start = patches.back()->produce_();
    patches.pop_back();
  }
  if (patches.empty()) return decoded_ = std::move(start);
  raster::TextureImage image = !start                   ? make_undefined_image(format_, whole_)
                               : start.use_count() == 1 ? std::move(const_cast<raster::TextureImage&>(*start))
                                                        : raster::TextureImage(*start);
  for (auto patch = patches.rbegin(); patch != patches.rend(); ++patch) {
    if ((*patch)->produce_) paste(image, *(*patch)->produce_(), (*patch)->box_);
  }
  return decoded_ = share(std::move(image));
}

}  // namespace glfathom::replay
