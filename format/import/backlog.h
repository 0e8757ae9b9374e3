// The latest calls of an import, held back from the file. A program asks about its window and its driver
// only after it has bound them, and the answers belong with the call that bound them.
#pragma once

#include <deque>
#include <functional>

#include "format/call_block.h"

namespace glfathom::format::apitrace {

// Where an import stands. What is said of a call before `oldest_held` can no longer be corrected.
struct ImportPosition {
  CallNumber call, oldest_held;
};

class Backlog {
 public:
  // `release` is given each call in order, numbered, once it has waited long enough.
  explicit Backlog(std::function<void(const Call&)> release) : release_(std::move(release)) {}

  void add(Call call);
  void release_all();

  ImportPosition position() const { return {next_, blocks_.empty() ? next_ : blocks_.front()[0].number}; }

 private:
  void release_oldest_block();

  std::function<void(const Call&)> release_;
  std::deque<CallBlock> blocks_;
  CallNumber next_;
};

}  // namespace glfathom::format::apitrace
