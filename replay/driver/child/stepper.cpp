#include "replay/driver/child/stepper.h"

#include <algorithm>

namespace glfathom::replay::driver {

using format::Call;

// An override must not be compiled into the open list, so it is applied between two pieces.
void Stepper::begin_step(Context& context, const Overrides& overrides, Moment first, Moment last) {
  const uint32_t mode = context.list_mode;
  if (mode != 0) lists_.end_piece(context, Role::Other);
  if (mode != GL_COMPILE) what_ifs_[context.recorded.id].apply(context, overrides, first, last);
  if (mode != 0) lists_.begin_piece(context);
}

void Stepper::end_step(Context& context, Role role) {
  const bool list_is_open = context.list_mode != 0;
  if (list_is_open) lists_.end_piece(context, role);
  what_ifs_[context.recorded.id].revert(context);
  if (list_is_open) lists_.begin_piece(context);
}

bool Stepper::call_lists(const Call& call, Context& context, const Overrides& overrides, Moment stop) {
  if (!unrolling_) {
    const uint32_t mode = context.list_mode;
    if (mode != 0) {
      lists_.end_piece(context, Role::Other);
      lists_.add(context, nested_call(call));
    }
    unrolling_ = {mode == GL_COMPILE ? ListCursor() : ListCursor(nested_call(call)), 0, mode != 0};
  }
  auto& [cursor, steps_done, list_is_open] = *unrolling_;
  WhatIf& what_if = what_ifs_[context.recorded.id];
  while (steps_done == 0 || Moment{call.number, steps_done - 1} < stop) {
    const ListPiece* piece = cursor.next(lists_, context);
    if (piece == nullptr) {
      if (list_is_open) lists_.begin_piece(context);
      unrolling_.reset();
      return true;
    }
    if (piece->role != Role::Other) {
      const Moment now{call.number, steps_done++};
      what_if.apply(context, overrides, now, now);
    }
    gl::CallList(piece->lists[0]);
    what_if.revert(context);
  }
  return false;
}

bool Stepper::execute(const Call& call, Context& context, const Overrides& overrides, Moment stop) {
  const Plan& plan = executor_.plan(call, context);
  if (call.id() == Function::glNewList && lists_.open(call, context)) return true;
  if (call.id() == Function::glEndList && lists_.close(context)) return true;
  if (call.id() == Function::glDeleteLists) lists_.forget(call, context);
  if (plan.role == Role::Other) {
    executor_.execute(call, plan, context);
    return true;
  }

  bool& compiling_primitive = lists_.inside_primitive(context);
  const bool inside = context.list_mode == GL_COMPILE ? compiling_primitive : context.inside_begin_end;
  if (plan.role == Role::CallList && !inside && context.is_compatibility())
    return call_lists(call, context, overrides, stop);

  const bool starts = !inside && plan.role != Role::End;
  if (starts) {
    const bool starts_later =
        std::ranges::any_of(overrides, [&](const Override& o) { return o.first.call > call.number; });
    const CallNumber last =
        plan.role == Role::Begin && starts_later ? scan_bracket(trace_, call).last : call.number;
    begin_step(context, overrides, {call.number, 0}, {last});
  }
  executor_.execute(call, plan, context);
  if (starts && plan.role == Role::Begin) {
    compiling_primitive = context.list_mode == GL_COMPILE;
    if (!compiling_primitive && !context.inside_begin_end) end_step(context, Role::Other);
  } else if (starts || (inside && plan.role == Role::End)) {
    compiling_primitive = false;
    end_step(context, plan.role == Role::Clear ? Role::Clear : Role::Draw);
  }
  return true;
}

}  // namespace glfathom::replay::driver
