#include "format/import/driver_answers.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace glfathom::format::apitrace {
namespace {

bool is_plain_query(Function id) {
  return id == Function::glGetIntegerv || id == Function::glGetInteger64v || id == Function::glGetFloatv ||
         id == Function::glGetDoublev;
}

std::vector<double> numbers_of(const Call& call, size_t index) {
  constexpr size_t kMostValues = 4;
  const Bytes bytes = call.data(index);
  const ValueType type = call.function->values[index].type;
  std::vector<double> values(std::min(bytes.size() / size_of(type), kMostValues));
  for (size_t i = 0; i < values.size(); ++i) values[i] = word_to_number(element_word(bytes, type, i), type);
  return values;
}

bool is_limit(uint32_t name) {
  switch (name) {
    case GL_ALIASED_LINE_WIDTH_RANGE:
    case GL_ALIASED_POINT_SIZE_RANGE:
    case GL_CONTEXT_PROFILE_MASK:
    case GL_LINE_WIDTH_RANGE:
    case GL_NUM_EXTENSIONS:
    case GL_POINT_SIZE_RANGE:
    case GL_SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT:
    case GL_SUBPIXEL_BITS:
    case GL_TEXTURE_BUFFER_OFFSET_ALIGNMENT:
    case GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT:
    case GL_VIEWPORT_BOUNDS_RANGE:
    case GL_VIEWPORT_SUBPIXEL_BITS: return true;
    case GL_MAX_SHADER_COMPILER_THREADS_KHR: return false;  // the program sets it
    default: return enum_name(name).starts_with("GL_MAX_");
  }
}

void apply_version(std::string_view text, ContextInfo& info) {
  const size_t digit = text.find_first_of("123456789");
  if (digit == std::string_view::npos || text.size() < digit + 3 || text[digit + 1] != '.' ||
      text[digit + 2] < '0' || text[digit + 2] > '9') {
    return;
  }
  info.version = text;
  info.major = text[digit] - '0';
  info.minor = text[digit + 2] - '0';
  if (text.starts_with("OpenGL ES")) info.profile = Profile::Es;
  if (text.find("Core Profile") != std::string_view::npos) info.profile = Profile::Core;
}

std::optional<FormatProperty> property_of_state(uint32_t name, Profile profile) {
  if (name == GL_SAMPLES) return kSamples;
  if (name == GL_DOUBLEBUFFER && profile != Profile::Es) return kDouble;
  if (profile == Profile::Core) return {};  // which refuses the rest, and leaves the output as it was
  switch (name) {
    case GL_DEPTH_BITS: return kDepth;
    case GL_STENCIL_BITS: return kStencil;
    case GL_RED_BITS: return kRed;
    case GL_GREEN_BITS: return kGreen;
    case GL_BLUE_BITS: return kBlue;
    case GL_ALPHA_BITS: return kAlpha;
    case GL_ACCUM_RED_BITS: return profile == Profile::Es ? std::nullopt : std::optional(kAccum);
    default: return {};
  }
}

// A size of zero may be what the program put there before a query that failed.
std::optional<FormatProperty> property_of_attachment(const Call& call, Profile profile, double value) {
  const uint32_t attachment = call.as_uint(1), name = call.as_uint(2);
  const bool is_absent =
      name == GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE && value == GL_NONE && profile != Profile::Es;
  if (attachment == GL_DEPTH && (is_absent || (name == GL_FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE && value > 0)))
    return kDepth;
  if (attachment == GL_STENCIL &&
      (is_absent || (name == GL_FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE && value > 0)))
    return kStencil;
  return {};
}

}  // namespace

