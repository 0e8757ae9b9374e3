// Lets replay stop, or apply a what-if, at a draw inside a display list. Each list is compiled as several
// of the driver's, cut at its draws, clears and nested calls, so the driver still decides what compiling
// means.
#pragma once

#include <map>
#include <memory>
#include <vector>

#include "replay/driver/child/executor.h"

namespace glfathom::replay::driver {

struct ListPiece {
  Role role = Role::Other;      // Other, Draw, Clear or CallList
  std::vector<uint32_t> lists;  // the driver's one list, or those that a nested call names
  bool adds_base = false;       // as glCallLists does
};

using SplitList = std::vector<ListPiece>;

ListPiece nested_call(const format::Call& call);

class SplitLists {
 public:
  std::shared_ptr<const SplitList> find(const Context& context, uint32_t name) const;

  // The calls that make and delete lists go through these. Each is false when the driver should have the
  // call as it is.
  bool open(const format::Call& call, Context& context);
  bool close(Context& context);
  void forget(const format::Call& deletion, const Context& context);

  // While a list is open. Between the two, commands are executed and not compiled.
  void end_piece(Context& context, Role role);
  void begin_piece(Context& context);
  void add(const Context& context, ListPiece piece) {
    open_[context.recorded.id].pieces.push_back(std::move(piece));
  }

  // Whether the open list is between a glBegin and its glEnd, where it cannot be cut.
  bool& inside_primitive(const Context& context) { return open_[context.recorded.id].inside_primitive; }

 private:
  struct OpenList {
    uint32_t name = 0, mode = 0, piece = 0;
    bool inside_primitive = false;
    SplitList pieces;
  };

  using Key = std::pair<uint32_t, uint32_t>;  // the share group and the name

  // Far above the names that glGenLists gives.
  static constexpr uint32_t kFirstPieceName = 0x70000000;

  std::map<Key, std::shared_ptr<const SplitList>> lists_;
  std::map<uint32_t, OpenList> open_;  // by context
  uint32_t next_piece_ = kFirstPieceName;
};

// A place in the execution of a glCallList or glCallLists.
class ListCursor {
 public:
  ListCursor() = default;
  explicit ListCursor(const ListPiece& call);

  // The next piece to execute, with nested calls entered. Null at the end.
  const ListPiece* next(const SplitLists& lists, const Context& context);

 private:
  struct Level {
    std::shared_ptr<const SplitList> list;
    size_t piece = 0, nested = 0;
    uint32_t base = 0;
  };

  std::vector<Level> levels_;
};

}  // namespace glfathom::replay::driver
