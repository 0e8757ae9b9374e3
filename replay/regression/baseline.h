// Baseline files: frame records as lines of text, for keeping in a repository. docs/regression.md
// describes them.
#pragma once

#include <istream>
#include <optional>
#include <set>
#include <stdexcept>
#include <string>

#include "replay/regression/frame_record.h"

namespace glfathom::replay {

// Version 2 adds colour, and only a baseline of that kind is written as it.
inline constexpr int kBaselineVersion = 2;
inline constexpr std::string_view kColorKind = "color";

// Its text names the file, the line and the cause.
class BaselineError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class BaselineWriter {
 public:
  // The number of frames decides how much of each image there is room for.
  BaselineWriter(std::string kind, uint64_t frame_count);
  void add(const FrameRecord& frame);
  std::string finish();

 private:
  std::string text_;
  int longest_side_;
  std::shared_ptr<const Settings> settings_;
  std::vector<ImageRecord> images_;  // of the previous frame
  std::set<std::string> shaders_;    // those whose lines are written
};

// Reads a frame at a time. Throws BaselineError.
class BaselineReader {
 public:
  BaselineReader(std::istream& input, std::string name);
  const std::string& kind() const { return kind_; }
  std::optional<FrameRecord> next();

 private:
  bool read_line();
  void advance();
  [[noreturn]] void fail(const std::string& cause) const;
  template <typename T>
  T number(const std::string& word, int base = 10) const;
  void read_setting();
  void read_shader();
  DrawRecord read_draw() const;
  ImageRecord read_image(size_t position);

  std::istream& input_;
  std::string name_, kind_;
  uint64_t line_number_ = 0;
  std::string line_;
  std::vector<std::string> words_;
  std::shared_ptr<const Settings> settings_;
  std::vector<ImageRecord> images_;
  std::shared_ptr<ShaderLines> shaders_ = std::make_shared<ShaderLines>();
  std::optional<FrameNumber> last_frame_;
};

}  // namespace glfathom::replay
