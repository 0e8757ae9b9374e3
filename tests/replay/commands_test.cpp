// The glfathom command as scripts see it: output, JSON keys, exit statuses and messages.
#include "tests/replay/commands.h"
#include "tests/replay/captured.h"

namespace glfathom::testing {
namespace {

void expect_keys(const Json& object, const Words& keys) {
  for (const std::string& key : keys) EXPECT_TRUE(object.contains(key)) << key << " is not in " << object;
}

TEST(Commands, PrintTheKeysThatScriptsRelyOn) {
  const std::string path = Captured({"depth_bugs", "gl-error"}).path;
  const Json info = json_from({"info", path});
  EXPECT_EQ(info["frames"], 3);
  EXPECT_EQ(info["complete"], true);
  EXPECT_EQ(info["unsized_pointers"], 0);
  EXPECT_EQ(json_from({"dump", path})["calls"].size(), info["calls"]);

  const Json test = json_from({"depth-test", path, "--frame", "1", "--draw", "1"});
  expect_keys(test, {"call", "func", "enabled", "exact"});
  EXPECT_EQ(test["funcs"].size(), 8U);
  expect_keys(test["funcs"]["GL_LESS"], {"passed", "failed"});
  EXPECT_EQ(json_from({"depth-test", path, "--call", test["first_call"].dump()}), test);

  expect_keys(json_from({"history", path, "--frame", "1", "--pixel", "64,64"})["fragments"].at(0),
              {"call", "primitive", "incoming", "stored", "outcome"});
  const Json error = json_from({"errors", path}, 1)["errors"].at(0);
  expect_keys(error, {"call", "function", "reason"});
  EXPECT_EQ(error["error"], "GL_INVALID_ENUM");
  EXPECT_EQ(json_from({"errors", path, "--driver"}, 1)["errors"].at(0), error);
  expect_keys(json_from({"diagnose", path}, 1)["findings"].at(0), {"id", "call", "cause_call", "message"});
  expect_keys(json_from({"verify", path}), {"agreed", "disagreed", "skipped", "disagreements"});
  EXPECT_EQ(json_from({"state", path, "--frame", "1"})["state"]["GL_DEPTH_TEST"]["value"], "disabled");
}

TEST(Commands, DumpPrintsOneCallALine) {
  const Captured program({"changing_scene"});
  const std::string line =
      run_glfathom({"dump", program.path, "--frame", "2", "--grep", "DepthFunc$"}).output;
  const uint64_t call = std::stoull(line);
  EXPECT_EQ(line, std::to_string(call) + " glDepthFunc(func = GL_LEQUAL)\n");
  EXPECT_EQ(program.trace->frame_of(format::CallNumber(call)).value, 2U);
  EXPECT_EQ(run_glfathom({"dump", program.path, "--calls", std::to_string(call) + "-" + std::to_string(call)})
                .output,
            line);
}

TEST(Commands, DepthIsSavedLittleEndianWithTheBottomRowFirst) {
  const Captured program({"pipeline_scenes", "conditional_rendering"});
  const std::string path = scratch_path("depth.pfm");
  ASSERT_EQ(run_glfathom({"replay", program.path, "--depth", path}).status, 0);
  const std::string file = read_file(path), header = "Pf\n128 128\n-1.0\n";
  ASSERT_EQ(file.size(), header.size() + kPixels * sizeof(float));
  EXPECT_TRUE(file.starts_with(header));
  const format::Bytes pixels{std::as_bytes(std::span(file).subspan(header.size()))};
  EXPECT_NEAR(pixels.element<float>(100 * 128 + 80), 0.1, 1e-6)
      << "only the top right has the quad at z = -0.8";
  EXPECT_EQ(pixels.element<float>(27 * 128 + 80), 1);
}

TEST(Commands, SavePicturesAsPng) {
  const std::string trace = Captured({"changing_scene"}).path, picture = scratch_path("picture.png");
  for (const Words& command : {Words{"replay", trace, "--frame", "1", "--depth", picture},
                               {"replay", trace, "--frame", "1", "--color", picture},
                               {"depth-test", trace, "--frame", "1", "--draw", "1", "--image", picture}}) {
    save_file(picture, "");
    EXPECT_EQ(run_glfathom(command).status, 0);
    EXPECT_TRUE(read_file(picture).starts_with("\x89PNG"));
  }
}

TEST(Commands, LinkNoGlLibraryAndNoQt) {
  const std::string libraries = run({"ldd", build_path("bin/glfathom")}).output;
  EXPECT_NE(libraries.find("libzstd"), std::string::npos);
  for (const char* name : {"libGL", "libEGL", "libOpenGL", "libX11", "libQt"})
    EXPECT_EQ(libraries.find(name), std::string::npos) << name;
}

TEST(Commands, BadInputGetsOneSentenceThatNamesTheCause) {
  const std::string trace = Captured({"changing_scene"}).path, text = scratch_path("notes.txt");
  save_file(text, "not a trace\n");
  for (const char* command : {"info", "dump", "replay", "errors", "verify", "diagnose"}) {
    expect_one_sentence({command, scratch_path("absent.glft")}, "No such file");
    expect_one_sentence({command, text}, "is not a glfathom trace");
  }
  expect_one_sentence({"replay", trace, "--frame", "6"}, "has frames 0 to 5");
  expect_one_sentence({"replay", trace, "--call", "99999"}, "there is no call 99999");
  expect_one_sentence({"replay", trace, "--frame", "-1"}, "--frame");
  expect_one_sentence({"replay", trace, "--depth", "depth.jpg"}, ".png or .pfm");
  expect_one_sentence({"replay", trace, "--depth", trace}, "is the input file");
  expect_one_sentence({"replay", trace, "--depth", scratch_path("absent/depth.png")}, "cannot write");
  expect_one_sentence({"replay", trace, "--set", "3:func=GL_DEPTH_TEST"}, "takes a depth function");
  expect_one_sentence({"depth-test", trace, "--frame", "1", "--draw", "3"}, "has draws 0 to 2");
  expect_one_sentence({"depth-test", trace, "--draw", "0"}, "needs --frame");
  expect_one_sentence({"depth-test", trace, "--call", "0"}, "draws nothing");
  expect_one_sentence({"history", trace, "--frame", "1", "--pixel", "128,0"}, "is 128x128");
  expect_one_sentence({"dump", trace, "--grep", "("}, "not a regular expression");
  expect_one_sentence({"frobnicate"}, "there is no command");
}

}  // namespace
}  // namespace glfathom::testing
