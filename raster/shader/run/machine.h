// The interpreter: runs an executable over a batch, a chunk of lanes at a time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "raster/shader/notebook.h"
#include "raster/shader/run/executable.h"
#include "raster/shader_inputs.h"

namespace glfathom::raster::shader {

// Instructions that loops may repeat for one chunk before the shader is stopped.
inline constexpr size_t kStepBudget = size_t{1} << 22;

// Vertices that a stage reads or writes by number. Whatever lies outside reads as zero.
template <typename Word>
struct VertexTable {
  Word* words = nullptr;
  size_t row_stride = 1, column_stride = 1;
  size_t count = 0;
  const uint32_t* columns = nullptr;  // of each number; null when it is the number itself

  Word* find(size_t row, size_t number) const {
    if (number >= count) return nullptr;
    return words + row * row_stride + (columns != nullptr ? columns[number] : number) * column_stride;
  }
};

// What a stage's operations reach, beside its registers and its ShaderInputs.
struct Surroundings {
  VertexTable<const uint32_t> corners;
  VertexTable<uint32_t> outputs;
  std::span<std::byte> shared_memory;
  size_t group_size = 1;
  uint8_t* undefined = nullptr;  // as a LookupBatch has it
  bool is_in_quads = false, upper_rows_lead = false;
};

// While one exists, the thread treats subnormal numbers as zero, as drivers do. That also keeps the
// leftovers in unused lanes from slowing arithmetic down.
class FlushSubnormals {
 public:
  FlushSubnormals();
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;
  ~FlushSubnormals();

 private:
  [[maybe_unused]] unsigned saved_ = 0;
};

// Its registers belong to the thread, so a thread has one machine at a time.
class Machine {
 public:
  // Runs the part that is the same for all `total` lanes. A chunk can hold at least `least_width`.
  // That part is kept from the thread's last machine, if it ran this executable and `has_same_inputs`.
  Machine(const Executable& executable, const ShaderInputs& inputs, size_t total, size_t least_width = 1,
          bool has_same_inputs = false);

  size_t width() const { return frame_.stride; }  // the most lanes in a chunk
  uint32_t* operator[](Register index) const { return frame_[index]; }
  void fill(Register index, uint32_t bits) const;
  Surroundings& surroundings() { return surroundings_; }
  bool has_diverged() const { return has_diverged_; }  // only part of some group reached a barrier

  // Before a chunk is run: the first of its lanes that `is_wanted` reports to the notebook, if there is one.
  template <typename Test>
  void watch(Stage stage, size_t count, const Test& is_wanted) {
    Notebook* notebook = inputs_.notebook;
    watched_ = nullptr;
    if (notebook == nullptr || notebook->stage != stage) return;
    for (watched_lane_ = 0; watched_lane_ < count && !is_wanted(watched_lane_, *notebook);) ++watched_lane_;
    if (watched_lane_ < count) watched_ = &notebook->invocations.emplace_back();
  }

  // Runs a chunk whose inputs are in their registers. False when the budget ran out.
  bool run(size_t count);

 private:
  bool execute(size_t first, size_t last);
  size_t execute_by_lane(const Instruction& instruction);

  void differentiate(const Instruction& instruction);
  void look_up_texture(const Instruction& instruction);
  void move_vertex_words(const Instruction& instruction);
  void check_barrier(const Instruction& instruction);
  void take_note(const Instruction& instruction);

  FlushSubnormals flush_;
  const Executable& executable_;
  const ShaderInputs& inputs_;
  Frame frame_;
  Surroundings surroundings_;
  bool has_diverged_ = false;
  Notebook::Invocation* watched_ = nullptr;
  size_t watched_lane_ = 0;
  bool is_keeping_note_ = false;
};

}  // namespace glfathom::raster::shader
