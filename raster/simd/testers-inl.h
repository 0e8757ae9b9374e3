// The ways in which the shape kernels take fragments through the depth test. Each has test(), for a
// vector whose uncovered lanes are negative in `inside`, and test_one(). Highway includes this once for
// each instruction set.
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

  HWY_INLINE void test(int offset, Ints inside, Ints incoming) const {
    // With its top bit set, a value is the greatest when unsigned and the least when signed.
    const Ints candidate = incoming | (inside & ints(INT32_MIN));
    if constexpr (kKeepsLeast) {
      const hn::RebindToUnsigned<decltype(kInts)> tag;
      hn::Store(hn::Min(hn::BitCast(tag, candidate), hn::Load(tag, depth + offset)), tag, depth + offset);
    } else {
      store(hn::Max(candidate, load(depth + offset)), depth + offset);
    }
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
        depth_(depth),
        relation_(kRelations[static_cast<int>(rule.func)]),
        writes_(rule.write) {}

  HWY_INLINE void test(int offset, Ints inside, Ints incoming) {
    const Ints stored = load(depth_ + offset);
    const Mask is_covered = hn::Gt(inside, ints(-1));
    const Mask passed =
        hn::And(is_covered, hn::Gt(incoming - stored + ints(relation_.bias), ints(relation_.threshold)));
    if (writes_) store(hn::IfThenElse(passed, incoming, stored), depth_ + offset);
    covered_ = covered_ - ones_where(is_covered);
    passed_ = passed_ - ones_where(passed);
  }

  HWY_INLINE void test_one(uint32_t offset, uint32_t incoming) {
    const uint32_t stored = depth_[offset];
    const bool passed = static_cast<int32_t>(incoming - stored + relation_.bias) > relation_.threshold;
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
  // Any of the eight functions as one signed comparison: incoming - stored + bias > threshold.
  // Stored values take 30 bits, so their difference never wraps.
  struct Relation {
    int32_t bias, threshold;
  };
  static constexpr Relation kRelations[kCompareFuncCount] = {
      {0, INT32_MAX},              // Never
      {INT32_MIN, -1},             // Less
      {INT32_MAX, INT32_MAX - 1},  // Equal
      {INT32_MAX, -1},             // LessEqual
      {0, 0},                      // Greater
      {INT32_MIN, INT32_MIN},      // NotEqual
      {0, -1},                     // GreaterEqual
      {0, INT32_MIN},              // Always
  };

  Ints covered_, passed_;
  SampleCounts others_;
  uint32_t* depth_;
  Relation relation_;
  bool writes_;
};

// Applies all eight functions at once.
class FunctionTester {
 public:
  static constexpr bool kCounts = true;

  FunctionTester(const DepthRule& rule, const ComparedTile& tile) : tile_(tile), writes_(rule.write) {
    for (Ints& count : passed_) count = ints(0);
  }

  HWY_INLINE void test(int offset, Ints inside, Ints incoming) {
    const Ints least = load(tile_.least + offset), greatest = load(tile_.greatest + offset);
    const Ints latest = load(tile_.latest + offset), covered = ones_where(hn::Gt(inside, ints(-1)));
    const Ints less = covered & ones_where(hn::Lt(incoming, least));
    const Ints greater = covered & ones_where(hn::Gt(incoming, greatest));
    const Ints passed =
        note(CompareFunc::Less, less) | note(CompareFunc::Greater, greater) |
        note(CompareFunc::Always, covered) |
        note(CompareFunc::Equal, covered & ones_where(hn::Eq(incoming, load(tile_.unchanged + offset)))) |
        note(CompareFunc::LessEqual, hn::AndNot(ones_where(hn::Gt(incoming, least)), covered)) |
        note(CompareFunc::GreaterEqual, hn::AndNot(ones_where(hn::Lt(incoming, greatest)), covered)) |
        note(CompareFunc::NotEqual, hn::AndNot(ones_where(hn::Eq(incoming, latest)), covered));
    store(load(tile_.outcomes + offset) | (passed ^ (covered & ints(kAllFailed))), tile_.outcomes + offset);
    if (!writes_) return;
    store(hn::IfThenElse(hn::MaskFromVec(less), incoming, least), tile_.least + offset);
    store(hn::IfThenElse(hn::MaskFromVec(greater), incoming, greatest), tile_.greatest + offset);
    store(hn::IfThenElse(hn::MaskFromVec(covered), incoming, latest), tile_.latest + offset);
  }

  HWY_INLINE void test_one(uint32_t offset, uint32_t incoming) {
    const uint32_t least = tile_.least[offset], greatest = tile_.greatest[offset];
    const auto bit = [](CompareFunc func, bool holds) { return uint32_t{holds} << static_cast<int>(func); };
    const uint32_t passed =
        bit(CompareFunc::Less, incoming < least) | bit(CompareFunc::LessEqual, incoming <= least) |
        bit(CompareFunc::Greater, incoming > greatest) |
        bit(CompareFunc::GreaterEqual, incoming >= greatest) |
        bit(CompareFunc::Equal, incoming == tile_.unchanged[offset]) |
        bit(CompareFunc::NotEqual, incoming != tile_.latest[offset]) | bit(CompareFunc::Always, true);
    tile_.outcomes[offset] |= passed * kBothOutcomes ^ kAllFailed;
    // The product moves each of four bits to a 16-bit count of its own.
    constexpr uint64_t kSpread = 0x0000200040008001, kOnes = 0x0001000100010001;
    packed_counts_[0] += (passed & 15) * kSpread & kOnes;
    packed_counts_[1] += (passed >> 4) * kSpread & kOnes;
    if (!writes_) return;
    tile_.least[offset] = std::min(least, incoming);
    tile_.greatest[offset] = std::max(greatest, incoming);
    tile_.latest[offset] = incoming;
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
    const Ints keys = (front_is_least() ? front : hn::Neg(front)) + ints(ties_fail_ ? 1 : 0);
    uint32_t result = bits_of(hn::Gt(keys, hn::LoadU(kInts, &bounds_->limits[first]))) & candidates;
    if (uint32_t loose = bounds_->loose >> first & candidates & ~result) {
      int32_t key[kLanes];
      hn::StoreU(keys, kInts, key);
      bounds_->loose &= ~(uint64_t{loose} << first);
      for (; loose != 0; loose &= loose - 1) {
        const int i = std::countr_zero(loose);
        result |= (key[i] > tighten(first + i) ? 1U : 0U) << i;
      }
    }
    return result;
  }

 private:
  HWY_INLINE int32_t tighten(int block) {
    const uint32_t* values = depth_ + block * kBlockArea;
    Ints limit = load(values);
    if (front_is_least()) {
      for (int i = kLanes; i < kBlockArea; i += kLanes) limit = hn::Max(limit, load(values + i));
    } else {
      for (int i = kLanes; i < kBlockArea; i += kLanes) limit = hn::Min(limit, load(values + i));
      limit = hn::Neg(limit);
    }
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
