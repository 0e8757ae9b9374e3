// Compares two runs frame by frame, and finds the first draw that differs and why.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "replay/regression/frame_record.h"

namespace glfathom::replay {

// All zero is exact.
struct Tolerances {
  double depth = 0;   // for each pixel
  double color = 0;   // for each channel, from 0 to 255
  double pixels = 0;  // the share of an image's pixels that may be outside those
  double counts = 0;  // the share by which a draw's passed and failed counts may differ

  bool allow_image_change(bool is_color) const { return pixels > 0 || (is_color ? color : depth) > 0; }
};

struct SettingChange {
  std::string name, expected, actual;
  std::optional<CallNumber> expected_set_by, actual_set_by;
  size_t line = 0;  // of a shader, the first that differs
};

struct Pictures {
  ColorImage expected, actual, difference;
  ColorImage before_draw, after_draw;  // the actual run's, where a draw's colour differs
};

// Numbers are those of the actual run.
struct Difference {
  FrameNumber frame;
  std::optional<uint64_t> draw, expected_draw;
  std::optional<CallNumber> call, cause_call;
  std::string reason;
  std::vector<SettingChange> settings;
  std::optional<Pictures> pictures;
  bool is_exact = true, is_of_color = false;
  std::optional<Moment> moment, expected_moment;  // of the draw, where its colour differs
};

// Feed it pairs of frames in order. A changed draw is the better explanation, so it is reported in
// preference to an earlier draw that was merely added or removed.
class Comparison {
 public:
  explicit Comparison(const Tolerances& tolerances) : tolerances_(tolerances) {}

  // Either may be absent, when one run is longer.
  void add(const std::optional<FrameRecord>& expected, const std::optional<FrameRecord>& actual);
  bool is_settled() const { return changed_.has_value(); }  // no later frame can alter first()

  std::optional<Difference> first() const { return changed_ ? changed_ : other_; }
  uint64_t added_draws() const { return added_; }
  uint64_t removed_draws() const { return removed_; }

 private:
  std::optional<Difference> compare_draws(const FrameRecord& expected, const FrameRecord& actual,
                                          bool images_differ);

  Tolerances tolerances_;
  std::optional<Difference> changed_, other_;
  uint64_t added_ = 0, removed_ = 0;
};

// Empty when they are alike. Otherwise, in words, how they differ.
std::string compare_images(const ImageRecord& expected, const ImageRecord& actual,
                           const Tolerances& tolerances);
Pictures pictures_of(const ImageRecord& expected, const ImageRecord& actual, const Tolerances& tolerances);

}  // namespace glfathom::replay
