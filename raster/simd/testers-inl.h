// The ways in which the shape kernels take fragments through the depth test. Each has test(), for a
// vector whose uncovered lanes are negative in `inside`, test_one(), and prepare(), which must first be given
// their blocks. Highway includes this once for each instruction set.
#if defined(GLFATHOM_RASTER_TESTERS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GLFATHOM_RASTER_TESTERS_INL
#undef GLFATHOM_RASTER_TESTERS_INL
#else
#define GLFATHOM_RASTER_TESTERS_INL
#endif

#include "raster/simd/lanes-inl.h"
#include "raster/simd/shape_kernels.h"

HWY_BEFORE_NAMESPACE();
namespace glfathom::raster::HWY_NAMESPACE {

// Keeps the least or the greatest depth, which is all that the usual functions come to.
template <bool kKeepsLeast>
struct ExtremeTester {
  static constexpr bool kCounts = false;

  void prepare(uint64_t /*blocks*/) const {}

  HWY_INLINE void test(int offset, Ints inside, Ints incoming) const {
    const hn::RebindToUnsigned<decltype(kInts)> tag;
    const Ints outside = hn::ShiftRight<31>(inside);
    const auto stored = hn::Load(tag, depth + offset);
    hn::Store(kKeepsLeast ? hn::Min(hn::BitCast(tag, incoming | outside), stored)
                          : hn::Max(hn::BitCast(tag, hn::AndNot(outside, incoming)), stored),
              tag, depth + offset);
  }

  HWY_INLINE void test_one(uint32_t offset, uint32_t incoming) const {
    depth[offset] = kKeepsLeast ? std::min(depth[offset], incoming) : std::max(depth[offset], incoming);
  }

  uint32_t* depth;
};

// Applies any one function, and counts.
class CountingTester {
 public:
  static constexpr bool kCounts = true;

  CountingTester(const DepthRule& rule, uint32_t* depth)
      : covered_(ints(0)),
        passed_(ints(0)),
        if_equal_(ints(passes(rule.func, 0, 0) ? -1 : 0)),
        less_differs_(ints(passes(rule.func, 0, 1) ? -1 : 0) ^ if_equal_),
        greater_differs_(ints(passes(rule.func, 1, 0) ? -1 : 0) ^ if_equal_),
        depth_(depth),
        func_(static_cast<uint32_t>(rule.func)),
        writes_(rule.write) {}

  void prepare(uint64_t /*blocks*/) const {}

  HWY_INLINE void test(int offset, Ints inside, Ints incoming) {
    const Ints stored = load(depth_ + offset), left = ordered(incoming), right = ordered(stored);
    const Mask is_covered = hn::Gt(inside, ints(-1));
    const Ints verdict = if_equal_ ^ (ones_where(hn::Lt(left, right)) & less_differs_) ^
                         (ones_where(hn::Gt(left, right)) & greater_differs_);
    const Mask passed = hn::And(is_covered, hn::MaskFromVec(verdict));
    if (writes_) store(hn::IfThenElse(passed, incoming, stored), depth_ + offset);
    covered_ = covered_ - ones_where(is_covered);
    passed_ = passed_ - ones_where(passed);
  }

  HWY_INLINE void test_one(uint32_t offset, uint32_t incoming) {
    const uint32_t stored = depth_[offset];
    const bool passed = (func_ >> (int{incoming >= stored} + int{incoming > stored}) & 1) != 0;
    if (writes_) depth_[offset] = stored ^ ((stored ^ incoming) & -uint32_t{passed});
    others_.passed += passed;
    others_.failed += !passed;
  }

  HWY_INLINE void count_hidden(int blocks) { others_.failed += blocks * kBlockArea; }

  HWY_INLINE SampleCounts counts() const {
    const uint32_t passed = sum_of(passed_);
    return {others_.passed + passed, others_.failed + (sum_of(covered_) - passed)};
  }

 private:
  Ints covered_, passed_;
  Ints if_equal_, less_differs_, greater_differs_;  // the function's verdicts, as masks
  SampleCounts others_;
  uint32_t* depth_;
  uint32_t func_;
  bool writes_;
};

// Applies all eight functions at once.
class FunctionTester {
 public:
  static constexpr bool kCounts = true;

