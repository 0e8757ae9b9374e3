#include "raster/shader/glsl/unit.h"

#include <glslang/MachineIndependent/localintermediate.h>
#include <glslang/Public/ResourceLimits.h>

#include <algorithm>
#include <map>

#include "raster/shader/glsl/source.h"
#include "raster/shader/glsl/tokens.h"

namespace glfathom::raster::shader {
namespace {

constexpr size_t kMaxSourceBytes = size_t{4} << 20;
constexpr auto kMessages = static_cast<EShMessages>(EShMsgRelaxedErrors | EShMsgSuppressWarnings);

// Shaders see these as gl_Max... constants. They are llvmpipe's.
TBuiltInResource make_driver_limits() {
  TBuiltInResource limits = *GetDefaultResources();
  limits.maxLights = kLightCount;
  limits.maxClipPlanes = limits.maxClipDistances = kClipPlaneCount;
  limits.maxTextureUnits = limits.maxTextureCoords = kFixedTextureUnits;
  limits.maxVertexAttribs = limits.maxViewports = 16;
  limits.maxDrawBuffers = 8;
  limits.maxVaryingFloats = limits.maxVaryingComponents = limits.maxVertexOutputComponents = 128;
  limits.maxGeometryInputComponents = limits.maxGeometryOutputComponents = 128;
  limits.maxVaryingVectors = limits.maxVertexOutputVectors = limits.maxFragmentInputVectors = 32;
  limits.maxVertexUniformComponents = limits.maxFragmentUniformComponents = 16384;
  limits.maxVertexUniformVectors = limits.maxFragmentUniformVectors = 4096;
  limits.maxGeometryOutputVertices = 1024;
  limits.maxCombinedTextureImageUnits = 192;
  limits.maxAtomicCounterBindings = 96;
  limits.minProgramTexelOffset = -32;
  limits.maxProgramTexelOffset = 31;
  return limits;
}

const TBuiltInResource& driver_limits() {
  static const TBuiltInResource limits = make_driver_limits();
  return limits;
}

EShLanguage language_of(Stage stage) {
  constexpr EShLanguage kLanguages[] = {EShLangVertex,   EShLangTessControl, EShLangTessEvaluation,
                                        EShLangGeometry, EShLangFragment,    EShLangCompute};
  return kLanguages[static_cast<size_t>(stage)];
}

// Null on failure, with the first error in `message`.
std::unique_ptr<glslang::TShader> try_parse(Stage stage, const std::string& text, std::string& message) {
  static const bool initialized = glslang::InitializeProcess();
  auto shader = std::make_unique<glslang::TShader>(language_of(stage));
  const char* characters = text.c_str();
  shader->setStrings(&characters, 1);
  if (initialized && shader->parse(&driver_limits(), 110, false, kMessages)) return shader;
  std::string_view log = shader->getInfoLog();
  log.remove_prefix(std::min(log.find("ERROR: "), log.size()));
  message = log.substr(0, log.find('\n'));
  return nullptr;
}

void sort_top_level(const TIntermNode* node, Unit& unit) {
  const glslang::TIntermAggregate* aggregate = node->getAsAggregate();
  if (aggregate != nullptr && aggregate->getOp() == glslang::EOpFunction) {
    unit.functions.push_back(aggregate);
  } else if (aggregate != nullptr && aggregate->getOp() == glslang::EOpLinkerObjects) {
    for (const TIntermNode* object : aggregate->getSequence()) {
      if (const auto* symbol = object->getAsSymbolNode()) unit.globals.push_back(symbol);
    }
  } else {
    unit.initializers.push_back(node);
  }
}

bool has_word(const Tokens& tokens, std::initializer_list<std::string_view> words) {
  return std::ranges::find_first_of(tokens, words) != tokens.end();
}

// What the compiler sees, once macros are expanded and conditions decided.
std::string preprocessed(const Unit& unit) {
  const char* characters = unit.text.c_str();
  glslang::TShader shader(language_of(unit.stage));
  shader.setStrings(&characters, 1);
  glslang::TShader::ForbidIncluder includer;
  std::string text;
  const bool is_done =
      shader.preprocess(&driver_limits(), 110, ENoProfile, false, false, kMessages, &text, includer);
  return is_done ? text : unit.text;
}

void find_smooth_colors(Unit& unit) {
  if (unit.stage != Stage::Fragment || !has_word(split_tokens(unit.text), {"smooth"})) return;
  const std::string text = preprocessed(unit);
  bool is_smooth = false;
  for (const std::string_view token : split_tokens(text)) {
    if (token == "smooth" || token == ";") is_smooth = token == "smooth";
    unit.smooth_color |= is_smooth && token == "gl_Color";
    unit.smooth_secondary_color |= is_smooth && token == "gl_SecondaryColor";
  }
}

int outer_size(const glslang::TType& type) {
  if (!type.isArray()) return 0;
  return type.isSizedArray() ? type.getOuterArraySize() : type.getImplicitArraySize();
}

}  // namespace

Unit parse_unit(const ShaderSource& source, const LinkOptions& options) {
  if (source.text.size() > kMaxSourceBytes) throw CompileError("a shader over the limit of 4 MiB of text");
  Unit unit{source.stage};
  std::string first_message, second_message;
  unit.text = prepare_source(source, options, Dialect::AsDeclared);
  unit.shader = try_parse(source.stage, unit.text, first_message);
  if (!unit.shader) {
    unit.text = prepare_source(source, options, Dialect::Latest);
    unit.shader = try_parse(source.stage, unit.text, second_message);
    unit.lost_precision = options.es && has_word(split_tokens(preprocessed(unit)), {"mediump", "lowp"});
  }
  if (!unit.shader) {
    if (second_message != first_message) first_message += " (as GLSL 4.60, " + second_message + ")";
    throw CompileError("a shader that does not parse: " + first_message);
  }
  find_smooth_colors(unit);
  const TIntermNode* root = unit.shader->getIntermediate()->getTreeRoot();
  if (const auto* top = root != nullptr ? root->getAsAggregate() : nullptr) {
    for (const TIntermNode* node : top->getSequence()) sort_top_level(node, unit);
  }
  return unit;
}

bool may_affect_depth(const Unit& unit) {
  return has_word(split_tokens(preprocessed(unit)),
                  {"discard", "gl_FragDepth", "gl_FragDepthEXT", "gl_SampleMask", "gl_FragStencilRefARB"});
}

void join_member_sizes(std::span<const Unit> units) {
  std::map<std::tuple<glslang::TStorageQualifier, std::string, std::string>, std::vector<glslang::TType*>>
      arrays;
  for (const Unit& unit : units) {
    for (const glslang::TIntermSymbol* symbol : unit.globals) {
      if (symbol->getBasicType() != glslang::EbtBlock || name_of(*symbol).starts_with("gl_")) continue;
      for (const glslang::TTypeLoc& member : *symbol->getType().getStruct()) {
        if (member.type->isArray())
          arrays[{symbol->getQualifier().storage, name_of(*symbol), member.type->getFieldName().c_str()}]
              .push_back(member.type);
      }
    }
  }
  for (const auto& [name, declarations] : arrays) {
    int size = 0;
    for (const glslang::TType* type : declarations) size = std::max(size, outer_size(*type));
    for (glslang::TType* type : declarations) {
      if (type->isUnsizedArray()) type->updateImplicitArraySize(size);
    }
  }
}

StageModes stage_modes(std::span<const Unit> units, Stage stage) {
  StageModes modes;
  const auto raise = [](uint32_t& mode, int value) { mode = std::max<int64_t>(mode, value); };
  for (const Unit& unit : units) {
    if (unit.stage != stage) continue;
    const glslang::TIntermediate& tree = *unit.shader->getIntermediate();
    raise(modes.input_vertices, glslang::TQualifier::mapGeometryToSize(tree.getInputPrimitive()));
    raise(modes.max_vertices, tree.getVertices());
    raise(modes.invocations, std::min(tree.getInvocations(), 128));
    if (tree.getOutputPrimitive() == glslang::ElgLineStrip) modes.output = GeometryOutput::LineStrip;
    if (tree.getOutputPrimitive() == glslang::ElgTriangleStrip) modes.output = GeometryOutput::TriangleStrip;
    modes.convention.origin_upper_left |= tree.getOriginUpperLeft();
    modes.convention.pixel_center_integer |= tree.getPixelCenterInteger();
    modes.convention.smooth_color |= unit.smooth_color;
    modes.convention.smooth_secondary_color |= unit.smooth_secondary_color;
    modes.early_fragment_tests |= tree.getEarlyFragmentTests();
  }
  return modes;
}

std::string name_of(const glslang::TIntermSymbol& symbol) {
  const bool is_block = symbol.getBasicType() == glslang::EbtBlock && symbol.getName() != "gl_in";
  return original_name((is_block ? symbol.getType().getTypeName() : symbol.getName()).c_str());
}

const glslang::TIntermSymbol& fullest_declaration(const glslang::TIntermSymbol& symbol,
                                                  std::span<const Unit> units) {
  const glslang::TIntermSymbol* best = &symbol;
  if (!symbol.isArray()) return symbol;
  for (const Unit& unit : units) {
    for (const glslang::TIntermSymbol* other : unit.globals) {
      if (other->getQualifier().storage == symbol.getQualifier().storage &&
          outer_size(other->getType()) > outer_size(best->getType()) && name_of(*other) == name_of(symbol)) {
        best = other;
      }
    }
  }
  return *best;
}

Numbers constant_values(Graph& graph, const glslang::TConstUnionArray& values, const Type& type) {
  const auto convert = [&](const glslang::TConstUnion& value, ScalarType scalar) {
    switch (value.getType()) {
      case glslang::EbtInt: return literal(graph, value.getIConst(), scalar);
      case glslang::EbtUint: return literal(graph, value.getUConst(), scalar);
      case glslang::EbtBool: return literal(graph, value.getBConst() ? 1 : 0, scalar);
      case glslang::EbtInt64: return from_bits(graph, value.getI64Const(), ScalarType::Int64).to(scalar);
      case glslang::EbtUint64: return from_bits(graph, value.getU64Const(), ScalarType::Uint64).to(scalar);
      default:
        return literal(graph, value.getDConst(), is_real(scalar) ? scalar : ScalarType::Double).to(scalar);
    }
  };
  Numbers result;
  if (values.empty()) return result;
  for (const Leaf& leaf : leaves(type)) {
    result.push_back(convert(values[std::min<size_t>(result.size(), values.size() - 1)], leaf.type));
  }
  return result;
}

}  // namespace glfathom::raster::shader
