// One shader object, parsed by glslang. The objects of a stage are joined by name as they are
// lowered, because glslang's linker refuses some programs that drivers link.
#pragma once

#include <glslang/Include/intermediate.h>
#include <glslang/Public/ShaderLang.h>

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "raster/shader/glsl/ports.h"
#include "raster/shader/program.h"

namespace glfathom::raster::shader {

// What a stage's layout declarations say. Zero where they say nothing.
struct StageModes {
  uint32_t input_vertices = 0, max_vertices = 0, invocations = 0;
  GeometryOutput output = GeometryOutput::Points;
  InputConventions convention;
  bool early_fragment_tests = false;
};

struct Unit {
  Stage stage = Stage::Vertex;
  std::unique_ptr<glslang::TShader> shader;  // owns the tree
  std::vector<const glslang::TIntermAggregate*> functions;
  std::vector<const TIntermNode*> initializers;
  std::vector<const glslang::TIntermSymbol*> globals;
  std::string text;             // as glslang was given it
  bool lost_precision = false;  // it is an ES shader with `mediump` or `lowp`, parsed as a desktop one
  // From the preprocessor's tokens. The tree does not say whether `smooth` was written or only implied.
  bool smooth_color = false, smooth_secondary_color = false;
};

// Throws CompileError with glslang's message.
Unit parse_unit(const ShaderSource& source, const LinkOptions& options);

// For code that cannot be lowered: whether it mentions a discard, or an output that bears on depth.
bool may_affect_depth(const Unit& unit);

// Gives each unsized array in a block the greatest size that any object of the program needs.
void join_member_sizes(std::span<const Unit> units);

StageModes stage_modes(std::span<const Unit> units, Stage stage);

std::string name_of(const glslang::TIntermSymbol& symbol);  // for a block, the block's own name

// Of the declarations of a global in these units, the one with the longest array.
const glslang::TIntermSymbol& fullest_declaration(const glslang::TIntermSymbol& symbol,
                                                  std::span<const Unit> units);

Numbers constant_values(Graph& graph, const glslang::TConstUnionArray& values, const Type& type);

}  // namespace glfathom::raster::shader