  FunctionTester(const DepthRule& rule, const ComparedTile& tile) : tile_(tile), writes_(rule.write) {
    for (Ints& count : passed_) count = ints(0);
  }

  HWY_INLINE void prepare(uint64_t blocks) const {
    if (!writes_) return;
    FunctionDepths& depths = *tile_.depths;
    for (uint64_t rest = blocks & ~depths.started_blocks; rest != 0; rest &= rest - 1) {
      const int first = std::countr_zero(rest) * kBlockArea;
      for (int offset = first; offset < first + kBlockArea; offset += kLanes) {
        const Ints stored = ordered(load(tile_.unchanged + offset));
        for (auto* values : {&depths.least, &depths.greatest, &depths.latest})
          store(stored, &(*values)[offset]);
      }
    }
    depths.started_blocks |= blocks;
  }

  HWY_INLINE void test(int offset, Ints inside, Ints given) {
    const Ints incoming = ordered(given), unchanged = ordered(load(tile_.unchanged + offset));
    const Ints least = writes_ ? load(&tile_.depths->least[offset]) : unchanged;
    const Ints greatest = writes_ ? load(&tile_.depths->greatest[offset]) : unchanged;
    const Ints latest = writes_ ? load(&tile_.depths->latest[offset]) : unchanged;
    const Ints outcomes = load(tile_.outcomes + offset), covered = ones_where(hn::Gt(inside, ints(-1)));
    const Ints less = covered & ones_where(hn::Lt(incoming, least));
    const Ints greater = covered & ones_where(hn::Gt(incoming, greatest));
    const Ints passed =
        note(CompareFunc::Less, less) | note(CompareFunc::Greater, greater) |
        note(CompareFunc::Always, covered) |
        note(CompareFunc::Equal, covered & ones_where(hn::Eq(incoming, unchanged))) |
        note(CompareFunc::LessEqual, hn::AndNot(ones_where(hn::Gt(incoming, least)), covered)) |
        note(CompareFunc::GreaterEqual, hn::AndNot(ones_where(hn::Lt(incoming, greatest)), covered)) |
        note(CompareFunc::NotEqual, hn::AndNot(ones_where(hn::Eq(incoming, latest)), covered));
    store(outcomes | (passed ^ (covered & ints(kAllFailed))), tile_.outcomes + offset);
    if (!writes_) return;
    store(hn::IfThenElse(hn::MaskFromVec(less), incoming, least), &tile_.depths->least[offset]);
    store(hn::IfThenElse(hn::MaskFromVec(greater), incoming, greatest), &tile_.depths->greatest[offset]);
    store(hn::IfThenElse(hn::MaskFromVec(covered), incoming, latest), &tile_.depths->latest[offset]);
  }

  HWY_INLINE void test_one(uint32_t offset, uint32_t given) {
    const auto in_order = [](uint32_t stored) { return static_cast<int32_t>(stored ^ 0x80000000); };
    const int32_t incoming = in_order(given), unchanged = in_order(tile_.unchanged[offset]);
    const auto under = [&](TileValues<uint32_t> FunctionDepths::*values) {
      return writes_ ? static_cast<int32_t>((tile_.depths->*values)[offset]) : unchanged;
    };
    const int32_t least = under(&FunctionDepths::least), greatest = under(&FunctionDepths::greatest);
    const auto bit = [](CompareFunc func, bool holds) { return uint32_t{holds} << static_cast<int>(func); };
    const uint32_t passed = bit(CompareFunc::Less, incoming < least) |
                            bit(CompareFunc::LessEqual, incoming <= least) |
                            bit(CompareFunc::Greater, incoming > greatest) |
                            bit(CompareFunc::GreaterEqual, incoming >= greatest) |
                            bit(CompareFunc::Equal, incoming == unchanged) |
                            bit(CompareFunc::NotEqual, incoming != under(&FunctionDepths::latest)) |
                            bit(CompareFunc::Always, true);
    tile_.outcomes[offset] |= passed * kBothOutcomes ^ kAllFailed;
    // The product moves each of four bits to a 16-bit count of its own.
    constexpr uint64_t kSpread = 0x0000200040008001, kOnes = 0x0001000100010001;
    packed_counts_[0] += (passed & 15) * kSpread & kOnes;
    packed_counts_[1] += (passed >> 4) * kSpread & kOnes;
    if (!writes_) return;
    tile_.depths->least[offset] = std::min(least, incoming);
    tile_.depths->greatest[offset] = std::max(greatest, incoming);
    tile_.depths->latest[offset] = incoming;
  }

