// The outputs of one stage that later ones read, each of which gets a row.
#pragma once

#include "raster/shader/ir/schedule.h"

namespace glfathom::raster::shader {

class RowTable {
 public:
  explicit RowTable(StageCode stage) : code(std::move(stage)) {}

  const std::vector<uint32_t>& outputs() const { return outputs_; }

  int find(const Port& port) {
    const auto output = code.find_output(port);
    return output ? row_of(*output) : kNoRow;
  }

  int row_of(uint32_t output) { return static_cast<int>(index_in(outputs_, output)); }

  // What the stage does not write is zero, except a built-in vector's last component.
  int require(const Port& port) {
    if (!code.find_output(port)) {
      const bool is_one =
          (port.name.starts_with("gl_") || port.name.starts_with(kClampedPrefix)) && port.word % 4 == 3;
      code.outputs.push_back({port, literal(code.graph, is_one ? 1 : 0).value});
    }
    return find(port);
  }

  StageCode code;

 private:
  std::vector<uint32_t> outputs_;
};

}  // namespace glfathom::raster::shader
