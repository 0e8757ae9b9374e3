// The names of the shader stages in commands and reports.
#pragma once

#include <optional>
#include <string_view>

#include "raster/shader/program.h"

namespace glfathom::replay {

constexpr const char* stage_name(raster::Stage stage) {
  constexpr const char* kNames[] = {"vertex", "control", "evaluation", "geometry", "fragment", "compute"};
  return kNames[static_cast<size_t>(stage)];
}

inline constexpr const char* kStageChoices = "vertex, control, evaluation, geometry, fragment or compute";

// "tess_control" and the like serve too.
constexpr std::optional<raster::Stage> parse_stage(std::string_view text) {
  if (text.starts_with("tess") && text.find_first_of("_- ") != std::string_view::npos)
    text.remove_prefix(text.find_first_of("_- ") + 1);
  for (const raster::Stage stage : raster::kStages) {
    if (text.size() >= 4 && std::string_view(stage_name(stage)).starts_with(text)) return stage;
  }
  return std::nullopt;
}

}  // namespace glfathom::replay
