#include "replay/driver/child/subroutines.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

namespace glfathom::replay::driver {
namespace {

// In the order of the interfaces' values.
constexpr std::array<uint32_t, 6> kStages{GL_VERTEX_SHADER,          GL_TESS_CONTROL_SHADER,
                                          GL_TESS_EVALUATION_SHADER, GL_GEOMETRY_SHADER,
                                          GL_FRAGMENT_SHADER,        GL_COMPUTE_SHADER};

std::optional<uint32_t> stage_at(uint32_t position) {
  return position < kStages.size() ? std::optional(kStages[position]) : std::nullopt;
}

uint32_t interface_of(uint32_t stage, uint32_t first_interface) {
  const auto* found = std::ranges::find(kStages, stage);
  return found != kStages.end() ? first_interface + (found - kStages.begin()) : 0;
}

// Null for an enum that is no stage.
SubroutineMaps* maps_of(Context& context, uint32_t program, uint32_t stage) {
  return std::ranges::count(kStages, stage) != 0 ? &context.shared->locations[program].subroutines[stage]
                                                 : nullptr;
}

uint32_t program_of_stage(uint32_t stage) {
  int32_t program = get_integer(GL_CURRENT_PROGRAM);
  const int32_t pipeline = program == 0 ? get_integer(GL_PROGRAM_PIPELINE_BINDING) : 0;
  if (pipeline != 0) gl::GetProgramPipelineiv(pipeline, stage, &program);
  return program;
}

// For each of the driver's locations, a subroutine that it accepts there. None where no uniform lies.
std::vector<std::optional<uint32_t>> acceptable_choice(uint32_t program, uint32_t stage) {
  int32_t location_count = 0, uniform_count = 0;
  gl::GetProgramStageiv(program, stage, GL_ACTIVE_SUBROUTINE_UNIFORM_LOCATIONS, &location_count);
  gl::GetProgramStageiv(program, stage, GL_ACTIVE_SUBROUTINE_UNIFORMS, &uniform_count);
  std::vector<std::optional<uint32_t>> choice(location_count);
  for (int32_t uniform = 0; uniform < uniform_count; ++uniform) {
    std::array<char, 1024> name{};
    int32_t size = 0, compatible_count = 0;
    gl::GetActiveSubroutineUniformName(program, stage, uniform, name.size(), nullptr, name.data());
    gl::GetActiveSubroutineUniformiv(program, stage, uniform, GL_UNIFORM_SIZE, &size);
    gl::GetActiveSubroutineUniformiv(program, stage, uniform, GL_NUM_COMPATIBLE_SUBROUTINES,
                                     &compatible_count);
    std::vector<int32_t> compatible(compatible_count + 1);
    gl::GetActiveSubroutineUniformiv(program, stage, uniform, GL_COMPATIBLE_SUBROUTINES, compatible.data());
    const int32_t first = gl::GetSubroutineUniformLocation(program, stage, name.data());
    for (int32_t at = first; first >= 0 && at < std::min(first + size, location_count); ++at)
      choice[at] = compatible[0];
  }
  return choice;
}

// An array's elements have consecutive locations (OpenGL 4.6, section 7.10), so one gives them all.
void map_elements(std::map<int32_t, int32_t>& locations, uint32_t program,
                  const format::Subroutine& recorded) {
  if (recorded.index < 0) return;
  const auto find = [&](const std::string& name) {
    return gl::GetSubroutineUniformLocation(program, recorded.shader_type, name.c_str());
  };
  locations[recorded.index] = find(recorded.name);
  const size_t bracket = recorded.name.ends_with(']') ? recorded.name.rfind('[') : std::string::npos;
  int64_t subscript = 0;
  if (bracket != std::string::npos)
    std::from_chars(&recorded.name[bracket + 1], recorded.name.data() + recorded.name.size(), subscript);
  if (subscript < 0 || subscript > recorded.index) return;
  for (int64_t element = 0;; ++element) {
    const int32_t live = find(fmt::format("{}[{}]", recorded.name.substr(0, bracket), element));
    if (live < 0) return;
    locations[static_cast<int32_t>(recorded.index - subscript + element)] = live;
  }
}

// The driver's location for each recorded one, or -1. Those with no name take what is left, in order.
std::vector<int32_t> place_uniforms(const SubroutineMaps& maps, size_t count, bool& is_guess) {
  const auto& known = maps.locations.empty() ? maps.listed_locations : maps.locations;
  std::vector<int32_t> left;
  for (size_t live = 0; live < maps.acceptable->size(); ++live) {
    const auto leads_here = [&](const auto& entry) { return entry.second == static_cast<int32_t>(live); };
    if ((*maps.acceptable)[live] && std::ranges::none_of(known, leads_here)) left.push_back(live);
  }
  std::vector<int32_t> places(count, -1);
  size_t unnamed = 0;
  for (size_t recorded = 0; recorded < count; ++recorded) {
    if (const auto found = known.find(recorded); found != known.end()) {
      places[recorded] = found->second;
    } else if (known.empty() && count == maps.acceptable->size()) {
      places[recorded] = recorded;  // which keeps the gaps between explicit locations
      ++unnamed;
    } else if (unnamed++ < left.size()) {
      places[recorded] = left[unnamed - 1];
    }
  }
  is_guess = !left.empty() && std::max(unnamed, left.size()) > 1;
  return places;
}

}  // namespace

std::optional<uint32_t> stage_of_subroutines(uint32_t interface) {
  return stage_at(interface - GL_VERTEX_SUBROUTINE);
}

std::optional<uint32_t> stage_of_subroutine_uniforms(uint32_t interface) {
  return stage_at(interface - GL_VERTEX_SUBROUTINE_UNIFORM);
}

uint32_t subroutine_interface(uint32_t stage) { return interface_of(stage, GL_VERTEX_SUBROUTINE); }

uint32_t subroutine_uniform_interface(uint32_t stage) {
  return interface_of(stage, GL_VERTEX_SUBROUTINE_UNIFORM);
}

void learn_subroutine(Context& context, uint32_t program, const format::Subroutine& recorded) {
  SubroutineMaps* maps = maps_of(context, program, recorded.shader_type);
  if (maps != nullptr && recorded.index >= 0)
    maps->indices[recorded.index] =
        gl::GetSubroutineIndex(program, recorded.shader_type, recorded.name.c_str());
}

void learn_subroutine_uniform(Context& context, uint32_t program, const format::Subroutine& recorded) {
  if (SubroutineMaps* maps = maps_of(context, program, recorded.shader_type))
    map_elements(maps->locations, program, recorded);
}

void learn_listed_subroutine_uniform(Context& context, uint32_t program, const format::Subroutine& recorded) {
  if (SubroutineMaps* maps = maps_of(context, program, recorded.shader_type))
    map_elements(maps->listed_locations, program, recorded);
}

void convert_subroutine_choice(const format::Call& call, Arguments& arguments, std::vector<uint32_t>& indices,
                               Context& context, Notices& notices) {
  constexpr int32_t kMostLocations = 1 << 16;
  const uint32_t stage = call.as_uint(0);
  const int32_t count = call.as_int(1);
  if (context.is_recorded_driver() || !arguments.has_memory(2) || count <= 0 || count > kMostLocations)
    return;
  const OwnCalls own(context);
  const uint32_t program = program_of_stage(stage);
  SubroutineMaps* maps = program != 0 ? maps_of(context, program, stage) : nullptr;
  if (maps == nullptr) return;
  if (!maps->acceptable) maps->acceptable = acceptable_choice(program, stage);
  const auto warn = [&](const std::string& what) {
    notices.add_once(
        fmt::format("subroutines {} {}", context.shared->id, program),
        fmt::format("the trace has no name for {} at call {}, so on this driver the call may select the "
                    "wrong subroutine",
                    what, call.number.value));
  };

  bool is_guess = false;
  const std::vector<int32_t> places = place_uniforms(*maps, count, is_guess);
  if (is_guess) warn("some subroutine uniforms");
  indices.clear();
  for (const std::optional<uint32_t>& index : *maps->acceptable) indices.push_back(index.value_or(0));
  for (int32_t recorded = 0; recorded < count; ++recorded) {
    const int32_t place = places[recorded];
    if (place < 0 || static_cast<size_t>(place) >= indices.size() || !(*maps->acceptable)[place]) continue;
    const uint32_t index = arguments.memory<uint32_t>(2)[recorded];
    const auto found = maps->indices.find(index);
    if (found == maps->indices.end()) warn(fmt::format("subroutine index {}", index));
    indices[place] = found != maps->indices.end() ? found->second : index;
  }
  arguments.words[1] = indices.size();
  arguments.words[2] = reinterpret_cast<uint64_t>(indices.data());
}

}  // namespace glfathom::replay::driver
