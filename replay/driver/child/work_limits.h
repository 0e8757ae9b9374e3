// Refuses the draws and display lists that software replay refuses, before the driver spends hours on one.
#pragma once

#include <map>

#include "replay/driver/child/context.h"
#include "replay/list_calls.h"

namespace glfathom::replay::driver {

class WorkLimits {
 public:
  // Takes each call whose Plan is_limited, before it runs. Throws LimitError.
  void check(const format::Call& call, const Context& context);

 private:
  struct ContextLists {
    uint32_t base = 0, open_name = 0;
    format::CallNumber opened_at;
    ListOutline open;
  };

  void check_call(uint32_t name, const Context& context);

  std::map<uint32_t, ContextLists> contexts_;
  std::map<std::pair<uint32_t, uint64_t>, ListOutline> lists_;  // by share group and name
};

}  // namespace glfathom::replay::driver
