#include "raster/simd/shape_kernels.h"

#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raster/simd/shape_kernels.cpp"
#include <hwy/foreach_target.h>

#include "raster/simd/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace glfathom::raster::HWY_NAMESPACE {
namespace {

using Behind = BlockBounds::Behind;

// Up to this many pixels in its bounds, a shape is quicker to draw than to sort into blocks.
constexpr int kSmallArea = 40;

// Any of the eight functions as one signed comparison: incoming - stored + bias > threshold.
// Stored values take 30 bits, so their difference never wraps.
struct Relation {
  int32_t bias, threshold;
};
constexpr Relation kRelations[kCompareFuncCount] = {
    {0, INT32_MAX},              // Never
    {INT32_MIN, -1},             // Less
    {INT32_MAX, INT32_MAX - 1},  // Equal
    {INT32_MAX, -1},             // LessEqual
    {0, 0},                      // Greater
    {INT32_MIN, INT32_MIN},      // NotEqual
    {0, -1},                     // GreaterEqual
    {0, INT32_MIN},              // Always
};

Behind hidden_side(CompareFunc func) {
  if (func == CompareFunc::Less || func == CompareFunc::LessEqual || func == CompareFunc::Equal) {
    return Behind::Greater;
  }
  return func == CompareFunc::Greater || func == CompareFunc::GreaterEqual ? Behind::Less : Behind::Unknown;
}

// Takes rows of fragments through the depth test.
template <bool kCounts>
class DepthTester {
 public:
  static constexpr bool kSkipsHidden = true;

  DepthTester(const DepthRule& rule, uint32_t* depth, BlockBounds& bounds)
      : bias_(ints(kRelations[static_cast<int>(rule.func)].bias)),
        threshold_(ints(kRelations[static_cast<int>(rule.func)].threshold)),
        depth_(depth),
        bounds_(bounds),
        behind_(hidden_side(rule.func)),
        ties_fail_(!passes(rule.func, 0, 0)),
        writes_(rule.write) {
    if (behind_ != Behind::Unknown && behind_ != bounds.behind) {
      bounds.limits.fill(INT32_MAX);
      bounds.loose = ~uint64_t{0};
    }
    if (behind_ != Behind::Unknown || writes_) bounds.behind = behind_;
  }

  HWY_INLINE void test(int offset, Mask is_covered, Ints incoming) {
    const Ints stored = load(depth_ + offset);
    const Mask passed = hn::And(is_covered, hn::Gt(incoming - stored + bias_, threshold_));
    if (writes_) store(hn::IfThenElse(passed, incoming, stored), depth_ + offset);
    if constexpr (kCounts) {
      covered_ = covered_ - ones_where(is_covered);
      passed_ = passed_ - ones_where(passed);
    }
  }

  HWY_INLINE void touch(int block) { touched_ |= uint64_t{1} << block; }

  Behind behind() const { return behind_; }

  // Of the `live` blocks from `first` on, returns those that need drawing. `front` is the most that the
  // shape stands out in each, and `whole` says which it covers.
  HWY_INLINE uint32_t visible(int first, uint32_t live, uint32_t whole, Ints front) {
    const Ints keys = (behind_ == Behind::Less ? hn::Neg(front) : front) + ints(ties_fail_ ? 1 : 0);
    const uint32_t skippable = kCounts ? whole & live : live;
    uint32_t hidden = bits_of(hn::Gt(keys, hn::LoadU(kInts, &bounds_.limits[first]))) & skippable;
    bounds_.loose |= std::exchange(touched_, 0);
    if (uint32_t loose = bounds_.loose >> first & skippable & ~hidden) {
      int32_t key[kLanes];
      hn::StoreU(keys, kInts, key);
      bounds_.loose &= ~(uint64_t{loose} << first);
      for (; loose != 0; loose &= loose - 1) {
        const int i = std::countr_zero(loose);
        hidden |= (key[i] > tighten(first + i) ? 1U : 0U) << i;
      }
    }
    if constexpr (kCounts) hidden_blocks_ += std::popcount(hidden);
    return live & ~hidden;
  }

  void finish(SampleCounts* counts) {
    bounds_.loose |= touched_;
    if constexpr (kCounts) {
      const uint32_t passed = sum_of(passed_);
      counts->passed += passed;
      counts->failed += sum_of(covered_) - passed + hidden_blocks_ * kBlockArea;
    }
  }

 private:
  HWY_INLINE int32_t tighten(int block) {
    const uint32_t* values = depth_ + block * kBlockArea;
    Ints limit = load(values);
    if (behind_ == Behind::Less) {
      for (int i = kLanes; i < kBlockArea; i += kLanes) limit = hn::Min(limit, load(values + i));
      limit = hn::Neg(limit);
    } else {
      for (int i = kLanes; i < kBlockArea; i += kLanes) limit = hn::Max(limit, load(values + i));
    }
    return bounds_.limits[block] = hn::GetLane(hn::MaxOfLanes(kInts, limit));
  }