  void count_hidden(int) {}  // nothing is hidden from every function

  HWY_INLINE void add_to(std::array<SampleCounts, kCompareFuncCount>& counts) const {
    const uint32_t covered = total(static_cast<int>(CompareFunc::Always));
    for (int func = 0; func < kCompareFuncCount; ++func) {
      const uint32_t passed = total(func);
      counts[func].passed += passed;
      counts[func].failed += covered - passed;
    }
  }

 private:
  static constexpr int32_t kBothOutcomes = 0x101, kAllFailed = 0xff00;

  // Counts the lanes that passed, and returns both of the function's outcome bits in them.
  HWY_INLINE Ints note(CompareFunc func, Ints passed) {
    passed_[static_cast<int>(func)] = passed_[static_cast<int>(func)] - passed;
    return passed & ints(kBothOutcomes << static_cast<int>(func));
  }

  HWY_INLINE uint32_t total(int func) const {
    return sum_of(passed_[func]) + static_cast<uint16_t>(packed_counts_[func / 4] >> func % 4 * 16);
  }

  Ints passed_[kCompareFuncCount];
  uint64_t packed_counts_[2] = {};
  ComparedTile tile_;
  bool writes_;
};

// Finds the blocks in which a depth can only fail, tightening their bounds when it needs to.
class Occlusion {
 public:
  using Behind = BlockBounds::Behind;

  // Hides nothing.
  Occlusion() = default;

  Occlusion(const DepthRule& rule, const uint32_t* depth, BlockBounds& bounds)
      : depth_(depth), bounds_(&bounds), ties_fail_(!passes(rule.func, 0, 0)) {
    if (!passes(rule.func, 1, 0)) {
      behind_ = Behind::Greater;
    } else if (!passes(rule.func, 0, 1)) {
      behind_ = Behind::Less;
    }
    if (is_active() && behind_ != bounds.behind) {
      bounds.limits.fill(INT32_MAX);
      bounds.loose = ~uint64_t{0};
    }
    if (is_active() || rule.write) bounds.behind = behind_;
  }

  bool is_active() const { return behind_ != Behind::Unknown; }
  bool front_is_least() const { return behind_ == Behind::Greater; }

  void note_written(uint64_t blocks) {
    if (bounds_) bounds_->loose |= blocks;
  }

  // Of the `candidates`, whose bit 0 is block `first`, those in which `front` fails everywhere.
  HWY_INLINE uint32_t hidden(int first, uint32_t candidates, Ints front) {
    const Ints keys = key_of(front), limits = hn::LoadU(kInts, &bounds_->limits[first]);
    uint32_t result =
        (ties_fail_ ? ~bits_of(hn::Lt(keys, limits)) : bits_of(hn::Gt(keys, limits))) & candidates;
    if (uint32_t loose = bounds_->loose >> first & candidates & ~result) {
      int32_t key[kLanes];
      hn::StoreU(keys, kInts, key);
      bounds_->loose &= ~(uint64_t{loose} << first);
      for (; loose != 0; loose &= loose - 1) {
        const int i = std::countr_zero(loose);
        result |= (int64_t{key[i]} + int{ties_fail_} > tighten(first + i) ? 1U : 0U) << i;
      }
    }
    return result;
  }

 private:
  HWY_INLINE Ints key_of(Ints stored) const {
    return stored ^ ints(front_is_least() ? INT32_MIN : INT32_MAX);
  }

  HWY_INLINE int32_t tighten(int block) {
    const uint32_t* values = depth_ + block * kBlockArea;
    Ints limit = key_of(load(values));
    for (int i = kLanes; i < kBlockArea; i += kLanes) limit = hn::Max(limit, key_of(load(values + i)));
    return bounds_->limits[block] = hn::GetLane(hn::MaxOfLanes(kInts, limit));
  }

  const uint32_t* depth_ = nullptr;
  BlockBounds* bounds_ = nullptr;
  Behind behind_ = Behind::Unknown;
  bool ties_fail_ = false;
};

}  // namespace glfathom::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
