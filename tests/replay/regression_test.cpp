// check, diff, merge and trim, through the command.
#include <filesystem>

#include "format/call_builder.h"
#include "format/trace_writer.h"
#include "replay/driver/driver_replay.h"
#include "tests/replay/captured.h"
#include "tests/replay/commands.h"

namespace glfathom::testing {
namespace {

namespace fs = std::filesystem;

std::string new_folder(const std::string& name) {
  fs::create_directories(scratch_path(name));
  return scratch_path(name);
}

void capture_to(const std::string& path, Words command) {
  command.insert(command.begin(), {"capture", "-o", path, "--"});
  ASSERT_EQ(run_glfathom(command).status, 0);
}

bool mentions(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

TEST(Check, NamesTheDrawAndTheCallWhenTheSourceChanges) {
  const std::string folder = new_folder("application"), trace = folder + "/scene.glft";
  const auto build_and_capture = [&](const std::string& source) {
    save_file(folder + "/scene.cpp", source);
    ASSERT_EQ(run({"c++", "-std=c++20", "-I" + source_path(""), folder + "/scene.cpp", "-lGL", "-lEGL", "-o",
                   folder + "/scene"})
                  .errors,
              "");
    capture_to(trace, {folder + "/scene"});
  };
  const std::string source = read_file(source_path("tests/programs/changing_scene.cpp"));
  build_and_capture(source);
  EXPECT_EQ(json_from({"check", folder}, 1)["failed"], 1) << "a missing baseline is a failure";
  EXPECT_EQ(json_from({"check", folder, "--update"})["passed"], 1);
  capture_to(trace, {folder + "/scene"});
  EXPECT_EQ(json_from({"check", folder})["passed"], 1);

  build_and_capture(replaced(replaced(source, ": GL_LEQUAL", ": GL_GEQUAL"), "if (has(\"insert\")) ", ""));
  const Json result =
      json_from({"check", folder, "--junit", folder + "/junit.xml", "--html", folder + "/html"}, 1)["traces"]
          .at(0);
  EXPECT_EQ(result["frame"], 0);
  EXPECT_EQ(result["draw"], 2) << "draw 0 is the new one, and draw 1 is as it was";
  const std::string cause = result["cause_call"].dump();
  EXPECT_EQ(run_glfathom({"dump", trace, "--calls", cause}).output,
            cause + " glDepthFunc(func = GL_GEQUAL)\n");
  for (const std::string& report : {read_file(folder + "/junit.xml"), read_file(folder + "/html/index.html"),
                                    run_glfathom({"check", folder}).output}) {
    EXPECT_TRUE(mentions(report, "GL_DEPTH_FUNC is GL_GEQUAL and was GL_LEQUAL, set by call " + cause))
        << report;
    EXPECT_TRUE(mentions(report, "--frame 0 --draw 2"));
  }
  EXPECT_TRUE(mentions(read_file(folder + "/html/index.html"), "data:image/png;base64,iVBOR"));
}

TEST(Diff, ExplainsEachKindOfChange) {
  const Captured original({"changing_scene"});
  EXPECT_EQ(json_from({"diff", original.path, Captured({"changing_scene", "rename"}).path})["same"], true);
  struct Case {
    const char* change;
    int frame, draw;
    const char* reason;
  };
  for (const Case& each : {Case{"func", 0, 1, "GL_DEPTH_FUNC is GL_GREATER"},
                           {"mask", 0, 1, "GL_DEPTH_WRITEMASK is GL_FALSE and was GL_TRUE"},
                           {"move", 0, 1, "the transform differs"},
                           {"insert", 0, 0, "is new"},
                           {"error", 4, 2, "glCullFace now raises GL_INVALID_ENUM"}}) {
    const Json first =
        json_from({"diff", original.path, Captured({"changing_scene", each.change}).path}, 1)["first"];
    EXPECT_EQ(first["frame"], each.frame) << first;
    EXPECT_EQ(first["draw"], each.draw) << first;
    EXPECT_TRUE(mentions(first["reason"], each.reason)) << first;
  }
  const Json removed = json_from({"diff", Captured({"changing_scene", "insert"}).path, original.path}, 1);
  EXPECT_EQ(removed["removed_draws"], 6);
  EXPECT_TRUE(mentions(removed["first"]["reason"], "is missing"));
}

TEST(Check, AllowsOnlyTheTolerancesAndFramesAskedFor) {
  const std::string trace = new_folder("tolerant") + "/scene.glft";
  capture_to(trace, {test_program("changing_scene")});
  json_from({"check", trace, "--update"});
  // Every depth of one quad moves by 0.0005.
  capture_to(trace, {test_program("changing_scene"), "move"});
  json_from({"check", trace}, 1);
  json_from({"check", trace, "--count-tolerance", "2", "--depth-tolerance", "0.0004"}, 1);
  json_from({"check", trace, "--count-tolerance", "2", "--depth-tolerance", "0.0006"}, 0);
  capture_to(trace, {test_program("changing_scene"), "error"});
  json_from({"check", trace, "--frames", "1-3"}, 0);
  json_from({"check", trace, "--frames", "4-"}, 1);
  json_from({"check", trace, "--frames", "50-60"}, 1);
}

TEST(Check, ReadsBaselinesAsEditorsSaveThemAndRefusesBrokenOnes) {
  const std::string folder = new_folder("edited é"), trace = folder + "/scene.glft",
                    baseline = trace + ".baseline";
  capture_to(trace, {test_program("changing_scene")});
  json_from({"check", folder, "--update"});
  const std::string text = read_file(baseline);
  save_file(baseline, "\xef\xbb\xbf" + replaced(text, "\n", " \r\n"));
  json_from({"check", folder});
  for (const auto& [contents, cause] :
       {std::pair{text.substr(0, text.rfind("frame")), "cut off"},
        {replaced(text, "baseline 1", "baseline 9"), "version 9"},
        {replaced(text, "frame 2", "<<<<<<< ours"), "merge conflict"},
        {replaced(text, "passed ", "passed x"), "line "},
        {std::string("version https://git-lfs.github.com/spec/v1\n"), "Git LFS"},
        {std::string(), "empty"}}) {
    save_file(baseline, contents);
    const std::string reason = json_from({"check", folder}, 1)["traces"].at(0)["reason"];
    EXPECT_TRUE(mentions(reason, cause)) << reason;
  }
  EXPECT_EQ(json_from({"check", new_folder("nothing")}, 1)["failed"], 1);
}

TEST(Check, OnTheDriverComparesColourToo) {
  const std::string folder = new_folder("driver"), trace = folder + "/scene.glft";
  capture_to(trace, {test_program("changing_scene")});
  json_from({"check", folder, "--driver", "--update", "--baselines", folder + "/kept"});
  EXPECT_TRUE(fs::exists(folder + "/kept/scene.glft.driver.baseline"));
  json_from({"check", folder, "--driver", "--baselines", folder + "/kept"});
  capture_to(trace, {test_program("changing_scene"), "func"});
  EXPECT_TRUE(mentions(
      json_from({"check", folder, "--driver", "--baselines", folder + "/kept"}, 1)["traces"].at(0)["reason"],
      "the colour differs"));
}

// Lists that call lists make a few calls into hours of drawing.
void write_endless_trace(const std::string& path) {
  using format::CallBuilder;
  using format::Function;
  format::TraceWriter writer(path, {});
  writer.write(CallBuilder(Function::eglMakeCurrent)
                   .event(std::make_shared<const format::ContextInfo>(format::ContextInfo{1}))
                   .event(format::Drawable{1, 64, 64, 0, 24})
                   .event(format::Binding{1, 1, 1})
                   .call());
  for (int list = 1; list < 24; ++list) {
    writer.write(CallBuilder(Function::glNewList).number(list).number(0x1300).call(1));
    for (int twice = 0; twice < 2; ++twice)
      writer.write(CallBuilder(Function::glCallList).number(list + 1).call(1));
    writer.write(CallBuilder(Function::glEndList).call(1));
  }
  for (int i = 0; i < 100'000; ++i) writer.write(CallBuilder(Function::glCallList).number(1).call(1));
  writer.finish({});
}

TEST(Check, ShardsUnderGnuParallelMergeIntoTheReportOfASingleRun) {
  const std::string folder = new_folder("fleet"), traces = new_folder("fleet/traces");
  const Captured first({"changing_scene"}), second({"depth_rules", "overlap"});
  for (int i = 0; i < 198; ++i) {
    const std::string path = traces + "/" + std::to_string(i) + (i == 7 ? "<b>&\".glft" : ".glft");
    fs::copy_file(i < 2 ? (i == 0 ? first : second).path : traces + "/1.glft", path);
    if (i == 1) json_from({"check", traces, "--update"});
    if (i > 1) fs::copy_file(traces + (i == 7 ? "/0.glft.baseline" : "/1.glft.baseline"), path + ".baseline");
  }
  std::string corrupt = read_file(first.path);
  corrupt[corrupt.size() / 2] ^= 0x55;
  save_file(traces + "/corrupt.glft", corrupt.substr(0, corrupt.size() / 2 + 100));
  write_endless_trace(traces + "/slow.glft");
  fs::copy_file(traces + "/1.glft.baseline", traces + "/slow.glft.baseline");

  const Outcome outcome = run({"bash", "-c",
                               R"(cd "$0"; check="$1 check traces --time-limit 3 --json"
                                  parallel --will-cite -j2 "$check --jobs 1 --shard {}/4 > shard-{}.json" ::: 1 2 3 4
                                  $1 merge shard-*.json --json --junit merged.xml --html merged > merged.json
                                  $check --junit single.xml --html single > single.json)",
                               folder, build_path("bin/glfathom")},
                              {"HOME=" + folder});
  for (const auto& [merged, single] : {std::pair{"/merged.json", "/single.json"},
                                       {"/merged.xml", "/single.xml"},
                                       {"/merged/index.html", "/single/index.html"}}) {
    EXPECT_TRUE(read_file(folder + merged) == read_file(folder + single)) << merged << outcome.errors;
  }
  const Json report = Json::parse(read_file(folder + "/merged.json"));
  EXPECT_EQ(report["passed"], 197);
  EXPECT_EQ(report["failed"], 3);
  EXPECT_TRUE(mentions(report["traces"].back()["reason"], "time limit"));
  EXPECT_FALSE(mentions(read_file(folder + "/merged/index.html"), "<b>"));
  expect_one_sentence({"merge", folder + "/shard-1.json", folder + "/shard-2.json", folder + "/shard-4.json"},
                      "shard 3 of 4 is missing");

  const Outcome junit =
      run({"/usr/bin/python3", "-c",
           "import junitparser, sys\n"
           "cases = [case for suite in junitparser.JUnitXml.fromfile(sys.argv[1]) for case in suite]\n"
           "print(len(cases), *[case.name for case in cases if case.result])",
           folder + "/merged.xml"});
  EXPECT_EQ(junit.output, "200 traces/7<b>&\".glft traces/corrupt.glft traces/slow.glft\n") << junit.errors;
}

TEST(Check, TakesItsShardFromGitLabOrSlurm) {
  const std::string folder = new_folder("scheduled");
  for (const char* name : {"/a.glft", "/b.glft", "/c.glft"}) save_file(folder + name, "x");
  const auto chosen = [&](const Words& environment) {
    return Json::parse(run_glfathom({"check", folder, "--json"}, environment).output)["traces"];
  };
  const Json second = json_from({"check", folder, "--shard", "2/3"}, 1)["traces"];
  ASSERT_EQ(second.size(), 1U);
  EXPECT_EQ(chosen({"CI_NODE_INDEX=2", "CI_NODE_TOTAL=3"}), second);
  EXPECT_EQ(chosen({"SLURM_ARRAY_TASK_ID=6", "SLURM_ARRAY_TASK_MIN=5", "SLURM_ARRAY_TASK_COUNT=3"}), second);
}

TEST(Check, StatesAnImpliedShardInTheSummaryAndEveryReport) {
  const std::string folder = new_folder("matrix"), junit = folder + "/junit.xml", html = folder + "/html";
  for (const char* name : {"/a.glft", "/b.glft"}) capture_to(folder + name, {test_program("changing_scene")});
  json_from({"check", folder, "--update"});
  const Words matrix{"CI_NODE_INDEX=2", "CI_NODE_TOTAL=2"};
  const std::string notice =
      "only shard 2 of 2 was checked, as CI_NODE_INDEX and CI_NODE_TOTAL imply; --shard 1/1 checks every "
      "trace";
  EXPECT_EQ(run_glfathom({"check", folder, "--junit", junit, "--html", html}, matrix).output,
            "1 passed, 0 failed; " + notice + "\n");
  EXPECT_TRUE(mentions(read_file(junit), notice));
  EXPECT_TRUE(mentions(read_file(html + "/index.html"), notice));
  EXPECT_EQ(Json::parse(run_glfathom({"check", folder, "--json"}, matrix).output)["shard"]["notice"], notice);

  EXPECT_EQ(run_glfathom({"check", folder, "--shard", "1/1", "--junit", junit}, matrix).output,
            "2 passed, 0 failed\n");
  EXPECT_FALSE(mentions(read_file(junit), "shard"));
}

TEST(Check, RunsUnderCTestThroughTheInstalledFunction) {
  const std::string prefix = new_folder("a prefix"), project = new_folder("project");
  ASSERT_EQ(run({"cmake", "--install", build_path(""), "--prefix", prefix, "--component", "cli"}).status, 0);
  const std::string traces = new_folder("project/traces/deep");
  for (const char* name : {"/good.glft", "/bad.glft"}) {
    ASSERT_EQ(
        run({prefix + "/bin/glfathom", "capture", "-o", traces + name, "--", test_program("changing_scene")})
            .status,
        0);
  }
  json_from({"check", project + "/traces", "--update", "--baselines", project + "/kept"});
  capture_to(traces + "/bad.glft", {test_program("changing_scene"), "func"});
  save_file(project + "/CMakeLists.txt",
            "cmake_minimum_required(VERSION 3.16)\nproject(user NONE)\nfind_package(glfathom REQUIRED)\n"
            "enable_testing()\nglfathom_add_tests(TRACES traces BASELINES kept)\n");
  ASSERT_EQ(run({"cmake", "-S", project, "-B", project + "/build", "-DCMAKE_PREFIX_PATH=" + prefix}).errors,
            "");
  EXPECT_EQ(
      run({"ctest", "--test-dir", project + "/build", "--no-tests=error", "-R", "glfathom.traces/deep/good"})
          .status,
      0);
  EXPECT_TRUE(mentions(run({"ctest", "--test-dir", project + "/build", "--output-on-failure"}).output,
                       "GL_DEPTH_FUNC is GL_GREATER"));
}

TEST(Diff, TwoFixedClockCapturesOfGlxgearsAreTheSame) {
  const std::string first = scratch_path("first.glft"), second = scratch_path("second.glft"),
                    free = scratch_path("free.glft");
  for (const std::string& path : {first, second}) {
    ASSERT_EQ(run_glfathom({"capture", "-o", path, "--frames", "8", "--fixed-clock", "--", "glxgears"},
                           {virtual_display()})
                  .status,
              0);
  }
  ASSERT_EQ(run_glfathom({"capture", "-o", free, "--frames", "8", "--snapshots", "--", "glxgears"},
                         {virtual_display()})
                .status,
            0);
  EXPECT_EQ(json_from({"diff", first, second})["same"], true);
  EXPECT_EQ(json_from({"diff", first, free}, 1)["same"], false);
  EXPECT_EQ(json_from({"verify", free})["images"], 8);
}

TEST(Trim, KeepsTheDepthAndColourOfItsFrames) {
  // One turns a little more each frame, one never clears, and one sets all its state afresh.
  for (const auto& [command, drops_draws] : {std::pair{Words{"changing_scene"}, true},
                                             {Words{"depth_bugs", "never-cleared"}, false},
                                             {Words{"depth_bugs", "innocent"}, true}}) {
    Captured program(command);
    const std::string path = scratch_path("trimmed.glft");
    const auto color = [](const Captured& each, uint64_t frame) {
      return replay::DriverSession(each.trace->path())
          .run({.stop = each.at_end(frame).moment(), .read_color = true})
          .color;
    };
    const replay::DepthImage depth = program.depth(2);
    const replay::ColorImage picture = color(program, 2);
    const uint64_t calls = program.trace->frame_calls(format::FrameNumber(2)).end.value;
    EXPECT_EQ(json_from({"trim", program.path, "--frames", "2-2", "-o", path})["frames"], 1);

    program.trace = std::make_shared<const format::Trace>(path);
    program.session = std::make_unique<replay::Session>(program.trace);
    EXPECT_TRUE(program.depth(0) == depth) << command.back();
    EXPECT_TRUE(color(program, 0) == picture) << command.back();
    EXPECT_EQ(program.trace->call_count() + 10 < calls, drops_draws) << command.back();
    program.expect_verified();
  }
}

}  // namespace
}  // namespace glfathom::testing
