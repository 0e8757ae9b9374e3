// A picture that is laid out from its top left corner, with text.
#pragma once

#include <memory>
#include <string>

#include "replay/image/image.h"

namespace glfathom::replay {

class Canvas {
 public:
  // Throws std::runtime_error when the machine has no font.
  Canvas(int width, int height, Color background);
  ~Canvas();

  void fill(int left, int top, int width, int height, Color color);
  void paste(int left, int top, const ColorImage& image);
  int write(int left, int baseline, const std::string& ascii, int pixel_size,
            Color color);  // returns where it ends
  const ColorImage& image() const { return image_; }

 private:
  struct Font;

  void blend(int x, int from_top, Color color, int coverage);

  ColorImage image_;
  std::unique_ptr<Font> font_;
};

}  // namespace glfathom::replay
