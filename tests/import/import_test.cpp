#include <random>

#include "format/call_text.h"
#include "format/error.h"
#include "replay/driver/driver_replay.h"
#include "tests/import/fixture.h"

namespace glfathom::testing {
namespace {

TEST_F(Import, ValuesTakeTheRegistrysTypes) {
  bind_window();
  recording_.call("glClear", {Item("\x0a\0\1"s + counted("BIT") + varint(0x100) + varint(0x4100))});
  recording_.call("glDepthFunc",
                  {Item("\x09\0\1"s + counted("GL_LESS") + Item(GL_LESS).bytes + Item(GL_LESS).bytes)});
  recording_.call("glPolygonOffset", {-2, Item("\5\0\0\xc0\x3f"s)});
  recording_.call("glColor3bv", {array({-1, 2, 3})});
  EXPECT_EQ(call(2).as_uint(0), 0x4100U);
  EXPECT_EQ(format::call_text(call(3)), "glDepthFunc(func = GL_LESS)");
  EXPECT_EQ(call(4).as_float(0), -2);
  EXPECT_EQ(call(4).as_float(1), 1.5);
  EXPECT_EQ(call(5).data(0).text(), "\xff\2\3");
  EXPECT_EQ(trace().header().command, Words{"game"});
}

TEST_F(Import, StringsAndUnknownFunctionsAreKept) {
  record_medley();
  EXPECT_EQ(call(10).strings(2), (Words{"a", "bc"}));
  EXPECT_EQ(format::call_text(call(11)), "glInventedACME(a0 = -3, a1 = \"hello\") = 4");
}

TEST_F(Import, StopsAtAFunctionThatATraceCannotHold) {
  record_medley();
  recording_.call("glLongestACME", testing::Items(63, 1), 1);
  const uint64_t calls = convert(recording_.bytes).calls;
  recording_.call("glTooLongACME", testing::Items(64, 1), 1);
  EXPECT_EQ(convert(recording_.bytes).calls, calls);
  EXPECT_EQ(format::Trace(path_).block_of(format::CallNumber(0))->size(), calls);
}

TEST_F(Import, AMemcpyBecomesAWriteToTheMappedBuffer) {
  record_medley();
  EXPECT_EQ(call(5).id(), format::Function::glUnmapBuffer);
  const format::BufferWrite write = events<format::BufferWrite>(5).at(0);
  EXPECT_EQ(write.buffer, 5U);
  EXPECT_EQ(write.offset, 20U);
  EXPECT_EQ(write.data.load().text(), "abc");
}

TEST_F(Import, InterleavedClientArraysBecomeOneRunOfMemoryAtTheDraw) {
  record_medley();
  const auto memory = events<format::ClientMemory>(8);
  ASSERT_EQ(memory.size(), 1U);
  EXPECT_EQ(memory[0].data.load().text(), "0123456789abcdef");
  EXPECT_EQ(call(6).pointer(3).address, memory[0].address);
  EXPECT_EQ(call(7).pointer(3).address, memory[0].address + 4);
  EXPECT_EQ(call(7).flags, format::kSynthetic);

  const format::ClientMemory indices = events<format::ClientMemory>(9).at(0);
  EXPECT_EQ(indices.data.load().text(), "xy");
  EXPECT_EQ(call(9).data(3).element<uint64_t>(0), indices.address);
}

TEST_F(Import, AVisualChosenWithoutDepthHasNoneAndThatIsSaidToBeAssumed) {
  recording_.call("glXChooseVisual", {1, 0, array({4, 5, 0})}, recording_.structure({{"visualid", 33}}));
  recording_.call("glXCreateContext", {1, recording_.structure({{"visualid", 33}}), kNull, 1}, opaque(0x100));
  bind_window();
  EXPECT_EQ(events<Drawable>(2).at(0).depth_bits, 0);
  EXPECT_EQ(notices_,
            Words{"the recording does not show the format of drawable 1; 0 depth bits, 0 stencil bits "
                  "and 0 samples are assumed"});
}

TEST_F(Import, EglCallsGiveTheApiVersionAndPbuffer) {
  constexpr int kDepth = 0x3025, kStencil = 0x3026, kWidth = 0x3057, kHeight = 0x3056, kMajor = 0x3098,
                kEnd = 0x3038;
  recording_.call("eglGetConfigAttrib", {1, opaque(9), kDepth, array({16})}, 1);
  recording_.call("eglGetConfigAttrib", {1, opaque(9), kStencil, array({0})}, 1);
  recording_.call("eglCreatePbufferSurface", {1, opaque(9), array({kWidth, 64, kHeight, 32, kEnd})},
                  opaque(7));
  recording_.call("eglCreateContext", {1, opaque(9), kNull, array({kMajor, 3, kEnd})}, opaque(8));
  recording_.call("eglMakeCurrent", {1, opaque(7), opaque(7), opaque(8)}, 1);
  recording_.call("glViewport", {0, 0, 100, 100});
  EXPECT_EQ(events<ContextInfo>(4).at(0)->profile, format::Profile::Es);
  EXPECT_EQ(events<ContextInfo>(4).at(0)->major, 3);
  EXPECT_EQ(events<Drawable>(4).at(0).depth_bits, 16);
  EXPECT_EQ(events<Drawable>(4).at(0).width, 64U);
  EXPECT_TRUE(events<Drawable>(5).empty());
  EXPECT_EQ(notices_, Words());
}

TEST_F(Import, AWglRecordingSharesListsAndReplaysOnTheDriver) {
  const Item descriptor = recording_.structure({{"dwFlags", 1}, {"cDepthBits", 16}, {"cStencilBits", 0}});
  recording_.call("wglDescribePixelFormat", {opaque(1), 3, 40, descriptor}, 90);
  recording_.call("wglSetPixelFormat", {opaque(1), 3, kNull}, 1);
  recording_.call("wglCreateContext", {opaque(1)}, opaque(0x10));
  recording_.call("wglCreateContext", {opaque(1)}, opaque(0x20));
  recording_.call("wglShareLists", {opaque(0x10), opaque(0x20)}, 1);
  recording_.call("wglMakeCurrent", {opaque(1), opaque(0x10)}, 1);
  recording_.fake("glViewport", {0, 0, 4, 2});
  recording_.call("glNewList", {1, GL_COMPILE});
  recording_.call("glColor3f", {0, 1, 0});
  recording_.call("glRecti", {-1, -1, 1, 1});
  recording_.call("glEndList", {});
  recording_.call("wglMakeCurrent", {opaque(1), opaque(0x20)}, 1);
  recording_.call("glCallList", {1});
  recording_.call("wglSwapBuffers", {opaque(1)}, 1);
  EXPECT_EQ(events<Drawable>(5).at(0).depth_bits, 16);
  EXPECT_EQ(trace().frame_count(), 1U);
  EXPECT_EQ(replay::DriverSession(path_).run({.read_color = true}).color,
            replay::ColorImage(4, 2, {0, 255, 0}));
}

TEST_F(Import, CallsOfThreadsComeInTheOrderInWhichTheyReturned) {
  recording_.thread = 40;
  bind_window();
  const uint64_t slow = recording_.enter("glFinish", {});
  recording_.thread = 9;
  recording_.call("glFlush", {});
  recording_.enter("glClear", {0});
  recording_.leave(slow);
  EXPECT_EQ(call(2).id(), format::Function::glFlush);
  EXPECT_EQ(call(2).thread, 1U);
  EXPECT_EQ(call(2).context, 0U);
  EXPECT_EQ(call(3).context, 1U);
  EXPECT_FALSE(call(4).returned());
}

TEST_F(Import, DamagedBytesGiveATraceOrAnErrorAndNothingWorse) {
  record_medley();
  std::mt19937 random(1);
  int converted = 0;
  for (int round = 0; round < 1000; ++round) {
    std::string bytes = recording_.bytes;
    for (int change = 0; change < 3; ++change)
      bytes[random() % bytes.size()] = static_cast<char>(random() >> 24 >> round % 5);
    try {
      const uint64_t calls = convert(bytes).calls;
      ++converted;
      EXPECT_EQ(format::Trace(path_).call_count(), calls);
    } catch (const format::TraceError& error) {
      EXPECT_TRUE(std::string(error.what()).starts_with("x.trace ")) << error.what();
    }
  }
  EXPECT_GT(converted, 100);
}

TEST_F(Import, DeepNestingEndsTheRecordingThere) {
  bind_window();
  std::string nested;
  for (int level = 0; level < 100000; ++level) nested += "\x0b\1";
  recording_.call("glColor3fv", {Item(nested)});
  EXPECT_FALSE(trace().complete());
  EXPECT_EQ(notices_.back(), "x.trace ends after 2 calls: values are nested too deeply");
}

TEST(ImportCommand, AnotherKindOfFileIsRefusedAndTheOutputKept) {
  const std::string input = scratch_path("notes.txt"), output = scratch_path("kept.glft");
  save_file(input, "These are not the calls of any program.\n");
  save_file(output, "old");
  const Outcome outcome = run_glfathom({"import", input, "-o", output});
  EXPECT_EQ(outcome.status, 2);
  EXPECT_NE(outcome.errors.find("is not an apitrace recording"), std::string::npos) << outcome.errors;
  EXPECT_EQ(read_file(output), "old");
  EXPECT_FALSE(format::is_apitrace_file(input));
}

TEST(ImportCommand, TextIsRefusedAsTextWhateverItStartsWith) {
  const std::string input = scratch_path("notes.trace");
  for (const std::string& contents : {"0 glClear(mask = GL_DEPTH_BUFFER_BIT)\n"s,
                                      "at frame 3 it flickers\r\n"s, "\xff\xfeh\0i\0"s, "gr\xc3\xbcn"s}) {
    save_file(input, contents);
    const Outcome outcome = run_glfathom({"import", input, "-o", scratch_path("none.glft")});
    EXPECT_EQ(outcome.status, 2);
    EXPECT_NE(outcome.errors.find("it is a text file"), std::string::npos) << outcome.errors;
    EXPECT_NE(run_glfathom({"info", input}).errors.find("is not a glfathom trace"), std::string::npos);
  }
}

TEST_F(Import, RecordingsOfOtherApisAreRefusedByName) {
  for (const auto& [function, kind] : {std::pair{"Direct3DCreate9", "a Direct3D program"},
                                       {"D3D11CreateDeviceAndSwapChain", "a Direct3D program"},
                                       {"CreateDXGIFactory1", "a Direct3D program"},
                                       {"DirectDrawCreateEx", "a DirectDraw or early Direct3D program"},
                                       {"CGLChoosePixelFormat", "a macOS program, which uses CGL"}}) {
    Recording other;
    other.call(function, {32}, opaque(0x100));
    other.call("glClear", {0});
    try {
      convert(other.bytes);
      ADD_FAILURE() << function;
    } catch (const format::TraceError& error) {
      EXPECT_EQ(error.what(), "cannot import x.trace: it records "s + kind +
                                  ", and only OpenGL through GLX, EGL or WGL can be imported");
    }
  }
}

// A file in each of the four containers, of apitrace's own recording of its replayer.
Words record_with_apitrace() {
  Recording script;
  script.call("glXCreateContext", {1, kNull, kNull, 1}, opaque(0x100));
  script.call("glXMakeCurrent", {1, 7, opaque(0x100)}, 1);
  script.call("glViewport", {0, 0, 40, 30});
  for (int frame = 0; frame < 3; ++frame) {
    for (int i = 0; i < 20000; ++i) script.call("glColor3ub", {i * i % 251, i % 256, frame});
    script.call("glRecti", {-1, -1, 1, 1});
    script.call("glXSwapBuffers", {1, 7});
  }
  const std::string base = scratch_path("real");
  save_file(base, script.bytes);
  const Outcome outcome =
      run({"sh", "-ec",
           "gzip $0; apitrace trace -o $0.snappy glretrace -b $0.gz; apitrace repack -z $0.snappy $0.gz;"
           "apitrace repack --brotli=2 $0.snappy $0.br; zcat $0.gz | zstd -q -o $0.zst",
           base},
          {virtual_display()});
  EXPECT_EQ(outcome.status, 0) << outcome.errors;
  return {base + ".snappy", base + ".gz", base + ".br", base + ".zst"};
}

TEST(ImportCommand, EveryContainerImportsWholeAndCutOff) {
  const std::string output = scratch_path("real.glft"), cut = scratch_path("cut.trace");
  for (const std::string& file : record_with_apitrace()) {
    SCOPED_TRACE(file);
    EXPECT_TRUE(format::is_apitrace_file(file));
    ASSERT_EQ(run_glfathom({"import", file, "-o", output}).status, 0);
    EXPECT_TRUE(format::Trace(output).complete());
    EXPECT_EQ(format::Trace(output).frame_count(), 3U);
    const replay::Color last{19999 * 19999 % 251, 19999 % 256, 2};
    EXPECT_EQ(replay::DriverSession(output).run({.read_color = true}).color.pixels.at(0), last);

    const std::string bytes = read_file(file);
    save_file(cut, bytes.substr(0, bytes.size() * 2 / 3));
    const Outcome outcome = run_glfathom({"import", cut, "-o", output});
    EXPECT_EQ(outcome.status, 0);
    EXPECT_NE(outcome.errors.find("it is cut off"), std::string::npos) << outcome.errors;
    EXPECT_FALSE(format::Trace(output).complete());
    EXPECT_GT(format::Trace(output).call_count(), 10000U);
  }
}

}  // namespace
}  // namespace glfathom::testing