// A query that fails leaves its output as it was, which is usually 0 or -1.
void DriverAnswers::note_limit(const Call& call) {
  const uint32_t name = call.as_uint(0);
  if (!is_limit(name)) return;
  std::vector<double> values = numbers_of(call, 1);
  if (values.empty() || !(values.back() > 0) || !std::isfinite(values.front() + values.back())) return;
  const auto [known, is_new] = limits_.try_emplace(name, values);
  if (is_new) newest_limit_ = name;
  // An integer query rounds a fraction, and clamps a large value.
  const auto has_fraction = [](double value) { return value != std::floor(value); };
  if (std::ranges::none_of(known->second, has_fraction) &&
      (std::ranges::any_of(values, has_fraction) || values > known->second)) {
    known->second = std::move(values);
  }
}

void DriverAnswers::observe(const Call& call) {
  constexpr uint32_t kMostExtensions = 4096, kLongestName = 256;
  const uint32_t newest_limit = std::exchange(newest_limit_, 0);
  if (!call.returned()) return;
  if (is_plain_query(call.id())) {
    note_limit(call);
  } else if (call.id() == Function::glGetError) {
    if (call.as_uint(0) == GL_INVALID_ENUM) limits_.erase(newest_limit);
  } else if (call.id() == Function::glGetString) {
    const uint32_t name = call.as_uint(0);
    const bool is_wanted =
        (name >= GL_VENDOR && name <= GL_EXTENSIONS) || name == GL_SHADING_LANGUAGE_VERSION;
    if (is_wanted && call.data(1).size() != 0) strings_.try_emplace(name, call.text(1));
  } else if (call.id() == Function::glGetStringi && call.as_uint(0) == GL_EXTENSIONS) {
    const size_t length = call.data(2).size();
    if (call.as_uint(1) < kMostExtensions && length != 0 && length < kLongestName)
      listed_extensions_.try_emplace(call.as_uint(1), call.text(2));
  }
}

// Empty unless the program saw them all. Many stop at the one that they are looking for.
std::string DriverAnswers::extensions() const {
  if (const auto whole = strings_.find(GL_EXTENSIONS); whole != strings_.end()) return whole->second;
  const auto count = limits_.find(GL_NUM_EXTENSIONS);
  if (count == limits_.end() || count->second[0] != static_cast<double>(listed_extensions_.size())) return {};
  std::string names;
  for (const auto& [index, name] : listed_extensions_) names += (names.empty() ? "" : " ") + name;
  return names;
}

ContextInfo DriverAnswers::complete(ContextInfo info) const {
  const auto string = [&](uint32_t name) {
    const auto found = strings_.find(name);
    return found != strings_.end() ? found->second : std::string();
  };
  info.vendor = string(GL_VENDOR);
  info.renderer = string(GL_RENDERER);
  info.shading_language = string(GL_SHADING_LANGUAGE_VERSION);
  apply_version(string(GL_VERSION), info);
  // With a list of extensions, replay takes the version for the driver's and not the one asked for.
  if (!info.version.empty()) info.extensions = extensions();
  for (const auto& [name, values] : limits_) info.limits.push_back({name, values});
  return info;
}

std::optional<FormatAnswer> format_answer(const Call& call, Profile profile,
                                          const FramebufferBindings& framebuffers) {
  const bool is_named = call.id() == Function::glGetNamedFramebufferAttachmentParameteriv;
  const bool of_attachment = is_named || call.id() == Function::glGetFramebufferAttachmentParameteriv;
  if (!of_attachment && !is_plain_query(call.id())) return {};
  const bool of_read = of_attachment && !is_named && call.as_uint(0) == GL_READ_FRAMEBUFFER;
  if ((is_named ? call.as_uint(0) : of_read ? framebuffers.read : framebuffers.draw) != 0) return {};

  constexpr double kMostBitsOrSamples = 32;
  const std::vector<double> values = numbers_of(call, of_attachment ? 3 : 1);
  if (values.empty() || !(values[0] >= 0 && values[0] <= kMostBitsOrSamples)) return {};
  const std::optional<FormatProperty> property = of_attachment
                                                     ? property_of_attachment(call, profile, values[0])
                                                     : property_of_state(call.as_uint(0), profile);
  if (!property) return {};
  return FormatAnswer{*property, static_cast<uint8_t>(values[0]), of_read};
}

}  // namespace glfathom::format::apitrace
