// The way from a program's pixels into GL: where they come from, and what glPixelTransfer does to them.
#pragma once

#include "replay/calls/handlers.h"
#include "replay/pixels/images.h"
#include "replay/pixels/layout.h"

namespace glfathom::replay {

Refusal require_format_and_type(const Gl& gl, uint32_t format, uint32_t type);
bool suits_buffer(const InternalFormat& format, const Features& features);

ImageSize image_size(const Request& request);
// Of a call whose format and type are valid. With neither, it is a bitmap.
PixelLayout unpack_layout(const Gl& gl, const Request& request, ImageSize size);
PixelLayout pack_layout(const Gl& gl, const Request& request, ImageSize size);

// Checks a transfer of `size` bytes at the call's last argument against the pixel buffer, if one is bound.
Refusal validate_pixel_buffer(const Gl& gl, const Request& request, bool pack, uint64_t size,
                              int alignment = 1);

// Bytes that can be loaded later, whatever the program has done since.
class PixelSource {
 public:
  PixelSource(const Gl& gl, const Request& request, uint64_t size);
  bool is_present() const { return is_present_; }
  const Doubt& doubt() const { return doubt_; }
  const Dependencies& needs() const { return needs_; }  // load() runs them
  format::Bytes load() const {
    return in_file_.size() > 0 ? in_file_.load() : pending_ ? pending_() : bytes_;
  }

 private:
  format::Data in_file_;
  format::Bytes bytes_;
  std::function<format::Bytes()> pending_;
  Dependencies needs_;
  Doubt doubt_;
  bool is_present_ = false;
};

class PixelTransfer {
 public:
  explicit PixelTransfer(const Context& context);
  Numbers color(Numbers rgba) const;
  Numbers color_of_index(uint32_t index) const;
  bool changes_color() const;
  double depth(double value) const { return value * depth_scale_ + depth_bias_; }
  uint8_t stencil(uint32_t index) const;

 private:
  Numbers scale_, bias_;
  double depth_scale_, depth_bias_;
  int shift_, offset_;
  std::array<std::vector<float>, 4> color_maps_;  // empty when mapping is off
  std::vector<float> stencil_map_;
  std::map<uint32_t, std::vector<float>> index_maps_;  // those that the program has set
};

// Pixels from the program, or from another image, as an image of this format would hold them.
SharedImage unpack_color(const PixelLayout& layout, const format::Bytes& bytes, const PixelTransfer& transfer,
                         const InternalFormat& format);
SharedImage transfer_color(const raster::TextureImage& image, const PixelTransfer& transfer,
                           const InternalFormat& format);

}  // namespace glfathom::replay
