// Subroutine and block indices, from a recording whose driver numbered them in another way.

#include "tests/driver/script.h"

namespace glfathom::replay {
namespace {

using Numbers = std::vector<int32_t>;
using testing::Words;

constexpr uint32_t kProgram = 50, kStage = GL_FRAGMENT_SHADER;

// The colour's red comes from `first`, and its green and blue from the two elements of `rest`.
constexpr const char* kSubroutines = R"(#version 400 compatibility
    subroutine float Level();
    subroutine(Level) float none() { return 0.0; }
    subroutine(Level) float fifth() { return 0.2; }
    subroutine(Level) float full() { return 1.0; }
    subroutine uniform Level first;
    subroutine uniform Level rest[2];
    void main() { gl_FragColor = vec4(first(), rest[0](), rest[1](), 1); })";

constexpr const char* kBlocks = R"(#version 430 compatibility
    layout(std140) uniform Red { float red; };
    layout(std140) uniform Dark { float dark; };
    layout(std430) buffer Blue { float blue; };
    layout(std430) buffer Dim { float dim; };
    void main() { gl_FragColor = vec4(red, dark + dim, blue, 1); })";

class DriverIndices : public Script {
 protected:
  void link(const char* fragment_source, const std::optional<format::ProgramInterface>& recorded = {}) {
    start();
    call(glCreateProgram, kProgram);
    call(glCreateShader, kStage, 51);
    call(glShaderSource, 51, 1, Source{fragment_source});
    call(glCompileShader, 51);
    call(glAttachShader, kProgram, 51);
    if (recorded) attach(std::make_shared<const format::ProgramInterface>(*recorded));
    call(glLinkProgram, kProgram);
    call(glUseProgram, kProgram);
  }

  // The recording has `rest` at locations 0 and 1 and `first` at 2, and full, none and fifth as 0, 1 and 2.
  void expect_the_recorded_choice() {
    call(glUniformSubroutinesuiv, kStage, 3, Names{2, 1, 0});
    cover(kBlack, 0);
    EXPECT_EQ(centre(), (Color{255, 51, 0}));
    EXPECT_EQ(images().notices, Words());
  }

  // The blocks that the recording calls 1 get a value of 1, and the others 0.
  void bind_blocks() {
    for (const int index : {0, 1}) {
      call(glUniformBlockBinding, kProgram, index, 4 + index);
      call(glShaderStorageBlockBinding, kProgram, index, 4 + index);
      call(glBindBufferBase, GL_UNIFORM_BUFFER, 4 + index, 9 + index);
      call(glBindBufferBase, GL_SHADER_STORAGE_BUFFER, 4 + index, 9 + index);
      call(glBufferData, GL_UNIFORM_BUFFER, 16, Floats(4, index), GL_STATIC_DRAW);
    }
    cover(kBlack, 0);
  }
};

TEST_F(DriverIndices, SubroutinesFollowTheRecordedInterface) {
  link(kSubroutines,
       {{.program = kProgram,
         .linked = true,
         .subroutines = {{kStage, "full", 0}, {kStage, "none", 1}, {kStage, "fifth", 2}},
         .subroutine_uniforms = {{kStage, "rest[0]", 0}, {kStage, "rest[1]", 1}, {kStage, "first", 2}}}});
  expect_the_recorded_choice();
}

TEST_F(DriverIndices, SubroutinesAreLearntFromQueriesByName) {
  link(kSubroutines);
  call(glGetSubroutineIndex, kProgram, kStage, "full", 0);
  call(glGetSubroutineIndex, kProgram, kStage, "none", 1);
  call(glGetProgramResourceIndex, kProgram, GL_FRAGMENT_SUBROUTINE, "fifth", 2);
  call(glGetSubroutineUniformLocation, kProgram, kStage, "rest[1]", 1);
  expect_the_recorded_choice();  // `first` has the only location that is left
}

TEST_F(DriverIndices, SubroutinesAreLearntFromListings) {
  link(kSubroutines);
  call(glGetActiveSubroutineName, kProgram, kStage, 0, 64, 0, "full");
  call(glGetActiveSubroutineName, kProgram, kStage, 1, 5, 0, "none");
  call(glGetProgramResourceName, kProgram, GL_FRAGMENT_SUBROUTINE, 2, 64, 0, "fifth");
  call(glGetProgramResourceiv, kProgram, GL_FRAGMENT_SUBROUTINE_UNIFORM, 1, 2,
       Names{GL_ARRAY_SIZE, GL_LOCATION}, 2, 0, Numbers{1, 2});
  call(glGetActiveSubroutineUniformName, kProgram, kStage, 1, 64, 0, "first");
  call(glGetProgramResourceLocation, kProgram, GL_FRAGMENT_SUBROUTINE_UNIFORM, "rest", 0);
  expect_the_recorded_choice();
}

TEST_F(DriverIndices, ASubroutineWithNoNameGetsANotice) {
  link(kSubroutines);
  call(glGetSubroutineUniformLocation, kProgram, kStage, "rest", 0);
  call(glGetSubroutineIndex, kProgram, kStage, "full", 0);
  call(glUniformSubroutinesuiv, kStage, 3, Names{0, 0, 2});
  EXPECT_EQ(images().notices,
            Words{"the trace has no name for subroutine index 2 at call 10, so on this driver "
                  "the call may select the wrong subroutine"});
}

TEST_F(DriverIndices, BlocksAreLearntFromListings) {
  link(kBlocks);
  call(glGetActiveUniformBlockName, kProgram, 0, 64, 0, "Dark");
  call(glGetProgramResourceName, kProgram, GL_UNIFORM_BLOCK, 1, 64, 0, "Red");
  call(glGetProgramResourceName, kProgram, GL_SHADER_STORAGE_BLOCK, 0, 64, 0, "Dim");
  call(glGetProgramResourceName, kProgram, GL_SHADER_STORAGE_BLOCK, 1, 64, 0, "Blue");
  call(glGetActiveUniformBlockName, kProgram, 2, 64, 0, "OptimisedAway");
  call(glUniformBlockBinding, kProgram, 2, 7);
  bind_blocks();
  EXPECT_EQ(centre(), (Color{255, 0, 255}));
  EXPECT_EQ(images().notices, Words());
}

TEST_F(DriverIndices, ABlockWithNoNameGetsANotice) {
  link(kBlocks);
  call(glGetActiveUniformBlockName, kProgram, 0, 3, 0, "Da");
  bind_blocks();
  EXPECT_EQ(images().notices.at(0),
            "the trace has no name for block index 0 at call 9, so on this driver the call may bind the "
            "wrong block");
}

}  // namespace
}  // namespace glfathom::replay
