#include "raster/simd/shape_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raster/simd/shape_kernels.cpp"
#include <hwy/foreach_target.h>

#include "raster/simd/testers-inl.h"

HWY_BEFORE_NAMESPACE();
namespace glfathom::raster::HWY_NAMESPACE {
namespace {

// Up to these areas of its bounds, a shape is quicker to draw than to sort into blocks. The second holds
// once the shape's envelope has been tested.
constexpr int kSmallArea = 40, kMediumArea = 500;
constexpr uint32_t kAllLanes = (1U << kLanes) - 1;

// Pixels from a tile's corner.
struct Area {
  int x0, y0, x1, y1;

  HWY_INLINE bool empty() const { return ((x1 - x0 - 1) | (y1 - y0 - 1)) < 0; }

  HWY_INLINE uint64_t blocks() const {
    const uint64_t rows = (uint64_t{2} << ((y1 - 1) >> 3)) - (uint64_t{1} << (y0 >> 3));
    const uint64_t columns =
        ~uint64_t{0} << (x0 & -kBlockSize) & ~uint64_t{0} >> ((kTileSize - x1) & -kBlockSize);
    return rows * 0x0101010101010101 & columns;
  }
};

HWY_INLINE Area area_in_tile(const Box& box, const TileSamples& samples) {
  return {std::max(box.x0 - samples.x, 0), std::max(box.y0 - samples.y, 0),
          std::min(box.x1 - samples.x, kTileSize), std::min(box.y1 - samples.y, kTileSize)};
}

// Draws the part of one shape that lies in the tile, strip by strip.
template <typename Tester>
class ShapeWalk {
 public:
  HWY_INLINE ShapeWalk(const Shape& shape, const ShapeDetail* details, const Area& area,
                       const TileSamples& samples, const DepthEncoder& encode, Tester& tester)
      : shape_(shape),
        samples_(samples),
        encode_(encode),
        tester_(tester),
        area_(area),
        edges_(edges_in_tile(shape, details, samples.x, samples.y, samples.offset)) {
    for (int i = 0; i < 3; ++i) across_[i] = ints(edges_.step_x[i]) * lane_numbers();
  }

  // Every strip that has one of the `blocks`.
  HWY_INLINE void draw_directly(uint64_t blocks) const {
    for (int left = area_.x0 & -kBlockSize; left < area_.x1; left += kBlockSize) {
      if (blocks >> left & 0xff) draw_strip<false>(left, area_.y0, area_.y1);
    }
  }

  // Sorts each strip's blocks, one to a lane, into those missed, hidden, covered in part and covered whole.
  // Returns those that it drew.
  HWY_INLINE uint64_t draw_selectively(uint64_t blocks, Occlusion& occlusion) const {
    uint64_t drawn = 0;
    for (int row = 0; row < kBlocksAcross; row += kLanes) {
      const Ints start = hn::ShiftLeft<3>(lane_numbers() + ints(row));
      const Ints bottom = hn::Max(start, ints(area_.y0)),
                 top = hn::Min(start + ints(kBlockSize - 1), ints(area_.y1 - 1));
      Ints best[3], worst[3];
      for (int i = 0; i < 3; ++i) {
        const Ints at_bottom = ints(edges_.step_y[i]) * bottom, at_top = ints(edges_.step_y[i]) * top;
        best[i] = hn::Max(at_bottom, at_top) + ints(edges_.value[i]);
        worst[i] = hn::Min(at_bottom, at_top) + ints(edges_.value[i]);
      }
      // Rounding keeps depth monotonic in x and y, so its extreme is at a corner.
      const bool front_is_left = (shape_.depth.dx > 0) == occlusion.front_is_least();
      const bool front_is_low = (shape_.depth.dy * samples_.plane_step_y > 0) == occlusion.front_is_least();
      const Floats front_y = plane_y(hn::ConvertTo(kFloats, front_is_low ? bottom : top));

      for (int strip = area_.x0 & -kBlockSize; strip < area_.x1; strip += kBlockSize) {
        const int left = std::max(strip, area_.x0), right = std::min(strip + kBlockSize, area_.x1) - 1;
        Ints missed = ints(0), partial = top - bottom + ints(right - left - 2 * (kBlockSize - 1));
        for (int i = 0; i < 3; ++i) {
          const int at_left = edges_.step_x[i] * left, at_right = edges_.step_x[i] * right;
          missed = missed | (best[i] + ints(std::max(at_left, at_right)));
          partial = partial | (worst[i] + ints(std::min(at_left, at_right)));
        }
        uint32_t live = blocks >> (strip + row) & kAllLanes & ~bits_of(hn::Lt(missed, ints(0)));
        const uint32_t whole = ~bits_of(hn::Lt(partial, ints(0)));
        if (occlusion.is_active()) {
          const Ints front = depth_at(depth_along_x(floats(front_is_left ? left : right)), front_y);
          const uint32_t hidden = occlusion.hidden(strip + row, Tester::kCounts ? live & whole : live, front);
          if constexpr (Tester::kCounts) tester_.count_hidden(std::popcount(hidden));
          live -= hidden;
        }
        drawn |= uint64_t{live} << (strip + row);
        draw_blocks(strip, live << row, whole << row);
      }
    }
    return drawn;
  }

