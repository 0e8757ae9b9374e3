#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "cli/commands.h"
#include "cli/file_guard.h"
#include "cli/replay_arguments.h"
#include "cli/sibling_traces.h"
#include "format/installation.h"

namespace glfathom::cli {
namespace {

bool is_set(const char* variable) {
  const char* value = std::getenv(variable);
  return value != nullptr && *value != '\0';
}

std::string inspector_program() {
  try {
    return format::installed_file("bin/glfathom-inspector");
  } catch (const std::runtime_error& error) {
    throw UsageError(std::string(error.what()) + "; it comes in the package glfathom-inspector");
  }
}

// The inspector is a program of its own, so that this one needs no Qt.
class InspectCommand : public Command {
 public:
  Help help() const override {
    return {"inspect",
            "Open the inspector",
            {"glfathom inspect gears.glft",
             "glfathom inspect gears.glft --frame 3 --draw 14 --screenshot window.png"}};
  }

  void declare(Options& options) override {
    options.text({"FILE", "", "The trace, or an apitrace recording"}, path_);
    position_.declare(options);
    options.text({"--screenshot", "OUT.png", "Save the window once it has loaded, and exit"}, screenshot_);
    options.text({"--theme", "NAME", "light or dark"}, theme_);
    options.text({"--size", "WxH", "The window's size, such as 1366x768"}, size_);
  }

  int run() override {
    if (path_.empty() && position_.is_given()) throw UsageError("a position needs a trace");
    const std::string program = inspector_program();
    if (!is_set("DISPLAY") && !is_set("WAYLAND_DISPLAY") && !is_set("QT_QPA_PLATFORM")) {
      if (screenshot_.empty())
        throw UsageError("there is no display for the inspector; set DISPLAY, or use --screenshot");
      setenv("QT_QPA_PLATFORM", "offscreen", 1);
    }
    FileGuard({path_}).will_write("--screenshot", screenshot_, {".png"});
    warn_if_no_draws(path_);
    std::vector<std::string> words = position_.words();
    words.insert(words.begin(), program);
    for (const auto& [option, value] :
         {std::pair{"--screenshot=", screenshot_}, {"--theme=", theme_}, {"--size=", size_}}) {
      if (!value.empty()) words.push_back(option + value);
    }
    if (!path_.empty()) words.push_back(path_.starts_with('-') ? "./" + path_ : path_);
    std::vector<char*> arguments(words.size() + 1);
    for (size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();
    execv(arguments[0], arguments.data());
    throw UsageError("cannot start " + words[0] + ": " + std::strerror(errno));
  }

 private:
  std::string path_, screenshot_, theme_, size_;
  PositionArguments position_;
};

}  // namespace

std::unique_ptr<Command> make_inspect_command() { return std::make_unique<InspectCommand>(); }

}  // namespace glfathom::cli
