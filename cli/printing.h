// Text for people to read. Names and reasons come from traces and file systems, so they may hold any bytes.
#pragma once

#include <cstdint>
#include <string>

namespace glfathom::cli {

// Each byte that is not UTF-8, or is part of a character that XML or a terminal cannot take, becomes \xNN.
// ASCII stays as it is.
std::string as_utf8(const std::string& text);

// Also escapes ASCII's control characters, so that the text stays on one line and cannot steer a terminal.
std::string displayable(const std::string& text);

// A path as a shell would need it typed.
std::string shell_path(const std::string& path);

// "1 draw", "2 draws".
std::string counted(uint64_t count, const std::string& noun);

// Prints a line of results.
void print_line(const std::string& text);

// Prints "glfathom: TEXT" to standard error.
void print_message(const std::string& text);

}  // namespace glfathom::cli
