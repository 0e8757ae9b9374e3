// The subcommands, each defined in a file of commands/.
#pragma once

#include "cli/command.h"

namespace glfathom::cli {

std::unique_ptr<Command> make_capture_command();
std::unique_ptr<Command> make_dump_command();
std::unique_ptr<Command> make_import_command();

}  // namespace glfathom::cli