 private:
  HWY_INLINE Floats plane_y(Floats y) const {
    return y * floats(samples_.plane_step_y) + floats(samples_.plane_y);
  }
  HWY_INLINE Floats depth_along_x(Floats x) const {
    return fused(floats(shape_.depth.dx), x + floats(samples_.plane_x), floats(shape_.depth.origin));
  }
  HWY_INLINE Ints depth_at(Floats along_x, Floats y) const {
    return encode_(fused(floats(shape_.depth.dy), y, along_x) + floats(shape_.depth_offset));
  }

  // Each stretch of blocks that follow one another goes in one pass.
  HWY_INLINE void draw_blocks(int left, uint32_t live, uint32_t whole) const {
    while (live != 0) {
      const int first = std::countr_zero(live), end = first + std::countr_one(live >> first);
      const uint32_t stretch = (1U << end) - (1U << first);
      if ((stretch & ~whole) == 0) {
        draw_strip<true>(left, first * kBlockSize, end * kBlockSize);
      } else {
        draw_strip<false>(left, std::max(first * kBlockSize, area_.y0), std::min(end * kBlockSize, area_.y1));
      }
      live -= stretch;
    }
  }

  template <bool kIsWhole>
  HWY_INLINE void draw_strip(int left, int first_row, int end_row) const {
    for (int column = left; column < left + kBlockSize; column += kLanes) {
      const Ints x = lane_numbers() + ints(column);
      const Ints beside = (x - ints(area_.x0)) | (ints(area_.x1 - 1) - x);
      Ints edge[3], step[3];
      for (int i = 0; i < 3; ++i) {
        edge[i] =
            across_[i] + ints(edges_.value[i] + edges_.step_x[i] * column + edges_.step_y[i] * first_row);
        step[i] = ints(edges_.step_y[i]);
      }
      const Floats along_x = depth_along_x(hn::ConvertTo(kFloats, x)), next_y = floats(samples_.plane_step_y);
      const Floats dy = floats(shape_.depth.dy), depth_offset = floats(shape_.depth_offset);
      const DepthEncoder encode = encode_;
      Floats y = floats(samples_.plane_y + samples_.plane_step_y * first_row);
      for (int offset = offset_in_tile(column, first_row), end = offset_in_tile(column, end_row);
           offset < end; offset += kBlockSize) {
        const Ints inside = kIsWhole ? ints(0) : (edge[0] | edge[1]) | (edge[2] | beside);
        tester_.test(offset, inside, encode(fused(dy, y, along_x) + depth_offset));
        for (int i = 0; i < 3; ++i) edge[i] = edge[i] + step[i];
        y = y + next_y;
      }
    }
  }

