// What passes between a DriverSession and its child process. Both come from one build, so values
// travel in their own representation.
#pragma once

#include <atomic>
#include <optional>
#include <string>
#include <variant>

#include "replay/driver/driver_replay.h"

namespace glfathom::replay::driver {

// The descriptors that the child is started with.
inline constexpr int kSocketDescriptor = 3, kStatusDescriptor = 4;

// In shared memory, so that it costs a call nothing and outlives a crash.
struct Status {
  static constexpr uint64_t kNoCall = UINT64_MAX;

  std::atomic<uint64_t> call{kNoCall};  // the one that is running
  std::atomic<uint64_t> last_call{0};   // where the request will stop
  std::atomic<format::Function> function{format::Function::Unknown};
  std::atomic<bool> cancel{false};
};

class StatusMapping {
 public:
  explicit StatusMapping(int descriptor);
  StatusMapping(const StatusMapping&) = delete;
  StatusMapping& operator=(const StatusMapping&) = delete;
  ~StatusMapping();

  Status& operator*() const { return *status_; }
  Status* operator->() const { return status_; }

 private:
  Status* status_;
};

struct Failure {
  DriverError::Kind kind = DriverError::Kind::Crashed;
  std::string text;
};

// The child is past the point from which it could answer, so the request needs a new one.
struct StartAgain {};

// The child answers a request with any number of frames, and then one of the others.
using Message = std::variant<DriverRequest, DriverFrame, DriverResult, Failure, StartAgain>;

// These fail when the other process has gone.
bool send_message(int socket, Message message);
std::optional<Message> receive_message(int socket);

}  // namespace glfathom::replay::driver
