#include "replay/calls/function_patterns.h"

#include <algorithm>
#include <stdexcept>
#include <string>

namespace glfathom::replay {
namespace {

void match(const std::string& pattern, std::vector<const format::FunctionInfo*>& found) {
  if (const size_t open = pattern.find('{'); open != std::string::npos) {
    const size_t close = pattern.find('}', open);
    for (size_t start = open + 1; start <= close;) {
      const size_t end = std::min(pattern.find(',', start), close);
      match(pattern.substr(0, open) + pattern.substr(start, end - start) + pattern.substr(close + 1), found);
      start = end + 1;
    }
    return;
  }
  const bool is_prefix = pattern.ends_with('*');
  const std::string_view stem(pattern.data(), pattern.size() - (is_prefix ? 1 : 0));
  const std::span<const format::FunctionInfo> all = format::all_functions();
  auto function = std::ranges::lower_bound(
      all, stem, {}, [](const format::FunctionInfo& info) { return std::string_view(info.name); });
  for (; function != all.end() &&
         (is_prefix ? std::string_view(function->name).starts_with(stem) : function->name == stem);
       ++function) {
    found.push_back(&*function);
  }
}

}  // namespace

std::vector<const format::FunctionInfo*> functions_matching(std::string_view patterns) {
  std::vector<const format::FunctionInfo*> found;
  while (!patterns.empty()) {
    const std::string pattern(patterns.substr(0, patterns.find(' ')));
    patterns.remove_prefix(std::min(patterns.size(), pattern.size() + 1));
    const size_t before = found.size();
    match(pattern, found);
    if (found.size() == before) throw std::logic_error("no GL function matches " + pattern);
  }
  return found;
}

}  // namespace glfathom::replay
