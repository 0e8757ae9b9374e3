// Finds the calls that this driver refuses and the recording's driver did not, since each may change the
// picture.
#pragma once

#include <map>
#include <set>

#include "format/call.h"
#include "replay/driver/child/context.h"
#include "replay/position.h"

namespace glfathom::replay::driver {

class Refusals {
 public:
  void note_error(const format::Call& call, const Context& context, const RaisedError& error);
  // The program's glGetError, whose answer tells whether the errors since its last were its own.
  void note_error_query(const format::Call& call, const Context& context);

  // A sentence for the first call with each function and error, in the order of the calls.
  std::vector<std::string> notices() const;

 private:
  using Kind = std::pair<std::string_view, uint32_t>;  // the function's name and the error

  struct Refusal {
    CallNumber first_call;
    std::string message;
    bool is_on_recorded_driver = false;
  };
  using Table = std::map<Kind, Refusal>;

  std::map<uint32_t, Table> unread_;  // by context, since its last glGetError
  Table accepted_, unknown_;          // by what the recording's driver did
  std::set<Kind> programs_own_;
};

}  // namespace glfathom::replay::driver
