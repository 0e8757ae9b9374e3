// A frame reduced to what a regression check compares. It holds no object name and no address, so two
// runs of one program give equal records.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "raster/inspection.h"
#include "replay/image/image.h"
#include "replay/position.h"

namespace glfathom::replay {

struct SettingRecord {
  std::string name, value;
  std::optional<CallNumber> set_by;  // unknown in a baseline, like every call number here
};

// In order of name. A setting at GL's default is absent or, if a call set it so, has an empty value.
using Settings = std::vector<SettingRecord>;

struct DrawRecord {
  std::string shape;  // such as "glDrawArrays GL_TRIANGLES 36"
  raster::SampleCounts samples;
  uint32_t vertices = 0,
           transform = 0;  // digests of a sample of its vertex data, and of the constants that it reads
  std::shared_ptr<const Settings> settings;
  std::optional<Moment> moment;
  std::optional<CallNumber> transform_set_by;
  bool is_exact = true;
  std::optional<uint32_t> color;  // a digest of the colours that it wrote, where colour is compared
};

struct ErrorEntry {
  std::string function, error;
  std::optional<CallNumber> call;
};

// One depth buffer that the frame wrote, or the picture that it shows.
struct ImageRecord {
  bool is_color = false;
  int width = 0, height = 0;
  uint64_t digest = 0;
  // Every `stride`th pixel. A colour is packed into a float as 0xRRGGBB, which it holds exactly.
  DepthImage pixels;
  int stride = 1;
};

// A short digest of each line of a shader, by the setting's value that stands for the whole.
using ShaderLines = std::map<std::string, std::vector<uint16_t>>;

struct FrameRecord {
  FrameNumber frame;
  std::vector<DrawRecord> draws;
  std::vector<ErrorEntry> errors;
  std::vector<ImageRecord> images;
  std::shared_ptr<const ShaderLines> shaders;  // of this frame and the earlier ones; null without colour
};

ImageRecord record_image(DepthImage depth);
ImageRecord record_image(const ColorImage& color);
ImageRecord with_stride(const ImageRecord& image, int stride);  // a multiple of its own

}  // namespace glfathom::replay
