// The sections of one of piglit's .shader_test files.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "raster/shader/program.h"
#include "raster/shader_inputs.h"

namespace glfathom::raster::piglit {

// By name and by matrix column or array element.
using VertexArrays = std::map<std::pair<std::string, int>, VertexAttribute>;

struct Script {
  LinkOptions options;
  int width = 250, height = 250;
  std::vector<ShaderSource> sources;
  VertexArrays arrays;
  std::vector<std::string> commands;
};

// Throws for what the runner does not understand.
Script parse_script(std::string_view text);

// Empty when the script passes, and otherwise the first thing that went wrong.
std::string run_script(std::string_view text);

SharedBytes share(std::vector<uint32_t> words);

}  // namespace glfathom::raster::piglit
