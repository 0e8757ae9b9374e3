#include <sys/stat.h>
#include <CLI/CLI.hpp>

#include <charconv>
#include <cstdio>
#include <cstring>

#include "cli/command.h"
#include "format/call_text.h"

namespace glfathom::cli {
namespace {

class Cli11Options : public Options {
 public:
  explicit Cli11Options(CLI::App& app) : app_(app) {}

  void flag(const std::string& names, bool& value, const std::string& help) override {
    app_.add_flag_callback(
        names, [&value] { value = true; }, help);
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
    return app_.add_option(spec.names, take_all, spec.help)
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
  app.footer("'glfathom COMMAND --help' gives a command's options and examples.");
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

void print_message(const std::string& text) {
  std::fflush(stdout);
  std::fprintf(stderr, "glfathom: %s\n", format::printable(text).c_str());
}

void refuse_same_file(const std::string& input, const std::string& output) {
  struct stat first {
  }, second{};
  if (stat(input.c_str(), &first) == 0 && stat(output.c_str(), &second) == 0 &&
      first.st_dev == second.st_dev && first.st_ino == second.st_ino) {
    throw UsageError(output + " is the input file, so it was not overwritten; choose another name");
  }
}

int run_command_line(const Commands& commands, int argc, char** argv) {
  try {
    const int status = parse_and_run(commands, argc, argv);
    if (std::fflush(stdout) != 0)
      throw UsageError(std::string("cannot write the output: ") + std::strerror(errno));
    return status;
  } catch (const std::bad_alloc&) {
    print_message("there is not enough memory");
  } catch (const std::exception& error) {
    print_message(error.what());
  }
  return kExitBadInput;
}

}  // namespace glfathom::cli
