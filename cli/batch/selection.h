// Which traces a batch has, where their baselines are, and which of them belong to this machine.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace glfathom::cli {

struct SelectedTrace {
  std::string path, baseline;
  uint64_t size = 0;
};

// Folders are searched for .glft files at any depth. In order of path, each trace once. `kind` goes
// before ".baseline", so that the baselines of different checks lie side by side.
std::vector<SelectedTrace> select_traces(const std::vector<std::string>& paths,
                                         const std::string& baseline_folder, const std::string& kind);

struct Shard {
  uint64_t index = 0, count = 1;  // the index counts from 0
  std::string implied_by;         // the variables that chose it, when no option did
};

// From "I/N" or, when that is empty, from GitLab's or Slurm's variables.
std::optional<Shard> find_shard(const std::string& option);

// Empty unless the environment chose a part of the traces. A matrix of jobs sets the same variables as
// parallel copies of one job do, and each would otherwise seem to have checked everything.
std::string implied_shard_notice(const std::optional<Shard>& shard);

// Largest first, each to the lightest shard so far.
std::vector<SelectedTrace> take_shard(std::vector<SelectedTrace> traces, const Shard& shard);

}  // namespace glfathom::cli
