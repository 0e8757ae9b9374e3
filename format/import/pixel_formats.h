// What a recording shows about GLX visuals and configs, EGL configs and WGL pixel formats.
#pragma once

#include <array>
#include <map>
#include <optional>

#include "format/events.h"
#include "format/import/recorded_call.h"
#include "format/registry/functions.h"

namespace glfathom::format::apitrace {

struct PixelFormatKey {
  enum class Kind : uint8_t { Unknown, Visual, GlxConfig, EglConfig, Wgl };
  Kind kind = Kind::Unknown;
  uint64_t handle = 0;
  bool operator<(const PixelFormatKey& other) const {
    return kind != other.kind ? kind < other.kind : handle < other.handle;
  }
};

// The value after `name` in a list of pairs.
std::optional<int64_t> find_attribute(const Value& list, int64_t name);

enum FormatProperty : uint8_t { kDepth, kStencil, kSamples, kRed, kGreen, kBlue, kAlpha, kAccum, kDouble };
inline constexpr size_t kFormatPropertyCount = kDouble + 1;
using FormatProperties = std::array<std::optional<int64_t>, kFormatPropertyCount>;

class PixelFormats {
 public:
  void observe(const RecordedCall& call, std::string_view name);

  // Fills in the bits and samples. False when depth, stencil or samples had to be assumed.
  // `answers` are GL's own about the drawable, which outrank the window system's.
  bool describe(PixelFormatKey key, const FormatProperties& answers, Drawable& drawable) const;

 private:
  using Properties = FormatProperties;

  struct Knowledge {
    Properties reported;
    std::optional<Properties> requested;  // the least that the program would take
  };

  static void note(Properties& properties, int64_t attribute, int64_t value);
  static Properties from_pairs(const Value& list);
  static Properties from_visual_list(const Value& list);
  static Properties from_descriptor(const Value& descriptor);
  void request(PixelFormatKey::Kind kind, const Value& chosen, const Properties& properties);
  void observe_wgl(const RecordedCall& call, std::string_view name);

  std::map<PixelFormatKey, Knowledge> formats_;
  std::map<PixelFormatKey, PixelFormatKey> twins_;  // a visual's config, and a config's visual
};

}  // namespace glfathom::format::apitrace
