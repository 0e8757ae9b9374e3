// What the fuzzers run. A target takes any bytes, and lets out no exception that the product promises for
// bad input, so one that escapes is a finding.
#pragma once

#include <cstdint>
#include <functional>
#include <random>
#include <string>
#include <string_view>

namespace glfathom::fuzz {

struct Mutator {
  std::mt19937_64 random;
  std::function<void(std::string&)> mutate_bytes;  // libFuzzer's own, which knows no structure

  uint64_t below(uint64_t bound) { return bound == 0 ? 0 : random() % bound; }
  bool one_in(uint64_t chances) { return below(chances) == 0; }
  template <typename List>
  auto& any_of(List& list) {
    return list[below(std::size(list))];
  }
};

struct Target {
  std::string (*seed_from)(const std::string& path);  // an input, from a real file
  void (*mutate)(std::string& input, Mutator& mutator);
  void (*run)(std::string_view input);
};

extern const Target baseline_target, import_target, replay_target, trace_target;

}  // namespace glfathom::fuzz
