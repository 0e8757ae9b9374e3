// The options that ask for the driver, and running it for a command.
#pragma once

#include "cli/printing.h"
#include "cli/replay_arguments.h"
#include "replay/driver/driver_replay.h"

namespace glfathom::cli {

class DriverArguments {
 public:
  void declare(Options& options, const std::string& help) {
    options.flag("--driver", is_asked_for_, help);
    options.text(
        {"--device", "NAME",
         "The driver's EGL device: a number, hardware, software, or a part of its name; implies --driver"},
        device_);
  }

  bool is_given() const { return is_asked_for_ || !device_.empty(); }
  const std::string& device() const { return device_; }

  // Shows progress, and tells the user of whatever the driver could not do.
  replay::DriverResult run(ReplayArguments& arguments, const replay::DriverRequest& request) const {
    const auto show = [&](replay::CallNumber reached, replay::CallNumber last) {
      arguments.progress().show("replaying on the driver", reached.value, last.value);
    };
    replay::DriverResult result =
        replay::DriverSession(arguments.path(), device_).run(request, {.on_progress = show});
    arguments.done();
    for (const std::string& notice : result.notices) print_message(notice);
    return result;
  }

 private:
  bool is_asked_for_ = false;
  std::string device_;
};

}  // namespace glfathom::cli
