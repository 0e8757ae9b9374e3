#include "format/import/pixel_formats.h"

#include <algorithm>

#include "format/import/window_constants.h"

namespace glfathom::format::apitrace {
namespace {

using Kind = PixelFormatKey::Kind;

PixelFormatKey visual_key(const Value& visual) { return {Kind::Visual, visual.member("visualid").bits}; }

}  // namespace

std::optional<int64_t> find_attribute(const Value& list, int64_t name) {
  for (size_t i = 0; i + 1 < list.items.size(); i += 2) {
    if (list[i].integer() == name) return list[i + 1].integer();
  }
  return {};
}

void PixelFormats::note(Properties& properties, int64_t attribute, int64_t value) {
  // A row for each FormatProperty. The three systems' numbers do not overlap.
  static constexpr std::array<std::array<int64_t, 3>, kFormatPropertyCount> kAttributes{{
      {GLX_DEPTH_SIZE, EGL_DEPTH_SIZE, WGL_DEPTH_BITS_ARB},
      {GLX_STENCIL_SIZE, EGL_STENCIL_SIZE, WGL_STENCIL_BITS_ARB},
      {GLX_SAMPLES, EGL_SAMPLES, WGL_SAMPLES_ARB},
      {GLX_RED_SIZE, EGL_RED_SIZE, WGL_RED_BITS_ARB},
      {GLX_GREEN_SIZE, EGL_GREEN_SIZE, WGL_GREEN_BITS_ARB},
      {GLX_BLUE_SIZE, EGL_BLUE_SIZE, WGL_BLUE_BITS_ARB},
      {GLX_ALPHA_SIZE, EGL_ALPHA_SIZE, WGL_ALPHA_BITS_ARB},
      {GLX_ACCUM_RED_SIZE, GLX_ACCUM_RED_SIZE, WGL_ACCUM_RED_BITS_ARB},
      {GLX_DOUBLEBUFFER, GLX_DOUBLEBUFFER, WGL_DOUBLE_BUFFER_ARB},
  }};
  for (size_t property = 0; property < kFormatPropertyCount; ++property) {
    // A negative value means "don't care".
    if (value >= 0 && value <= UINT8_MAX && std::ranges::count(kAttributes[property], attribute) != 0) {
      properties[property] = value;
    }
  }
}

PixelFormats::Properties PixelFormats::from_pairs(const Value& list) {
  Properties properties;
  for (size_t i = 0; i + 1 < list.items.size(); i += 2)
    note(properties, list[i].integer(), list[i + 1].integer());
  return properties;
}

// In glXChooseVisual's list, the Boolean attributes have no value after them.
PixelFormats::Properties PixelFormats::from_visual_list(const Value& list) {
  Properties properties;
  properties[kDouble] = 0;
  for (size_t i = 0; i < list.items.size(); ++i) {
    const int64_t name = list[i].integer();
    const bool alone =
        name == GLX_USE_GL || name == GLX_RGBA || name == GLX_DOUBLEBUFFER || name == GLX_STEREO;
    note(properties, name, alone ? 1 : list[++i].integer());
  }
  return properties;
}

PixelFormats::Properties PixelFormats::from_descriptor(const Value& descriptor) {
  constexpr uint64_t kDoubleBufferFlag = 1;
  Properties properties;
  if (descriptor.member("cDepthBits").kind == Value::Kind::Null) return properties;
  note(properties, WGL_DEPTH_BITS_ARB, descriptor.member("cDepthBits").integer());
  note(properties, WGL_STENCIL_BITS_ARB, descriptor.member("cStencilBits").integer());
  note(properties, WGL_ALPHA_BITS_ARB, descriptor.member("cAlphaBits").integer());
  note(properties, WGL_ACCUM_RED_BITS_ARB, descriptor.member("cAccumBits").integer() / 4);
  properties[kDouble] = descriptor.member("dwFlags").bits & kDoubleBufferFlag;
  return properties;
}

// A format meets every request that it was chosen for, so the largest of each property holds.
void PixelFormats::request(Kind kind, const Value& chosen, const Properties& properties) {
  std::optional<Properties>& requested = formats_[{kind, chosen.bits}].requested;
  Properties& known = requested ? *requested : requested.emplace();
  for (size_t i = 0; i < kFormatPropertyCount; ++i) known[i] = std::max(known[i], properties[i]);
}

void PixelFormats::observe_wgl(const RecordedCall& call, std::string_view name) {
  if (name.ends_with("ChoosePixelFormat")) {
    request(Kind::Wgl, call.result, from_descriptor(call[1]));
  } else if (name.ends_with("DescribePixelFormat")) {
    const Properties described = from_descriptor(call[3]);
    Properties& reported = formats_[{Kind::Wgl, call[1].bits}].reported;
    for (size_t i = 0; i < kFormatPropertyCount; ++i) reported[i] = described[i] ? described[i] : reported[i];
  } else if (name.starts_with("wglChoosePixelFormat")) {
    const Properties wanted = from_pairs(call[1]);
    for (const Value& format : call[4].items) request(Kind::Wgl, format, wanted);
  } else if (name.starts_with("wglGetPixelFormatAttribiv")) {
    Properties& reported = formats_[{Kind::Wgl, call[1].bits}].reported;
    for (size_t i = 0; i < call[5].items.size(); ++i)
      note(reported, call[4][i].integer(), call[5][i].integer());
  }
}

void PixelFormats::observe(const RecordedCall& call, std::string_view name) {
  const auto report = [&](PixelFormatKey key) {
    if (!call[3].items.empty()) note(formats_[key].reported, call[2].integer(), call[3][0].integer());
  };
  const auto pair = [&](PixelFormatKey visual, PixelFormatKey config) {
    if (visual.handle == 0) return;
    twins_[visual] = config;
    twins_[config] = visual;
  };
  if (name == "glXChooseVisual") {
    request(Kind::Visual, call.result.member("visualid"), from_visual_list(call[2]));
  } else if (name.starts_with("glXChooseFBConfig")) {
    const Properties wanted = from_pairs(call[2]);
    for (const Value& config : call.result.items) request(Kind::GlxConfig, config, wanted);
  } else if (name == "eglChooseConfig") {
    const Properties wanted = from_pairs(call[1]);
    for (const Value& config : call[2].items) request(Kind::EglConfig, config, wanted);
  } else if (name == "glXGetConfig") {
    if (call.result.bits == 0) report(visual_key(call[1]));
  } else if (name.starts_with("glXGetFBConfigAttrib")) {
    if (call.result.bits == 0) report({Kind::GlxConfig, call[1].bits});
    if (call[2].bits == GLX_VISUAL_ID) pair({Kind::Visual, call[3][0].bits}, {Kind::GlxConfig, call[1].bits});
  } else if (name == "eglGetConfigAttrib") {
    if (call.result.bits != 0) report({Kind::EglConfig, call[1].bits});
  } else if (name.starts_with("glXGetVisualFromFBConfig")) {
    pair(visual_key(call.result), {Kind::GlxConfig, call[1].bits});
  } else {
    observe_wgl(call, name);
  }
}

bool PixelFormats::describe(PixelFormatKey key, const FormatProperties& answers, Drawable& drawable) const {
  Properties reported = answers, requested;
  bool was_requested = false;
  const auto twin = twins_.find(key);
  for (const PixelFormatKey source : {key, twin == twins_.end() ? key : twin->second}) {
    const auto found = formats_.find(source);
    if (found == formats_.end()) continue;
    const Properties least = found->second.requested.value_or(Properties());
    was_requested |= found->second.requested.has_value();
    for (size_t i = 0; i < kFormatPropertyCount; ++i) {
      if (!reported[i]) reported[i] = found->second.reported[i];
      requested[i] = std::max(requested[i], least[i]);
    }
  }

  // The usual answer to a request. With none to go by, the commonest format.
  const auto wants = [&](FormatProperty property) { return requested[property].value_or(0) > 0; };
  const bool has_stencil = !was_requested || wants(kStencil);
  int64_t depth = has_stencil || wants(kDepth) ? 24 : 0;
  // EGL puts the smallest depth buffer that will do first; the others put the largest.
  if (key.kind == Kind::EglConfig && depth != 0 && !has_stencil && requested[kDepth] <= 16) depth = 16;

  drawable.depth_bits = reported[kDepth].value_or(depth);
  drawable.stencil_bits = reported[kStencil].value_or(has_stencil && drawable.depth_bits == 24 ? 8 : 0);
  drawable.samples = reported[kSamples].value_or(requested[kSamples].value_or(0));
  drawable.red_bits = reported[kRed].value_or(8);
  drawable.green_bits = reported[kGreen].value_or(8);
  drawable.blue_bits = reported[kBlue].value_or(8);
  drawable.alpha_bits = reported[kAlpha].value_or(!was_requested || wants(kAlpha) ? 8 : 0);
  drawable.accum_bits = reported[kAccum].value_or(wants(kAccum) ? 16 : 0);
  drawable.double_buffered = reported[kDouble].value_or(requested[kDouble].value_or(1)) != 0;
  return reported[kDepth] && reported[kStencil] && (reported[kSamples] || !wants(kSamples));
}

}  // namespace glfathom::format::apitrace
