#include "tests/capture/captured.h"

#include <numeric>
#include <stdexcept>

namespace glfathom::testing {

Words subject(const Words& scenario) {
  Words command{test_program("capture_subject")};
  command.insert(command.end(), scenario.begin(), scenario.end());
  return command;
}

Words capture_command(const std::string& output, const Words& program, const Words& options) {
  Words command{build_path("bin/glfathom"), "capture", "-o", output};
  command.insert(command.end(), options.begin(), options.end());
  command.emplace_back("--");
  command.insert(command.end(), program.begin(), program.end());
  return command;
}

std::string new_trace_path() {
  static int count = 0;
  return scratch_path("trace" + std::to_string(count++) + ".glft");
}

Recorded::Recorded(const std::string& path) : trace_(std::make_unique<format::Trace>(path)) {
  while (calls_.size() < trace_->call_count()) {
    const auto& block = *blocks_.emplace_back(trace_->block_of(format::CallNumber(calls_.size())));
    for (size_t i = 0; i < block.size(); ++i) calls_.push_back(block[i]);
  }
}

std::vector<format::Call> Recorded::calls_to(std::string_view name_start) const {
  std::vector<format::Call> found;
  for (const format::Call& call : calls_) {
    if (std::string_view(call.function->name).starts_with(name_start)) found.push_back(call);
  }
  return found;
}

std::vector<int> Recorded::marks() const {
  std::vector<int> found;
  for (const format::Call& call : calls_to("glClearStencil")) found.push_back(call.as_int(0));
  return found;
}

Recorded capture(const Words& program, const Words& options, const Words& environment, int status) {
  const std::string path = new_trace_path();
  const Outcome outcome = run(capture_command(path, program, options), environment);
  if (outcome.status != status) {
    throw std::runtime_error("the capture ended with status " + std::to_string(outcome.status) + ": " +
                             outcome.errors);
  }
  return Recorded(path);
}

std::vector<int> counting_to(int count) {
  std::vector<int> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

}  // namespace glfathom::testing
