#include <gtest/gtest.h>

#include <algorithm>

#include "format/registry/enums.h"
#include "tests/capture/captured.h"

namespace glfathom::testing {
namespace {

using format::Profile;
using format::Snapshot;
using ContextInfo = std::shared_ptr<const format::ContextInfo>;

void expect_depth(const Snapshot& snapshot, uint32_t width, uint32_t height, float depth) {
  EXPECT_EQ(snapshot.width, width);
  EXPECT_EQ(snapshot.height, height);
  const format::Bytes bytes = snapshot.depth.load();
  ASSERT_EQ(bytes.count<float>(), width * height);
  for (size_t i = 0; i < bytes.count<float>(); ++i) ASSERT_NEAR(bytes.element<float>(i), depth, 1.0 / 65535);
}

TEST(Contexts, AreDescribedAsTheDriverMadeThem) {
  for (const auto& [kind, profile] :
       {std::pair("compatibility", Profile::Compatibility), {"core", Profile::Core}, {"es", Profile::Es}}) {
    const Recorded recorded = capture(subject({"snapshot", kind, "depth16"}));
    const ContextInfo context = recorded.events<ContextInfo>().at(0);
    EXPECT_EQ(context->profile, profile);
    EXPECT_NE(context->version.find(std::to_string(context->major) + '.' + std::to_string(context->minor)),
              std::string::npos);
    EXPECT_NE(context->extensions.find("GL_KHR_debug"), std::string::npos);
    const auto value_count = [&](uint32_t name) {
      const auto limit = std::ranges::find(context->limits, name, &format::Limit::name);
      return limit != context->limits.end() ? limit->values.size() : 0;
    };
    EXPECT_EQ(value_count(GL_MAX_VIEWPORT_DIMS), 2U);
    EXPECT_EQ(value_count(GL_MAX_COMPUTE_WORK_GROUP_COUNT), 3U);
    EXPECT_EQ(value_count(GL_MAX_MODELVIEW_STACK_DEPTH), profile == Profile::Compatibility ? 1U : 0U);
    const format::Drawable drawable = recorded.events<format::Drawable>().at(0);
    EXPECT_EQ(drawable.depth_bits, 16);
    EXPECT_EQ(drawable.width, 16U);
    EXPECT_EQ(recorded.events<format::Binding>().at(0).draw, drawable.id);
    EXPECT_EQ(recorded.calls().back().context, context->id);
    EXPECT_TRUE(recorded.events<Snapshot>().empty());
  }
}

TEST(Drawables, WithoutADepthBufferHaveZeroBits) {
  const Recorded recorded = capture(subject({"snapshot", "no_depth"}), {"--snapshots"});
  EXPECT_EQ(recorded.events<format::Drawable>().at(0).depth_bits, 0);
  EXPECT_EQ(recorded.events<Snapshot>().at(1).depth.size(), 0U);
}

TEST(Drawables, FollowTheWindowsSizeAndNotTheViewport) {
  const Recorded recorded =
      capture(subject({"resize"}), {"--snapshots", "--frames", "2"}, {virtual_display()});
  const auto drawables = recorded.events<format::Drawable>();
  ASSERT_EQ(drawables.size(), 2U);
  EXPECT_EQ(drawables[0].width, 40U);
  EXPECT_EQ(drawables[1].width, 64U);
  EXPECT_EQ(drawables[1].id, drawables[0].id);
  EXPECT_EQ(recorded.calls_to("glXSwapBuffers").size(), 2U);
  expect_depth(recorded.events<Snapshot>().back(), 64, 48, 1);
}

TEST(OffsetUnits, StayUnknownWhileTheProgramHasGrabbedTheServer) {
  const Recorded recorded = capture(subject({"server_grab"}), {}, {virtual_display()});
  EXPECT_EQ(recorded.calls_to("glXSwapBuffers").size(), 1U);
  EXPECT_EQ(format::find_event<format::OffsetUnits>(recorded.calls_to("glPolygonOffset").at(0).events),
            nullptr);
}

TEST(Snapshots, HoldTheTruePixelsWhateverTheStateAndContext) {
  std::vector<uint8_t> red(4 * 16 * 8);
  for (size_t i = 0; i < red.size(); i += 4) red[i] = 255;
  for (const auto& [kind, extra] :
       {std::pair("compatibility", ""), {"core", "samples"}, {"es", "depth16"}, {"es", "samples"}}) {
    SCOPED_TRACE(std::string(kind) + ' ' + extra);
    // Mesa 25 draws nothing to a multisampled pbuffer that has no X server.
    const Words environment =
        std::string(extra) == "samples" ? Words{virtual_display(), "SUBJECT_USES_X11=1"} : Words();
    const Recorded recorded = capture(subject({"snapshot", kind, extra}), {"--snapshots"}, environment);
    const auto snapshots = recorded.events<Snapshot>();
    ASSERT_EQ(snapshots.size(), 2U);
    EXPECT_EQ(recorded.calls().back().events.size(), 2U);
    EXPECT_NE(snapshots[0].framebuffer, 0U);
    expect_depth(snapshots[0], 4, 2, 0.75F);
    expect_depth(snapshots[1], 16, 8, 0.25F);
    EXPECT_EQ(snapshots[1].color_hash, format::color_hash(red));
  }
}

TEST(Snapshots, OfAFramebufferObjectComeWhenItIsLeftAfterDrawing) {
  const Recorded recorded = capture(subject({"unbinding"}), {"--snapshots"});
  EXPECT_EQ(recorded.events<format::Binding>().at(0).draw, 0U);
  EXPECT_EQ(recorded.calls_to("glBindFramebuffer").at(1).events.size(), 1U);
  const auto snapshots = recorded.events<Snapshot>();
  ASSERT_EQ(snapshots.size(), 2U);
  expect_depth(snapshots[0], 4, 2, 0.5F);
  expect_depth(snapshots[1], 4, 2, 0.125F);
}

void expect_invisible(const Words& scenario) {
  const Outcome plain = run(subject(scenario));
  ASSERT_EQ(plain.status, 0) << plain.errors;
  const Outcome captured = run(capture_command(new_trace_path(), subject(scenario), {"--snapshots"}));
  EXPECT_EQ(captured.status, 0) << captured.errors;
  EXPECT_EQ(captured.output, plain.output);
}

TEST(Invisibility, CoversErrorsDebugMessagesAndState) {
  expect_invisible({"observe_state", "debug"});
  expect_invisible({"observe_state", "debug", "es"});
  expect_invisible({"observe_state", "core", "samples"});
}

TEST(Invisibility, CoversErrnoDlerrorEglErrorsAndDescriptors) { expect_invisible({"observe_process"}); }

TEST(Invisibility, CoversArgumentsThatTheDriverRejects) { expect_invisible({"invalid_arguments"}); }

struct Way {
  std::string name;
  Words command;
  Words environment;
};

class Reach : public ::testing::TestWithParam<Way> {};

// Each of these programs sets GL_GEQUAL, clears the depth buffer to 0.5 and swaps.
TEST_P(Reach, IsCapturedWithNoFlags) {
  Words environment = GetParam().environment;
  environment.push_back(virtual_display());
  const Recorded recorded = capture(GetParam().command, {"--snapshots"}, environment);
  const auto functions = recorded.calls_to("glDepthFunc");
  ASSERT_EQ(functions.size(), 1U);
  EXPECT_EQ(functions[0].as_uint(0), unsigned{GL_GEQUAL});
  EXPECT_NE(functions[0].context, 0U);
  EXPECT_TRUE(std::ranges::any_of(
      recorded.calls(), [](const format::Call& call) { return format::is_swap(call.function->id); }));
  expect_depth(recorded.events<Snapshot>().back(), 160, 120, 0.5F);
}

Way program(const std::string& name, const Words& arguments = {}, const Words& environment = {}) {
  Way way{name, {test_program("reach_" + name)}, environment};
  for (const std::string& argument : arguments) {
    way.command.push_back(argument);
    way.name += '_' + argument;
  }
  return way;
}

Way python(const std::string& api) {
  return {"pyopengl_" + api, {"/usr/bin/python3", source_path("tests/capture/reach/pyopengl.py"), api}};
}

INSTANTIATE_TEST_SUITE_P(Every, Reach,
                         ::testing::Values(program("libgl"), program("glvnd"), program("loader", {"dlsym"}),
                                           program("loader", {"reload"}), program("loader", {"glx"}),
                                           program("loader", {"plugin"}), program("sdl", {"glx"}),
                                           program("sdl", {"egl"}, {"SDL_VIDEO_X11_FORCE_EGL=1"}),
                                           program("glfw", {"glx"}), program("glfw", {"egl"}),
                                           program("glut"), program("epoxy"), program("waffle", {"glx"}),
                                           program("waffle", {"egl"}),
                                           program("qt", {}, {"QT_QPA_PLATFORM=xcb"}), python("desktop"),
                                           python("gles2")),
                         [](const auto& way) { return way.param.name; });

}  // namespace
}  // namespace glfathom::testing
