// The process that loads the driver. A DriverSession starts it and speaks to it.

#include <poll.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstdio>
#include <thread>

#include "replay/driver/child/replayer.h"
#include "replay/limits.h"

namespace glfathom::replay::driver {
namespace {

// The driver may be busy for ever, so the main thread cannot be relied on to notice.
void exit_with_parent() {
  std::thread([] {
    pollfd parent{kSocketDescriptor, POLLRDHUP, 0};
    while (poll(&parent, 1, -1) <= 0) continue;
    _exit(0);
  }).detach();
}

class Server {
 public:
  Server(std::string path, std::string device) : path_(std::move(path)), device_(std::move(device)) {}

  Message answer(const DriverRequest& request) {
    try {
      if (replayer_ && !replayer_->can_continue(request)) return StartAgain();
      if (!trace_) trace_.emplace(path_);
      if (request.stop) checked_call(*trace_, request.stop->call);
      return run(request);
    } catch (const DriverError& error) {
      return Failure{error.kind(), error.what()};
    } catch (const LimitError& error) {
      return Failure{DriverError::Kind::BadTrace, "cannot replay call " + std::to_string(status_->call) +
                                                      " of " + path_ + ": " + error.what()};
    } catch (const std::bad_alloc&) {
      return Failure{DriverError::Kind::Crashed,
                     "driver replay ran out of memory at call " + std::to_string(status_->call)};
    } catch (const std::exception& error) {
      return Failure{DriverError::Kind::BadTrace, error.what()};
    }
  }

 private:
  DriverResult run(const DriverRequest& request) {
    FrameNumber unsent;
    const auto send_frame = [&](DriverFrame frame) {
      if (frame.frame < unsent) return;
      unsent = frame.frame + 1;
      send_message(kSocketDescriptor, std::move(frame));
    };
    try {
      if (!replayer_) replayer_.emplace(*trace_, device_, *status_, request, false);
      return replayer_->run(request, send_frame);
    } catch (const FrontBuffersNeeded&) {
      return replayer_.emplace(*trace_, device_, *status_, request, true).run(request, send_frame);
    }
  }

  std::string path_, device_;
  StatusMapping status_{kStatusDescriptor};
  std::optional<format::Trace> trace_;
  std::optional<Replayer> replayer_;
};

[[noreturn]] void serve(const std::string& path, const std::string& device) {
  const rlimit no_core{0, 0};
  setrlimit(RLIMIT_CORE, &no_core);
  exit_with_parent();
  Server server(path, device);
  while (const std::optional<Message> message = receive_message(kSocketDescriptor)) {
    send_message(kSocketDescriptor, server.answer(std::get<DriverRequest>(*message)));
  }
  _exit(0);  // taking the driver down in good order would only cost time
}

}  // namespace
}  // namespace glfathom::replay::driver

int main(int argc, char** argv) {
  try {
    if (argc == 4 && argv[1] == std::string_view("--serve"))
      glfathom::replay::driver::serve(argv[2], argv[3]);
    std::fputs("glfathom-driver is started by glfathom. Use: glfathom replay --driver FILE\n", stderr);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "glfathom-driver: %s\n", error.what());
  }
  return 2;
}
