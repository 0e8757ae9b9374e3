#include "cli/printing.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cctype>
#include <cstdio>
#include <cstring>

#include "format/call_text.h"

namespace glfathom::cli {
namespace {

// Of the character that starts the text, or 0 if it is none that may be shown.
size_t character_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  const auto length = static_cast<size_t>(std::countl_one(lead));
  if (length == 0) return 1;
  if (length == 1 || length > 4 || length > text.size()) return 0;
  uint32_t code = lead & (0x7f >> length);
  for (const char next : text.substr(1, length - 1)) {
    if ((next & 0xc0) != 0x80) return 0;
    code = code << 6 | (next & 0x3f);
  }
  // Below these lie longer spellings of shorter characters, and the control characters from 0x80.
  constexpr uint32_t kSmallest[] = {0, 0, 0xa0, 0x800, 0x10000};
  const bool is_excluded = (code >= 0xd800 && code <= 0xdfff) || code == 0xfffe || code == 0xffff;
  return code < kSmallest[length] || code > 0x10ffff || is_excluded ? 0 : length;
}

}  // namespace

std::string as_utf8(const std::string& text) {
  std::string result;
  size_t copied = 0;
  for (size_t at = 0; at < text.size();) {
    const size_t length = character_length({text.data() + at, text.size() - at});
    at += length;
    if (length != 0) continue;
    result += text.substr(copied, at - copied) + fmt::format("\\x{:02x}", text[at] & 0xff);
    copied = ++at;
  }
  return result.append(text, copied);
}

std::string displayable(const std::string& text) { return as_utf8(format::printable(text)); }

std::string shell_path(const std::string& path) {
  if (path.starts_with('-')) return shell_path("./" + path);
  const auto is_plain = [](char letter) {
    return std::isalnum(static_cast<unsigned char>(letter)) != 0 || std::strchr("_-./+", letter) != nullptr;
  };
  if (!path.empty() && std::ranges::all_of(path, is_plain)) return path;
  const bool needs_escapes = displayable(path) != path;
  std::string quoted;
  for (const char letter : path) {
    if (needs_escapes && (letter == '\'' || letter == '\\')) quoted += '\\';
    quoted += letter == '\'' && !needs_escapes ? "'\\''" : std::string(1, letter);
  }
  return (needs_escapes ? "$'" : "'") + displayable(quoted) + '\'';
}

std::string counted(uint64_t count, const std::string& noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

void print_line(const std::string& text) { fmt::print("{}\n", displayable(text)); }

void print_message(const std::string& text) {
  std::fflush(stdout);
  std::fprintf(stderr, "glfathom: %s\n", displayable(text).c_str());
}

}  // namespace glfathom::cli
