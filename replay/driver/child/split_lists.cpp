#include "replay/driver/child/split_lists.h"

#include <utility>

#include "replay/limits.h"
#include "replay/list_calls.h"

namespace glfathom::replay::driver {
namespace {

using format::Call;

void delete_pieces(const SplitList& list) {
  for (const ListPiece& piece : list) {
    if (piece.role != Role::CallList) gl::DeleteLists(piece.lists[0], 1);
  }
}

}  // namespace

ListPiece nested_call(const Call& call) {
  if (call.id() == Function::glCallList) return {Role::CallList, {call.as_uint(0)}};
  return {Role::CallList, list_offsets(call), true};
}

std::shared_ptr<const SplitList> SplitLists::find(const Context& context, uint32_t name) const {
  const auto found = lists_.find({context.shared->id, name});
  return found == lists_.end() ? nullptr : found->second;
}

bool SplitLists::open(const Call& call, Context& context) {
  const uint32_t name = call.as_uint(0), mode = call.as_uint(1);
  if (name == 0 || (mode != GL_COMPILE && mode != GL_COMPILE_AND_EXECUTE) || context.list_mode != 0 ||
      context.inside_begin_end || !context.is_compatibility()) {
    return false;
  }
  open_[context.recorded.id] = {name, mode};
  begin_piece(context);
  return true;
}

void SplitLists::begin_piece(Context& context) {
  OpenList& list = open_[context.recorded.id];
  gl::NewList(list.piece = next_piece_++, list.mode);
  context.list_mode = list.mode;
}

void SplitLists::end_piece(Context& context, Role role) {
  gl::EndList();
  context.list_mode = 0;
  add(context, {role, {open_[context.recorded.id].piece}});
}

// The list also exists whole, for a call between glBegin and glEnd.
bool SplitLists::close(Context& context) {
  if (context.list_mode == 0 || context.inside_begin_end) return false;
  end_piece(context, Role::Other);
  OpenList list = std::exchange(open_[context.recorded.id], {});
  gl::NewList(list.name, GL_COMPILE);
  for (const ListPiece& piece : list.pieces) {
    if (piece.adds_base) {
      gl::CallLists(static_cast<int32_t>(piece.lists.size()), GL_UNSIGNED_INT, piece.lists.data());
    } else {
      gl::CallList(piece.lists[0]);
    }
  }
  gl::EndList();
  std::shared_ptr<const SplitList>& known = lists_[{context.shared->id, list.name}];
  if (known) delete_pieces(*known);
  known = std::make_shared<const SplitList>(std::move(list.pieces));
  return true;
}

void SplitLists::forget(const Call& deletion, const Context& context) {
  if (context.inside_begin_end) return;
  const int64_t end = int64_t{deletion.as_uint(0)} + deletion.as_int(1);
  auto entry = lists_.lower_bound({context.shared->id, deletion.as_uint(0)});
  while (entry != lists_.end() && entry->first.first == context.shared->id && entry->first.second < end) {
    delete_pieces(*entry->second);
    entry = lists_.erase(entry);
  }
}

ListCursor::ListCursor(const ListPiece& call) : levels_{{std::make_shared<const SplitList>(1, call)}} {}

const ListPiece* ListCursor::next(const SplitLists& lists, const Context& context) {
  while (!levels_.empty()) {
    Level& level = levels_.back();
    if (level.piece == level.list->size()) {
      levels_.pop_back();
      continue;
    }
    const ListPiece& piece = (*level.list)[level.piece];
    if (piece.role != Role::CallList) {
      ++level.piece;
      return &piece;
    }
    if (level.nested == piece.lists.size() || levels_.size() > kMaxListNesting) {
      ++level.piece;
      level.nested = 0;
      continue;
    }
    if (level.nested == 0) level.base = piece.adds_base ? get_integer(GL_LIST_BASE) : 0;
    if (auto nested = lists.find(context, level.base + piece.lists[level.nested++]))
      levels_.push_back({std::move(nested)});
  }
  return nullptr;
}

}  // namespace glfathom::replay::driver