  Ints bias_, threshold_;
  Ints covered_ = ints(0), passed_ = ints(0);
  uint64_t hidden_blocks_ = 0, touched_ = 0;
  uint32_t* depth_;
  BlockBounds& bounds_;
  Behind behind_;
  bool ties_fail_, writes_;
};

// Takes rows of fragments through all eight functions at once.
class FunctionTester {
 public:
  static constexpr bool kSkipsHidden = false;

  FunctionTester(const DepthRule& rule, const ComparedTile& tile) : tile_(tile), writes_(rule.write) {
    for (Ints& count : passed_) count = ints(0);
  }

  HWY_INLINE void test(int offset, Mask is_covered, Ints incoming) {
    const Ints least = load(tile_.least + offset), greatest = load(tile_.greatest + offset);
    const Ints latest = load(tile_.latest + offset), covered = ones_where(is_covered);
    const Ints less = covered & ones_where(hn::Lt(incoming, least));
    const Ints greater = covered & ones_where(hn::Gt(incoming, greatest));
    const Ints passed =
        note(CompareFunc::Less, less) | note(CompareFunc::Greater, greater) |
        note(CompareFunc::Always, covered) |
        note(CompareFunc::Equal, covered & ones_where(hn::Eq(incoming, load(tile_.unchanged + offset)))) |
        note(CompareFunc::LessEqual, hn::AndNot(ones_where(hn::Gt(incoming, least)), covered)) |
        note(CompareFunc::GreaterEqual, hn::AndNot(ones_where(hn::Lt(incoming, greatest)), covered)) |
        note(CompareFunc::NotEqual, hn::AndNot(ones_where(hn::Eq(incoming, latest)), covered));
    store(load(tile_.outcomes + offset) | (passed ^ (covered & ints(0xff00))), tile_.outcomes + offset);
    if (!writes_) return;
    store(hn::IfThenElse(hn::MaskFromVec(less), incoming, least), tile_.least + offset);
    store(hn::IfThenElse(hn::MaskFromVec(greater), incoming, greatest), tile_.greatest + offset);
    store(hn::IfThenElse(is_covered, incoming, latest), tile_.latest + offset);
  }

  HWY_INLINE void touch(int block) { touched_ |= uint64_t{1} << block; }

  uint64_t finish(std::array<SampleCounts, kCompareFuncCount>& counts) const {
    const uint32_t covered = sum_of(passed_[static_cast<int>(CompareFunc::Always)]);
    for (int func = 0; func < kCompareFuncCount; ++func) {
      const uint32_t passed = sum_of(passed_[func]);
      counts[func].passed += passed;
      counts[func].failed += covered - passed;
    }
    return touched_;
  }

 private:
  // Counts the lanes that passed, and returns both of the function's outcome bits in them.
  HWY_INLINE Ints note(CompareFunc func, Ints passed) {
    passed_[static_cast<int>(func)] = passed_[static_cast<int>(func)] - passed;
    return passed & ints(0x101 << static_cast<int>(func));
  }

  Ints passed_[kCompareFuncCount];
  ComparedTile tile_;
  uint64_t touched_ = 0;
  bool writes_;
};

// The part of one shape that lies in the tile, in pixels from the tile's corner.
template <typename Tester>
struct ShapeWalk {
  HWY_INLINE Ints edge_at(int i, Ints x, int y) const {
    return ints(edges.value[i] + edges.step_y[i] * y) + ints(edges.step_x[i]) * x;
  }
  HWY_INLINE Floats depth_along_x(Ints x) const {
    const Floats plane_x = hn::ConvertTo(kFloats, x) + floats(samples.plane_x);
    return fused(floats(shape.depth.dx), plane_x, floats(shape.depth.origin));
  }
  HWY_INLINE Floats plane_y(int y) const { return floats(samples.plane_y + samples.plane_step_y * y); }
  HWY_INLINE Ints depth_at(Floats along_x, Floats y) const {
    return encode(fused(floats(shape.depth.dy), y, along_x) + floats(shape.depth_offset));
  }

  // Rows `first_row` up to `end_row` of the block that starts at column `left`.
  template <bool kIsWhole>
  HWY_INLINE void draw_block(int left, int first_row, int end_row) const {
    const int start = offset_in_tile(left, first_row), end = start + (end_row - first_row) * kBlockSize;
    tester.touch(static_cast<unsigned>(start) / kBlockArea);
    for (int column = 0; column < kBlockSize; column += kLanes) {
      const Ints x = lane_numbers() + ints(left + column);
      const Ints beside = (x - ints(x0)) | (ints(x1 - 1) - x);
      Ints first = edge_at(0, x, first_row), second = edge_at(1, x, first_row),
           third = edge_at(2, x, first_row);
      const Floats along_x = depth_along_x(x);
      Floats y = plane_y(first_row);
      for (int offset = start; offset < end; offset += kBlockSize) {
        const Ints inside = kIsWhole ? ints(0) : (first | second) | (third | beside);
        tester.test(offset + column, hn::Gt(inside, ints(-1)), depth_at(along_x, y));
        first = first + ints(edges.step_y[0]);
        second = second + ints(edges.step_y[1]);
        third = third + ints(edges.step_y[2]);
        y = y + floats(samples.plane_step_y);
      }
    }
  }

