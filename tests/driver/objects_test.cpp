// How the trace's names, locations and memory reach the driver.

#include "tests/driver/script.h"

namespace glfathom::replay {
namespace {

using format::ClientMemory;
using Bytes = std::vector<uint8_t>;

constexpr uint64_t kAddress = 0x7f0000001000;

class DriverObjects : public Script {
 protected:
  void make_texture(uint32_t name, Color color) {
    call(glBindTexture, GL_TEXTURE_2D, name);
    call(glTexImage2D, GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, std::vector{color});
  }

  CallNumber show_texture(uint32_t name) {
    call(glEnable, GL_TEXTURE_2D);
    call(glBindTexture, GL_TEXTURE_2D, name);
    return cover({255, 255, 255}, 0.5);
  }

  void compile_program(uint32_t program) {
    const std::pair<uint32_t, Source> stages[] = {
        {GL_VERTEX_SHADER, {"attribute vec4 place; void main() { gl_Position = place; }"}},
        {GL_FRAGMENT_SHADER, {"uniform vec4 a, b[2]; void main() { gl_FragColor = a * b[0] + b[1]; }"}}};
    call(glCreateProgram, program);
    for (const auto& [stage, source] : stages) {
      call(glCreateShader, stage, stage);
      call(glShaderSource, stage, 1, source);
      call(glCompileShader, stage);
      call(glAttachShader, program, stage);
    }
  }

  void draw_with_attribute(uint32_t index) {
    call(glEnableVertexAttribArray, index);
    call(glVertexAttribPointer, index, 2, GL_FLOAT, 0, 0, kAddress);
    attach(ClientMemory{kAddress, bytes(kCoveringTriangle)});
    call(glDrawArrays, GL_TRIANGLES, 0, 3);
  }

