#include "replay/analysis/verify.h"

#include <algorithm>

#include "replay/analysis/whole_replay.h"
#include "replay/gl.h"

namespace glfathom::replay {
namespace {

class Verifier : public Observer {
 public:
  Verification result;

  bool wants_answers() const override { return true; }

  DrawWatch before_draw(Gl&, const DrawStep& step) override {
    result.draws.add(step);
    return {};
  }

  void on_frame_end(Gl& gl, FrameNumber) override { note_shown_picture(gl, result.draws); }

  void on_answer(const Answer& answer) override {
    if (answer.is_color) {
      ++result.color_images;
      result.worst_color_share =
          std::min(result.worst_color_share, 1 - static_cast<double>(answer.differing_pixels) /
                                                     static_cast<double>(answer.drawn_pixels));
    } else if (answer.drawn_pixels > 0 && answer.verdict != Answer::Verdict::DiffersByRounding) {
      ++result.images;
      result.drawn_pixels += answer.drawn_pixels;
      result.differing_pixels += answer.differing_pixels;
      result.worst_share = std::min(result.worst_share, 1 - static_cast<double>(answer.differing_pixels) /
                                                                static_cast<double>(answer.drawn_pixels));
    }
    switch (answer.verdict) {
      case Answer::Verdict::Agreed: ++result.agreed; break;
      case Answer::Verdict::OutOfScope: ++result.out_of_scope; break;
      case Answer::Verdict::Disagreed:
        if (result.disagreed++ < Verification::kMostListed) result.disagreements.push_back(answer);
        break;
      case Answer::Verdict::Undefined:
        if (result.undefined++ < Verification::kMostListed) result.undefined_images.push_back(answer);
        break;
      case Answer::Verdict::DiffersByRounding:
        if (result.differs_by_rounding++ < Verification::kMostListed)
          result.rounding_differences.push_back(answer);
        break;
      case Answer::Verdict::Skipped: note_skipped(answer); break;
    }
  }

 private:
  void note_skipped(const Answer& answer) {
    ++result.skipped;
    // Numbers of frames and calls would make every reason a different one.
    const std::string subject = answer.subject.substr(0, answer.subject.find(" of fr"));
    const std::string reason = subject + ": " + answer.detail.substr(0, answer.detail.rfind(" (call "));
    if (result.skip_reasons.size() < Verification::kMostListed || result.skip_reasons.contains(reason))
      ++result.skip_reasons[reason];
  }
};

}  // namespace

Verification verify(Session& session) {
  Verifier verifier;
  RunOptions options = session.options();
  options.render_every_draw = session.renders_color();
  Machine machine = session.run(session.trace().all_calls(), verifier, options);
  add_late_doubts(verifier.result.draws, machine);
  return std::move(verifier.result);
}

}  // namespace glfathom::replay
