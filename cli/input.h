// Opening the trace that a command names, and reading the numbers and ranges that select from it.
#pragma once

#include <memory>
#include <string>

#include "cli/command.h"
#include "format/trace.h"

namespace glfathom::cli {

void declare_trace(Options& options, std::string& path);

// Tells the user when the trace is cut off, or has no draws.
std::shared_ptr<const format::Trace> open_trace(const std::string& path);

double parse_amount(const std::string& option, const std::string& text, double largest);

struct InclusiveRange {
  uint64_t first = 0, last = 0;
};

// Takes "A-B", "A-" or "A". `option` is for the message.
InclusiveRange parse_range(const std::string& option, const std::string& text);

}  // namespace glfathom::cli
