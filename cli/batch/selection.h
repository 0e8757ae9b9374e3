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

// Folders are searched for .glft files at any depth. In order of path, each trace once.
std::vector<SelectedTrace> select_traces(const std::vector<std::string>& paths,
                                         const std::string& baseline_folder, bool on_driver);

struct Shard {
  uint64_t index = 0, count = 1;  // the index counts from 0
};

// From "I/N" or, when that is empty, from GitLab's or Slurm's variables.
std::optional<Shard> find_shard(const std::string& option);

// Largest first, each to the lightest shard so far.
std::vector<SelectedTrace> take_shard(std::vector<SelectedTrace> traces, Shard shard);

}  // namespace glfathom::cli
