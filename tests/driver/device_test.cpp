// The choice among a machine's EGL devices.

#include <cstdlib>

#include "replay/driver/device_choice.h"
#include "tests/driver/script.h"

namespace glfathom::replay::driver {
namespace {

const std::vector<Device> kWorkstation{
    {"Mesa", "llvmpipe (LLVM 15.0.6, 256 bits)"},
    {"Intel", "Mesa Intel(R) UHD Graphics 630 (CFL GT2)"},
    {"NVIDIA Corporation", "NVIDIA GeForce GTX 1060/PCIe/SSE2"},
    {"NVIDIA Corporation", "NVIDIA GeForce RTX 3080/PCIe/SSE2"},
    {"AMD", "AMD Radeon RX 580 Series (polaris10, LLVM 15.0.6, DRM 3.49)"},
};

TEST(DeviceChoice, TheRecordedModelComesBeforeOthersOfItsMaker) {
  EXPECT_EQ(choose_device(kWorkstation, "", kWorkstation[3]), 3U);
  EXPECT_EQ(choose_device(kWorkstation, "", {"NVIDIA Corporation", "NVIDIA GeForce RTX 3080/PCIe"}), 3U);
  EXPECT_EQ(choose_device(kWorkstation, "", {"NVIDIA Corporation", "Quadro K620/PCIe/SSE2"}), 2U);
}

TEST(DeviceChoice, AMakerIsKnownUnderItsOtherNames) {
  EXPECT_EQ(choose_device(kWorkstation, "", {"ATI Technologies Inc.", "FirePro W5100"}), 4U);
  EXPECT_EQ(choose_device(kWorkstation, "", {"nouveau", "NV134"}), 2U);
}

TEST(DeviceChoice, WithNoMatchTheFirstHardwareIsTaken) {
  EXPECT_EQ(choose_device(kWorkstation, "", {}), 1U);
  EXPECT_EQ(choose_device(kWorkstation, "", {"Microsoft Corporation", "GDI Generic"}), 1U);
  EXPECT_EQ(choose_device(kWorkstation, "", kWorkstation[0]), 1U);
  EXPECT_EQ(choose_device(std::span(kWorkstation).first(1), "", kWorkstation[3]), 0U);
}

TEST(DeviceChoice, TheUsersChoiceOutranksTheRecording) {
  for (const auto& [choice, position] : {std::pair{"software", 0U},
                                         {"hardware", 3U},
                                         {"2", 2U},
                                         {"1060", 2U},
                                         {"radeon", 4U},
                                         {"INTEL", 1U},
                                         {"nvidia", 3U}}) {
    EXPECT_EQ(choose_device(kWorkstation, choice, kWorkstation[3]), position) << choice;
  }
}

TEST(DeviceChoice, AChoiceThatMatchesNoneListsTheDevices) {
  try {
    choose_device(std::span(kWorkstation).first(2), "6", {});
    ADD_FAILURE();
  } catch (const DriverError& error) {
    EXPECT_STREQ(error.what(),
                 "no EGL device matches '6'; the devices are 0: llvmpipe (LLVM 15.0.6, 256 bits), by Mesa; "
                 "1: Mesa Intel(R) UHD Graphics 630 (CFL GT2), by Intel");
  }
}

using DeviceOption = Script;

TEST_F(DeviceOption, EachCommandTakesItBeforeTheEnvironmentsChoice) {
  start();
  clear();
  call(eglSwapBuffers);
  for (testing::Words words : {testing::Words{"replay"}, {"errors"}, {"verify"}, {"check", "--update"}}) {
    SCOPED_TRACE(words[0]);
    const int failure = words[0] == "check" ? 1 : 2;  // a trace with no verdict fails its check
    words.insert(words.end(), {finished_path(), "--driver"});
    const testing::Outcome refused = testing::run_glfathom(words, {"GLFATHOM_DEVICE=abacus"});
    EXPECT_EQ(refused.status, failure);
    EXPECT_NE((refused.output + refused.errors).find("no EGL device matches 'abacus'; the devices are 0: "),
              std::string::npos);
    words.back() = "--device=llvmpipe";
    const testing::Outcome chosen = testing::run_glfathom(words, {"GLFATHOM_DEVICE=abacus"});
    EXPECT_EQ(chosen.status, 0) << chosen.errors;
    words.back() = "--device=abacus";
    EXPECT_EQ(testing::run_glfathom(words).status, failure);
  }
}

}  // namespace
}  // namespace glfathom::replay::driver
