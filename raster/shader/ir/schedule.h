// Slices a stage down to the values that are wanted, and lays the rest out as register code.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "raster/shader/ir/constants.h"
#include "raster/shader/ir/stage_code.h"
#include "raster/shader/run/executable.h"

namespace glfathom::raster::shader {

// What the stages of one pipeline read, collected as they are scheduled.
struct Resources {
  PipelineNeeds needs;
  ConstantLayout constants;
  std::string unsupported;
  bool has_stores = false;

  void report(const std::string& reason) {
    if (unsupported.empty()) unsupported = reason;
  }
};

template <typename T>
uint32_t index_in(std::vector<T>& list, const T& item) {
  for (size_t i = 0; i < list.size(); ++i) {
    if (list[i] == item) return i;
  }
  list.push_back(item);
  return list.size() - 1;
}

struct Slice {
  Stage stage = Stage::Vertex;
  const Program* program = nullptr;   // null for fixed function
  std::vector<Value> outputs;         // these become Executable::outputs
  std::vector<Value> effects;         // these only have to run
  std::span<const Value> writes;      // and these too, if any of the above reads memory that may change
  bool allows_low_precision = false;  // as colour does, whose tolerance is far wider than that rounding
};

Executable schedule(const Graph& graph, const Slice& slice, Resources& resources);

}  // namespace glfathom::raster::shader
