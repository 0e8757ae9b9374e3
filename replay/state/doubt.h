// Why something is inexact. It travels with the data that it concerns, into every output.
#pragma once

#include <memory>
#include <string>

#include "format/numbers.h"

namespace glfathom::replay {

struct Inexactness {
  std::string reason;  // completes "inexact: ..."
  format::CallNumber call;
  // The trace lacks a choice of the driver's, and the result is right if the likeliest one was made.
  bool is_assumption = false;
};

using Doubt = std::shared_ptr<const Inexactness>;  // null when exact

inline Doubt make_doubt(std::string reason, format::CallNumber call) {
  return std::make_shared<const Inexactness>(Inexactness{std::move(reason), call});
}

inline Doubt make_assumption(std::string reason, format::CallNumber call) {
  return std::make_shared<const Inexactness>(Inexactness{std::move(reason), call, true});
}

// Something that rests on an assumption is still worth comparing with the driver, and diagnosing.
inline bool is_unusable(const Doubt& doubt) { return doubt && !doubt->is_assumption; }

// Keeps the first reason found, unless that is only an assumption.
inline void add_doubt(Doubt& doubt, const Doubt& more) {
  if (more && (!doubt || (doubt->is_assumption && !more->is_assumption))) doubt = more;
}

inline std::string describe(const Doubt& doubt) {
  return doubt ? doubt->reason + " (call " + std::to_string(doubt->call.value) + ")" : "";
}

}  // namespace glfathom::replay
