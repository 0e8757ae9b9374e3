#include "replay/driver/child/work_limits.h"

#include <algorithm>

#include "replay/driver/child/pointer_rules.h"
#include "replay/limits.h"

namespace glfathom::replay::driver {

void WorkLimits::check_call(uint32_t name, const Context& context) {
  const auto find = [&](uint32_t wanted) -> const ListOutline* {
    const auto found = lists_.find({context.shared->id, wanted});
    return found == lists_.end() ? nullptr : &found->second;
  };
  const ListOutline* list = find(name);
  if (list != nullptr && list->calls_lists())
    check_expansion(*list, contexts_[context.recorded.id].base, find);
}

void WorkLimits::check(const format::Call& call, const Context& context) {
  ContextLists& own = contexts_[context.recorded.id];
  const uint32_t group = context.shared->id;
  switch (call.id()) {
    case Function::glListBase: own.base = call.as_uint(0); return;
    case Function::glNewList:
      if (context.list_mode == 0) own = {own.base, call.as_uint(0), call.number};
      return;
    case Function::glEndList:
      own.open.size = call.number - own.opened_at - 1;
      if (context.list_mode != 0) lists_[{group, own.open_name}] = own.open;
      return;
    case Function::glDeleteLists:
      lists_.erase(lists_.lower_bound({group, call.as_uint(0)}),
                   lists_.lower_bound({group, uint64_t{call.as_uint(0)} + std::max(call.as_int(1), 0)}));
      return;
    case Function::glCallList:
    case Function::glCallLists:
      if (context.list_mode != 0) own.open.add_callees(call);
      if (context.list_mode == GL_COMPILE) return;
      if (call.id() == Function::glCallList) return check_call(call.as_uint(0), context);
      for (const uint32_t offset : list_offsets(call)) check_call(own.base + offset, context);
      return;
    default: {
      const NamedArguments named(call);
      const int64_t count = named("count"), instances = named("instancecount", named("primcount", 1));
      if (count > 0 && instances > 0)
        check_limit(count * instances, kMaxVerticesInDraw, "the number of vertices in a draw");
    }
  }
}

}  // namespace glfathom::replay::driver
