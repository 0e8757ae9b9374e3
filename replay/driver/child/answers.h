// Holds what the driver gives now against what the recorded driver gave.
#pragma once

#include "replay/driver/child/arguments.h"
#include "replay/driver/child/framebuffer_reader.h"
#include "replay/driver/driver_replay.h"

namespace glfathom::replay::driver {

uint64_t hash_of(const ColorImage& image);

class AnswerChecker {
 public:
  // Around a read-back. Its outputs start as recorded, since GL leaves some bytes of an image alone.
  static void prepare(const format::Call& call, const Arguments& arguments);
  void check(const format::Call& call, const Arguments& arguments, uint64_t result, bool refused);

  void check(const format::Call& call, const format::Snapshot& snapshot, FramebufferReader& reader,
             bool was_cleared);
  void skip() { ++answers_.skipped; }

  const DriverAnswers& answers() const { return answers_; }

 private:
  // An empty `difference` is agreement.
  void count(const format::Call& call, std::string difference);

  DriverAnswers answers_;
};

}  // namespace glfathom::replay::driver
