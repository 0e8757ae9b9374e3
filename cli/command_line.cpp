#include <CLI/CLI.hpp>

#include <charconv>
#include <csignal>
#include <cstdio>
#include <system_error>

#include "cli/command.h"
#include "cli/printing.h"

namespace glfathom::cli {
namespace {

// CLI11 starts an option's help in column 30, and indents each further line of it.
std::string wrapped(std::string help) {
  constexpr size_t kWidth = 70;
  for (size_t start = 0; help.size() - start > kWidth; ++start) {
    const size_t space = help.rfind(' ', start + kWidth);
    if (space == std::string::npos || space <= start) break;
    help[start = space] = '\n';
  }
  return help;
}

class Cli11Options : public Options {
 public:
  explicit Cli11Options(CLI::App& app) : app_(app) {}

  void flag(const std::string& names, bool& value, const std::string& help) override {
    app_.add_flag_callback(
        names, [&value] { value = true; }, wrapped(help));
  }

  void text(const Spec& spec, std::string& value) override {
    add(spec, [&value](const std::string& word) { value = word; });
  }

  void texts(const Spec& spec, std::vector<std::string>& values) override {
    CLI::Option* option = add(spec, [&values](const std::string& word) { values.push_back(word); });
    option->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    if (option->get_positional()) option->expected(1, -1)->allow_extra_args();
  }

  void number(const Spec& spec, std::optional<uint64_t>& value) override {
    add(spec, [&value, names = spec.names](const std::string& word) {
      const char* end = word.data() + word.size();
      const auto parsed = std::from_chars(word.data(), end, value.emplace());
      if (parsed.ec != std::errc() || parsed.ptr != end) {
        throw UsageError(names + " takes a whole number from 0, not '" + word + "'");
      }
    });
  }

  void program(std::vector<std::string>& words) override {
    texts({"PROGRAM", "", "The program to run, and its arguments", true}, words);
    app_.positionals_at_end();
  }

 private:
  CLI::Option* add(const Spec& spec, const std::function<void(const std::string&)>& take) {
    const CLI::callback_t take_all = [take](const CLI::results_t& words) {
      for (const std::string& word : words) take(word);
      return true;
    };
    return app_.add_option(spec.names, take_all, wrapped(spec.help))
        ->type_name(spec.value_name)
        ->required(spec.required);
  }

  CLI::App& app_;
};

int parse_and_run(const Commands& commands, int argc, char** argv) {
  CLI::App app(
      "Captures a program's OpenGL calls, and shows why each fragment passed or failed the depth test.",
      "glfathom");
  app.set_version_flag("--version", "glfathom " GLFATHOM_VERSION);
  app.require_subcommand(0, 1);
  app.footer(
      "Examples:\n"
      "  glfathom capture -o gears.glft --frames 30 -- glxgears\n"
      "  glfathom inspect gears.glft\n\n"
      "'glfathom COMMAND --help' gives a command's options and examples.");
  for (const auto& command : commands) {
    const Command::Help help = command->help();
    CLI::App* subcommand = app.add_subcommand(help.name, help.summary);
    std::string examples = "Examples:";
    for (const std::string& example : help.examples) examples += "\n  " + example;
    subcommand->footer(examples);
    Cli11Options options(*subcommand);
    command->declare(options);
  }

  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    const auto chosen = app.get_subcommands();
    if (chosen.empty() && argv[1][0] != '-') {
      throw UsageError(std::string("there is no command '") + argv[1] + "'; see 'glfathom --help'");
    }
    const std::string name = chosen.empty() ? "" : chosen.front()->get_name() + " ";
    throw UsageError(std::string(error.what()) + "; see 'glfathom " + name + "--help'");
  }
  for (const auto& command : commands) {
    if (app.got_subcommand(command->help().name)) return command->run();
  }
  std::fputs(app.help().c_str(), stderr);
  return kExitBadInput;
}

}  // namespace

int run_command_line(const Commands& commands, int argc, char** argv) {
  // Past a limit on file size, a write should fail as on a full disk. A handler, unlike SIG_IGN, is not
  // passed on to a captured program.
  if (std::signal(SIGXFSZ, [](int) {}) == SIG_IGN) std::signal(SIGXFSZ, SIG_IGN);
  try {
    const int status = parse_and_run(commands, argc, argv);
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0)
      throw std::system_error(errno, std::generic_category());
    return status;
  } catch (const std::bad_alloc&) {
    print_message("there is not enough memory");
  } catch (const std::system_error& error) {
    print_message(std::ferror(stdout) != 0 ? "cannot write the output: " + error.code().message()
                                           : error.what());
  } catch (const std::exception& error) {
    print_message(error.what());
  }
  return kExitBadInput;
}

}  // namespace glfathom::cli
