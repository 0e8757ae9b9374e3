#include "cli/commands.h"

int main(int argc, char** argv) {
  using namespace glfathom::cli;
  Commands commands;
  commands.push_back(make_capture_command());
  commands.push_back(make_dump_command());
  commands.push_back(make_import_command());
  return run_command_line(commands, argc, argv);
}
