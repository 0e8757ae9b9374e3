#include "format/file/columns.h"

#include <capnp/any.h>

#include <algorithm>
#include <cstring>
#include <numeric>

#include "format/file/frames.h"

namespace glfathom::format {
namespace {

using NumberType = schema::NumberType;

// Calls `use` with a zero of the integer type that has the bits of `type`.
template <typename Use>
auto with_integer_for(NumberType type, Use use) {
  switch (type) {
    case NumberType::UINT8: return use(uint8_t{});
    case NumberType::UINT16: return use(uint16_t{});
    case NumberType::UINT32:
    case NumberType::FLOAT32: return use(uint32_t{});
    case NumberType::INT8: return use(int8_t{});
    case NumberType::INT16: return use(int16_t{});
    case NumberType::INT32: return use(int32_t{});
    case NumberType::INT64:
    case NumberType::FLOAT64: return use(int64_t{});
  }
  throw Damage("a column is of an unknown type");
}

uint8_t width_of(NumberType type) {
  return with_integer_for(type, [](auto zero) { return uint8_t{sizeof zero}; });
}

NumberType narrowest_type(std::span<const uint64_t> words) {
  uint64_t bits = 0, sign_changes = 0;  // the second has a bit where one differs from the next below it
  for (const uint64_t word : words) {
    bits |= word;
    sign_changes |= word ^ word << 1;
  }
  if (bits >> 8 == 0) return NumberType::UINT8;
  if (sign_changes >> 8 == 0) return NumberType::INT8;
  if (bits >> 16 == 0) return NumberType::UINT16;
  if (sign_changes >> 16 == 0) return NumberType::INT16;
  if (bits >> 32 == 0) return NumberType::UINT32;
  return sign_changes >> 32 == 0 ? NumberType::INT32 : NumberType::INT64;
}

template <typename Word>
void narrow(std::span<const Word> words, NumberType type, std::byte* out) {
  with_integer_for(type, [words, out](auto zero) {
    const std::span from = words;
    std::byte* const to = out;
    for (size_t i = 0; i < from.size(); ++i) {
      const auto value = static_cast<decltype(zero)>(from[i]);
      std::memcpy(to + i * sizeof value, &value, sizeof value);
    }
  });
}

// A list of numbers is a plain array, which is much quicker to work on than its accessors.
struct RawColumn {
  NumberType type;
  std::span<const std::byte> bytes;
  Filter filter;

