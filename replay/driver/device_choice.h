// Which of the machine's EGL devices a trace is replayed on.
#pragma once

#include <span>
#include <string>

namespace glfathom::replay::driver {

// As GL names it. Either string of a recording's device may be empty.
struct Device {
  std::string vendor, renderer;
  bool operator==(const Device&) const = default;
};

// Gives a position in `devices`, which must not be empty. `choice` is the user's: a position, "hardware",
// "software", or a part of a vendor or renderer in any case. Among the devices that it allows, hardware comes
// first, then the one most like `recorded`, then the earliest. Throws DriverError when it allows none.
size_t choose_device(std::span<const Device> devices, const std::string& choice, const Device& recorded);

}  // namespace glfathom::replay::driver
