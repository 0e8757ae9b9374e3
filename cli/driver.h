// Running the driver for a command.
#pragma once

#include "cli/printing.h"
#include "cli/replay_arguments.h"
#include "replay/driver/driver_replay.h"

namespace glfathom::cli {

// Shows progress, and tells the user of whatever the driver could not do.
inline replay::DriverResult run_driver(ReplayArguments& arguments, const replay::DriverRequest& request) {
  const auto show = [&](replay::CallNumber reached, replay::CallNumber last) {
    arguments.progress().show("replaying on the driver", reached.value, last.value);
  };
  replay::DriverResult result = replay::DriverSession(arguments.path()).run(request, {.on_progress = show});
  arguments.done();
  for (const std::string& notice : result.notices) print_message(notice);
  return result;
}

}  // namespace glfathom::cli