  size_t count() const { return bytes.size() / width_of(type); }
};

RawColumn raw_list(NumberType type, capnp::AnyList::Reader list) {
  const auto bytes = list.getRawBytes();
  if (bytes.size() != size_t{list.size()} * width_of(type)) throw Damage("a column is not a plain list");
  return {type, std::as_bytes(std::span(bytes.begin(), bytes.size()))};
}

RawColumn raw_column(schema::Numbers::Reader numbers) {
  switch (numbers.which()) {
    case schema::Numbers::UINT8: return raw_list(NumberType::UINT8, numbers.getUint8());
    case schema::Numbers::UINT16: return raw_list(NumberType::UINT16, numbers.getUint16());
    case schema::Numbers::UINT32: return raw_list(NumberType::UINT32, numbers.getUint32());
    case schema::Numbers::INT8: return raw_list(NumberType::INT8, numbers.getInt8());
    case schema::Numbers::INT16: return raw_list(NumberType::INT16, numbers.getInt16());
    case schema::Numbers::INT32: return raw_list(NumberType::INT32, numbers.getInt32());
    case schema::Numbers::INT64: return raw_list(NumberType::INT64, numbers.getInt64());
    case schema::Numbers::FLOAT32: return raw_list(NumberType::FLOAT32, numbers.getFloat32());
    case schema::Numbers::FLOAT64: return raw_list(NumberType::FLOAT64, numbers.getFloat64());
    case schema::Numbers::FILTERED: {
      const auto filtered = numbers.getFiltered();
      const capnp::Data::Reader bytes = filtered.getBytes();
      return {filtered.getType(), std::as_bytes(std::span(bytes.begin(), bytes.size())),
              read_filter(filtered.getFilter())};
    }
  }
  throw Damage("a column is of an unknown type");
}

// Returns the memory of the new list.
std::byte* start_list(schema::Numbers::Builder out, NumberType type, size_t count) {
  const auto size = static_cast<unsigned>(count);
  switch (type) {
    case NumberType::UINT8: out.initUint8(size); break;
    case NumberType::UINT16: out.initUint16(size); break;
    case NumberType::UINT32: out.initUint32(size); break;
    case NumberType::INT8: out.initInt8(size); break;
    case NumberType::INT16: out.initInt16(size); break;
    case NumberType::INT32: out.initInt32(size); break;
    case NumberType::INT64: out.initInt64(size); break;
    case NumberType::FLOAT32: out.initFloat32(size); break;
    case NumberType::FLOAT64: out.initFloat64(size); break;
  }
  return const_cast<std::byte*>(raw_column(out.asReader()).bytes.data());
}

void widen(const RawColumn& column, SteppedWords out) {
  const std::byte* bytes = column.bytes.data();
  std::unique_ptr<std::byte[]> plain;
  if (column.filter) {
    plain = std::make_unique_for_overwrite<std::byte[]>(column.bytes.size());
    undo_filter(column.filter, column.bytes, plain.get());
    bytes = plain.get();
  }
  with_integer_for(column.type, [bytes, out](auto zero) {
    const std::byte* const from = bytes;
    const SteppedWords to = out;
#pragma GCC unroll 4
    for (size_t i = 0; i < to.count; ++i) {
      decltype(zero) value{};
      std::memcpy(&value, from + i * sizeof value, sizeof value);
      to[i] = static_cast<uint64_t>(int64_t{value});
    }
  });
}

}  // namespace

void write_numbers(schema::Numbers::Builder out, std::span<const uint64_t> words) {
  const NumberType type = narrowest_type(words);
  narrow(words, type, start_list(out, type, words.size()));
}

void write_numbers(schema::Numbers::Builder out, std::span<const uint16_t> numbers) {
  const bool fit_bytes =
      std::reduce(numbers.begin(), numbers.end(), uint16_t{0}, std::bit_or<uint16_t>()) <= UINT8_MAX;
  const NumberType type = fit_bytes ? NumberType::UINT8 : NumberType::UINT16;
  narrow(numbers, type, start_list(out, type, numbers.size()));
}

void ColumnWriter::write_integers(schema::Numbers::Builder out, std::span<const uint64_t> words,
                                  uint64_t kind) {
  const NumberType type = narrowest_type(words);
  const size_t size = words.size() * width_of(type);
  if (narrowed_.size() < size) narrowed_.resize(size);
  narrow(words, type, narrowed_.data());
  write(out, type, std::span(narrowed_).first(size), kind);
}

void ColumnWriter::write(schema::Numbers::Builder out, NumberType type, std::span<const std::byte> bytes,
                         uint64_t kind) {
  const uint8_t width = width_of(type);
  // The vertices of a strip follow the last but one, and those of quads the last but three.
  const auto rows_of = [width](int values) { return Filter{width, static_cast<uint8_t>(values * width)}; };
  const std::array candidates{rows_of(1), rows_of(2), rows_of(4), Filter{width, width, Prediction::Nothing}};
  const Filter filter = chooser_.choose(kind * 8 + width, bytes, candidates);
  if (!filter) {
    std::ranges::copy(bytes, start_list(out, type, bytes.size() / width));
    return;
  }
  auto filtered = out.initFiltered();
  filtered.setType(type);
  write_filter(filtered.initFilter(), filter);
  apply_filter(filter, bytes, reinterpret_cast<std::byte*>(filtered.initBytes(bytes.size()).begin()));
}

std::vector<uint64_t> read_numbers(schema::Numbers::Reader numbers) {
  const RawColumn column = raw_column(numbers);
  if (column.count() > kMaxValuesInChunk) throw Damage("a column is over the limit of 16,777,216 values");
  std::vector<uint64_t> words(column.count());
  widen(column, {words.data(), words.size()});
  return words;
}

void read_numbers(schema::Numbers::Reader numbers, SteppedWords out) {
  const RawColumn column = raw_column(numbers);
  if (column.count() != out.count) throw Damage("a column has the wrong length");
  widen(column, out);
}

void write_filter(schema::Filter::Builder out, Filter filter) {
  out.setElementSize(filter.element_size);
  out.setRowSize(filter.row_size);
  out.setPrediction(static_cast<schema::Filter::Prediction>(filter.prediction));
}

Filter read_filter(schema::Filter::Reader in) {
  const Filter filter{in.getElementSize(), in.getRowSize(), static_cast<Prediction>(in.getPrediction())};
  if (in.getPrediction() > schema::Filter::Prediction::ABOVE_AND_CHANNEL || !filter.is_valid())
    throw Damage("a filter is of an unknown kind");
  return filter;
}

}  // namespace glfathom::format