  // Sorts a row of blocks, one to a lane, into those missed, hidden, covered in part and covered whole.
  HWY_INLINE void draw_block_row(int first_row, int end_row) const {
    for (int column = 0; column < kBlocksAcross; column += kLanes) {
      const Ints start = hn::ShiftLeft<3>(lane_numbers() + ints(column));
      const Ints left = hn::Max(start, ints(x0)), right = hn::Min(start + ints(kBlockSize - 1), ints(x1 - 1));
      Ints missed = right - left;
      Ints partial = missed + ints(end_row - first_row - 2 * kBlockSize + 1);
      for (int i = 0; i < 3; ++i) {
        const Ints step = ints(edges.step_x[i]), at_left = step * left, at_right = step * right;
        const int low = edges.step_y[i] * first_row, high = edges.step_y[i] * (end_row - 1);
        missed = missed | (hn::Max(at_left, at_right) + ints(edges.value[i] + std::max(low, high)));
        partial = partial | (hn::Min(at_left, at_right) + ints(edges.value[i] + std::min(low, high)));
      }
      uint32_t live = bits_of(hn::Gt(missed, ints(-1)));
      const uint32_t whole = bits_of(hn::Gt(partial, ints(-1)));
      if constexpr (Tester::kSkipsHidden) {
        if (tester.behind() != Behind::Unknown) {
          // Rounding keeps depth monotonic in x and y, so its extreme is at a corner.
          const bool wants_least = tester.behind() == Behind::Greater;
          const Ints x = (shape.depth.dx > 0) == wants_least ? left : right;
          const int y = (shape.depth.dy * samples.plane_step_y > 0) == wants_least ? first_row : end_row - 1;
          const int first = first_row / kBlockSize * kBlocksAcross + column;
          live = tester.visible(first, live, whole, depth_at(depth_along_x(x), plane_y(y)));
        }
      }
      for (; live != 0; live &= live - 1) {
        const int i = std::countr_zero(live);
        if (whole >> i & 1) {
          draw_block<true>((column + i) * kBlockSize, first_row, end_row);
        } else {
          draw_block<false>((column + i) * kBlockSize, first_row, end_row);
        }
      }
    }
  }

  HWY_INLINE void draw() const {
    const bool is_small = (x1 - x0) * (y1 - y0) <= kSmallArea;
    for (int row = y0; row < y1;) {
      const int end_row = std::min((row | (kBlockSize - 1)) + 1, y1);
      if (is_small) {
        for (int left = x0 & -kBlockSize; left < x1; left += kBlockSize)
          draw_block<false>(left, row, end_row);
      } else {
        draw_block_row(row, end_row);
      }
      row = end_row;
    }
  }

  const Shape& shape;
  const TileSamples& samples;
  const DepthEncoder& encode;
  Tester& tester;
  int x0, y0, x1, y1;
  TileEdges edges;
};

template <typename Tester>
HWY_INLINE void walk(const ShapeList& list, TileSamples samples, const DepthRule& rule, Tester& tester) {
  const DepthEncoder encode(rule);
  for (const Shape& shape : list.shapes) {
    const Box& box = shape.bounds;
    const int x0 = std::max(box.x0 - samples.x, 0), x1 = std::min(box.x1 - samples.x, kTileSize);
    const int y0 = std::max(box.y0 - samples.y, 0), y1 = std::min(box.y1 - samples.y, kTileSize);
    if (x0 >= x1 || y0 >= y1) continue;
    const TileEdges edges = edges_in_tile(shape, list.details, samples.x, samples.y, samples.offset);
    ShapeWalk<Tester>{shape, samples, encode, tester, x0, y0, x1, y1, edges}.draw();
  }
}

template <bool kCounts>
HWY_NOINLINE void test_depth(const ShapeList& list, const TileSamples& samples, const DepthRule& rule,
                             uint32_t* depth, BlockBounds& bounds, SampleCounts* counts) {
  DepthTester<kCounts> tester(rule, depth, bounds);
  walk(list, samples, rule, tester);
  tester.finish(counts);
}

}  // namespace

void draw_list(const ShapeList& list, const TileSamples& samples, const DepthRule& rule, uint32_t* depth,
               BlockBounds& bounds, SampleCounts* counts) {
  if (counts) return test_depth<true>(list, samples, rule, depth, bounds, counts);
  test_depth<false>(list, samples, rule, depth, bounds, counts);
}

uint64_t compare_list(const ShapeList& list, const TileSamples& samples, const DepthRule& rule,
                      const ComparedTile& tile, std::array<SampleCounts, kCompareFuncCount>& counts) {
  FunctionTester tester(rule, tile);
  walk(list, samples, rule, tester);
  return tester.finish(counts);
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
