#include "format/import/import.h"

#include <fmt/core.h>

#include "cli/commands.h"
#include "cli/file_guard.h"
#include "cli/printing.h"
#include "cli/progress.h"

namespace glfathom::cli {
namespace {

class ImportCommand : public Command {
 public:
  Help help() const override {
    return {"import", "Convert an apitrace recording", {"glfathom import game.trace -o game.glft"}};
  }

  void declare(Options& options) override {
    options.text({"APITRACE_FILE", "", "A .trace file of a GLX, EGL or WGL program", true}, input_);
    options.text({"-o,--output", "FILE", "The trace to write", true}, output_);
    options.number(
        {"--level", "N", "The zstd compression level, from 1 (fastest) to 19 (smallest); the default is 9"},
        level_);
  }

  int run() override {
    FileGuard({input_}).claim("--output", output_);
    const format::ImportSummary summary = convert();
    for (const std::string& notice : summary.notices) print_message(notice);
    print_message(fmt::format("wrote {} to {}", counted(summary.calls, "call"), output_));
    return kExitFine;
  }

 private:
  format::ImportSummary convert() const {
    format::ImportOptions options;
    if (level_) {
      if (*level_ < 1 || *level_ > 19) throw UsageError("--level must be from 1 to 19");
      options.compression_level = static_cast<int>(*level_);
    }
    Progress progress;
    options.on_progress = [&](double share) {
      progress.show("importing", static_cast<uint64_t>(share * 100), 100);
    };
    return format::import_apitrace(input_, output_, options);
  }

  std::string input_, output_;
  std::optional<uint64_t> level_;
};

}  // namespace

std::unique_ptr<Command> make_import_command() { return std::make_unique<ImportCommand>(); }

}  // namespace glfathom::cli
