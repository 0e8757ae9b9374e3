// Persistent mappings, in ordinary memory and in the stand-in for a GPU's memory.
#include "tests/replay/captured.h"
#include "tests/replay/commands.h"

namespace glfathom::testing {
namespace {

class MappedRing : public ::testing::TestWithParam<const char*> {
 protected:
  // Both replays give the depths that the program read back, which are those of z = 0.75, 0.5, 0.25 and 0.
  static void expect_faithful(const Captured& captured) {
    EXPECT_EQ(captured.output, "0.875 0.750 0.625 0.500 ");
    EXPECT_EQ(verify(*captured.session).disagreed, 0U);
    EXPECT_GE(json_from({"verify", captured.path, "--driver"})["agreed"], 4);
  }

  static Captured in_device_memory(const char* scenario) {
    return Captured({"mapped_ring", scenario}, stand_in("MOCK_DEVICE_MEMORY"));
  }

  static uint64_t recorded_bytes(const format::Trace& trace) {
    uint64_t bytes = 0;
    trace.for_each_call(trace.all_calls(), [&](const format::Call& call) {
      for (const format::Event& event : call.events) {
        if (const auto* write = std::get_if<format::BufferWrite>(&event)) bytes += write->data.size();
      }
    });
    return bytes;
  }
};

TEST_P(MappedRing, InOrdinaryMemoryReplaysFaithfully) {
  expect_faithful(Captured({"mapped_ring", GetParam()}));
}

// A block is recorded the first time that it is looked at, so the bytes in the trace count those that were
// read.
TEST_P(MappedRing, InDeviceMemoryIsReadOnlyWhereCallsUseIt) {
  const Captured captured = in_device_memory(GetParam());
  expect_faithful(captured);
  constexpr uint64_t kSteps = 4, kRangesInStep = 3, kBlockSize = 1024;
  EXPECT_LE(recorded_bytes(*captured.trace), kSteps * kRangesInStep * kBlockSize);
}

TEST_F(MappedRing, InDeviceMemoryIsReadBeforeABeginThatUsesIt) {
  expect_faithful(in_device_memory("array_elements"));
}

INSTANTIATE_TEST_SUITE_P(Uses, MappedRing,
                         ::testing::Values("arrays", "elements", "indirect", "instanced_binding",
                                           "uniform_block", "storage_block", "buffer_texture", "pixel_unpack",
                                           "copy_source", "restored_after_gl_wrote"),
                         [](const auto& use) { return std::string(use.param); });

}  // namespace
}  // namespace glfathom::testing
