// What wrote one texel of an image, from the latest backwards, through earlier passes and frames.
#pragma once

#include "replay/queries/history.h"
#include "replay/queries/loaded_frame.h"

namespace glfathom::replay {

struct TexelAt {
  ImageName image;
  int x = 0, y = 0, layer = 0;
  std::optional<int> sample;  // with none, one that the last fragments mostly share
  Moment moment;              // the last that counts
};

struct Writer {
  LoadedFrame* frame = nullptr;
  const Operation* operation = nullptr;
  PixelTarget target;
  raster::SamplePosition pixel;
  HistoryEntry entry;
};

class Writers {
 public:
  static constexpr int kMostFrames = 64;

  Writers(LoadedFrame& frame, const TexelAt& texel);

  std::optional<Writer> next();
  const std::string& why_no_more() const { return why_no_more_; }
  const std::string& image_name() const { return name_; }

 private:
  void enter(Moment moment);
  void enter_view(const Machine& machine, CallNumber call);
  bool step_back();
  void probe(std::span<const Operation> operations);
  void choose_sample(const std::vector<HistoryEntry>& entries);

  LoadedFrame* first_frame_;
  LoadedFrame* frame_ = nullptr;
  TexelAt texel_;
  PixelTarget target_;
  size_t end_ = 0;  // of the frame's operations that have yet to be looked at
  int frames_ = 0;
  std::vector<Writer> found_;  // the earliest first
  std::string name_, why_no_more_;
};

}  // namespace glfathom::replay
