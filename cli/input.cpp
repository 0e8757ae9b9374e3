#include "cli/input.h"

#include <fmt/core.h>

#include <charconv>
#include <limits>

#include "cli/printing.h"
#include "cli/sibling_traces.h"

namespace glfathom::cli {

void declare_trace(Options& options, std::string& path) {
  options.text({"FILE", "", "The trace", true}, path);
}

std::shared_ptr<const format::Trace> open_trace(const std::string& path) {
  auto trace = std::make_shared<const format::Trace>(path);
  if (!trace->complete()) print_message(trace->notice());
  warn_if_no_draws(*trace);
  return trace;
}

double parse_amount(const std::string& option, const std::string& text, double largest) {
  double amount = 0;
  const char* end = text.data() + text.size() - (text.ends_with('%') && largest == 100 ? 1 : 0);
  const auto parsed = std::from_chars(text.data(), end, amount);
  if (parsed.ec == std::errc() && parsed.ptr == end && amount >= 0 && amount <= largest) return amount;
  throw UsageError(fmt::format("{} takes a number from 0 to {}, with a point for any decimals, not '{}'",
                               option, largest, text));
}

InclusiveRange parse_range(const std::string& option, const std::string& text) {
  InclusiveRange range;
  const char* end = text.data() + text.size();
  auto parsed = std::from_chars(text.data(), end, range.first);
  range.last = range.first;
  if (parsed.ec == std::errc() && parsed.ptr != end && *parsed.ptr == '-') {
    range.last = std::numeric_limits<uint64_t>::max();
    if (++parsed.ptr != end) parsed = std::from_chars(parsed.ptr, end, range.last);
  }
  if (parsed.ec != std::errc() || parsed.ptr != end || range.last < range.first) {
    throw UsageError(fmt::format("{} takes a range such as 10-20, not '{}'", option, text));
  }
  return range;
}

}  // namespace glfathom::cli
