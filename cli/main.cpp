#include "cli/commands.h"

int main(int argc, char** argv) {
  using namespace glfathom::cli;
  Commands commands;
  commands.push_back(make_capture_command());
  commands.push_back(make_inspect_command());
  commands.push_back(make_info_command());
  commands.push_back(make_dump_command());
  commands.push_back(make_replay_command());
  commands.push_back(make_depth_test_command());
  commands.push_back(make_history_command());
  commands.push_back(make_passes_command());
  commands.push_back(make_follow_command());
  commands.push_back(make_vertices_command());
  commands.push_back(make_shader_command());
  commands.push_back(make_texture_command());
  commands.push_back(make_buffer_command());
  commands.push_back(make_state_command());
  commands.push_back(make_errors_command());
  commands.push_back(make_diagnose_command());
  commands.push_back(make_verify_command());
  commands.push_back(make_diff_command());
  commands.push_back(make_check_command());
  commands.push_back(make_merge_command());
  commands.push_back(make_import_command());
  commands.push_back(make_trim_command());
  return run_command_line(commands, argc, argv);
}
