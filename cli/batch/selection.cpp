#include "cli/batch/selection.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <filesystem>
#include <map>
#include <set>

#include "cli/command.h"
#include "cli/file_guard.h"

namespace glfathom::cli {
namespace {

namespace fs = std::filesystem;

std::optional<uint64_t> whole_number(std::string_view text) {
  uint64_t value = 0;
  const auto parsed = std::from_chars(text.data(), text.data() + text.size(), value);
  return parsed.ec == std::errc() && parsed.ptr == text.data() + text.size() ? std::optional(value)
                                                                             : std::nullopt;
}

std::optional<uint64_t> number_in(const char* variable) {
  const char* text = std::getenv(variable);
  return text != nullptr ? whole_number(text) : std::nullopt;
}

}  // namespace

std::vector<SelectedTrace> select_traces(const std::vector<std::string>& paths,
                                         const std::string& baseline_folder, const std::string& kind) {
  std::map<std::string, SelectedTrace> by_path;
  std::map<std::string, std::string> owners;
  std::set<fs::path> seen;
  const auto add = [&](const fs::path& trace, const fs::path& name) {
    std::error_code error;
    if (!seen.insert(fs::absolute(trace, error).lexically_normal()).second) return;
    const uint64_t size = fs::file_size(trace, error);
    const std::string baseline =
        (baseline_folder.empty() ? trace : baseline_folder / name).string() + kind + ".baseline";
    const auto [owner, is_new] = owners.emplace(baseline, trace.string());
    if (!is_new)
      throw UsageError(fmt::format("{} and {} would share the baseline {}; name a folder that holds both",
                                   owner->second, trace.string(), baseline));
    by_path[trace.string()] = {trace.string(), baseline, error ? 0 : size};
  };
  for (const std::string& path : paths) {
    std::error_code error;
    if (!fs::is_directory(path, error)) {
      // A shell's traces/* brings the baselines along.
      if (!has_extension(path, ".baseline")) add(path, fs::path(path).filename());
      continue;
    }
    for (fs::recursive_directory_iterator entry(path, error); !error && entry != fs::end(entry);
         entry.increment(error)) {
      std::error_code ignored;
      if (has_extension(entry->path().string(), ".glft") && !entry->is_directory(ignored))
        add(entry->path(), entry->path().lexically_relative(path));
    }
    if (error) throw UsageError(fmt::format("cannot list {}: {}", path, error.message()));
  }
  std::vector<SelectedTrace> traces;
  traces.reserve(by_path.size());
  for (auto& [path, trace] : by_path) traces.push_back(std::move(trace));
  return traces;
}

std::optional<Shard> find_shard(const std::string& option) {
  constexpr uint64_t kMostShards = 100'000;
  std::optional<uint64_t> number, count;
  std::string source = "--shard " + option;
  if (!option.empty()) {
    const size_t slash = option.find('/');
    number = whole_number(std::string_view(option).substr(0, slash));
    if (slash != std::string::npos) count = whole_number(std::string_view(option).substr(slash + 1));
  } else if ((number = number_in("CI_NODE_INDEX"))) {
    count = number_in("CI_NODE_TOTAL");
    source = "CI_NODE_INDEX and CI_NODE_TOTAL";
  } else if (const std::optional<uint64_t> task = number_in("SLURM_ARRAY_TASK_ID")) {
    number = (*task - number_in("SLURM_ARRAY_TASK_MIN").value_or(0)) /
                 std::max<uint64_t>(number_in("SLURM_ARRAY_TASK_STEP").value_or(1), 1) +
             1;
    count = number_in("SLURM_ARRAY_TASK_COUNT");
    source = "the SLURM_ARRAY_TASK variables";
  } else {
    return std::nullopt;
  }
  if (!number || !count || *count == 0 || *count > kMostShards || *number > *count)
    throw UsageError(source + ": a shard must be I/N, with I from 1 to N");
  // Shard 0 is shard N, so a scheduler that counts from 0 covers them all too.
  return Shard{(*number + *count - 1) % *count, *count, option.empty() ? source : ""};
}

std::string implied_shard_notice(const std::optional<Shard>& shard) {
  if (!shard || shard->implied_by.empty() || shard->count == 1) return "";
  return fmt::format("only shard {} of {} was checked, as {} imply; --shard 1/1 checks every trace",
                     shard->index + 1, shard->count, shard->implied_by);
}

std::vector<SelectedTrace> take_shard(std::vector<SelectedTrace> traces, const Shard& shard) {
  std::ranges::stable_sort(traces, std::greater(), &SelectedTrace::size);
  std::vector<uint64_t> loads(shard.count);
  std::vector<SelectedTrace> own;
  for (SelectedTrace& trace : traces) {
    const auto lightest = std::ranges::min_element(loads);
    *lightest += trace.size + 1;
    if (static_cast<uint64_t>(lightest - loads.begin()) == shard.index) own.push_back(std::move(trace));
  }
  std::ranges::sort(own, {}, &SelectedTrace::path);
  return own;
}

}  // namespace glfathom::cli
