#include "cli/sibling_traces.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <optional>
#include <tuple>

#include "capture/trace_names.h"
#include "cli/printing.h"
#include "format/error.h"

namespace glfathom::cli {
namespace {

// A draw in a display list was recorded when the list was made, so glCallList need not count.
bool is_drawing_function(std::string_view name) {
  if (name.starts_with("glDraw")) return !name.starts_with("glDrawBuffer");
  return name == "glBegin" || name == "glBitmap" || name == "glCopyPixels" || name.starts_with("glRect") ||
         name.starts_with("glEvalMesh") || name.starts_with("glMultiDraw") ||
         name.starts_with("glMultiModeDraw");
}

// A longer trace is no probe's, and is taken to have draws, so that no command waits for a search.
bool has_draws(const format::Trace& trace) {
  constexpr uint64_t kMostCallsSearched = 2'000'000;
  if (trace.call_count() > kMostCallsSearched) return true;
  for (format::CallNumber next; next < trace.all_calls().end;) {
    const std::shared_ptr<const format::CallBlock> block = trace.block_of(next);
    for (size_t i = 0; i < block->size(); ++i) {
      if (is_drawing_function((*block)[i].function->name)) return true;
    }
    next = next + block->size();
  }
  return false;
}

struct TraceContents {
  bool has_draws = false;
  uint64_t frames = 0, calls = 0;
  auto operator<=>(const TraceContents&) const = default;
};

std::optional<TraceContents> contents_of(const std::string& path) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error)) return {};
  try {
    const format::Trace trace(path);
    return TraceContents{has_draws(trace), trace.frame_count(), trace.call_count()};
  } catch (const format::TraceError&) {
    return {};
  }
}

// game.glft for game.2.glft, and game for game.2.
std::string without_number(const std::string& path) {
  const size_t extension = capture::stem_size(path);
  for (const size_t end : {extension, path.size()}) {
    const size_t dot = capture::stem_size(path.substr(0, end));
    if (dot + 1 < end && path.find_first_not_of("0123456789", dot + 1) >= end)
      return path.substr(0, dot) + path.substr(end);
  }
  return path;
}

std::vector<std::string> siblings_of(const std::string& path) {
  std::error_code error;
  // The user may have asked for a name with a number in it, such as godot-3.5.glft.
  const std::string requested =
      std::filesystem::exists(capture::numbered_path(path, 1), error) ? path : without_number(path);
  std::vector<std::string> siblings;
  for (uint32_t place = 0;; ++place) {
    const std::string sibling = capture::numbered_path(requested, place);
    if (!std::filesystem::exists(sibling, error)) return siblings;
    if (sibling != path) siblings.push_back(sibling);
  }
}

void print_no_draws(const std::string& path) {
  std::string siblings;
  for (const std::string& sibling : siblings_of(path)) {
    const std::optional<TraceContents> contents = contents_of(sibling);
    if (!contents) continue;
    siblings +=
        fmt::format("{}{} ({})", siblings.empty() ? "; its capture's other processes are in " : ", ", sibling,
                    contents->has_draws ? counted(contents->frames, "frame") + " with draws" : "no draws");
  }
  print_message(path + " has no draws" + siblings);
}

}  // namespace

void warn_if_no_draws(const format::Trace& trace) {
  try {
    if (!has_draws(trace)) print_no_draws(trace.path());
  } catch (const format::TraceError&) {
    return;  // the command reports the damage if it needs that part
  }
}

void warn_if_no_draws(const std::string& path) {
  const std::optional<TraceContents> contents = contents_of(path);
  if (contents && !contents->has_draws) print_no_draws(path);
}

void name_trace_with_frames(const std::vector<std::string>& paths) {
  std::optional<TraceContents> best;
  std::string best_path;
  for (const std::string& path : paths) {
    if (const std::optional<TraceContents> contents = contents_of(path); contents > best)
      std::tie(best, best_path) = std::tie(contents, path);
  }
  if (!best) return;
  print_message(best->has_draws ? fmt::format("the trace with the frames is {}", best_path)
                                : "none of these traces has a draw");
}

}  // namespace glfathom::cli
