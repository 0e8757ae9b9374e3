// make_seeds TARGET FOLDER FILE... turns real files into inputs for a fuzzer.
#include <cstdio>
#include <filesystem>
#include <map>

#include "tests/fuzz/targets.h"
#include "tests/support/process.h"

int main(int argc, char** argv) try {
  using namespace glfathom::fuzz;
  const std::map<std::string, const Target*> targets{{"baseline", &baseline_target},
                                                     {"import", &import_target},
                                                     {"replay", &replay_target},
                                                     {"trace", &trace_target}};
  if (argc < 3 || !targets.contains(argv[1]))
    throw std::invalid_argument("usage: make_seeds baseline|import|replay|trace FOLDER FILE...");
  for (int i = 3; i < argc; ++i) {
    glfathom::testing::save_file(argv[2] / std::filesystem::path(argv[i]).filename(),
                                 targets.at(argv[1])->seed_from(argv[i]));
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
