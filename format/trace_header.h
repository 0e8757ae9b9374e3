// What a trace says about itself as a whole.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace glfathom::format {

inline constexpr uint32_t kFormatVersion = 2;

struct Header {
  std::vector<std::string> command;
  std::string source = "capture";
  bool snapshots_on = false;  // version 1 does not say
};

// How the recorded program ended.
struct Ending {
  enum class Kind : uint8_t { Unknown, Exit, Signal, FrameLimit, CutOff };
  Kind kind = Kind::Unknown;
  int code = 0;  // the exit status or the signal
};

}  // namespace glfathom::format
