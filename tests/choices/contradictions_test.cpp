// A recorded answer that the model does not give is reported by every command, and not only by verify.
#include <cstring>

#include "format/registry/gl_constants.h"
#include "tests/choices/rewriting.h"
#include "tests/choices/scenes.h"
#include "tests/properties/property.h"

namespace glfathom::testing {
namespace {

void fill_snapshot(EditedCall& call, float depth) {
  for (size_t at = 0; at < call.snapshot_depth.size(); at += sizeof depth)
    std::memcpy(&call.snapshot_depth[at], &depth, sizeof depth);
}

std::string with_answer(const std::string& path, const char* function, uint32_t word) {
  bool is_changed = false;
  return rewritten(path, [&](EditedCall& call) {
    if (call.is(function) && !std::exchange(is_changed, true)) call.set_answer(word);
  });
}

void expect_every_command_to_say(const std::string& path, const char* frame, const std::string& words) {
  const Words draw{path, "--frame", frame, "--draw", "0"};
  const auto on_draw = [&](Words command) {
    command.insert(command.begin() + 1, draw.begin(), draw.end());
    return command;
  };
  for (const Words& command : {Words{"replay", path}, on_draw({"replay"}), on_draw({"depth-test"}),
                               on_draw({"history", "--pixel", "3,3"})}) {
    const Json report = json_from(command);
    EXPECT_EQ(report["exact"], false) << command[0];
    EXPECT_TRUE(mentions(report, words)) << report;
    EXPECT_NE(run_glfathom(command).output.find(words), std::string::npos) << command[0];
  }
  EXPECT_NE(run_glfathom({"diagnose", path}).output.find(words), std::string::npos);
}

TEST(Contradictions, OfStateAreSaidByEveryCommand) {
  const Captured program = scene("many_answers");
  expect_every_command_to_say(with_answer(program.path, "glGetError", GL_INVALID_VALUE), "0",
                              "glGetError contradicts");
  expect_every_command_to_say(with_answer(program.path, "glGetIntegerv", 16), "0",
                              "(GL_DEPTH_BITS) contradicts");
  expect_every_command_to_say(
      with_answer(program.path, "glCheckFramebufferStatus", GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT), "0",
      "glCheckFramebufferStatus contradicts");
}

TEST(Contradictions, OfStateLastIntoLaterFrames) {
  expect_every_command_to_say(with_answer(scene("many_answers").path, "glGetError", GL_INVALID_VALUE), "1",
                              "glGetError contradicts");
}

TEST(Contradictions, OfAnImageReachBackToItsClearAndNoFurther) {
  int snapshots = 0;
  const std::string path = rewritten(scene("late_query").path, [&](EditedCall& call) {
    if (!call.snapshot_depth.empty() && snapshots++ == 2) fill_snapshot(call, 0.125F);
  });
  expect_every_command_to_say(path, "2", "the depth snapshot of frame 2 contradicts");
  for (const char* frame : {"1", "3"})
    EXPECT_EQ(json_from({"depth-test", path, "--frame", frame})["exact"], true);
  EXPECT_EQ(json_from({"replay", path})["inexact_draws"], 1);
}

TEST(Contradictions, OfAnImageLastIntoFramesThatDoNotClearIt) {
  int snapshots = 0;
  const std::string path = rewritten(scene("kept_depth").path, [&](EditedCall& call) {
    if (!call.snapshot_depth.empty() && snapshots++ == 0) fill_snapshot(call, 0.125F);
  });
  expect_every_command_to_say(path, "1", "the depth snapshot of frame 0 contradicts");
}

TEST(Contradictions, OfAQueryThatIsReadFramesLaterReachItsDraws) {
  const std::string path = with_answer(scene("late_query").path, "glGetQueryObjectuiv", 7);
  expect_every_command_to_say(path, "0", "the driver gave 7, and the model has 16384");
  EXPECT_EQ(json_from({"depth-test", path, "--frame", "3"})["exact"], true);
}

TEST(Contradictions, AreNotMadeByAWhatIf) {
  const std::string path = scene("late_query").path;
  EXPECT_EQ(json_from({"replay", path, "--set", "0-:func=GL_NEVER"})["exact"], true);
  EXPECT_EQ(json_from({"depth-test", path, "--frame", "0", "--set", "0-:func=GL_NEVER"})["exact"], true);
}

// Names, locations and strings are the driver's to choose, so nothing can contradict them.
bool has_checkable_answer(const EditedCall& call) {
  for (const char* function : {"glGetError", "glCheckFramebufferStatus", "glGetIntegerv", "glGetFloatv",
                               "glIsEnabled", "glReadPixels", "glGetQueryObjectuiv",
                               "glGetRenderbufferParameteriv", "glGetBufferSubData", "glGetProgramiv"}) {
    if (call.is(function)) return true;
  }
  return !call.snapshot_depth.empty();
}

// `choice` picks among the other answers that a driver might give.
void corrupt(EditedCall& call, int choice) {
  const float depth = 0.05F + 0.01F * static_cast<float>(choice % 10);
  if (!call.snapshot_depth.empty()) return fill_snapshot(call, depth);
  if (call.is("glReadPixels") || call.is("glGetFloatv"))
    return call.set_answer(std::bit_cast<uint32_t>(depth));
  if (call.is("glIsEnabled") || call.is("glGetProgramiv")) return call.set_answer(call.answer() == 0 ? 1 : 0);
  if (call.is("glCheckFramebufferStatus"))
    return call.set_answer(GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT + choice % 2);
  if (!call.is("glGetError")) return call.set_answer(call.answer() + 100 + choice);
  const uint32_t error = GL_INVALID_ENUM + choice % 7;
  call.set_answer(error == call.answer() ? GL_NO_ERROR : error);
}

bool is_exact(const Json& report) { return report["exact"].get<bool>(); }

RC_GTEST_PROP(Property, ATraceWithOneCorruptAnswerIsNeverExactWithNoNotice, ()) {
  static const std::vector<std::string> sound = [] {
    std::vector<std::string> paths{scene("many_answers").path, scene("late_query").path,
                                   scene("most_samples").path};
    paths.push_back(without_choices(paths[0]));
    for (const std::string& path : paths) RC_ASSERT(is_exact(json_from({"replay", path})));
    return paths;
  }();
  const std::string& path = sound[pick(0, static_cast<int>(sound.size()))];
  int answers = 0;
  rewritten(path, [&](const EditedCall& call) { answers += has_checkable_answer(call) ? 1 : 0; });
  int victim = pick(0, answers);
  const int choice = pick(0, 1000);
  const Json report = json_from({"replay", rewritten(path, [&](EditedCall& call) {
                                   if (has_checkable_answer(call) && victim-- == 0) corrupt(call, choice);
                                 })});
  RC_ASSERT(!is_exact(report));
  RC_ASSERT(report.value("contradiction_count", 0) > 0);
}

}  // namespace
}  // namespace glfathom::testing
