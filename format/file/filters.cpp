#include "format/file/filters.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <type_traits>

namespace glfathom::format {
namespace {

// Below this size, zstd's tables for several kinds of byte cost more than a filter saves.
constexpr size_t kSmallestFiltered = 2048;
// A sample hides some of the repeats that favour plain data.
constexpr double kRequiredShare = 0.88;
constexpr int kUsesOfChoice = 16;
// Rows go in stretches, so that all passes over one stay in the cache.
constexpr size_t kRowsInStretch = 512;

// Small differences of either sign become small numbers, whose high bytes are zero.
template <typename T>
T zigzag(T value) {
  return static_cast<T>(value << 1) ^
         static_cast<T>(static_cast<std::make_signed_t<T>>(value) >> (8 * sizeof(T) - 1));
}

template <typename T>
T unzigzag(T value) {
  return static_cast<T>(value >> 1) ^ static_cast<T>(0 - (value & 1));
}

template <typename T>
T element_at(const std::byte* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

// The bytes as whole rows, and one stretch of one column of them.
struct Stretch {
  size_t rows, row_size;
  size_t first_row, count, column;  // the column is in bytes
};

template <typename Visit>
void for_each_stretch(Filter filter, std::span<const std::byte> in, std::byte* out, Visit visit) {
  const size_t rows = in.size() / filter.row_size;
  for (size_t first = 0; first < rows; first += kRowsInStretch) {
    for (size_t column = 0; column < filter.row_size; column += filter.element_size)
      visit(Stretch{rows, filter.row_size, first, std::min(kRowsInStretch, rows - first), column});
  }
  std::ranges::copy(in.subspan(rows * filter.row_size), out + rows * filter.row_size);
}

// Green and blue go with red. Alpha goes its own way.
bool follows_channel(Filter filter, size_t column) {
  return filter.prediction == Prediction::AboveAndChannel && (column == 1 || column == 2);
}

template <typename T>
void find_residues(Filter filter, const Stretch at, const std::byte* in, T* __restrict residues) {
  const std::byte* const place = in + at.first_row * at.row_size + at.column;
  const auto each_from = [&](size_t first, auto residue) {
    for (size_t i = first; i < at.count; ++i) residues[i] = residue(i);
  };
  const auto differences = [&](auto value) {
    if (at.first_row == 0) residues[0] = zigzag<T>(value(0));
    each_from(at.first_row == 0 ? 1 : 0, [&](ptrdiff_t i) { return zigzag<T>(value(i) - value(i - 1)); });
  };
  const auto step = static_cast<ptrdiff_t>(at.row_size);
  const auto plain = [&](ptrdiff_t i) { return element_at<T>(place + i * step); };
  if (filter.prediction == Prediction::Nothing) {
    each_from(0, plain);
  } else if (follows_channel(filter, at.column)) {
    differences([&](ptrdiff_t i) { return plain(i) - element_at<T>(place + i * step - 1); });
  } else if (step == sizeof(T)) {  // with a constant step it becomes vector code
    differences([&](ptrdiff_t i) { return element_at<T>(place + i * ptrdiff_t{sizeof(T)}); });
  } else {
    differences(plain);
  }
}

template <typename T>
void apply_to(Filter filter, std::span<const std::byte> in, std::byte* out) {
  std::array<T, kRowsInStretch> residues{};
  for_each_stretch(filter, in, out, [&](const Stretch at) {
    find_residues(filter, at, in.data(), residues.data());
    for (size_t byte = 0; byte < sizeof(T); ++byte) {
      std::byte* const plane = out + (at.column + byte) * at.rows + at.first_row;
      for (size_t i = 0; i < at.count; ++i) plane[i] = static_cast<std::byte>(residues[i] >> 8 * byte);
    }
  });
}

template <typename T>
void undo_for(Filter filter, std::span<const std::byte> in, std::byte* out) {
  std::array<T, kRowsInStretch> residues{};
  std::array<T, UINT8_MAX> above{};  // by column
  for_each_stretch(filter, in, out, [&](const Stretch at) {
    const std::byte* const planes = in.data() + at.column * at.rows + at.first_row;
    for (size_t i = 0; i < at.count; ++i) {
      T residue = 0;
      for (size_t byte = 0; byte < sizeof(T); ++byte)
        residue |= static_cast<T>(static_cast<T>(planes[byte * at.rows + i]) << 8 * byte);
      residues[i] = residue;
    }
    std::byte* const place = out + at.first_row * at.row_size + at.column;
    const auto put = [&](size_t row, T value) {
      std::memcpy(place + row * at.row_size, &value, sizeof value);
    };
    if (filter.prediction == Prediction::Nothing) {
      for (size_t i = 0; i < at.count; ++i) put(i, residues[i]);
      return;
    }
    for (size_t i = 0; i < at.count; ++i) residues[i] = unzigzag(residues[i]);
    T sum = above[at.column];
    if (follows_channel(filter, at.column)) {
      for (size_t i = 0; i < at.count; ++i)
        put(i, (sum += residues[i]) + element_at<T>(place + i * at.row_size - 1));
    } else {
      for (size_t i = 0; i < at.count; ++i) put(i, sum += residues[i]);
    }
    above[at.column] = sum;
  });
}

}  // namespace

bool Filter::is_valid() const {
  return std::has_single_bit(element_size) && element_size <= 8 && row_size != 0 &&
         row_size % element_size == 0 &&
         (prediction < Prediction::AboveAndChannel ||
          (prediction == Prediction::AboveAndChannel && element_size == 1));
}

void apply_filter(Filter filter, std::span<const std::byte> in, std::byte* out) {
  constexpr std::array kBySize{apply_to<uint8_t>, apply_to<uint16_t>, apply_to<uint32_t>, apply_to<uint64_t>};
  kBySize[std::countr_zero(filter.element_size)](filter, in, out);
}

void undo_filter(Filter filter, std::span<const std::byte> in, std::byte* out) {
  constexpr std::array kBySize{undo_for<uint8_t>, undo_for<uint16_t>, undo_for<uint32_t>, undo_for<uint64_t>};
  kBySize[std::countr_zero(filter.element_size)](filter, in, out);
}

Filter FilterChooser::choose(uint64_t kind, std::span<const std::byte> bytes,
                             std::span<const Filter> candidates) {
  if (bytes.size() < kSmallestFiltered) return {};
  const bool is_thorough = level_ >= 9;
  credit_ += static_cast<double>(bytes.size()) * (is_thorough ? 4 : level_ > 1 ? 0.25 : 0.03);
  Choice& choice = choices_[kind % choices_.size()];
  if (choice.kind != kind) choice = {kind};
  if (choice.uses_left > 0) {
    --choice.uses_left;
    return choice.filter;
  }

  if (level_ < 0) return choice.filter;  // the writer is in a hurry

  // The sample starts at a whole row of each usual size.
  constexpr size_t kCommonRow = 64 * 3;
  const size_t size = std::min(bytes.size(), size_t{is_thorough ? 128U : 32U} << 10);
  const auto cost = static_cast<double>(size * (candidates.size() + 1));
  if (cost > credit_) return choice.filter;
  credit_ -= cost;
  const size_t start = (bytes.size() - size) / 2 / kCommonRow * kCommonRow;
  choice = {kind, try_all(bytes.subspan(start, size), candidates), kUsesOfChoice};
  return choice.filter;
}

Filter FilterChooser::try_all(std::span<const std::byte> sample, std::span<const Filter> candidates) {
  const auto compressed_size = [this](std::span<const std::byte> bytes) {
    return static_cast<double>(compressor_.compress({&bytes, 1}, std::min(level_, 3)).size());
  };
  filtered_.resize(sample.size());
  double smallest = kRequiredShare * compressed_size(sample);
  Filter best;
  for (const Filter filter : candidates) {
    apply_filter(filter, sample, filtered_.data());
    if (const double size = compressed_size(filtered_); size < smallest) {
      smallest = size;
      best = filter;
    }
  }
  return best;
}

}  // namespace glfathom::format
