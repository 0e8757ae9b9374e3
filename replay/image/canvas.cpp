#include "replay/image/canvas.h"

#include <fontconfig/fontconfig.h>
#include <ft2build.h>
#include FT_FREETYPE_H

#include <stdexcept>

namespace glfathom::replay {
namespace {

std::string find_font_file() {
  using Pattern = std::unique_ptr<FcPattern, void (*)(FcPattern*)>;
  const Pattern wanted(FcNameParse(reinterpret_cast<const FcChar8*>("DejaVu Sans,sans-serif:scalable=true")),
                       FcPatternDestroy);
  FcConfigSubstitute(nullptr, wanted.get(), FcMatchPattern);
  FcDefaultSubstitute(wanted.get());
  FcResult result{};
  const Pattern match(FcFontMatch(nullptr, wanted.get(), &result), FcPatternDestroy);
  FcChar8* file = nullptr;
  return match && FcPatternGetString(match.get(), FC_FILE, 0, &file) == FcResultMatch
             ? reinterpret_cast<const char*>(file)
             : "";
}

}  // namespace

struct Canvas::Font {
  ~Font() { FT_Done_FreeType(library); }
  FT_Library library = nullptr;
  FT_Face face = nullptr;
};

Canvas::Canvas(int width, int height, Color background)
    : image_(width, height, background), font_(std::make_unique<Font>()) {
  if (FT_Init_FreeType(&font_->library) != 0 ||
      FT_New_Face(font_->library, find_font_file().c_str(), 0, &font_->face) != 0) {
    throw std::runtime_error(
        "cannot label the image, because no font is installed; install one, such as fonts-dejavu-core");
  }
}

Canvas::~Canvas() = default;

void Canvas::blend(int x, int from_top, Color color, int coverage) {
  const int y = image_.height - 1 - from_top;
  if (!image_.contains(x, y)) return;
  Color& pixel = image_.at(x, y);
  const auto mix = [&](int under, int over) {
    return static_cast<uint8_t>(under + (over - under) * coverage / 255);
  };
  pixel = {mix(pixel.red, color.red), mix(pixel.green, color.green), mix(pixel.blue, color.blue)};
}

void Canvas::fill(int left, int top, int width, int height, Color color) {
  paste(left, top, ColorImage(width, height, color));
}

void Canvas::paste(int left, int top, const ColorImage& image) {
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) blend(left + x, top + y, image.at(x, image.height - 1 - y), 255);
  }
}

int Canvas::write(int left, int baseline, const std::string& ascii, int pixel_size, Color color) {
  FT_Set_Pixel_Sizes(font_->face, 0, pixel_size);
  for (const char letter : ascii) {
    if (FT_Load_Char(font_->face, static_cast<unsigned char>(letter), FT_LOAD_RENDER | FT_LOAD_NO_BITMAP) !=
        0)
      continue;
    const FT_GlyphSlotRec& glyph = *font_->face->glyph;
    for (int row = 0; row < static_cast<int>(glyph.bitmap.rows); ++row) {
      for (int column = 0; column < static_cast<int>(glyph.bitmap.width); ++column) {
        blend(left + glyph.bitmap_left + column, baseline - glyph.bitmap_top + row, color,
              glyph.bitmap.buffer[row * glyph.bitmap.pitch + column]);
      }
    }
    left += static_cast<int>(glyph.advance.x / 64);
  }
  return left;
}

}  // namespace glfathom::replay
