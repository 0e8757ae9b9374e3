// What must be done to a function's arguments on their way to the driver, worked out at its first call.
#pragma once

#include <vector>

#include "replay/driver/child/notices.h"
#include "replay/driver/child/pointer_rules.h"

namespace glfathom::replay::driver {

// What a call means to the counting of draws and clears.
enum class Role : uint8_t { Other, Draw, Clear, Begin, End, CallList };

// One parameter that cannot be passed as it was recorded.
struct Conversion {
  enum class Location : uint8_t { None, Uniform, UniformBlock, StorageBlock };

  uint8_t index = 0;
  format::ObjectClass names = format::ObjectClass::NoObject;
  Location location = Location::None;
  PointerRule pointer;
};

struct Plan {
  EntryPoint entry = nullptr;  // null for a function that is left out
  Invoker invoke = nullptr;
  Role role = Role::Other;
  bool is_plain = false;  // needs nothing but the call itself
  bool reads_arrays = false, enables_arrays = false;
  bool creates_names = false, takes_samples = false, binds_block = false;
  bool selects_buffers = false, reads_color = false, may_accumulate = false;
  bool is_limited = false;    // WorkLimits must see it
  bool is_read_back = false;  // its outputs or result show what was rendered or stored
  std::vector<Conversion> conversions;
};

Plan make_plan(const format::Call& first_call, const Context& context, Notices& notices);

}  // namespace glfathom::replay::driver
