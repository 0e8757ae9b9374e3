// Setting and reading the uniforms of the default block.
#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "replay/calls/answers.h"
#include "replay/calls/programs.h"
#include "replay/calls/sampler_conflicts.h"

namespace glfathom::replay {
namespace {

using format::ValueType;
using raster::ScalarType;

// The variant is the shape that the function sets.
constexpr int shape(int rows, int columns) { return rows | columns << 4; }

Ref<Program> program_of(const Gl& gl, const Request& request) {
  if (request.has("program")) return gl.find<Program>(request.get("program"));
  const Context& context = gl.context();
  return context.program.ref || !context.program_pipeline.ref ? context.program.ref
                                                              : gl[context.program_pipeline.ref].active;
}

// An import knows only the locations that the program asked for. Programs reach the elements of an
// array by counting on from its first.
std::optional<UniformSlot> find_slot(const Executable& executable, int32_t location) {
  const int farthest = executable.locations_complete || !executable.code ? 0 : std::min(location, 4096);
  for (int back = 0; back <= farthest; ++back) {
    const auto found = executable.uniform_locations.find(location - back);
    if (found == executable.uniform_locations.end()) continue;
    const UniformSlot slot{found->second.uniform, found->second.element + back};
    const bool fits = back == 0 || (slot.uniform != UniformSlot::kUnknown &&
                                    slot.element < executable.code->uniforms[slot.uniform].array_size);
    return fits ? std::optional(slot) : std::nullopt;
  }
  return std::nullopt;
}

bool accepts(ScalarType uniform, ValueType given) {
  switch (uniform) {
    case ScalarType::Bool: return given != ValueType::Double;
    case ScalarType::Float: return given == ValueType::Float;
    case ScalarType::Double: return given == ValueType::Double;
    case ScalarType::Uint: return given == ValueType::Uint32;
    case ScalarType::Int64: return given == ValueType::Int64;
    case ScalarType::Uint64: return given == ValueType::Uint64;
    default: return given == ValueType::Int32;
  }
}

Refusal validate_location(const Gl& gl, const Request& request) {
  if (request.has("program")) GLFATHOM_CHECK(require_linked_program(gl, request.get("program")));
  const Ref<Program> program = program_of(gl, request);
  if (!program) return invalid_operation("no program is in use; call glUseProgram first");
  GLFATHOM_CHECK(require_not_negative(request.get_int("count"), "the count"));
  const int32_t location = request.get_int("location");
  if (location == -1) return {};
  const Executable& executable = *gl[program].executable;
  const std::optional<UniformSlot> slot = find_slot(executable, location);
  if (!slot && executable.locations_complete)
    return invalid_operation(
        fmt::format("program {} has no uniform at location {}", program.name.value, location));
  return !slot || slot->uniform == UniformSlot::kUnknown ? unsure() : Refusal{};
}

// No element is set unless every one names a unit.
Refusal validate_units(const Gl& gl, const Request& request, const raster::Uniform& uniform) {
  const bool is_image = uniform.type.scalar == ScalarType::Image;
  if (is_image && gl.features().is_es())
    return invalid_operation("in OpenGL ES only the shader can give an image its unit");
  const int64_t units = gl.features().limit(
      is_image ? GL_MAX_IMAGE_UNITS : GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS, kMaxTextureUnits);
  const char* what = is_image ? "the image unit" : "the texture unit";
  if (!request.has("count")) return require_below(request.as_int(request.last()), units, what);
  const format::Bytes values = request.data(request.last());
  for (size_t i = 0; i < values.count<int32_t>(); ++i)
    GLFATHOM_CHECK(require_below(values.element<int32_t>(i), units, what));
  return {};
}

Refusal validate_set_uniform(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_location(gl, request));
  const Executable& executable = *gl[program_of(gl, request)].executable;
  const std::optional<UniformSlot> slot = find_slot(executable, request.get_int("location"));
  if (!slot) return {};
  const raster::Uniform& uniform = executable.code->uniforms[slot->uniform];
  if (request.variant != shape(uniform.type.rows, uniform.type.columns) ||
      !accepts(uniform.type.scalar, request.function->values.back().type)) {
    return invalid_operation("uniform " + uniform.name + " has another type, and keeps its value");
  }
  if (request.get_int("count") > 1 && uniform.array_size == 0)
    return invalid_operation("uniform " + uniform.name + " is not an array");
  if (request.get("transpose") != 0 && !gl.features().at_least(0, 30))
    return invalid_value("OpenGL ES 2 cannot transpose");
  const bool holds_unit =
      uniform.type.scalar == ScalarType::Sampler || uniform.type.scalar == ScalarType::Image;
  return holds_unit ? validate_units(gl, request, uniform) : Refusal{};
}

void set_uniform(Gl& gl, const Request& request) {
  if (request.get_int("location") == -1) return;
  const Ref<Program> ref = program_of(gl, request);
  Program& program = gl.edit(ref);
  const std::optional<UniformSlot> slot = find_slot(*program.executable, request.get_int("location"));
  if (!slot)
    add_doubt(program.uniform_doubt,
              gl.doubt("the trace does not say which uniform is at a location that the program set"));
  if (!slot || slot->uniform == UniformSlot::kUnknown) return;

  const raster::Uniform& uniform = program.executable->code->uniforms[slot->uniform];
  const format::ParameterInfo& given = request.function->values.back();
  const format::Bytes bytes = given.is_pointer ? request.data(request.last()) : format::Bytes();
  const uint32_t rows = uniform.type.rows, columns = uniform.type.columns, scalars = rows * columns;
  const uint32_t count = std::min(request.get("count", 1), std::max(uniform.array_size, 1U) - slot->element);
  const bool transposed = request.get("transpose") != 0;
  uint32_t* out = program.uniform_storage.data() + uniform.offset + slot->element * uniform.type.words();
  program.uniform_set_by[slot->uniform] = gl.call();
  if (given.is_pointer && !transposed && uniform.type.scalar != ScalarType::Bool) {
    const size_t size = std::min(bytes.size(), count * uniform.type.words() * sizeof(uint32_t));
    if (size > 0) std::memcpy(out, bytes.span.data(), size);
    if (uniform.type.scalar == ScalarType::Sampler) find_sampler_conflict(program);
    return;
  }
  for (uint32_t i = 0; i < count * scalars; ++i) {
    const uint32_t within = i % scalars;
    const uint32_t from = transposed ? i - within + within % rows * columns + within / rows : i;
    const uint64_t word = given.is_pointer ? format::element_word(bytes, given.type, from)
                                           : request.words[request.at("location") + 1 + i];
    *out++ = uniform.type.scalar == ScalarType::Bool ? (format::word_to_number(word, given.type) != 0 ? 1 : 0)
                                                     : word;
    if (uniform.type.is_64_bit()) *out++ = word >> 32;
  }
  if (uniform.type.scalar == ScalarType::Sampler) find_sampler_conflict(program);
}

void answer_uniform(Gl& gl, const Request& request) {
  const Program& program = gl[program_of(gl, request)];
  const std::optional<UniformSlot> slot = find_slot(*program.executable, request.get_int("location"));
  if (!slot || slot->uniform == UniformSlot::kUnknown) return answer_if_known(gl, request, std::nullopt);
  answer_with(gl, request, uniform_reading(program, slot->uniform, slot->element));
}

}  // namespace

