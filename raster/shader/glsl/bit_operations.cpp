// The built-in functions that pack, unpack and take integers apart.
#include "raster/shader/glsl/operations.h"

namespace glfathom::raster::shader {
namespace {

using namespace glslang;
using enum ScalarType;

enum class Encoding : uint8_t { Unorm, Snorm, Half };

double greatest(Encoding encoding, int width) {
  return (1 << (encoding == Encoding::Snorm ? width - 1 : width)) - 1;
}

Numbers pack(const Numbers& values, Encoding encoding) {
  const int width = 32 / static_cast<int>(values.size());
  Number packed = literal(*values[0].graph, 0, Uint);
  int shift = 0;
  for (const Number& x : values) {
    const Number field =
        encoding == Encoding::Half
            ? call(ScalarFunction::ToHalf, Uint, x, x)
            : round_even(clamp(x, encoding == Encoding::Snorm ? -1 : 0, 1) * greatest(encoding, width))
                  .to(Int);
    packed = packed | (field.as(Uint) & ((1 << width) - 1)) << shift;
    shift += width;
  }
  return {packed};
}

Numbers unpack(Number packed, int count, Encoding encoding) {
  const int width = 32 / count;
  Numbers result;
  for (int i = 1; i <= count; ++i) {
    const Number field =
        (packed << (32 - i * width)).as(encoding == Encoding::Snorm ? Int : Uint) >> (32 - width);
    result.push_back(encoding == Encoding::Half
                         ? call(ScalarFunction::FromHalf, Float, field, field)
                         : max(field.as(Int).to(Float) / greatest(encoding, width), -1));
  }
  return result;
}

Number extract_field(Number value, Number offset, Number bits) {
  return select(equal(bits, 0), 0, (value << (32 - offset - bits)) >> (32 - bits));
}

Number insert_field(Number base, Number field, Number offset, Number bits) {
  const Number mask = select(equal(bits, 32), -1, (1 << bits) - 1) << offset;
  return (base & ~mask) | ((field << offset) & mask);
}

// The two results of an addition, subtraction or multiplication that keeps its overflow.
std::array<Number, 2> extended(TOperator op, Number x, Number y) {
  if (op == EOpAddCarry) return {x + y, (x + y < x).to(Uint)};
  if (op == EOpSubBorrow) return {x - y, (x < y).to(Uint)};
  const Value product = (x.to(Int64) * y.to(Int64)).value;
  return {Number{x.graph, x.graph->high(product), x.type}, Number{x.graph, x.graph->low(product), x.type}};
}

}  // namespace

Numbers apply_bit_operation(const Call& call) {
  const auto& arguments = call.arguments;
  const Numbers& a = arguments[0];
  Graph& graph = *a[0].graph;
  const ScalarType type = call.result.value.scalar;
  Numbers result;
  switch (call.op) {
    case EOpPackUnorm2x16:
    case EOpPackUnorm4x8: return pack(a, Encoding::Unorm);
    case EOpPackSnorm2x16:
    case EOpPackSnorm4x8: return pack(a, Encoding::Snorm);
    case EOpPackHalf2x16: return pack(a, Encoding::Half);
    case EOpUnpackUnorm2x16:
    case EOpUnpackUnorm4x8: return unpack(a[0], call.result.value.rows, Encoding::Unorm);
    case EOpUnpackSnorm2x16:
    case EOpUnpackSnorm4x8: return unpack(a[0], call.result.value.rows, Encoding::Snorm);
    case EOpUnpackHalf2x16: return unpack(a[0], 2, Encoding::Half);
    case EOpPackDouble2x32:
    case EOpPackInt2x32:
    case EOpPackUint2x32: return {{&graph, graph.pair(a[0].value, a[1].value), type}};
    case EOpUnpackDouble2x32:
    case EOpUnpackInt2x32:
    case EOpUnpackUint2x32:
      return {{&graph, graph.low(a[0].value), type}, {&graph, graph.high(a[0].value), type}};
    case EOpBitfieldExtract:
      for (const Number& x : a) result.push_back(extract_field(x, arguments[1][0], arguments[2][0]));
      break;
    case EOpBitfieldInsert:
      for (size_t i = 0; i < a.size(); ++i) {
        result.push_back(insert_field(a[i], arguments[1][i], arguments[2][0], arguments[3][0]));
      }
      break;
    case EOpAddCarry:
    case EOpSubBorrow:
    case EOpUMulExtended:
    case EOpIMulExtended:
      for (size_t i = 0; i < 2 * a.size(); ++i) {
        result.push_back(extended(call.op, a[i % a.size()], arguments[1][i % a.size()])[i / a.size()]);
      }
      break;
    default: break;
  }
  return result;
}

}  // namespace glfathom::raster::shader
