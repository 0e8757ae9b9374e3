#include "replay/driver/driver_replay.h"

namespace glfathom::replay {

class DriverSession::Child {};

DriverSession::DriverSession(std::string trace_path) : trace_path_(std::move(trace_path)) {}
DriverSession::~DriverSession() = default;

DriverResult DriverSession::run(const DriverRequest&, const DriverMonitor&) {
  throw DriverError(DriverError::Kind::NoDriver, "this build has no driver replay");
}

}  // namespace glfathom::replay