Reading uniform_reading(const Program& program, uint32_t index, uint32_t element) {
  const raster::Uniform& uniform = program.executable->code->uniforms[index];
  const ScalarType scalar = uniform.type.scalar;
  const ValueType type = scalar == ScalarType::Float    ? ValueType::Float
                         : scalar == ScalarType::Double ? ValueType::Double
                         : uniform.type.is_64_bit()     ? ValueType::Int64
                         : scalar == ScalarType::Uint   ? ValueType::Uint32
                                                        : ValueType::Int32;
  const format::Bytes bytes{
      std::as_bytes(std::span(program.uniform_storage)
                        .subspan(uniform.offset + element * uniform.type.words(), uniform.type.words()))};
  Reading reading{type == ValueType::Float || type == ValueType::Double ? Kind::Real : Kind::Integer,
                  {},
                  program.uniform_set_by[index]};
  for (int i = 0; i < uniform.type.rows * uniform.type.columns; ++i)
    reading.numbers.push_back(format::word_to_number(format::element_word(bytes, type, i), type));
  return reading;
}

void add_uniform_handlers(HandlerTable& table) {
  for (int rows = 1; rows <= 4; ++rows) {
    table.add(fmt::format("gl{{,Program}}Uniform{}{{f,i,ui,d,i64,ui64}}{{,v}}{{,EXT,ARB,NV}}", rows),
              {validate_set_uniform, set_uniform, nullptr, shape(rows, 1)});
    for (int columns = 2; rows > 1 && columns <= 4; ++columns) {
      const std::string size = rows == columns ? std::to_string(rows) : fmt::format("{}x{}", columns, rows);
      table.add("gl{,Program}UniformMatrix" + size + "{f,d}v{,EXT}",
                {validate_set_uniform, set_uniform, nullptr, shape(rows, columns)});
    }
  }
  table.add("glGet{,n}Uniform{f,i,ui,d,i64}v{,ARB}", {validate_location, nullptr, answer_uniform});
}

}  // namespace glfathom::replay
