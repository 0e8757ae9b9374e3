// The environment variables through which a user, or `glfathom capture`, directs the preloaded library.
#pragma once

namespace glfathom::capture {

inline constexpr const char* kOutputVariable = "GLFATHOM_OUTPUT";
inline constexpr const char* kFramesVariable = "GLFATHOM_FRAMES";
inline constexpr const char* kSnapshotsVariable = "GLFATHOM_SNAPSHOTS";
inline constexpr const char* kColorSnapshotsVariable = "GLFATHOM_COLOR_SNAPSHOTS";
inline constexpr const char* kFixedClockVariable = "GLFATHOM_FIXED_CLOCK";
// The abstract socket on which `glfathom capture` hears from recorders.
inline constexpr const char* kSessionVariable = "GLFATHOM_SESSION";

}  // namespace glfathom::capture
