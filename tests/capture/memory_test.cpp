#include <gtest/gtest.h>
#include <unistd.h>

#include <set>
#include <sstream>

#include "tests/capture/captured.h"

namespace glfathom::testing {
namespace {

using format::Call;
using format::PointerKind;
using Numbers = std::vector<int>;

Numbers numbers(const format::Data& data) {
  const format::Bytes bytes = data.load();
  Numbers values;
  for (const std::byte value : bytes.span) values.push_back(static_cast<int>(value));
  return values;
}

// The scenarios' memory counts up from 1, so a run of bytes is known by its offsets.
Numbers bytes_between(int begin, int end) {
  Numbers values;
  for (int offset = begin; offset < end; ++offset) values.push_back(offset % 255 + 1);
  return values;
}
Numbers vertices(int first, int last) { return bytes_between(4 * first, 4 * (last + 1)); }

std::vector<Numbers> client_memory(const Call& call) {
  std::vector<Numbers> runs;
  for (const format::Event& event : call.events) {
    if (const auto* memory = std::get_if<format::ClientMemory>(&event)) runs.push_back(numbers(memory->data));
  }
  return runs;
}
using Runs = std::vector<Numbers>;

Numbers last_argument(const Call& call) {
  return numbers(call.pointer(call.function->parameter_count() - 1).data);
}

TEST(ClientArrays, HoldJustTheVerticesThatADrawReads) {
  const Recorded recorded = capture(subject({"draw_arrays"}));
  const auto draws = recorded.calls_to("glDrawArrays");
  EXPECT_EQ(client_memory(draws.at(0)), Runs{vertices(13, 15)});
  EXPECT_EQ(client_memory(draws.at(1)), Runs{});
  EXPECT_EQ(client_memory(recorded.calls_to("glMultiDrawArrays").at(0)), Runs{vertices(2, 7)});
  const format::Pointer array = recorded.calls_to("glVertexAttribPointer").at(0).pointer(5);
  EXPECT_EQ(array.kind, PointerKind::Address);
  EXPECT_EQ(recorded.events<format::ClientMemory>().at(0).address, array.address + 4 * 13);
}

TEST(ClientArrays, FollowIndicesThroughBaseVertexRestartAndElementBuffers) {
  for (const char* api : {"desktop", "es"}) {
    const Recorded recorded = capture(subject({"draw_elements", api}));
    const auto draws = recorded.calls_to("glDrawElements");
    EXPECT_EQ(last_argument(draws.at(0)), (Numbers{5, 0, 3, 0}));
    EXPECT_EQ(client_memory(draws.at(0)), Runs{vertices(3, 5)});
    EXPECT_EQ(client_memory(draws.at(1)), Runs{vertices(13, 15)});
    EXPECT_EQ(client_memory(draws.at(2)), Runs{vertices(3, 5)});
    EXPECT_EQ(client_memory(draws.at(3)), Runs{vertices(3, 4)});
    EXPECT_EQ(draws.at(3).pointer(3).kind, PointerKind::Address);
  }
}

TEST(ClientArrays, IncludeEachIndexListOfAMultipleDraw) {
  const Recorded recorded = capture(subject({"multi_draw_elements"}));
  const Call draw = recorded.calls_to("glMultiDrawElements").at(0);
  EXPECT_EQ(draw.data(3).count<uint64_t>(), 2U);
  const Runs runs = client_memory(draw);
  EXPECT_EQ(std::set(runs.begin(), runs.end()), (std::set{Numbers{1, 200, 2}, Numbers{7}, vertices(1, 7)}));
}

TEST(ClientArrays, WithADivisorFollowTheInstances) {
  const Recorded recorded = capture(subject({"instanced"}));
  EXPECT_EQ(client_memory(recorded.calls_to("glDrawArrays").at(0)), Runs{vertices(13, 15)});
}

TEST(ClientArrays, FollowIndirectCommandsInMemoryAndInBuffers) {
  const Recorded recorded = capture(subject({"indirect"}));
  const auto draws = recorded.calls_to("glDrawArraysIndirect");
  EXPECT_EQ(draws.at(0).data(1).size(), 16U);
  EXPECT_EQ(draws.at(1).pointer(1).kind, PointerKind::Null);
  for (const Call& draw : draws) EXPECT_EQ(client_memory(draw), Runs{vertices(4, 5)});
}

TEST(ClientArrays, ThatInterleaveAreOneEventInListsAndAtArrayElement) {
  const Recorded recorded = capture(subject({"fixed_function_arrays"}));
  EXPECT_EQ(client_memory(recorded.calls_to("glDrawArrays").at(0)), Runs{bytes_between(12, 48)});
  EXPECT_EQ(client_memory(recorded.calls_to("glArrayElement").at(0)), Runs{bytes_between(36, 48)});
}

TEST(ClientArrays, OfOtherTextureUnitsAreFound) {
  const Recorded recorded = capture(subject({"texture_unit_arrays"}));
  EXPECT_EQ(client_memory(recorded.calls_to("glDrawArrays").at(0)), Runs{bytes_between(4, 8)});
}

TEST(Images, EndAtTheLastByteThatThePixelStoreStateReaches) {
  const Recorded recorded = capture(subject({"images"}));
  const auto flat = recorded.calls_to("glTexImage2D");
  EXPECT_EQ(last_argument(flat.at(0)), (Numbers{1, 2, 3, 0, 5, 6, 7}));
  EXPECT_EQ(last_argument(flat.at(1)), (Numbers{0, 0, 0, 0, 5, 6, 0, 8, 9}));
  EXPECT_EQ(last_argument(recorded.calls_to("glTexImage3D").at(0)),
            (Numbers{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 11, 0, 0, 0, 0, 0, 17}));
  EXPECT_EQ(last_argument(recorded.calls_to("glBitmap").at(0)), (Numbers{0, 0, 0, 0, 5, 6}));
  EXPECT_EQ(last_argument(recorded.calls_to("glCompressedTexImage2D").at(0)), bytes_between(0, 8));
  EXPECT_EQ(last_argument(recorded.calls_to("glGetCompressedTexImage").at(0)), bytes_between(0, 8));
  const format::Pointer in_buffer = recorded.calls_to("glTexImage1D").at(0).pointer(7);
  EXPECT_EQ(in_buffer.kind, PointerKind::Address);
  EXPECT_EQ(in_buffer.address, 8U);
}

TEST(Images, MayHaveUnreadableMemoryBetweenRows) {
  const Recorded recorded = capture(subject({"rows_around_a_hole"}));
  const Numbers pixels = last_argument(recorded.calls_to("glTexImage2D").at(0));
  const int second_row = 2 * getpagesize();
  ASSERT_EQ(pixels.size(), second_row + 4U);
  EXPECT_EQ(Numbers(pixels.end() - 4, pixels.end()), bytes_between(second_row, second_row + 4));
}

TEST(Outputs, HoldWhatTheDriverAnswered) {
  const Recorded recorded = capture(subject({"outputs"}));
  const format::Bytes depths = recorded.calls_to("glReadPixels").at(0).data(6);
  ASSERT_EQ(depths.size(), 4U);
  EXPECT_NEAR(depths.element<uint16_t>(1), 32767.5, 0.5);
  const format::Bytes viewport = recorded.calls_to("glGetIntegerv").at(0).data(1);
  EXPECT_EQ(viewport.count<int32_t>(), 4U);
  EXPECT_EQ(viewport.element<int32_t>(2), 16);
  EXPECT_EQ(recorded.calls_to("glGetTexImage").at(0).text(4), "abcd");
  EXPECT_EQ(recorded.calls_to("glGetBufferSubData").at(0).text(3), "xy");
}

TEST(Mappings, AreRecordedAtTheUnmapOrTheFlush) {
  const Recorded recorded = capture(subject({"mappings"}));
  const auto writes = recorded.events<format::BufferWrite>();
  ASSERT_EQ(writes.size(), 2U);
  EXPECT_EQ(writes[0].buffer, recorded.calls_to("glGenBuffers").at(0).data(1).element<uint32_t>(0));
  EXPECT_EQ(writes[0].data.load().text(), "whole...");
  EXPECT_EQ(writes[1].offset, 3U);
  EXPECT_EQ(writes[1].data.load().text(), "ar");
  EXPECT_NE(
      format::find_event<format::BufferWrite>(recorded.calls_to("glFlushMappedBufferRange").at(0).events),
      nullptr);
}

TEST(Mappings, ThatPersistAreRecordedAtEachDrawWhereTheyChanged) {
  const Recorded recorded = capture(subject({"persistent_mapping"}));
  std::string buffer(1 << 20, '?'), expected(1 << 20, 'a');
  const auto apply = [&](const Call& call) {
    size_t total = 0;
    for (const format::Event& event : call.events) {
      const auto* write = std::get_if<format::BufferWrite>(&event);
      if (write == nullptr) continue;
      buffer.replace(write->offset, write->data.size(), write->data.load().text());
      total += write->data.size();
    }
    EXPECT_TRUE(buffer == expected);
    return total;
  };
  const auto draws = recorded.calls_to("glDrawArrays");
  apply(draws.at(0));
  expected[500'000] = 'b';
  EXPECT_LE(apply(draws.at(1)), 4096U);
  EXPECT_EQ(apply(draws.at(2)), 0U);
  expected.replace(700'000, 20'000, 20'000, '\0');
  apply(draws.at(3));
  EXPECT_EQ(apply(draws.at(4)), 0U);
}

TEST(Buffers, LargerThanTheRingArriveWhole) {
  const Recorded recorded = capture(subject({"large_upload"}));
  const format::Bytes bytes = recorded.calls_to("glBufferData").at(0).data(2);
  ASSERT_EQ(bytes.size(), 40U << 20);
  for (size_t offset = 0; offset < bytes.size(); offset += 4099)
    ASSERT_EQ(bytes.element<uint8_t>(offset), offset % 255 + 1);
}

TEST(Programs, HaveTheirSourceAndTheDriversLocations) {
  const Recorded recorded = capture(subject({"shaders"}));
  EXPECT_EQ(recorded.calls_to("glShaderSource").at(0).strings(2), (Words{"first", "second"}));
  const auto program = recorded.events<std::shared_ptr<const format::ProgramInterface>>().at(0);
  EXPECT_TRUE(program->linked);
  EXPECT_EQ(program->attributes.at(0).name, "position");
  EXPECT_EQ(program->uniforms.at(1).name, "shifts[1]");
  EXPECT_EQ(program->uniforms.at(1).location, recorded.calls_to("glGetUniformLocation").at(0).as_int(2));
  const format::Bytes values = recorded.calls_to("glGetUniformfv").at(0).data(2);
  EXPECT_EQ(values.count<float>(), 3U);
  EXPECT_EQ(values.element<float>(2), 3);
}

TEST(Programs, FromABinaryCacheStillYieldTheirSource) {
  const Words program = subject({"binary_cache", scratch_path("binary")});
  const Words environment{"MESA_SHADER_CACHE_DISABLE=false",
                          "MESA_SHADER_CACHE_DIR=" + scratch_path("cache")};
  ASSERT_EQ(run(program, environment).output, "compiled\n");
  ASSERT_EQ(run(program, environment).output, "cached\n");
  EXPECT_EQ(capture(program, {}, environment).calls_to("glShaderSource").size(), 2U);
}

TEST(UncapturableData, IsMarkedAndWarnedOfOnce) {
  const std::string path = new_trace_path();
  const std::string errors = run(capture_command(path, subject({"uncapturable"}))).errors;
  EXPECT_NE(errors.find("glSetInvariantEXT"), std::string::npos);
  EXPECT_EQ(errors.find("glSetInvariantEXT"), errors.rfind("glSetInvariantEXT"));
  const Recorded recorded(path);
  EXPECT_EQ(recorded.calls_to("glSetInvariantEXT").at(1).pointer(2).kind, PointerKind::Unsized);
}

TEST(UncapturableData, IsListedInTheManual) {
  const auto names_in = [](const std::string& text) {
    std::istringstream words(text);
    std::set<std::string> names;
    for (std::string word; words >> word;) {
      if (format::find_function(word) != nullptr) names.insert(word);
    }
    return names;
  };
  const std::string manual = read_file(source_path("docs/capture.md"));
  EXPECT_EQ(names_in(manual.substr(manual.find("## Functions whose data is not captured"))),
            names_in(read_file(build_path("generated/capture/incomplete_functions.txt"))));
}

}  // namespace
}  // namespace glfathom::testing
