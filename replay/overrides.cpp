#include "replay/overrides.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <stdexcept>

#include "format/registry/enums.h"

namespace glfathom::replay {
namespace {

struct SettingInfo {
  Setting setting;
  const char* name;
  const char* other_names;  // in lower case, with no "gl" and no underscores
  const char* values;
};

// In the order of Setting.
constexpr SettingInfo kSettings[] = {
    {Setting::DepthFunc, "func", " depthfunc function depthfunction ", "a depth function such as GL_LEQUAL"},
    {Setting::DepthTest, "test", " depthtest enable enabled ", "on or off"},
    {Setting::DepthMask, "mask", " depthmask depthwritemask writemask write ", "on or off"},
    {Setting::DepthRange, "range", " depthrange ", "NEAR,FAR"},
    {Setting::ClearDepth, "clear", " cleardepth depthclearvalue clearvalue ", "a depth from 0 to 1"},
    {Setting::PolygonOffset, "offset", " polygonoffset polygonoffsetfill ", "FACTOR,UNITS or off"},
    {Setting::CullFace, "cull", " cullface cullfacemode culling ",
     "GL_FRONT, GL_BACK, GL_FRONT_AND_BACK or off"},
    {Setting::FrontFace, "front", " frontface winding ", "GL_CW or GL_CCW"},
};

std::string simplified(std::string_view text) {
  std::string word;
  for (const char letter : text) {
    if (letter != '_' && letter != '-' && letter != ' ')
      word += letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
  }
  return word.starts_with("gl") ? word.substr(2) : word;
}

template <typename T>
bool parse_number(std::string_view text, T& value) {
  while (text.starts_with(' ')) text.remove_prefix(1);
  const auto parsed = std::from_chars(text.data(), text.data() + text.size(), value);
  return parsed.ec == std::errc() && parsed.ptr == text.data() + text.size();
}

// "12", or "12.3" for step 3 of the display list that call 12 runs.
bool parse_moment(std::string_view text, Moment& moment) {
  const size_t dot = text.find('.');
  return parse_number(text.substr(0, dot), moment.call.value) &&
         (dot == std::string_view::npos || parse_number(text.substr(dot + 1), moment.step));
}

std::optional<bool> parse_switch(std::string_view text) {
  const std::string word = ' ' + simplified(text) + ' ';
  if (std::string_view(" on 1 true yes enable enabled ").find(word) != std::string_view::npos) return true;
  if (std::string_view(" off 0 false no none disable disabled ").find(word) != std::string_view::npos)
    return false;
  return std::nullopt;
}

bool parse_values(std::string_view text, Override& what_if) {
  double& first = what_if.values[0];
  double& second = what_if.values[1];
  const uint32_t name = format::parse_enum(text).value_or(~0U);
  const std::optional<bool> on = parse_switch(text);
  const size_t comma = text.find(',');
  const auto parse_pair = [&] {
    return comma != std::string_view::npos && parse_number(text.substr(0, comma), first) &&
           parse_number(text.substr(comma + 1), second) && std::isfinite(first) && std::isfinite(second);
  };
  const auto is_depth = [](double value) { return value >= 0 && value <= 1; };
  switch (what_if.setting) {
    case Setting::DepthFunc: first = name; return name >= GL_NEVER && name <= GL_ALWAYS;
    case Setting::DepthTest:
    case Setting::DepthMask: first = on.value_or(false) ? 1 : 0; return on.has_value();
    case Setting::DepthRange: return parse_pair() && is_depth(first) && is_depth(second);
    case Setting::ClearDepth: return parse_number(text, first) && is_depth(first);
    case Setting::PolygonOffset: return on == false || parse_pair();
    case Setting::CullFace:
      first = on ? (*on ? GL_BACK : GL_NONE) : name;
      return on || name == GL_FRONT || name == GL_BACK || name == GL_FRONT_AND_BACK;
    case Setting::FrontFace: first = name; return name == GL_CW || name == GL_CCW;
  }
  return false;
}

}  // namespace

Override parse_override(const std::string& text) {
  const auto refuse = [&](const std::string& cause) {
    return std::invalid_argument(fmt::format("--set {}: {}", text, cause));
  };
  const size_t colon = text.find(':'), equals = text.find('=');
  if (colon == std::string::npos || equals == std::string::npos || equals < colon)
    throw refuse("it must be CALL:NAME=VALUE, such as 120:func=GL_LEQUAL");

  Override what_if;
  const std::string_view calls = std::string_view(text).substr(0, colon);
  const size_t dash = calls.find('-');
  const std::string_view last = dash == std::string_view::npos ? calls : calls.substr(dash + 1);
  what_if.last.call = CallNumber(UINT64_MAX);
  if (!parse_moment(calls.substr(0, dash), what_if.first) ||
      (!last.empty() && !parse_moment(last, what_if.last)) || what_if.last < what_if.first) {
    throw refuse("the calls must be a number or a range, such as 120, 120-140 or 120-");
  }

  const std::string name = simplified(std::string_view(text).substr(colon + 1, equals - colon - 1));
  const SettingInfo* info = std::ranges::find_if(kSettings, [&](const SettingInfo& each) {
    return name == each.name ||
           std::string_view(each.other_names).find(' ' + name + ' ') != std::string_view::npos;
  });
  if (info == std::end(kSettings))
    throw refuse("the name must be func, test, mask, range, clear, offset, cull or front");
  what_if.setting = info->setting;
  if (!parse_values(std::string_view(text).substr(equals + 1), what_if))
    throw refuse(fmt::format("{} takes {}", info->name, info->values));
  return what_if;
}

std::string describe(const Override& what_if) {
  const auto [first, second] = what_if.values;
  const std::string name = kSettings[static_cast<int>(what_if.setting)].name;
  switch (what_if.setting) {
    case Setting::DepthTest:
    case Setting::DepthMask: return name + (first != 0 ? "=on" : "=off");
    case Setting::DepthRange:
    case Setting::PolygonOffset: return fmt::format("{}={},{}", name, first, second);
    case Setting::ClearDepth: return fmt::format("{}={}", name, first);
    default: return name + '=' + (first == GL_NONE ? "off" : format::enum_name(static_cast<uint32_t>(first)));
  }
}

}  // namespace glfathom::replay
