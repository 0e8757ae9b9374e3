#include <dirent.h>
#include <gtest/gtest.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>
#include <fstream>
#include <map>

#include "tests/capture/captured.h"

namespace glfathom::testing {
namespace {

using Kind = format::Ending::Kind;
constexpr int kCallsBeyondRing = 3'000'000;

bool contains(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

std::string numbered(const std::string& path, int place) {
  return path.substr(0, path.rfind('.')) + '.' + std::to_string(place) + ".glft";
}

Words preloading(const std::string& output) {
  return {"LD_PRELOAD=" + build_path("lib/libglfathom-capture.so"), "GLFATHOM_OUTPUT=" + output};
}

// The one whose first argument is this test's own scratch file.
pid_t recorder_of(const std::string& output) {
  const std::unique_ptr<DIR, int (*)(DIR*)> processes(opendir("/proc"), closedir);
  while (const dirent* entry = readdir(processes.get())) {
    std::ifstream command(std::string("/proc/") + entry->d_name + "/cmdline");
    std::string program, argument;
    std::getline(std::getline(command, program, '\0'), argument, '\0');
    if (program.ends_with("/glfathom-recorder") && argument == output) return std::stoi(entry->d_name);
  }
  throw std::runtime_error("no recorder writes " + output);
}

void expect_all_calls(const Recorded& recorded, Kind kind, int code) {
  EXPECT_TRUE(recorded.trace().complete());
  EXPECT_EQ(recorded.marks(), counting_to(1000));
  EXPECT_EQ(recorded.trace().ending().kind, kind);
  EXPECT_EQ(recorded.trace().ending().code, code);
}

TEST(Endings, BySignalLoseNoCall) {
  for (const int signal : {SIGSEGV, SIGINT, SIGKILL}) {
    const Recorded recorded = capture(
        {"env", "--default-signal", subject({})[0], "die", std::to_string(signal)}, {}, {}, 128 + signal);
    expect_all_calls(recorded, Kind::Signal, signal);
    EXPECT_TRUE(recorded.calls().back().returned());
  }
}

TEST(Endings, ByAbortLoseNoCall) {
  expect_all_calls(capture(subject({"die", "abort"}), {}, {}, 128 + SIGABRT), Kind::Signal, SIGABRT);
}

TEST(Endings, WithoutExitHandlersLoseNoCall) {
  expect_all_calls(capture(subject({"die", "_exit"}), {}, {}, 3), Kind::Exit, 3);
}

TEST(Endings, InsideTheDriverShowTheCallThatNeverReturned) {
  const Recorded recorded = capture(subject({"die", "in_call"}), {}, {}, 128 + SIGSEGV);
  expect_all_calls(recorded, Kind::Signal, SIGSEGV);
  EXPECT_STREQ(recorded.calls().back().function->name, "glLoadMatrixf");
  EXPECT_FALSE(recorded.calls().back().returned());
}

TEST(Endings, InsideACallKeepItsInputs) {
  const Recorded recorded = capture(subject({"die", "in_callback"}), {}, {}, 128 + SIGKILL);
  EXPECT_FALSE(recorded.calls().back().returned());
  EXPECT_EQ(recorded.calls().back().text(2), "input");
}

TEST(Endings, OfTheCommandByTerminationFinishTheTrace) {
  const std::string path = new_trace_path();
  Process command(capture_command(path, subject({"die", "wait"}), {"--progress"}));
  command.wait_for_output("ready");
  kill(command.id(), SIGTERM);
  const Outcome outcome = command.wait();
  const Recorded recorded(path);
  expect_all_calls(recorded, Kind::Signal, SIGTERM);
  EXPECT_EQ(outcome.status, 128 + SIGTERM);
  EXPECT_TRUE(contains(outcome.errors, "frames 0 calls " + std::to_string(recorded.calls().size()) + '\n'))
      << outcome.errors;
}

TEST(Endings, OfTheWholeProcessGroupLoseNoCall) {
  const std::string path = new_trace_path();
  Words words = capture_command(path, subject({"die", "wait"}));
  words.insert(words.begin(), "setsid");
  Process command(words);
  command.wait_for_output("ready");
  kill(-command.id(), SIGKILL);
  command.wait();
  while (!format::Trace(path).complete()) usleep(10'000);
  EXPECT_EQ(Recorded(path).marks(), counting_to(1000));
}

TEST(Recorder, ThatDiesLetsTheProgramRunOn) {
  const std::string path = new_trace_path(), go = path + ".go";
  Process command(capture_command(path, subject({"flood", go, std::to_string(kCallsBeyondRing)})));
  command.wait_for_output("ready");
  kill(recorder_of(path), SIGKILL);
  save_file(go, "");
  const Outcome outcome = command.wait();
  EXPECT_TRUE(contains(outcome.output, "done"));
  EXPECT_TRUE(contains(outcome.errors, "the recorder has died")) << outcome.errors;
  EXPECT_EQ(outcome.status, 2);
  EXPECT_FALSE(format::Trace(path).complete());
}

TEST(Recorder, ThatStallsMakesTheProgramWaitAndDropsNothing) {
  const std::string path = new_trace_path(), go = path + ".go";
  Process command(capture_command(path, subject({"flood", go, std::to_string(kCallsBeyondRing)})));
  command.wait_for_output("ready");
  const pid_t recorder = recorder_of(path);
  kill(recorder, SIGSTOP);
  save_file(go, "");
  command.wait_for_output("flooding");
  usleep(500'000);
  EXPECT_FALSE(contains(command.wait_for_output("flooding"), "done"));
  kill(recorder, SIGCONT);
  ASSERT_EQ(command.wait().status, 0);
  const format::Trace trace(path);
  int next = 0;
  trace.for_each_call(trace.all_calls(), [&](const format::Call& call) {
    if (call.function->id == format::Function::glClearStencil && call.as_int(0) == next) ++next;
  });
  EXPECT_EQ(next, kCallsBeyondRing);
}

TEST(Recorder, ThatRunsOutOfSpaceLeavesATraceThatOpens) {
  const std::string path = new_trace_path();
  Words command = capture_command(path, subject({"noise"}));
  command.insert(command.begin(), {"prlimit", "--fsize=20000000"});
  const Outcome outcome = run(command);
  EXPECT_TRUE(contains(outcome.output, "done"));
  EXPECT_TRUE(contains(outcome.errors, "cannot write " + path)) << outcome.errors;
  const Recorded recorded(path);
  EXPECT_FALSE(recorded.trace().complete());
  EXPECT_FALSE(recorded.calls_to("glBufferData").empty());
}

TEST(Threads, KeepTheirOwnCallsContextsAndShareGroups) {
  const Recorded recorded = capture(subject({"threads"}));
  std::map<std::pair<uint32_t, uint32_t>, std::vector<int>> marks;
  for (const format::Call& call : recorded.calls_to("glClearStencil"))
    marks[{call.thread, call.context}].push_back(call.as_int(0));
  EXPECT_EQ(marks.size(), 4U);
  for (const auto& [owner, numbers] : marks) EXPECT_EQ(numbers, counting_to(20'000));
  std::map<uint32_t, int> group_sizes;
  for (const auto& context : recorded.events<std::shared_ptr<const format::ContextInfo>>())
    ++group_sizes[context->share_group];
  EXPECT_EQ(group_sizes, (std::map<uint32_t, int>{{1, 3}, {2, 1}}));
}

TEST(Threads, ThatTakeTurnsStayInOrder) { EXPECT_EQ(capture(subject({"turns"})).marks(), counting_to(20)); }

void expect_a_file_for_each_process(const std::string& path) {
  while (!format::Trace(path).complete()) usleep(10'000);
  EXPECT_EQ(Recorded(path).marks(), (std::vector{1, 3}));
  EXPECT_EQ(Recorded(numbered(path, 1)).marks(), std::vector{2});
  EXPECT_EQ(Recorded(numbered(path, 2)).marks(), std::vector{4});
}

TEST(Processes, EachGetAFileThroughAScriptForkAndExec) {
  const std::string path = new_trace_path();
  ASSERT_EQ(
      run(capture_command(path, {"sh", "-c", "cd /; \"$0\" fork_and_exec; exit 5", subject({})[0]})).status,
      5);
  expect_a_file_for_each_process(path);
}

TEST(Processes, ThatALauncherLeavesInTheBackgroundAreCaptured) {
  EXPECT_EQ(capture({"sh", "-c", "(sleep 0.2; \"$0\" mark 6) &", subject({})[0]}).marks(), std::vector{6});
}

TEST(Processes, EachGetAFileWithPlainPreloading) {
  const std::string path = new_trace_path();
  save_file(path, "");
  ASSERT_EQ(run(subject({"mark", "9"}), preloading(path)).status, 0);
  EXPECT_EQ(Recorded(path).marks(), std::vector{9});
  ASSERT_EQ(run({"sh", "-c", "\"$0\" fork_and_exec; exit 5", subject({})[0]}, preloading(path)).status, 5);
  expect_a_file_for_each_process(path);
}

TEST(FrameLimit, EndsTheProgramWhetherItSwapsOrFlushes) {
  for (const char* way : {"swap", "flush"}) {
    const Recorded recorded =
        capture(subject({"frames", way, "1000000000"}), {"--frames", "3", "--snapshots"});
    EXPECT_EQ(recorded.trace().frame_count(), 3U);
    EXPECT_FALSE(recorded.trace().has_unfinished_frame());
    EXPECT_EQ(recorded.trace().ending().kind, Kind::FrameLimit);
    EXPECT_EQ(recorded.events<format::Snapshot>().size(), 3U);
  }
}

TEST(FrameLimit, ThatIsNotReachedLeavesTheProgramsStatus) {
  EXPECT_EQ(capture(subject({"frames", "swap", "2"}), {"--frames", "3"}, {}, 7).trace().frame_count(), 2U);
}

TEST(FrameLimit, AlsoEndsALauncherScript) {
  const Recorded recorded =
      capture({"sh", "-c", "\"$0\" frames swap 9; exec sleep 1000", subject({})[0]}, {"--frames", "2"});
  EXPECT_EQ(recorded.trace().frame_count(), 2U);
}

TEST(Command, ThatFailsToStartSaysWhyAndKeepsTheOldFile) {
  const std::string path = new_trace_path();
  save_file(path, "precious");
  const std::pair<Words, const char*> failures[] = {
      {capture_command(path, {"glfathom-no-such-program"}), "was not found"},
      {capture_command(path, {"true"}), "made no GL call"},
      {capture_command(path, {"/"}), "cannot run"},
      {capture_command(path, {"true"}, {"--frames", "0"}), "--frames"},
      {capture_command(path + "/inside.glft", {"true"}), "cannot write"}};
  for (const auto& [command, cause] : failures) {
    const Outcome outcome = run(command);
    EXPECT_EQ(outcome.status, 2);
    EXPECT_TRUE(contains(outcome.errors, cause)) << outcome.errors;
    EXPECT_EQ(outcome.errors.find('\n'), outcome.errors.size() - 1);
    EXPECT_EQ(read_file(path), "precious");
  }
}

TEST(Command, ReplacesAFileWithoutTouchingWhatAReaderHasOpen) {
  const std::string path = new_trace_path(), link_path = path + ".link";
  save_file(path, "precious");
  ASSERT_EQ(link(path.c_str(), link_path.c_str()), 0);
  ASSERT_EQ(run(capture_command(path, subject({"mark", "1"}))).status, 0);
  EXPECT_EQ(read_file(link_path), "precious");
}

TEST(Command, WorksFromAPrefixWithASpace) {
  const std::string prefix = scratch_path("a prefix"), path = prefix + "/a trace.glft";
  ASSERT_EQ(
      run({"sh", "-c",
           R"(mkdir "$0" && cd "$1" && cp --parents bin/glfathom bin/glfathom-recorder lib/libglfathom-capture.so "$0")",
           prefix, build_path("")})
          .status,
      0);
  Words command = capture_command(path, subject({"mark", "1"}));
  command[0] = prefix + "/bin/glfathom";
  ASSERT_EQ(run(command).status, 0);
  EXPECT_EQ(Recorded(path).marks(), std::vector{1});
}

TEST(FixedClock, AdvancesBySixtiethsOfASecondFromOneDate) {
  const Outcome outcome = run(capture_command(new_trace_path(), subject({"clock_steps"}), {"--fixed-clock"}));
  EXPECT_EQ(outcome.output, "1577836800\n1666 1666\n1666 1666\n1666 1666\n");
}

TEST(FixedClock, NeitherHangsNorShortensWaits) {
  const Outcome outcome = run(capture_command(new_trace_path(), subject({"clock_waits"}), {"--fixed-clock"}));
  EXPECT_EQ(outcome.status, 0) << outcome.errors;
}

TEST(FixedClock, MakesGlxgearsRepeat) {
  const auto angles = [] {
    const Recorded recorded = capture({"glxgears"}, {"--frames", "5", "--fixed-clock"}, {virtual_display()});
    std::vector<float> values;
    for (const format::Call& call : recorded.calls_to("glRotatef")) values.push_back(call.as_float(0));
    return values;
  };
  const std::vector<float> first = angles();
  EXPECT_NE(first.at(5), first.back());
  EXPECT_EQ(first, angles());
}

}  // namespace
}  // namespace glfathom::testing
