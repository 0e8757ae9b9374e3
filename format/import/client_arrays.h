// apitrace stores a client array inside a made-up pointer call just before each draw. This gives the
// array an invented address instead, and hands its bytes to the draw.
#pragma once

#include <string>
#include <vector>

#include "format/call.h"
#include "format/import/recorded_call.h"

namespace glfathom::format::apitrace {

// Of one context.
class ClientArrays {
 public:
  // Replaces the call's arrays by addresses. The events last until the next call is given.
  void rewrite(RecordedCall& call, const FunctionInfo& function, std::vector<Event>& events);

 private:
  struct Region {
    uint64_t address = 0;
    std::string bytes;

    uint64_t absorb(const std::string& array, uint64_t stride);
  };

  void give_address(Value& array, uint64_t stride);

  std::vector<Region> regions_;
  bool drawn_ = false;
};

}  // namespace glfathom::format::apitrace
