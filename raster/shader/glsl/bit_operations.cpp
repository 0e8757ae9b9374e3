// The built-in functions that pack, unpack and take integers apart.
#include "raster/shader/glsl/operations.h"

namespace glfathom::raster::shader {
namespace {

using enum ScalarType;

enum class Encoding : uint8_t { Unorm, Snorm, Half };

double greatest(Encoding encoding, int width) {
  return (1 << (encoding == Encoding::Snorm ? width - 1 : width)) - 1;
}

template <Encoding kEncoding>
Numbers pack_as(const Call& given) {
  const Numbers& values = given.arguments[0];
  const int width = 32 / static_cast<int>(values.size());
  Number packed = literal(*values[0].graph, 0, Uint);
  int shift = 0;
  for (const Number& x : values) {
    const Number field =
        kEncoding == Encoding::Half
            ? call(ScalarFunction::ToHalf, Uint, x, x)
            : round_even(clamp(x, kEncoding == Encoding::Snorm ? -1 : 0, 1) * greatest(kEncoding, width))
                  .to(Int);
    packed = packed | (field.as(Uint) & ((1 << width) - 1)) << shift;
    shift += width;
  }
  return {packed};
}

template <Encoding kEncoding>
Numbers unpack_as(const Call& given) {
  const Number packed = given.arguments[0][0];
  const int count = given.result.rows;
  const int width = 32 / count;
  Numbers result;
  for (int i = 1; i <= count; ++i) {
    const Number field =
        (packed << (32 - i * width)).as(kEncoding == Encoding::Snorm ? Int : Uint) >> (32 - width);
    result.push_back(kEncoding == Encoding::Half
                         ? call(ScalarFunction::FromHalf, Float, field, field)
                         : max(field.as(Int).to(Float) / greatest(kEncoding, width), -1));
  }
  return result;
}

Number extract_field(Number value, Number offset, Number bits) {
  return select(equal(bits, 0), 0, (value << (32 - offset - bits)) >> (32 - bits));
}

Numbers insert_field(const Call& given) {
  const Number offset = given.arguments[2][0], bits = given.arguments[3][0];
  const Number mask = select(equal(bits, 32), -1, (1 << bits) - 1) << offset;
  Numbers result = given.arguments[0];
  for (size_t i = 0; i < result.size(); ++i)
    result[i] = (result[i] & ~mask) | ((given.arguments[1][i] << offset) & mask);
  return result;
}

// An addition, subtraction or multiplication that keeps its overflow.
template <char kOperator>
Numbers extended(const Call& given) {
  const size_t count = given.arguments[0].size();
  Numbers result(2 * count);
  for (size_t i = 0; i < count; ++i) {
    const Number x = given.arguments[0][i], y = given.arguments[1][i];
    if (kOperator == '*') {
      const Value product = (x.to(Int64) * y.to(Int64)).value;
      result[i] = {x.graph, x.graph->high(product), x.type};
      result[count + i] = {x.graph, x.graph->low(product), x.type};
    } else {
      result[i] = kOperator == '+' ? x + y : x - y;
      result[count + i] = (kOperator == '+' ? x + y < x : x < y).to(Uint);
    }
  }
  return result;
}

Numbers join_words(const Call& given) {
  const Numbers& words = given.arguments[0];
  return {{words[0].graph, words[0].graph->pair(words[0].value, words[1].value), given.result.scalar}};
}

Numbers split_words(const Call& given) {
  const auto [graph, value, type] = given.arguments[0][0];
  return {{graph, graph->low(value), given.result.scalar}, {graph, graph->high(value), given.result.scalar}};
}

const BuiltIn kBitBuiltIns[] = {
    {"packUnorm2x16", "u1:F2", pack_as<Encoding::Unorm>},
    {"unpackUnorm2x16", "F2:u1", unpack_as<Encoding::Unorm>},
    {"packSnorm2x16", "u1:F2", pack_as<Encoding::Snorm>},
    {"unpackSnorm2x16", "F2:u1", unpack_as<Encoding::Snorm>},
    {"packUnorm4x8", "u1:F4", pack_as<Encoding::Unorm>},
    {"unpackUnorm4x8", "F4:u1", unpack_as<Encoding::Unorm>},
    {"packSnorm4x8", "u1:F4", pack_as<Encoding::Snorm>},
    {"unpackSnorm4x8", "F4:u1", unpack_as<Encoding::Snorm>},
    {"packHalf2x16", "u1:F2", pack_as<Encoding::Half>},
    {"unpackHalf2x16", "F2:u1", unpack_as<Encoding::Half>},
    {"packDouble2x32", "D1:u2", join_words},
    {"packInt2x32", "L1:i2", join_words},
    {"packUint2x32", "U1:u2", join_words},
    {"unpackDouble2x32", "u2:D1", split_words},
    {"unpackInt2x32", "i2:L1", split_words},
    {"unpackUint2x32", "u2:U1", split_words},
    {"floatBitsToInt", "i:F", +[](Number x) { return x.as(Int); }},
    {"floatBitsToUint", "u:F", +[](Number x) { return x.as(Uint); }},
    {"intBitsToFloat", "F:i", +[](Number x) { return x.as(Float); }},
    {"uintBitsToFloat", "F:u", +[](Number x) { return x.as(Float); }},
    {"doubleBitsToInt64", "L:D", +[](Number x) { return x.as(Int64); }},
    {"doubleBitsToUint64", "U:D", +[](Number x) { return x.as(Uint64); }},
    {"int64BitsToDouble", "D:L", +[](Number x) { return x.as(Double); }},
    {"uint64BitsToDouble", "D:U", +[](Number x) { return x.as(Double); }},
    {"bitfieldExtract", "g:gi1i1", extract_field},
    {"bitfieldInsert", "g:ggi1i1", insert_field},
    {"bitfieldReverse", "g:g", +[](Number x) { return call(ScalarFunction::ReverseBits, x.type, x, x); }},
    {"bitCount", "i:g", +[](Number x) { return call(ScalarFunction::BitCount, Int, x, x); }},
    {"findMSB", "i:g", +[](Number x) { return call(ScalarFunction::HighestBit, Int, x, x); }},
    {"findLSB", "i:g", +[](Number x) { return call(ScalarFunction::HighestBit, Int, (x & -x).as(Uint), x); }},
    {"uaddCarry", "u:uuo", extended<'+'>},
    {"usubBorrow", "u:uuo", extended<'-'>},
    {"umulExtended", "v:uuoo", extended<'*'>},
    {"imulExtended", "v:iioo", extended<'*'>},
};

}  // namespace

std::span<const BuiltIn> bit_built_ins() { return kBitBuiltIns; }

}  // namespace glfathom::raster::shader
