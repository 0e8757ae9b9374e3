// What a trace holds, found by reading it without replaying it.
#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "format/trace.h"

namespace glfathom::replay {

struct TraceSummary {
  uint32_t threads = 0;
  uint64_t snapshots = 0;
  std::vector<std::shared_ptr<const format::ContextInfo>> contexts;
  std::map<uint32_t, format::Drawable> drawables;    // as each last was
  std::map<std::string, uint64_t> unsized_pointers;  // by function
  std::set<std::string> omissions;
  std::vector<std::pair<format::CallNumber, std::string>> unreturned_calls;
};

TraceSummary summarise(const format::Trace& trace);

std::string describe(const format::ContextInfo& context);  // "OpenGL 4.5 core"
std::string describe(const format::Drawable& drawable);    // "300x300, 24 depth bits, 8 stencil bits"
std::string describe(format::Ending ending);

}  // namespace glfathom::replay
