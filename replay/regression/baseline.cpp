#include "replay/regression/baseline.h"

#include <fmt/core.h>
#include <zstd.h>

#include <fmt/ranges.h>
#include <algorithm>
#include <charconv>

#include "format/text_encoding.h"
#include "replay/image/base64.h"

namespace glfathom::replay {
namespace {

constexpr std::string_view kBaselineMagic = "glfathom baseline";
constexpr int kLongestSampledSide = 128;

// Bytes of like significance together, each as its change from the previous pixel's: they compress far
// better.
std::string pack_pixels(const DepthImage& image) {
  const auto bytes = std::as_bytes(std::span(image.pixels));
  const size_t count = image.pixels.size();
  std::vector<uint8_t> planes(bytes.size());
  for (size_t i = 0; i < bytes.size(); ++i)
    planes[i % 4 * count + i / 4] =
        std::to_integer<int>(bytes[i]) - (i < 4 ? 0 : std::to_integer<int>(bytes[i - 4]));
  std::string packed(ZSTD_compressBound(planes.size()), '\0');
  packed.resize(ZSTD_compress(packed.data(), packed.size(), planes.data(), planes.size(), 15));
  return encode_base64(packed);
}

bool unpack_pixels(const std::string& text, DepthImage& image) {
  const std::string packed = decode_base64(text);
  const auto bytes = std::as_writable_bytes(std::span(image.pixels));
  std::vector<uint8_t> planes(bytes.size());
  if (ZSTD_decompress(planes.data(), planes.size(), packed.data(), packed.size()) != planes.size())
    return false;
  for (size_t i = 0; i < bytes.size(); ++i) {
    bytes[i] = static_cast<std::byte>(planes[i % 4 * image.pixels.size() + i / 4] +
                                      (i < 4 ? 0 : std::to_integer<int>(bytes[i - 4])));
  }
  return true;
}

std::string value_in(const Settings& settings, const std::string& name) {
  const auto found = std::ranges::find(settings, name, &SettingRecord::name);
  return found == settings.end() ? "" : found->value;
}

}  // namespace

BaselineWriter::BaselineWriter(std::string kind, uint64_t frame_count)
    : text_(fmt::format("{} {} {}\n", kBaselineMagic, kind == kColorKind ? kBaselineVersion : 1, kind)),
      longest_side_(frame_count <= 8     ? kLongestSampledSide
                    : frame_count <= 64  ? 64
                    : frame_count <= 512 ? 32
                                         : 16),
      settings_(std::make_shared<const Settings>()) {}

void BaselineWriter::add(const FrameRecord& frame) {
  text_ += fmt::format("\nframe {}\n", frame.frame.value);
  for (const auto& [digest, lines] : frame.shaders ? *frame.shaders : ShaderLines()) {
    if (!lines.empty() && shaders_.insert(digest).second)
      text_ += fmt::format("  shader {} {:04x}\n", digest, fmt::join(lines, ""));
  }
  for (const DrawRecord& draw : frame.draws) {
    if (draw.settings != settings_) {
      for (const SettingRecord& old : *settings_) {
        if (!old.value.empty() && value_in(*draw.settings, old.name).empty())
          text_ += fmt::format("  unset {}\n", old.name);
      }
      for (const SettingRecord& setting : *draw.settings) {
        if (!setting.value.empty() && setting.value != value_in(*settings_, setting.name))
          text_ += fmt::format("  set {} {}\n", setting.name, setting.value);
      }
      settings_ = draw.settings;
    }
    text_ +=
        fmt::format("  {} passed {} failed {} data {:08x} {:08x} {}\n", draw.is_exact ? "draw" : "inexact",
                    draw.samples.passed, draw.samples.failed, draw.vertices, draw.transform, draw.shape);
    if (draw.color) text_ += fmt::format("    wrote {:08x}\n", *draw.color);
  }
  for (const ErrorEntry& error : frame.errors)
    text_ += fmt::format("  error {} {}\n", error.error, error.function);
  for (size_t i = 0; i < frame.images.size(); ++i) {
    const ImageRecord& image = frame.images[i];
    text_ += fmt::format("  {} {} {} {:016x}\n", image.is_color ? "color" : "depth", image.width,
                         image.height, image.digest);
    if (i < images_.size() && images_[i].digest == image.digest && images_[i].width == image.width &&
        images_[i].height == image.height)
      continue;
    const int stride = std::max((std::max(image.width, image.height) + longest_side_ - 1) / longest_side_, 1);
    text_ += fmt::format("    pixels {} {}\n", stride, pack_pixels(with_stride(image, stride).pixels));
  }
  images_.clear();
  for (const ImageRecord& image : frame.images)
    images_.push_back({image.is_color, image.width, image.height, image.digest});
}

std::string BaselineWriter::finish() { return std::move(text_ += "\nend\n"); }

BaselineReader::BaselineReader(std::istream& input, std::string name)
    : input_(input), name_(std::move(name)), settings_(std::make_shared<const Settings>()) {
  advance();
  if (line_.starts_with("version https://git-lfs"))
    throw BaselineError(name_ + " is a Git LFS pointer, not a baseline; fetch it with 'git lfs pull'");
  if (words_.size() < 4 || words_[0] + ' ' + words_[1] != kBaselineMagic)
    throw BaselineError(name_ + " is not a glfathom baseline");
  if (number<int>(words_[2]) > kBaselineVersion) {
    throw BaselineError(
        fmt::format("{} has baseline version {}, and this glfathom reads up to version {}; use a newer one",
                    name_, words_[2], kBaselineVersion));
  }
  kind_ = words_[3];
  advance();
}

void BaselineReader::fail(const std::string& cause) const {
  throw BaselineError(fmt::format("{}, line {}: {}", name_, line_number_, cause));
}

// A line ends at LF, CRLF or CR.
bool BaselineReader::read_line() {
  constexpr int kEnd = std::char_traits<char>::eof();
  std::streambuf& bytes = *input_.rdbuf();
  line_.clear();
  int letter = bytes.sbumpc();
  if (letter == kEnd) return false;
  for (; letter != kEnd && letter != '\n' && letter != '\r'; letter = bytes.sbumpc())
    line_ += static_cast<char>(letter);
  if (letter == '\r' && bytes.sgetc() == '\n') bytes.sbumpc();
  if (line_number_++ > 0) return true;

  if (line_.starts_with("\xef\xbb\xbf")) line_.erase(0, 3);
  const bool is_wide = format::starts_with_utf16_mark(line_) ||
                       line_.find(std::string_view("g\0l\0f", 5)) != std::string::npos;
  if (is_wide)
    throw BaselineError(name_ + " is saved as UTF-16; save it as UTF-8, or write it again with --update");
  return true;
}

// Blank lines, comments, a byte-order mark and any kind of spacing or line ending mean nothing.
void BaselineReader::advance() {
  constexpr const char* kSpace = " \t";
  for (words_.clear(); words_.empty() || words_[0].starts_with('#');) {
    words_.clear();
    if (!read_line())
      throw BaselineError(name_ +
                          (line_number_ == 0 ? " is empty" : " is cut off: it has no line that says 'end'"));
    for (size_t start = line_.find_first_not_of(kSpace); start != std::string::npos;) {
      const size_t end = line_.find_first_of(kSpace, start);
      words_.push_back(line_.substr(start, end - start));
      start = line_.find_first_not_of(kSpace, end);
    }
  }
  if (line_.starts_with("<<<<<<<")) fail("it holds an unresolved merge conflict");
}

template <typename T>
T BaselineReader::number(const std::string& word, int base) const {
  T value{};
  const auto parsed = std::from_chars(word.data(), word.data() + word.size(), value, base);
  if (parsed.ec != std::errc() || parsed.ptr != word.data() + word.size())
    fail("'" + word + "' is not a number that fits here");
  return value;
}

namespace {

std::string joined_from(const std::vector<std::string>& words, size_t first) {
  std::string text;
  for (size_t i = first; i < words.size(); ++i) text += (i > first ? " " : "") + words[i];
  return text;
}

}  // namespace

void BaselineReader::read_setting() {
  constexpr size_t kMostSettings = 16384;
  Settings settings = *settings_;
  std::erase_if(settings, [&](const SettingRecord& setting) { return setting.name == words_[1]; });
  if (words_[0] == "set") settings.push_back({words_[1], joined_from(words_, 2)});
  if (settings.size() > kMostSettings) fail("there are more settings than GL has");
  settings_ = std::make_shared<const Settings>(std::move(settings));
}

void BaselineReader::read_shader() {
  constexpr size_t kDigits = 4;
  if (words_[2].size() % kDigits != 0) fail("a shader has four digits for each line");
  std::vector<uint16_t>& lines = (*shaders_)[words_[1]] = {};
  for (size_t start = 0; start < words_[2].size(); start += kDigits)
    lines.push_back(number<uint16_t>(words_[2].substr(start, kDigits), 16));
}

DrawRecord BaselineReader::read_draw() const {
  if (words_[1] != "passed" || words_[3] != "failed" || words_[5] != "data")
    fail("a draw is written 'draw passed N failed N data X X FUNCTION'");
  return {.shape = joined_from(words_, 8),
          .samples = {number<uint64_t>(words_[2]), number<uint64_t>(words_[4])},
          .vertices = number<uint32_t>(words_[6], 16),
          .transform = number<uint32_t>(words_[7], 16),
          .settings = settings_,
          .is_exact = words_[0] == "draw"};
}

ImageRecord BaselineReader::read_image(size_t position) {
  ImageRecord image{words_[0] == "color", number<uint16_t>(words_[1]), number<uint16_t>(words_[2]),
                    number<uint64_t>(words_[3], 16)};
  advance();
  if (words_[0] != "pixels") {
    const bool repeats = position < images_.size() && images_[position].width == image.width &&
                         images_[position].height == image.height;
    if (!repeats) fail("the image before this line lacks its pixels");
    std::tie(image.pixels, image.stride) = std::tie(images_[position].pixels, images_[position].stride);
    return image;
  }
  if (words_.size() != 3 || (image.stride = number<uint16_t>(words_[1])) == 0)
    fail("pixels are written 'pixels STRIDE DATA'");
  const int width = (image.width + image.stride - 1) / image.stride,
            height = (image.height + image.stride - 1) / image.stride;
  if (std::max(width, height) > kLongestSampledSide) fail("an image keeps at most 128 pixels on a side");
  image.pixels = DepthImage(width, height);
  if (!unpack_pixels(words_[2], image.pixels)) fail("the pixels are damaged");
  advance();
  return image;
}

std::optional<FrameRecord> BaselineReader::next() {
  if (words_[0] == "end") return std::nullopt;
  if (words_[0] != "frame" || words_.size() != 2) fail("'frame N' or 'end' should be here");
  FrameRecord frame{FrameNumber(number<uint64_t>(words_[1]))};
  if (last_frame_ && frame.frame != *last_frame_ + 1) fail("the frames are not consecutive");
  last_frame_ = frame.frame;
  advance();
  while (words_[0] != "frame" && words_[0] != "end") {
    const std::string& word = words_[0];
    if ((word == "depth" || word == "color") && words_.size() == 4) {
      frame.images.push_back(read_image(frame.images.size()));
      continue;
    }
    if ((word == "set" && words_.size() >= 3) || (word == "unset" && words_.size() == 2)) {
      read_setting();
    } else if ((word == "draw" || word == "inexact") && words_.size() >= 9) {
      frame.draws.push_back(read_draw());
    } else if (word == "wrote" && words_.size() == 2 && !frame.draws.empty()) {
      frame.draws.back().color = number<uint32_t>(words_[1], 16);
    } else if (word == "shader" && words_.size() == 3) {
      read_shader();
    } else if (word == "error" && words_.size() == 3) {
      frame.errors.push_back({words_[2], words_[1]});
    } else {
      fail("this is no line of a baseline");
    }
    advance();
  }
  images_ = frame.images;
  if (kind_ == kColorKind) frame.shaders = shaders_;
  return frame;
}

}  // namespace glfathom::replay
