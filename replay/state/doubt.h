// Why something is inexact. It travels with the data that it concerns, into every output.
#pragma once

#include <memory>
#include <string>

#include "format/numbers.h"

namespace glfathom::replay {

struct Inexactness {
  std::string reason;  // completes "inexact: ..."
  format::CallNumber call;
};

using Doubt = std::shared_ptr<const Inexactness>;  // null when exact

inline Doubt make_doubt(std::string reason, format::CallNumber call) {
  return std::make_shared<const Inexactness>(Inexactness{std::move(reason), call});
}

// Keeps the first reason found.
inline void add_doubt(Doubt& doubt, const Doubt& more) {
  if (!doubt && more) doubt = more;
}

inline std::string describe(const Doubt& doubt) {
  return doubt ? doubt->reason + " (call " + std::to_string(doubt->call.value) + ")" : "";
}

}  // namespace glfathom::replay
