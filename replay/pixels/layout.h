// How pixels lie in a program's memory, by format, type and glPixelStore settings, and how to read them.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>

#include "format/data.h"
#include "raster/color/format.h"

namespace glfathom::replay {

struct PixelStore {
  int alignment = 4;
  int row_length = 0, image_height = 0;
  int skip_pixels = 0, skip_rows = 0, skip_images = 0;
  bool swap_bytes = false, lsb_first = false;
};

struct ClientFormat {
  uint32_t name = 0;
  int components = 0;
  std::array<uint8_t, 4> channels{};  // the RGBA channel that each component fills
  bool integer = false;
  bool luminance = false;

  bool has_depth() const;
  bool has_stencil() const;
  bool is_color() const { return !has_depth() && !has_stencil(); }
};

struct ClientType {
  uint32_t name = 0;
  int bytes = 0;                        // of one component, or of a whole packed pixel; 0 for GL_BITMAP
  int packed_components = 0;            // 0 when each component stands alone
  std::array<uint8_t, 4> field_bits{};  // of a packed pixel, in component order
  bool reversed = false;                // the first component is in the low bits
  bool is_signed = false, is_float = false;
};

const ClientFormat* find_client_format(uint32_t name);
const ClientType* find_client_type(uint32_t name);
bool go_together(const ClientFormat& format, const ClientType& type);

struct ImageSize {
  int width = 0, height = 1, depth = 1;
  int dimensions = 2;  // says which glPixelStore settings apply
  bool is_empty() const { return width <= 0 || height <= 0 || depth <= 0; }
};

// The format and type must go together.
class PixelLayout {
 public:
  PixelLayout(const ClientFormat& format, const ClientType& type, const PixelStore& store, ImageSize size);

  const ClientFormat& format() const { return *format_; }
  const ClientType& type() const { return *type_; }
  const ImageSize& size() const { return size_; }
  uint64_t byte_count() const;  // up to the last byte that GL touches

  // Bytes that `data` lacks read as zero. Components are normalized unless the format is an integer one.
  std::array<double, 4> read_rgba(const format::Bytes& data, int x, int y, int z) const;
  double read_depth(const format::Bytes& data, int x, int y, int z) const;
  uint32_t read_index(const format::Bytes& data, int x, int y, int z) const;  // stencil, or a bitmap's bit

  // A quick way for components that the image stores just as they are. False, with nothing done, for any
  // others.
  bool copy_color(const format::Bytes& data, const raster::ColorFormat& format,
                  raster::TextureImage& image) const;

  // The reverse. A pixel that does not fit in `data` is left out.
  void write_rgba(std::span<std::byte> data, int x, int y, int z, const std::array<double, 4>& rgba) const;
  void write_depth(std::span<std::byte> data, int x, int y, int z, double depth) const;
  void write_index(std::span<std::byte> data, int x, int y, int z, uint32_t index) const;

 private:
  uint64_t offset(int x, int y, int z) const;
  uint32_t read_word(const format::Bytes& data, uint64_t at, int bytes) const;
  double read_component(const format::Bytes& data, uint64_t at, bool normalize) const;

  void write_word(std::span<std::byte> data, uint64_t at, int bytes, uint32_t word) const;
  void write_component(std::span<std::byte> data, uint64_t at, double value, bool normalize) const;

  const ClientFormat* format_;
  const ClientType* type_;
  PixelStore store_;
  ImageSize size_;
  uint64_t pixel_bytes_ = 0, row_bytes_ = 0, image_bytes_ = 0;
};

// A float with a 5-bit exponent and no sign, as in half and packed floats.
double small_float(uint32_t bits, int mantissa_bits);
double half_to_double(uint32_t bits);

}  // namespace glfathom::replay
