#include "replay/deferred/late_inputs.h"

#include <algorithm>

#include "replay/limits.h"

namespace glfathom::replay {

raster::SharedBytes& LateInputs::Place::in(raster::Draw& draw) const {
  switch (list) {
    case kAttributes: return draw.inputs.attributes[index].data;
    case kIndices: return draw.runs[index].indices;
    case kBlocks: return draw.inputs.blocks[index];
    default: return draw.inputs.images[index].texels;
  }
}

raster::SharedBytes LateInputs::range_for(Place place, const BufferContents& contents, uint64_t offset,
                                          uint64_t size) {
  contents.add_needs(needs);
  if (!contents.is_pending()) return contents.shared_range(offset, size);
  decides_indices |= place.list == Place::kIndices;
  add([=](raster::Draw& draw) { place.in(draw) = contents.shared_range(offset, size); });
  return {};
}

Caveats LateInputs::complete(raster::Draw& draw, bool with_stand_ins) const {
  Caveats caveats = needs.meet();
  for (const Fill& fill : fills_) fill(draw);
  for (const OptionalTexture& texture : optional_textures) {
    if (!with_stand_ins) caveats.add(texture.needs.meet());
    draw.inputs.textures[texture.index] = texture.make(!with_stand_ins);
  }
  if (decides_runs) count_vertices(draw);
  return caveats;
}

uint64_t count_vertices(const raster::Draw& draw) {
  uint64_t count = 0;
  for (const raster::VertexRun& run : draw.runs) {
    count += uint64_t{run.count} * run.instances;
    check_limit(count, kMaxVerticesInDraw, "the number of vertices in a draw");
  }
  return count;
}

raster::Draw with_scratch_memory(raster::Draw draw) {
  std::vector<raster::SharedBytes*> ranges;
  for (raster::SharedBytes& block : draw.inputs.blocks) ranges.push_back(&block);
  for (raster::StorageImage& image : draw.inputs.images) ranges.push_back(&image.texels);
  std::ranges::sort(ranges, {}, [](const raster::SharedBytes* range) { return range->bytes.data(); });
  // Ranges that overlap are one buffer, and must stay so.
  for (auto first = ranges.begin(), last = first; first != ranges.end(); first = last) {
    const std::byte *start = (*first)->bytes.data(), *end = start + (*first)->bytes.size();
    for (++last; last != ranges.end() && std::less()((*last)->bytes.data(), end); ++last)
      end = std::max(end, (*last)->bytes.data() + (*last)->bytes.size());
    const auto copy = std::make_shared<const std::vector<std::byte>>(start, end);
    for (raster::SharedBytes* range : std::span(first, last))
      *range = {std::span(*copy).subspan(range->bytes.data() - start, range->bytes.size()), copy};
  }
  draw.inputs.is_writable = true;
  return draw;
}

}  // namespace glfathom::replay
