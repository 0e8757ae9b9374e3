// Hand-written traces that no program would make, and what the commands say to them.
#pragma once

#include "tests/driver/script.h"

namespace glfathom::replay {

class HostileScript : public Script {
 protected:
  // With the depth buffer cleared and tested.
  void start_drawing() {
    start();
    call(glEnable, GL_DEPTH_TEST);
    clear();
  }

  void use_shader(uint32_t stage, const std::string& source) {
    call(glCreateShader, stage, 1);
    call(glShaderSource, 1, 1, Source{source});
    call(glCompileShader, 1);
    call(glCreateProgram, 2);
    call(glAttachShader, 2, 1);
    call(glLinkProgram, 2);
    call(glUseProgram, 2);
  }

  // Gives all that the command printed.
  std::string run(testing::Words command, int status, const testing::Words& environment = {}) {
    command.insert(command.begin() + 1, finished_path());
    const testing::Outcome outcome = testing::run_glfathom(command, environment);
    EXPECT_EQ(outcome.status, status) << outcome.errors;
    return outcome.output + outcome.errors;
  }

  void expect_said(const testing::Words& command, int status, const std::string& words,
                   const testing::Words& environment = {}) {
    const std::string said = run(command, status, environment);
    EXPECT_NE(said.find(words), std::string::npos) << said;
  }
};

}  // namespace glfathom::replay
