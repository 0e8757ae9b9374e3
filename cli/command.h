// What a subcommand is. CLI11 is slow to compile, so only command_line.cpp sees it, through Options.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace glfathom::cli {

inline constexpr int kExitFine = 0;
inline constexpr int kExitFinding = 1;
inline constexpr int kExitBadInput = 2;

// Any exception that leaves a command is printed as one sentence, and gives kExitBadInput.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// `names` is like "-o,--output" for an option and "FILE" for a positional argument.
class Options {
 public:
  struct Spec {
    std::string names;
    std::string value_name;
    std::string help;
    bool required = false;
  };

  virtual ~Options() = default;
  virtual void flag(const std::string& names, bool& value, const std::string& help) = 0;
  virtual void text(const Spec& spec, std::string& value) = 0;
  virtual void texts(const Spec& spec, std::vector<std::string>& values) = 0;
  virtual void number(const Spec& spec, std::optional<uint64_t>& value) = 0;
  // The program to run and its arguments: everything from "--" or the first positional argument on.
  virtual void program(std::vector<std::string>& words) = 0;
};

class Command {
 public:
  struct Help {
    std::string name, summary;
    std::vector<std::string> examples;
  };

  virtual ~Command() = default;
  virtual Help help() const = 0;
  virtual void declare(Options& options) = 0;
  virtual int run() = 0;
};

using Commands = std::vector<std::unique_ptr<Command>>;

int run_command_line(const Commands& commands, int argc, char** argv);

}  // namespace glfathom::cli