  void point_at_vertices(uint64_t address) {
    call(glColor3ub, 0, 255, 0);
    call(glEnableClientState, GL_VERTEX_ARRAY);
    call(glVertexPointer, 2, GL_FLOAT, 0, address);
  }
};

TEST_F(DriverObjects, AMadeUpNameDoesNotFallOnAGeneratedOne) {
  start();
  call(glGenTextures, 1, Names{70});  // the driver will call it 1
  make_texture(70, kRed);
  make_texture(1, kBlue);
  const CallNumber generated = show_texture(70);
  show_texture(1);
  EXPECT_EQ(centre({{generated}}), kRed);
  EXPECT_EQ(centre(), kBlue);
}

TEST_F(DriverObjects, ContextsOfAShareGroupOnTwoThreadsSeeOneTexture) {
  start();
  call(glGenTextures, 1, Names{70});
  make_texture(70, kRed);
  thread_ = 1;
  start({2, 2});
  make_texture(70, kBlue);
  thread_ = 2;
  start({3, 1});
  const CallNumber shared = show_texture(70);
  thread_ = 1;
  context_ = 2;
  show_texture(70);
  EXPECT_EQ(centre({{shared}}), kRed);
  EXPECT_EQ(centre(), kBlue);
}

TEST_F(DriverObjects, LocationsFollowTheRecordedInterface) {
  start();
  compile_program(50);
  attach(std::make_shared<const format::ProgramInterface>(
      format::ProgramInterface{50, true, {{"place", 5}}, {{"a", 30}, {"b[0]", 20}, {"b[1]", 10}}}));
  call(glLinkProgram, 50);
  call(glUseProgram, 50);
  call(glUniform4f, 30, 1, 0, 0, 1);
  call(glUniform4f, 20, 1, 1, 1, 1);
  call(glProgramUniform4f, 50, 10, 0, 0, 1, 0);
  draw_with_attribute(5);
  EXPECT_EQ(centre(), (Color{255, 0, 255}));
}

TEST_F(DriverObjects, LocationsAreLearntFromTheProgramsQueries) {
  start();
  compile_program(50);
  call(glLinkProgram, 50);
  call(glGetAttribLocation, 50, "place", 3);
  call(glGetUniformLocation, 50, "b", 40);
  call(glUseProgram, 50);
  call(glUniform4f, 41, 0, 1, 0, 1);
  draw_with_attribute(3);
  EXPECT_EQ(centre(), kGreen);
}

TEST_F(DriverObjects, SyncsAreRemappedAndUnknownOnesRefused) {
  start();
  call(glFenceSync, GL_SYNC_GPU_COMMANDS_COMPLETE, 0, kAddress);
  call(glClientWaitSync, kAddress, 0, 0, GL_ALREADY_SIGNALED);
  call(glDeleteSync, kAddress);
  const CallNumber stale = call(glDeleteSync, kAddress);
  const DriverResult result = session().run({.collect_errors = true});
  ASSERT_EQ(result.errors.size(), 1U);
  EXPECT_EQ(result.errors[0].call, stale);
}

TEST_F(DriverObjects, OnlyTheIndexedPartOfAClientArrayIsNeeded) {
  start();
  point_at_vertices(kAddress);
  call(glEnable, GL_PRIMITIVE_RESTART);
  call(glPrimitiveRestartIndex, 255);
  attach(ClientMemory{kAddress + 8 * 110, bytes(kCoveringTriangle)});
  call(glDrawRangeElementsBaseVertex, GL_TRIANGLES, 0, 200, 4, GL_UNSIGNED_BYTE, Bytes{10, 11, 12, 255}, 100);
  EXPECT_EQ(centre(), kGreen);
}

TEST_F(DriverObjects, IndexListsOfAMultipleDrawComeFromClientMemory) {
  const Bytes indices{0, 1, 2};
  start();
  point_at_vertices(kAddress);
  attach(ClientMemory{kAddress, bytes(kCoveringTriangle)});
  attach(ClientMemory{0x5000, bytes(indices)});
  call(glMultiDrawElements, GL_TRIANGLES, Names{3, 0}, GL_UNSIGNED_BYTE, std::vector<uint64_t>{0x5000, 0x10},
       2);
  EXPECT_EQ(centre(), kGreen);
}

TEST_F(DriverObjects, AnArrayElementIsReadAsItWasAtItsCall) {
  start();
  point_at_vertices(kAddress);
  call(glBegin, GL_TRIANGLES);
  for (size_t vertex = 0; vertex < 3; ++vertex) {
    attach(ClientMemory{kAddress + 8 * 7, {&kCoveringTriangle[2 * vertex], 8}});
    call(glArrayElement, 7);
  }
  call(glEnd);
  EXPECT_EQ(centre(), kGreen);
}

TEST_F(DriverObjects, AWriteThroughAMappingReachesTheBuffer) {
  start();
  call(glGenBuffers, 1, Names{9});
  call(glBindBuffer, GL_ARRAY_BUFFER, 9);
  call(glBufferData, GL_ARRAY_BUFFER, 64, 0, GL_STREAM_DRAW);
  call(glMapBufferRange, GL_ARRAY_BUFFER, 8, 40, GL_MAP_WRITE_BIT, kAddress);
  attach(format::BufferWrite{9, 16, bytes(kCoveringTriangle)});
  call(glUnmapBuffer, GL_ARRAY_BUFFER, 1);
  point_at_vertices(16);
  call(glDrawArrays, GL_TRIANGLES, 0, 3);
  EXPECT_EQ(centre(), kGreen);
}

TEST_F(DriverObjects, AShortClientArrayIsAnErrorThatNamesTheCall) {
  start();
  point_at_vertices(kAddress);
  attach(ClientMemory{kAddress, bytes(kCoveringTriangle)});
  call(glDrawArrays, GL_TRIANGLES, 0, 300000);
  EXPECT_EQ(failure(DriverError::Kind::BadTrace),
            "the trace holds too little data for call 4: glDrawArrays reads 2400000 bytes of a client array, "
            "and there are 24");
}

TEST_F(DriverObjects, AnImageIsMeasuredUnderThePixelStoreState) {
  start();
  call(glPixelStorei, GL_UNPACK_ROW_LENGTH, 100);
  call(glTexImage2D, GL_TEXTURE_2D, 0, GL_RGBA, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, Bytes(16));
  EXPECT_EQ(
      failure(DriverError::Kind::BadTrace),
      "the trace holds too little data for call 2: glTexImage2D reads 408 bytes of pixels, and there are 16");
}

TEST_F(DriverObjects, ACallThatTheDriverRefusesNeedsNoData) {
  start();
  call(glTexImage2D, GL_TEXTURE_2D, 0, GL_RGBA, 100000, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, Bytes(16));
  call(glGetError, GL_INVALID_VALUE);
  EXPECT_EQ(session().run({.check_answers = true}).answers.agreed, 1U);
}

TEST_F(DriverObjects, NoAddressFromTheTraceIsFollowed) {
  start();
  point_at_vertices(kAddress);
  call(glDrawArrays, GL_TRIANGLES, 0, 3);
  call(glDrawElements, GL_TRIANGLES, 3, GL_UNSIGNED_INT, kAddress);
  call(glLoadMatrixf, kAddress);
  call(glReadPixels, 0, 0, kSide, kSide, GL_RGBA, GL_UNSIGNED_BYTE, kAddress);
  call(glDebugMessageCallback, kAddress, kAddress);
  call(glEnable, GL_DEBUG_OUTPUT);
  call(glDepthFunc, 0);
  call(glGetError, GL_INVALID_ENUM);
  const std::vector<std::string> notices = session().run({}).notices;
  ASSERT_EQ(notices.size(), 3U);
  EXPECT_EQ(notices[0],
            "the trace lacks data that glDrawArrays reads of a client array at call 4, so zeros stand in");
}

TEST_F(DriverObjects, AMultisampledFramebufferObjectIsReadAtItsOwnSize) {
  start();
  call(glGenFramebuffers, 1, Names{30});
  call(glGenRenderbuffers, 2, Names{31, 32});
  call(glBindFramebuffer, GL_FRAMEBUFFER, 30);
  for (const auto& [name, layout, point] :
       {std::tuple{31, GL_RGBA8, GL_COLOR_ATTACHMENT0},
        std::tuple{32, GL_DEPTH24_STENCIL8, GL_DEPTH_STENCIL_ATTACHMENT}}) {
    call(glBindRenderbuffer, GL_RENDERBUFFER, name);
    call(glRenderbufferStorageMultisample, GL_RENDERBUFFER, 4, layout, 5, 3);
    call(glFramebufferRenderbuffer, GL_FRAMEBUFFER, point, GL_RENDERBUFFER, name);
  }
  call(glClearColor, 0, 0, 1, 1);
  call(glClearDepth, 0.25);
  clear();
  call(glPixelStorei, GL_PACK_ROW_LENGTH, 1);
  call(glPixelTransferf, GL_BLUE_SCALE, 0);
  const DriverResult result = images();
  EXPECT_EQ(result.color, ColorImage(5, 3, kBlue));
  EXPECT_NEAR(result.depth.pixels.at(14), 0.25, 1e-6);
}

}  // namespace
}  // namespace glfathom::replay
