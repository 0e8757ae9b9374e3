#include "replay/trim/trim.h"

#include <fmt/core.h>

#include "cli/commands.h"
#include "cli/file_guard.h"
#include "cli/input.h"
#include "cli/printing.h"
#include "cli/replay_arguments.h"

namespace glfathom::cli {
namespace {

class TrimCommand : public Command {
 public:
  Help help() const override {
    return {"trim",
            "Write a smaller trace that renders a range of frames alike",
            {"glfathom trim game.glft --frames 900-909 -o scene.glft"}};
  }

  void declare(Options& options) override {
    arguments_.declare(options);
    options.text({"--frames", "A-B", "The frames to keep; A becomes frame 0", true}, frames_);
    options.text({"-o,--output", "FILE", "The trace to write", true}, output_);
  }

  int run() override {
    FileGuard({arguments_.path()}).claim("--output", output_);
    const InclusiveRange frames = parse_range("--frames", frames_);
    replay::Session& session = arguments_.open();
    const uint64_t last = frames.last == UINT64_MAX
                              ? std::max(session.trace().frame_count(), frames.first + 1) - 1
                              : frames.last;
    trim(session, replay::FrameNumber(frames.first), replay::FrameNumber(last), output_);
    arguments_.done();
    const format::Trace trimmed(output_);
    if (arguments_.json()) {
      Json::object({{"frames", trimmed.frame_count()},
                    {"calls", trimmed.call_count()},
                    {"bytes", trimmed.file_size()}})
          .print();
    } else {
      print_line(fmt::format("Wrote {}: {}, {} of {} calls, {} of {} bytes.", output_,
                             counted(trimmed.frame_count(), "frame"), trimmed.call_count(),
                             session.trace().call_count(), trimmed.file_size(), session.trace().file_size()));
    }
    return kExitFine;
  }

 private:
  ReplayArguments arguments_;
  std::string frames_, output_;
};

}  // namespace

std::unique_ptr<Command> make_trim_command() { return std::make_unique<TrimCommand>(); }

}  // namespace glfathom::cli
