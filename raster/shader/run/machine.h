// The interpreter: runs an executable over a batch, a chunk of lanes at a time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "raster/shader/run/executable.h"
#include "raster/shader_inputs.h"

namespace glfathom::raster::shader {

// Instructions that loops may repeat for one chunk before the shader is stopped.
inline constexpr size_t kStepBudget = size_t{1} << 22;

// Where a geometry stage's stores go: word `rows[output]` of vertex `lane * max_vertices + index`.
struct EmitTarget {
  uint32_t* words = nullptr;
  size_t vertex_words = 0, max_vertices = 0;
  std::span<const int> rows;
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
  // Runs the part that is the same for all `total` lanes.
  Machine(const Executable& executable, const ShaderInputs& inputs, size_t total);

  size_t width() const { return frame_.stride; }  // the most lanes in a chunk
  uint32_t* operator[](Register index) const { return frame_[index]; }
  void fill(Register index, uint32_t bits) const;
  void emit_to(const EmitTarget& target) { emit_ = target; }
  void lead_with_upper_rows(bool leads) { upper_rows_lead_ = leads; }

  // Runs a chunk whose inputs are in their registers. False when the budget ran out.
  bool run(size_t count);

 private:
  bool execute(size_t first, size_t last);
  size_t execute_by_lane(const Instruction& instruction);
  void load_from_block(const Instruction& instruction);
  void differentiate(const Instruction& instruction);
  void look_up_texture(const Instruction& instruction);
  void store(const Instruction& instruction);

  FlushSubnormals flush_;
  const Executable& executable_;
  const ShaderInputs& inputs_;
  Frame frame_;
  EmitTarget emit_;
  bool upper_rows_lead_ = false;
};

}  // namespace glfathom::raster::shader
