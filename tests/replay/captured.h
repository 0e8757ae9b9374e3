// Real programs, captured with snapshots and opened for replay.
#pragma once

#include <gtest/gtest.h>

#include <memory>
#include <string>

#include "replay/analysis/depth_test.h"
#include "replay/analysis/frame_events.h"
#include "replay/analysis/verify.h"
#include "tests/support/process.h"

namespace glfathom::testing {

class Captured {
 public:
  // The first word names a program of tests/programs.
  explicit Captured(Words command, const Words& environment = {}) {
    static int count = 0;
    path = scratch_path("captured-" + std::to_string(++count) + ".glft");
    command[0] = test_program(command[0]);
    command.insert(command.begin(), {"capture", "-o", path, "--color-snapshots", "--"});
    const Outcome outcome = run_glfathom(command, environment);
    if (outcome.status != 0) throw std::runtime_error("the capture failed: " + outcome.errors);
    output = outcome.output;
    trace = std::make_shared<const format::Trace>(path);
    session = std::make_unique<replay::Session>(trace);
  }

  replay::Scene at_draw(uint64_t frame, uint64_t draw) const {
    return {*session, locate(*session, {std::nullopt, replay::FrameNumber(frame), draw})};
  }

  replay::Scene at_end(uint64_t frame = 0) const {
    return {*session, locate(*session, {std::nullopt, replay::FrameNumber(frame)})};
  }

  replay::DepthTestReport depth_test(uint64_t draw) const {
    replay::Scene scene = at_draw(0, draw);
    return analyse_depth_test(scene);
  }

  replay::DepthImage depth(uint64_t frame = 0) const {
    replay::Scene scene = at_end(frame);
    return scene.view(scene.target()).depth;
  }

  std::string function_at(format::CallNumber call) const {
    const auto block = trace->block_of(call);
    return (*block)[call - block->first_call()].function->name;
  }

  // The model gives every answer that the driver gave, and there were at least so many.
  void expect_verified(uint64_t fewest_answers = 1) const {
    const replay::Verification result = verify(*session);
    for (const replay::Answer& answer : result.disagreements)
      ADD_FAILURE() << answer.call.value << ' ' << answer.subject << ": " << answer.detail;
    for (const auto& [reason, count] : result.skip_reasons) ADD_FAILURE() << "skipped " << reason;
    EXPECT_GE(result.agreed, fewest_answers);
  }

  std::string path, output;
  std::shared_ptr<const format::Trace> trace;
  std::unique_ptr<replay::Session> session;
};

// The environment for the stand-in for a GPU driver. `trait` is one of the variables of
// tests/programs/gpu_traits.cpp. A driver lies below the capture library, so that comes first.
inline Words stand_in(const std::string& trait = "MOCK_NOTHING") {
  return {
      "LD_PRELOAD=" + test_program("../lib/libglfathom-capture.so") + ':' + test_program("libgpu_traits.so"),
      trait + "=1"};
}

inline constexpr uint64_t kPixels = 128 * 128;

}  // namespace glfathom::testing
