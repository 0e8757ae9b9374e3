// libFuzzer's entry points, compiled once for each GLFATHOM_FUZZ_TARGET.
#include <algorithm>

#include "tests/fuzz/targets.h"

extern "C" {

size_t LLVMFuzzerMutate(uint8_t* data, size_t size, size_t max_size);

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  glfathom::fuzz::GLFATHOM_FUZZ_TARGET.run({reinterpret_cast<const char*>(data), size});
  return 0;
}

size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size, size_t max_size, unsigned seed) {
  const auto mutate_bytes = [](std::string& bytes) {
    const size_t used = bytes.size();
    bytes.resize(used + 64);
    bytes.resize(LLVMFuzzerMutate(reinterpret_cast<uint8_t*>(bytes.data()), used, bytes.size()));
  };
  glfathom::fuzz::Mutator mutator{std::mt19937_64(seed), mutate_bytes};
  std::string input(reinterpret_cast<const char*>(data), size);
  glfathom::fuzz::GLFATHOM_FUZZ_TARGET.mutate(input, mutator);
  return input.copy(reinterpret_cast<char*>(data), max_size);
}
}
