// One intercepted call, from the moment it is recorded until the driver returns.
#pragma once

#include <bit>
#include <cstdint>
#include <string>
#include <type_traits>
#include <utility>

#include "capture/library/choices/call_errors.h"
#include "capture/library/core/entry_points.h"
#include "capture/library/core/ring_writer.h"

namespace glfathom::capture {

// As format::Call keeps its values.
template <typename T>
uint64_t to_word(T value) {
  if constexpr (std::is_same_v<T, float>) {
    return std::bit_cast<uint32_t>(value);
  } else if constexpr (std::is_same_v<T, double>) {
    return std::bit_cast<uint64_t>(value);
  } else {
    return static_cast<uint64_t>(value);
  }
}

template <typename T>
T from_word(uint64_t word) {
  if constexpr (std::is_same_v<T, float>) {
    return std::bit_cast<float>(static_cast<uint32_t>(word));
  } else if constexpr (std::is_same_v<T, double>) {
    return std::bit_cast<double>(word);
  } else {
    return static_cast<T>(word);
  }
}

class Call {
 public:
  Call(Function id, uint64_t* words) : id_(id), words_(words) {}

  void* enter();  // returns the driver's function
  void leave();

  Function id() const { return id_; }
  uint64_t word(size_t index) const { return words_[index]; }
  const void* pointer(size_t index) const { return reinterpret_cast<const void*>(words_[index]); }
  uint64_t result() const { return words_[result_index()]; }
  // For an after hook: the call was watched, and raised no error.
  bool was_accepted() const { return accepted_; }

  // These change what the driver and the program get.
  void set_argument(size_t index, uint64_t word) { words_[index] = word; }
  void set_result(uint64_t word) { words_[result_index()] = word; }

 private:
  size_t result_index() const { return kEntryPoints[static_cast<size_t>(id_)].parameter_count; }
  void start_watching(const EntryPoint& entry);
  void stop_watching(const EntryPoint& entry);

  Function id_;
  bool outermost_ = false, recorded_ = false, watched_ = false, accepted_ = false;
  uint64_t* words_;
};

// An address, and not a depth, so that a call left by longjmp or an exception does not hide later ones.
inline constinit thread_local uintptr_t outermost_call = 0;

// Whether the thread is inside an intercepted call, where any further GL call is the driver's own.
bool inside_call();

// Says in the trace, and once for each function on standard error, what the trace lacks.
void record_omission(Call& call, const std::string& text);
void warn_once(Function id, const std::string& text);

void write_return(Function id, uint64_t result);

inline void note_return_without_result(Function id) {
  // A callback may have forked, and the child has no record of this call.
  if (thread_number == kUnnumbered) [[unlikely]]
    return;
  if (ring_writer.shared.load(std::memory_order_relaxed)) [[unlikely]]
    return write_return(id, 0);
  Ring& ring = *ring_writer.ring;
  ring.returned.store(ring.written.load(std::memory_order_relaxed), std::memory_order_release);
}

// Every wrapper jumps to the instance for its signature. Pointers travel as integers.
template <typename Result, typename... Arguments>
struct Signature {
  [[gnu::noinline]] static Result intercept(Arguments... arguments, Function id) {
    uint64_t words[] = {to_word(arguments)..., 0};
    Call call(id, words);
    const auto function = reinterpret_cast<Result (*)(Arguments...)>(call.enter());
    if constexpr (std::is_void_v<Result>) {
      forward(function, words, std::index_sequence_for<Arguments...>());
      call.leave();
    } else {
      words[sizeof...(Arguments)] =
          to_word(forward(function, words, std::index_sequence_for<Arguments...>()));
      call.leave();
      return from_word<Result>(words[sizeof...(Arguments)]);
    }
  }

  // For a function with no hooks and no result. While one thread alone calls GL, it calls only the driver.
  [[gnu::noinline]] static void intercept_plain(Arguments... arguments, Function id) {
    constexpr size_t kSize = 1 + sizeof...(Arguments);
    void* function = driver_functions[static_cast<size_t>(id)].load(std::memory_order_relaxed);
    uint64_t* words = function != nullptr && outermost_call == 0 ? begin_sole_record(kSize) : nullptr;
    if (words == nullptr) [[unlikely]]
      return intercept(arguments..., id);
    *words = header_word(RecordKind::Call, sizeof...(Arguments), static_cast<uint16_t>(id), 0);
    ((*++words = to_word(arguments)), ...);
    end_sole_record(kSize);
    const char marker = 0;
    outermost_call = reinterpret_cast<uintptr_t>(&marker);
    reinterpret_cast<void (*)(Arguments...)>(function)(arguments...);
    outermost_call = 0;
    note_return_without_result(id);
  }

  // As intercept_plain, for a function that takes enums.
  [[gnu::noinline]] static void intercept_with_enums(Arguments... arguments, Function id) {
    const uint64_t words[] = {to_word(arguments)...};
    if (accepted_uses != nullptr &&
        accepted_uses->has_in_first_place(enum_use(id, words, sizeof...(Arguments))))
      return intercept_plain(arguments..., id);
    intercept(arguments..., id);
  }

  template <size_t... Index>
  [[gnu::always_inline]] static Result forward(Result (*function)(Arguments...),
                                               [[maybe_unused]] const uint64_t* words,
                                               std::index_sequence<Index...>) {
    return function(from_word<Arguments>(words[Index])...);
  }
};

}  // namespace glfathom::capture
