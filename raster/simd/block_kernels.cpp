#include "raster/simd/block_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raster/simd/block_kernels.cpp"
#include <hwy/foreach_target.h>

#include "raster/simd/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace glfathom::raster::HWY_NAMESPACE {
namespace {

constexpr hn::CappedTag<uint8_t, 16> kBytes;
constexpr int kByteLanes = static_cast<int>(hn::MaxLanes(kBytes));
using Bytes = hn::Vec<decltype(kBytes)>;

// The vectors from first_pixel() up to end_pixel() hold all of a mask.
HWY_INLINE int first_pixel(BlockMask mask) { return std::countr_zero(mask) & -kLanes; }
HWY_INLINE int end_pixel(BlockMask mask) { return kBlockArea - std::countl_zero(mask); }

HWY_INLINE BlockMask select_passing(CompareFunc func, BlockMask less, BlockMask equal) {
  return (passes(func, 0, 1) ? less : 0) | (passes(func, 0, 0) ? equal : 0) |
         (passes(func, 1, 0) ? ~(less | equal) : 0);
}

BlockMask cover(const TileEdges& edges, int x, int y, BlockMask wanted) {
  Ints along_x[3];
  for (int i = 0; i < 3; ++i) along_x[i] = ints(edges.step_x[i]) * lane_numbers();
  BlockMask outside = 0;
  for (int pixel = first_pixel(wanted); pixel < end_pixel(wanted); pixel += kLanes) {
    const int column = x + (pixel & (kBlockSize - 1)), row = y + (pixel >> 3);
    Ints signs = ints(0);
    for (int i = 0; i < 3; ++i) {
      signs = signs | (along_x[i] + ints(edges.value[i] + edges.step_x[i] * column + edges.step_y[i] * row));
    }
    outside |= bits_of(hn::Lt(signs, ints(0))) << pixel;
  }
  return wanted & ~outside;
}

void interpolate_depth(const Shape& shape, const TileSamples& samples, int x, int y, BlockMask wanted,
                       float* out) {
  const Plane plane = shape.depth;
  const Floats columns = hn::Iota(kFloats, 0) + floats(samples.plane_x + x),
               offset = floats(shape.depth_offset);
  const float step_y = samples.plane_step_y, first_y = samples.plane_y + step_y * y;
  for (int pixel = first_pixel(wanted); pixel < end_pixel(wanted); pixel += kLanes) {
    const Floats along_x =
        fused(floats(plane.dx), columns + floats(pixel & (kBlockSize - 1)), floats(plane.origin));
    hn::StoreU(fused(floats(plane.dy), floats(first_y + step_y * (pixel >> 3)), along_x) + offset, kFloats,
               out + pixel);
  }
}

void encode(const DepthRule& rule, const float* depth, BlockMask wanted, uint32_t* out) {
  const DepthEncoder encoder(rule);
  for (int pixel = first_pixel(wanted); pixel < end_pixel(wanted); pixel += kLanes) {
    const Floats given = hn::LoadU(kFloats, depth + pixel);
    const Floats number = hn::IfThenElseZero(hn::Gt(given, floats(0)), given);  // a shader may give NaN
    store(encoder(number), out + pixel);
  }
}

BlockMask test_depth(CompareFunc func, const uint32_t* incoming, const uint32_t* stored, BlockMask wanted) {
  BlockMask less = 0, equal = 0;
  for (int pixel = first_pixel(wanted); pixel < end_pixel(wanted); pixel += kLanes) {
    const Ints left = ordered(load(incoming + pixel)), right = ordered(load(stored + pixel));
    less |= bits_of(hn::Lt(left, right)) << pixel;
    equal |= bits_of(hn::Eq(left, right)) << pixel;
  }
  return wanted & select_passing(func, less, equal);
}

BlockMask test_stencil(const StencilFace& face, const uint8_t* stored, BlockMask wanted) {
  const Bytes reference = hn::Set(kBytes, face.reference & face.value_mask);
  BlockMask less = 0, equal = 0;
  for (int pixel = 0; pixel < kBlockArea; pixel += kByteLanes) {
    const Bytes value = hn::LoadU(kBytes, stored + pixel) & hn::Set(kBytes, face.value_mask);
    less |= bits_of(kBytes, hn::Lt(reference, value)) << pixel;
    equal |= bits_of(kBytes, hn::Eq(reference, value)) << pixel;
  }
  return wanted & select_passing(face.func, less, equal);
}

void write_depth(const uint32_t* incoming, BlockMask wanted, uint32_t* stored) {
  for (int pixel = first_pixel(wanted); pixel < end_pixel(wanted); pixel += kLanes) {
    store(hn::IfThenElse(mask_of(kInts, wanted >> pixel), load(incoming + pixel), load(stored + pixel)),
          stored + pixel);
  }
}

HWY_INLINE Bytes apply(StencilOp operation, Bytes value, uint8_t reference) {
  const Bytes one = hn::Set(kBytes, 1);
  switch (operation) {
    case StencilOp::Keep: break;
    case StencilOp::Zero: return hn::Zero(kBytes);
    case StencilOp::Replace: return hn::Set(kBytes, reference);
    case StencilOp::Increment: return hn::SaturatedAdd(value, one);
    case StencilOp::Decrement: return hn::SaturatedSub(value, one);
    case StencilOp::Invert: return hn::Not(value);
    case StencilOp::IncrementWrap: return value + one;
    case StencilOp::DecrementWrap: return value - one;
  }
  return value;
}

void update_stencil(const StencilFace& face, StencilOp operation, BlockMask wanted, uint8_t* stored) {
  if (operation == StencilOp::Keep || wanted == 0) return;
  for (int pixel = 0; pixel < kBlockArea; pixel += kByteLanes) {
    const Bytes old = hn::LoadU(kBytes, stored + pixel);
    const Bytes writable =
        hn::IfThenElseZero(mask_of(kBytes, wanted >> pixel), hn::Set(kBytes, face.write_mask));
    hn::StoreU(old ^ ((old ^ apply(operation, old, face.reference)) & writable), kBytes, stored + pixel);
  }
}

void set_bits(uint32_t bits, BlockMask wanted, uint32_t* values) {
  for (int pixel = first_pixel(wanted); pixel < end_pixel(wanted); pixel += kLanes) {
    const Ints added = hn::IfThenElseZero(mask_of(kInts, wanted >> pixel), ints(static_cast<int32_t>(bits)));
    store(load(values + pixel) | added, values + pixel);
  }
}

HWY_INLINE Floats evaluate(const Plane& plane, Floats x, Floats y) {
  return fused(floats(plane.dy), y, fused(floats(plane.dx), x, floats(plane.origin)));
}

void interpolate(const Plane& plane, const float* x, const float* y, size_t count, float* out) {
  for (size_t i = 0; i < count; i += kLanes)
    hn::StoreU(evaluate(plane, hn::LoadU(kFloats, x + i), hn::LoadU(kFloats, y + i)), kFloats, out + i);
}

void interpolate_varyings(const Plane* planes, std::span<const Varying> varyings, const float* x,
                          const float* y, size_t count, Rows<float> out) {
  for (size_t i = 0; i < count && !varyings.empty(); i += kLanes) {
    const Floats across = hn::LoadU(kFloats, x + i), up = hn::LoadU(kFloats, y + i);
    const Floats w = floats(1) / evaluate(planes[kInverseWPlane], across, up);
    for (size_t row = 0; row < varyings.size(); ++row) {
      const Plane& plane = planes[kFirstVaryingPlane + row];
      const Interpolation kind = varyings[row].interpolation;
      // A flat one gets no arithmetic, for it may be an integer's bits.
      const Floats value = HWY_LIKELY(kind == Interpolation::Smooth) ? evaluate(plane, across, up) * w
                           : kind == Interpolation::Flat             ? floats(plane.origin)
                                                                     : evaluate(plane, across, up);
      hn::StoreU(value, kFloats, out[row] + i);
    }
  }
}

constexpr BlockKernels kKernels{cover,       interpolate_depth, encode,   test_depth,  test_stencil,
                                write_depth, update_stencil,    set_bits, interpolate, interpolate_varyings};

}  // namespace

const BlockKernels* kernel_table() { return &kKernels; }

}  // namespace glfathom::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace glfathom::raster {

HWY_EXPORT(kernel_table);

const BlockKernels& block_kernels() { return *HWY_DYNAMIC_DISPATCH(kernel_table)(); }

}  // namespace glfathom::raster
#endif
