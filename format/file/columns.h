// Columns of numbers, between the 64-bit words of calls and the narrow lists of a record.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "format/file/filters.h"
#include "format/trace.capnp.h"

namespace glfathom::format {

inline constexpr size_t kMaxValuesInChunk = size_t{1} << 24;

// Every `step`th word, as in one column of a table that is stored row by row.
struct SteppedWords {
  uint64_t* first = nullptr;
  size_t count = 0, step = 1;

  uint64_t& operator[](size_t index) const { return first[index * step]; }
};

void write_numbers(schema::Numbers::Builder out, std::span<const uint64_t> words);
void write_numbers(schema::Numbers::Builder out, std::span<const uint16_t> numbers);

// As write_numbers, but filters the columns that gain by it. `kind` is as for FilterChooser.
class ColumnWriter {
 public:
  explicit ColumnWriter(FilterChooser& chooser) : chooser_(chooser) {}

  void write_integers(schema::Numbers::Builder out, std::span<const uint64_t> words, uint64_t kind);
  // `bytes` is an array of `type`.
  void write(schema::Numbers::Builder out, schema::NumberType type, std::span<const std::byte> bytes,
             uint64_t kind);

 private:
  FilterChooser& chooser_;
  std::vector<std::byte> narrowed_;
};

// These throw Damage.
std::vector<uint64_t> read_numbers(schema::Numbers::Reader numbers);
void read_numbers(schema::Numbers::Reader numbers, SteppedWords out);  // which must fit exactly

void write_filter(schema::Filter::Builder out, Filter filter);
Filter read_filter(schema::Filter::Reader in);

}  // namespace glfathom::format
