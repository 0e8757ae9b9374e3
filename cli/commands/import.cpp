#include "format/import/import.h"

#include <fmt/core.h>
#include <unistd.h>

#include <utility>

#include "cli/commands.h"

namespace glfathom::cli {
namespace {

// A percentage on a terminal, wiped when the work is over.
class ProgressLine {
 public:
  ProgressLine() = default;
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() {
    if (shown_ >= 0) std::fputs("\r\033[K", stderr);
  }

  void show(double share) {
    const auto percent = static_cast<int>(share * 100);
    if (std::exchange(shown_, percent) != percent) fmt::print(stderr, "\rimporting: {}%", percent);
  }

 private:
  int shown_ = -1;
};

class ImportCommand : public Command {
 public:
  Help help() const override {
    return {"import", "Convert an apitrace recording", {"glfathom import game.trace -o game.glft"}};
  }

  void declare(Options& options) override {
    options.text({"APITRACE_FILE", "", "A .trace file of a GLX, EGL or WGL program", true}, input_);
    options.text({"-o,--output", "FILE", "The trace to write", true}, output_);
    options.number({"--level", "N", "The zstd compression level, from 1 (fastest) to 19 (smallest)"}, level_);
  }

  int run() override {
    refuse_same_file(input_, output_);
    const format::ImportSummary summary = convert();
    for (const std::string& notice : summary.notices) print_message(notice);
    print_message(fmt::format("wrote {} calls to {}", summary.calls, output_));
    return kExitFine;
  }

 private:
  format::ImportSummary convert() const {
    format::ImportOptions options;
    if (level_) {
      if (*level_ < 1 || *level_ > 19) throw UsageError("--level must be from 1 to 19");
      options.compression_level = static_cast<int>(*level_);
    }
    ProgressLine progress;
    if (isatty(STDERR_FILENO) != 0) options.on_progress = [&](double share) { progress.show(share); };
    return format::import_apitrace(input_, output_, options);
  }

  std::string input_, output_;
  std::optional<uint64_t> level_;
};

}  // namespace

std::unique_ptr<Command> make_import_command() { return std::make_unique<ImportCommand>(); }

}  // namespace glfathom::cli
