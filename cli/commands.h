// The subcommands, each defined in a file of commands/.
#pragma once

#include "cli/command.h"

namespace glfathom::cli {

std::unique_ptr<Command> make_capture_command();
std::unique_ptr<Command> make_check_command();
std::unique_ptr<Command> make_depth_test_command();
std::unique_ptr<Command> make_diagnose_command();
std::unique_ptr<Command> make_diff_command();
std::unique_ptr<Command> make_dump_command();
std::unique_ptr<Command> make_errors_command();
std::unique_ptr<Command> make_history_command();
std::unique_ptr<Command> make_import_command();
std::unique_ptr<Command> make_info_command();
std::unique_ptr<Command> make_inspect_command();
std::unique_ptr<Command> make_merge_command();
std::unique_ptr<Command> make_replay_command();
std::unique_ptr<Command> make_state_command();
std::unique_ptr<Command> make_passes_command();
std::unique_ptr<Command> make_follow_command();
std::unique_ptr<Command> make_vertices_command();
std::unique_ptr<Command> make_shader_command();
std::unique_ptr<Command> make_texture_command();
std::unique_ptr<Command> make_buffer_command();
std::unique_ptr<Command> make_trim_command();
std::unique_ptr<Command> make_verify_command();

}  // namespace glfathom::cli
