// Asks a context that has just become current for the first time what it is, and records the answers.
#pragma once

#include <span>

#include "capture/library/state/contexts.h"

namespace glfathom::capture {

void record_context_facts(Context& context);

// An implementation limit, and the versions and extensions that the registry says bring it.
struct LimitName {
  GLenum name;
  int compatibility_version, core_version, es_version;  // zero for none
  const char* extensions;                               // each followed by a space
  bool indexed;                                         // one value for each of three dimensions
};
std::span<const LimitName> limit_names();  // generated

}  // namespace glfathom::capture
