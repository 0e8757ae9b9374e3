#include "replay/regression/alignment.h"

#include <algorithm>

namespace glfathom::replay {
namespace {

// A longer stretch is aligned a window at a time, which bounds time and memory.
constexpr size_t kWindow = 2048;

// Zero for draws that cannot be the same one. An identical draw outweighs two that merely look alike.
int likeness(const DrawRecord& a, const DrawRecord& b) {
  if (a.shape != b.shape) return 0;
  return 1 + (a.vertices == b.vertices ? 4 : 0) + (a.transform == b.transform ? 2 : 0) +
         (a.samples == b.samples ? 1 : 0);
}
constexpr int kIdentical = 8;

// Appends pairs for the alignment of highest total likeness, until either side has given `enough` draws.
void align_window(std::span<const DrawRecord> expected, std::span<const DrawRecord> actual, size_t enough,
                  size_t& i, size_t& j, std::vector<DrawPair>& pairs) {
  const size_t rows = std::min(expected.size() - i, kWindow), columns = std::min(actual.size() - j, kWindow);
  Image<uint16_t> best(static_cast<int>(columns) + 1, static_cast<int>(rows) + 1);
  const auto matched = [&](int row, int column) {
    const int score = likeness(expected[i + row], actual[j + column]);
    return score == 0 ? 0 : score + best.at(column + 1, row + 1);
  };
  for (int row = static_cast<int>(rows) - 1; row >= 0; --row) {
    for (int column = static_cast<int>(columns) - 1; column >= 0; --column) {
      best.at(column, row) =
          std::max<int>({matched(row, column), best.at(column + 1, row), best.at(column, row + 1)});
    }
  }
  size_t row = 0, column = 0;
  while (row < std::min(rows, enough) && column < std::min(columns, enough)) {
    const int score = best.at(column, row);
    if (score > 0 && score == matched(row, column)) {
      pairs.push_back({i + row++, j + column++});
    } else if (score == best.at(column + 1, row)) {
      pairs.push_back({std::nullopt, j + column++});
    } else {
      pairs.push_back({i + row++, std::nullopt});
    }
  }
  i += row;
  j += column;
}

}  // namespace

std::vector<DrawPair> align_draws(std::span<const DrawRecord> expected, std::span<const DrawRecord> actual) {
  std::vector<DrawPair> pairs;
  size_t i = 0, j = 0;
  while (i < expected.size() && j < actual.size()) {
    if (likeness(expected[i], actual[j]) == kIdentical) {
      pairs.push_back({i++, j++});
    } else {
      align_window(expected, actual,
                   std::max(expected.size() - i, actual.size() - j) <= kWindow ? kWindow : kWindow / 2, i, j,
                   pairs);
    }
  }
  while (i < expected.size()) pairs.push_back({i++, std::nullopt});
  while (j < actual.size()) pairs.push_back({std::nullopt, j++});
  return pairs;
}

}  // namespace glfathom::replay
