// Runs a program under capture, and looks into the trace.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "format/trace.h"
#include "tests/support/process.h"

namespace glfathom::testing {

Words subject(const Words& scenario);
Words capture_command(const std::string& output, const Words& program, const Words& options = {});
std::string new_trace_path();

// A trace that is small enough to hold all its calls.
class Recorded {
 public:
  explicit Recorded(const std::string& path);

  const format::Trace& trace() const { return *trace_; }
  const std::vector<format::Call>& calls() const { return calls_; }
  std::vector<format::Call> calls_to(std::string_view name_start) const;
  // The first argument of each glClearStencil, with which the scenarios leave marks.
  std::vector<int> marks() const;

  template <typename Event>
  std::vector<Event> events() const {
    std::vector<Event> found;
    for (const format::Call& call : calls_) {
      for (const format::Event& event : call.events) {
        if (const auto* match = std::get_if<Event>(&event)) found.push_back(*match);
      }
    }
    return found;
  }

 private:
  std::unique_ptr<format::Trace> trace_;
  std::vector<std::shared_ptr<const format::CallBlock>> blocks_;
  std::vector<format::Call> calls_;
};

// Throws unless the capture ends with this status.
Recorded capture(const Words& program, const Words& options = {}, const Words& environment = {},
                 int status = 0);

std::vector<int> counting_to(int count);

}  // namespace glfathom::testing
