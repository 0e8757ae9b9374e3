#include "replay/driver/child/gl.h"

#include <bit>
#include <type_traits>
#include <utility>

namespace glfathom::replay::driver {
namespace {

// On 64-bit Linux every integer and pointer argument fills a register or a stack slot of its own. So a
// signature need only tell those from floats and doubles, and a hundred invokers serve all of GL.
static_assert(sizeof(void*) == sizeof(uint64_t));

template <typename Parameter>
Parameter from_word(uint64_t word) {
  if constexpr (std::is_same_v<Parameter, float>) {
    return std::bit_cast<float>(static_cast<uint32_t>(word));
  } else {
    return std::bit_cast<Parameter>(word);
  }
}

template <typename... Parameters>
uint64_t invoke(EntryPoint entry, [[maybe_unused]] const uint64_t* words) {
  return [&]<size_t... kIndex>(std::index_sequence<kIndex...>) {
    return reinterpret_cast<uint64_t (*)(Parameters...)>(entry)(from_word<Parameters>(words[kIndex])...);
  }
  (std::index_sequence_for<Parameters...>());
}

struct Dispatch {
  Invoker invoker;
  const char* providers;
  const char* lengths;  // with a space after each
};

#include "replay/driver/dispatch_table.inc"

}  // namespace

Invoker invoker_of(Function function) { return kDispatch[static_cast<size_t>(function)].invoker; }

std::string_view providers_of(Function function) {
  return kDispatch[static_cast<size_t>(function)].providers;
}

std::string_view length_of(Function function, size_t parameter) {
  std::string_view rest = kDispatch[static_cast<size_t>(function)].lengths;
  for (; parameter > 0; --parameter) rest.remove_prefix(rest.find(' ') + 1);
  return rest.substr(0, rest.find(' '));
}

}  // namespace glfathom::replay::driver
