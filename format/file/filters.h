// Reversible rearrangements of numeric data, after which zstd finds more in it.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "format/file/compressor.h"

namespace glfathom::format {

// In the order of the schema's Prediction.
enum class Prediction : uint8_t { Nothing, Above, AboveAndChannel };

// The bytes are taken as rows of integers. Each integer loses its prediction, and then the bytes are
// stored column by column.
struct Filter {
  uint8_t element_size = 0;  // 1, 2, 4 or 8; 0 is no filter
  uint8_t row_size = 0;      // in bytes
  Prediction prediction = Prediction::Above;

  explicit operator bool() const { return element_size != 0; }
  bool is_valid() const;
};

// `out` has the size of `in`, and does not overlap it.
void apply_filter(Filter filter, std::span<const std::byte> in, std::byte* out);
void undo_filter(Filter filter, std::span<const std::byte> in, std::byte* out);

// Finds the best filter by compressing samples, in a bounded share of the writer's time.
class FilterChooser {
 public:
  void set_level(int level) { level_ = level; }

  // Data with the same `kind` is taken to be alike, so that one trial serves for several.
  Filter choose(uint64_t kind, std::span<const std::byte> bytes, std::span<const Filter> candidates);

 private:
  struct Choice {
    uint64_t kind = 0;
    Filter filter;
    int uses_left = 0;
  };

  Filter try_all(std::span<const std::byte> sample, std::span<const Filter> candidates);

  int level_ = Compressor::kDefaultLevel;
  double credit_ = 16e6;  // the bytes that trials may still compress
  std::array<Choice, 509> choices_{};
  Compressor compressor_;
  std::vector<std::byte> filtered_;
};

}  // namespace glfathom::format
