#include <fmt/core.h>
#include <unistd.h>

#include <cstdlib>
#include <sstream>

#include "capture/session.h"
#include "cli/commands.h"
#include "cli/file_guard.h"
#include "cli/printing.h"
#include "cli/sibling_traces.h"

namespace glfathom::cli {
namespace {

// The words that may name files: the program, wherever PATH has it, and its arguments.
std::vector<std::string> files_named_in(const std::vector<std::string>& command) {
  std::vector<std::string> words = command;
  const char* search_path = std::getenv("PATH");
  std::istringstream folders(search_path != nullptr ? search_path : "");
  for (std::string folder; std::getline(folders, folder, ':');) words.push_back(folder + '/' + command[0]);
  std::erase_if(words, [](const std::string& word) { return access(word.c_str(), F_OK) != 0; });
  return words;
}

class CaptureCommand : public Command {
 public:
  Help help() const override {
    return {"capture",
            "Run a program and record its GL calls",
            {"glfathom capture -o gears.glft --frames 30 --snapshots -- glxgears",
             "glfathom capture -o game.glft -- ./start-game.sh --windowed"}};
  }

  void declare(Options& options) override {
    options.text({"-o,--output", "FILE",
                  "The trace to write. Further processes get a number before its extension", true},
                 request_.output);
    options.number({"--frames", "N", "End the program after this many frames"}, frames_);
    options.flag("--snapshots", request_.snapshots,
                 "Also store the driver's depth buffer and a colour hash for each frame");
    options.flag("--color-snapshots", request_.color_snapshots,
                 "As --snapshots, and also store each frame's colour, for 'verify --color'");
    options.flag("--fixed-clock", request_.fixed_clock,
                 "Advance the program's clocks by 1/60 s a frame, so that captures repeat");
    options.flag("--progress", progress_, "Print 'frames N calls M' to standard error a few times a second");
    options.program(request_.command);
  }

  int run() override {
    if (frames_ == 0U) throw UsageError("--frames takes a number from 1");
    FileGuard(files_named_in(request_.command)).claim("--output", request_.output);
    request_.frames = frames_.value_or(0);
    const capture::SessionResult result =
        capture::run_session(request_, [this](uint64_t frames, uint64_t calls) {
          if (progress_) fmt::print(stderr, "frames {} calls {}\n", frames, calls);
        });
    if (result.recordings.empty()) {
      throw UsageError(
          fmt::format("'{}' made no GL call{}, so no trace was written", request_.command[0],
                      result.status == 0 ? "" : fmt::format(" and ended with status {}", result.status)));
    }
    bool complete = true;
    std::vector<std::string> paths;
    for (const capture::Recording& recording : result.recordings) {
      complete = complete && recording.complete;
      paths.push_back(recording.path);
      if (recording.complete) {
        print_message(fmt::format("wrote {} and {} to {}", counted(recording.frames, "frame"),
                                  counted(recording.calls, "call"), recording.path));
      } else if (!recording.path.empty()) {
        print_message(recording.path + " is cut off, since its recorder stopped early");
      }
    }
    if (paths.size() > 1) name_trace_with_frames(paths);
    const int status = result.reached_frame_limit ? kExitFine : result.status;
    return status == kExitFine && !complete ? kExitBadInput : status;
  }

 private:
  capture::Request request_;
  std::optional<uint64_t> frames_;
  bool progress_ = false;
};

}  // namespace

std::unique_ptr<Command> make_capture_command() { return std::make_unique<CaptureCommand>(); }

}  // namespace glfathom::cli
