// Text files that users may have opened and saved again, such as baselines and reports.
#pragma once

#include <string_view>

namespace glfathom::format {

// Windows' editors and shells write this byte-order mark, in either order, when they save UTF-16.
inline bool starts_with_utf16_mark(std::string_view text) {
  return text.starts_with("\xff\xfe") || text.starts_with("\xfe\xff");
}

}  // namespace glfathom::format