  const Shape& shape_;
  const TileSamples& samples_;
  const DepthEncoder& encode_;
  Tester& tester_;
  Area area_;
  TileEdges edges_;
  Ints across_[3];
};

template <typename Tester>
HWY_INLINE void draw_splats(const SplatList& splats, const TileSamples& samples, const DepthEncoder& encode,
                            Tester& tester) {
  constexpr size_t kChunk = 256;
  constexpr int32_t kPlaceBits = (1 << 2 * kSplatRowShift) - 1,
                    kInTile = (kTileSize - 1) * ((1 << kSplatRowShift) + 1);
  const Ints corner = ints(samples.x + (samples.y << kSplatRowShift));
  uint32_t offsets[kChunk + kLanes], depths[kChunk + kLanes];
  for (size_t first = 0; first < splats.count; first += kChunk) {
    size_t count = 0;
    const size_t end = std::min(first + kChunk, splats.count);
    for (size_t i = first; i < end; i += kLanes) {
      const Ints place = load(splats.places + i) ^ corner;
      const Ints elsewhere = hn::Neg(place & ints(kPlaceBits - kInTile)),
                 past_end = ints(static_cast<int32_t>(end - 1 - i)) - lane_numbers();
      count += store_pair_unless_negative(elsewhere | past_end, place, offsets + count,
                                          hn::BitCast(kInts, hn::LoadU(kFloats, splats.depths + i)),
                                          depths + count);
    }
    for (size_t i = 0; i < count; i += kLanes) {
      const Ints place = load(offsets + i), y = hn::ShiftRight<kSplatRowShift>(place) & ints(kTileSize - 1);
      store(hn::ShiftLeft<6>(place & ints(kTileSize - kBlockSize)) | hn::ShiftLeft<3>(y) |
                (place & ints(kBlockSize - 1)),
            offsets + i);
      store(encode(hn::BitCast(kFloats, load(depths + i))), depths + i);
    }
    for (size_t i = 0; i < count; ++i) tester.test_one(offsets[i], depths[i]);
  }
}

// The blocks in which something within the envelope could pass.
HWY_INLINE uint64_t open_blocks(const Envelope& envelope, uint64_t blocks, const DepthEncoder& encode,
                                Occlusion& occlusion) {
  const Ints front = encode(floats(occlusion.front_is_least() ? envelope.least : envelope.greatest));
  const int end = std::bit_width(blocks);
  for (int first = std::countr_zero(blocks) & -kLanes; first < end; first += kLanes) {
    blocks -= uint64_t{occlusion.hidden(first, blocks >> first & kAllLanes, front)} << first;
  }
  return blocks;
}

// Returns the blocks that it may have touched.
template <typename Tester>
HWY_INLINE uint64_t walk(const ShapeList& list, TileSamples samples, const DepthRule& rule,
                         Occlusion occlusion, Tester& tester) {
  const DepthEncoder encode(rule);
  uint64_t open = list.envelope ? area_in_tile(list.envelope->bounds, samples).blocks() : ~uint64_t{0};
  if (list.splats.count != 0) {
    tester.prepare(open);
    draw_splats(list.splats, samples, encode, tester);
    occlusion.note_written(open);
    return open;
  }
  const bool tests_envelope = list.envelope && !Tester::kCounts;
  if (tests_envelope) open = open_blocks(*list.envelope, open, encode, occlusion);
  if (open == 0) return 0;
  const int direct_area = tests_envelope || Tester::kCounts ? kMediumArea : kSmallArea;
  uint64_t touched = 0;
  for (const Shape& shape : list.shapes) {
    const Area area = area_in_tile(shape.bounds, samples);
    if (area.empty()) continue;
    uint64_t blocks = area.blocks() & open;
    if (blocks == 0) continue;
    tester.prepare(blocks);
    const ShapeWalk<Tester> shape_walk(shape, list.details, area, samples, encode, tester);
    if ((area.x1 - area.x0) * (area.y1 - area.y0) <= direct_area) {
      shape_walk.draw_directly(blocks);
    } else {
      blocks = shape_walk.draw_selectively(blocks, occlusion);
    }
    if (rule.write) occlusion.note_written(blocks);
    touched |= blocks;
  }
  return touched;
}

template <bool kKeepsLeast>
HWY_NOINLINE void keep_extreme(const ShapeList& list, const TileSamples& samples, const DepthRule& rule,
                               uint32_t* depth, BlockBounds& bounds) {
  ExtremeTester<kKeepsLeast> tester{depth};
  walk(list, samples, rule, Occlusion(rule, depth, bounds), tester);
}

HWY_NOINLINE SampleCounts test_and_count(const ShapeList& list, const TileSamples& samples,
                                         const DepthRule& rule, uint32_t* depth, BlockBounds& bounds) {
  CountingTester tester(rule, depth);
  walk(list, samples, rule, Occlusion(rule, depth, bounds), tester);
  return tester.counts();
}

}  // namespace

void draw_list(const ShapeList& list, const TileSamples& samples, const DepthRule& rule, uint32_t* depth,
               BlockBounds& bounds, SampleCounts* counts) {
  if (!counts && keeps_extreme(rule)) {
    if (passes(rule.func, 0, 1)) return keep_extreme<true>(list, samples, rule, depth, bounds);
    return keep_extreme<false>(list, samples, rule, depth, bounds);
  }
  const SampleCounts found = test_and_count(list, samples, rule, depth, bounds);
  if (counts) *counts = {counts->passed + found.passed, counts->failed + found.failed};
}

uint64_t compare_list(const ShapeList& list, const TileSamples& samples, const DepthRule& rule,
                      const ComparedTile& tile, std::array<SampleCounts, kCompareFuncCount>& counts) {
  FunctionTester tester(rule, tile);
  const uint64_t touched = walk(list, samples, rule, {}, tester);
  tester.add_to(counts);
  return touched;
}

}  // namespace glfathom::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace glfathom::raster {

HWY_EXPORT(draw_list);
HWY_EXPORT(compare_list);

void draw_shapes(const ShapeList& list, const TileSamples& samples, const DepthRule& rule, uint32_t* depth,
                 BlockBounds& bounds, SampleCounts* counts) {
  HWY_DYNAMIC_DISPATCH(draw_list)(list, samples, rule, depth, bounds, counts);
}

uint64_t compare_shapes(const ShapeList& list, const TileSamples& samples, const DepthRule& rule,
                        const ComparedTile& tile, std::array<SampleCounts, kCompareFuncCount>& counts) {
  return HWY_DYNAMIC_DISPATCH(compare_list)(list, samples, rule, tile, counts);
}

}  // namespace glfathom::raster
#endif
