// The driver's choices, which version 2 of the format adds, read back as they were written.
#include <gtest/gtest.h>

#include "format/call_builder.h"
#include "format/trace.h"
#include "format/trace_writer.h"
#include "tests/support/process.h"

namespace glfathom::format {
namespace {

template <typename Kind>
Kind read_back(const Event& event) {
  const std::string path = testing::scratch_path("choices.glft");
  {
    TraceWriter writer(path, {.snapshots_on = true});
    writer.write(CallBuilder(Function::glFinish).event(event).call());
    writer.finish({});
  }
  const Trace trace(path);
  EXPECT_TRUE(trace.header().snapshots_on);
  Kind read;
  trace.for_each_call(trace.all_calls(), [&](const Call& call) {
    const Kind* found = find_event<Kind>(call.events);
    ASSERT_NE(found, nullptr);
    read = *found;
  });
  return read;
}

TEST(DriverChoices, AProgramKeepsItsLayoutsSubroutinesAndLog) {
  const auto program = read_back<ProgramInterface>(std::make_shared<const ProgramInterface>(
      ProgramInterface{.outputs = {{"color", 2}},
                       .block_members = {{true, "Lights", "m[0]", 4, 64, 16, 256, true}},
                       .subroutines = {{0x8B31, "near", 5}},
                       .subroutine_uniforms = {{0x8B30, "place", 3}},
                       .log = "a warning"}));
  const BlockMember& member = program.block_members.at(0);
  EXPECT_EQ(std::tie(member.storage, member.block, member.name, member.offset, member.array_stride,
                     member.matrix_stride, member.top_level_array_stride, member.row_major),
            std::tuple(true, "Lights", "m[0]", 4, 64, 16, 256, true));
  EXPECT_EQ(program.outputs.at(0).location, 2);
  EXPECT_EQ(program.subroutines.at(0).index, 5);
  EXPECT_EQ(program.subroutine_uniforms.at(0).shader_type, 0x8B30U);
  EXPECT_EQ(program.log, "a warning");
}

TEST(DriverChoices, AnImageKeepsItsSizeAndFormat) {
  const auto image = read_back<ImageFormat>(ImageFormat{1, 2, 3, 4, 5, 6, {7, 8, 9, 10}, 11, 12, true});
  EXPECT_EQ(std::tie(image.width, image.height, image.depth, image.internal_format, image.component_type),
            std::tuple(1U, 2U, 3U, 4U, 5U));
  EXPECT_EQ(image.color_bits, (std::array<uint8_t, 4>{7, 8, 9, 10}));
  EXPECT_EQ(std::tie(image.samples, image.depth_bits, image.stencil_bits, image.compressed),
            std::tuple(6, 11, 12, true));
}

TEST(DriverChoices, TheOtherEventsKeepTheirValues) {
  const auto framebuffer = read_back<FramebufferStatus>(std::make_shared<const FramebufferStatus>(
      FramebufferStatus{1, 2, 3, 24, 2, {{0.25F, 0.5F}, {0.75F, 0}}}));
  EXPECT_EQ(
      std::tie(framebuffer.framebuffer, framebuffer.status, framebuffer.depth_type, framebuffer.samples),
      std::tuple(1U, 2U, 3U, 2));
  EXPECT_EQ(framebuffer.depth_bits, 24);
  EXPECT_EQ(framebuffer.sample_positions, (std::vector<std::array<float, 2>>{{0.25F, 0.5F}, {0.75F, 0}}));
  EXPECT_EQ(read_back<ShaderStatus>(std::make_shared<const ShaderStatus>(ShaderStatus{4, true, "0:1"})).log,
            "0:1");
  EXPECT_EQ(read_back<DriverError>(DriverError{0x500}).error, 0x500U);
  const auto units =
      read_back<OffsetUnits>(std::make_shared<const OffsetUnits>(OffsetUnits{{{24, false, 0x1p-23}}}));
  EXPECT_EQ(units.formats.at(0).unit, 0x1p-23);
  EXPECT_TRUE(read_back<Drawable>(Drawable{.size_is_guess = true}).size_is_guess);
  EXPECT_TRUE(read_back<Drawable>(Drawable{.format_is_guess = true}).format_is_guess);
}

}  // namespace
}  // namespace glfathom::format
