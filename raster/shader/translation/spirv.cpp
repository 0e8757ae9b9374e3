#include "raster/shader/translation/spirv.h"

#include <spirv-tools/libspirv.h>
#include <spirv_cross_c.h>

#include <cstring>
#include <memory>

#include <algorithm>
#include <vector>

#include "raster/shader/ir/graph.h"
#include "raster/shader/translation/spirv_layout.h"
#include "raster/shader/translation/spirv_module.h"

namespace glfathom::raster::shader {
namespace {

// SPIRV-Cross trusts its input.
void validate(const std::vector<uint32_t>& words) {
  const std::unique_ptr<spv_context_t, decltype(&spvContextDestroy)> context(
      spvContextCreate(SPV_ENV_UNIVERSAL_1_5), spvContextDestroy);
  const std::unique_ptr<spv_validator_options_t, decltype(&spvValidatorOptionsDestroy)> options(
      spvValidatorOptionsCreate(), spvValidatorOptionsDestroy);
  spvValidatorOptionsSetSkipBlockLayout(options.get(), true);
  spv_const_binary_t binary{words.data(), words.size()};
  spv_diagnostic diagnostic = nullptr;
  if (spvValidateWithOptions(context.get(), options.get(), &binary, &diagnostic) == SPV_SUCCESS) return;
  const std::string message = diagnostic != nullptr ? diagnostic->error : "";
  spvDiagnosticDestroy(diagnostic);
  throw CompileError("a SPIR-V module that is not valid: " + message.substr(0, message.find('\n')));
}

void specialize(std::span<uint32_t> words, const std::map<uint32_t, uint32_t>& values) {
  std::map<uint32_t, uint32_t> by_result;
  for_each_instruction(words, [&](SpvOp op, std::span<uint32_t> instruction) {
    if (op == SpvOpDecorate && instruction[2] == SpvDecorationSpecId && values.contains(instruction[3]))
      by_result[instruction[1]] = values.at(instruction[3]);
    if (op < SpvOpSpecConstantTrue || op > SpvOpSpecConstant || !by_result.contains(instruction[2])) return;
    const uint32_t value = by_result[instruction[2]];
    if (op == SpvOpSpecConstant) {
      instruction[3] = value;
    } else {
      instruction[0] += (value != 0 ? SpvOpSpecConstantTrue : SpvOpSpecConstantFalse) - op;
    }
  });
}

constexpr std::string_view kCounterPrefix = "counter_";

std::string own_name(Stage stage, uint32_t id) {
  return "stage_" + std::to_string(static_cast<int>(stage)) + "_id_" + std::to_string(id);
}

// A uniform with no location, and each block, is its stage's own. Blocks still meet in the buffer of their
// binding.
void name_interface(spvc_compiler compiler, std::span<uint32_t> words, Stage stage) {
  for_each_instruction(words, [&](SpvOp op, std::span<uint32_t> instruction) {
    if (op == SpvOpMemberName) spvc_compiler_set_member_name(compiler, instruction[1], instruction[2], "");
    const bool is_uniform = op == SpvOpVariable && (instruction[3] == SpvStorageClassUniformConstant ||
                                                    instruction[3] == SpvStorageClassAtomicCounter);
    if (!is_uniform && op != SpvOpTypeStruct) return;
    const uint32_t id = instruction[is_uniform ? 2 : 1];
    if (std::string_view(spvc_compiler_get_name(compiler, id)).starts_with("gl_")) return;
    const std::string name =
        is_uniform && spvc_compiler_has_decoration(compiler, id, SpvDecorationLocation) != 0
            ? "location_" + std::to_string(spvc_compiler_get_decoration(compiler, id, SpvDecorationLocation))
            : own_name(stage, id);
    const bool is_counter = is_uniform && instruction[3] == SpvStorageClassAtomicCounter;
    spvc_compiler_set_name(compiler, id, (is_counter ? std::string(kCounterPrefix) + name : name).c_str());
  });
}

void replace_all(std::string& text, const std::string& from, const std::string& to) {
  for (size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
}

// SPIRV-Cross declares an atomic counter as a plain variable, and overlooks that GLSL's decrement gives the
// new value where SPIR-V's gives the old one.
std::string with_true_counters(std::string glsl) {
  const std::string prefix(kCounterPrefix);
  if (glsl.find(prefix) == std::string::npos) return glsl;
  replace_all(glsl, ") uint " + prefix, ") uniform atomic_uint " + prefix);
  for (const std::string function : {"Add", "Min", "Max", "And", "Or", "Xor", "Exchange", "CompSwap"}) {
    const std::string call = (function + '(').append(prefix);
    replace_all(glsl, "atomic" + call, "atomicCounter" + call);
  }
  return glsl.insert(glsl.find('\n') + 1, "#define atomicCounterDecrement(c) atomicCounterSubtract(c, 1u)\n");
}

std::string translate(std::span<uint32_t> words, const ShaderSource& source) {
  spvc_context context = nullptr;
  if (spvc_context_create(&context) != SPVC_SUCCESS) throw std::bad_alloc();
  const std::unique_ptr<spvc_context_s, decltype(&spvc_context_destroy)> owner(context, spvc_context_destroy);
  const auto check = [context](spvc_result result) {
    if (result != SPVC_SUCCESS)
      throw CompileError(std::string("a SPIR-V module that does not translate: ") +
                         spvc_context_get_last_error_string(context));
  };
  spvc_parsed_ir module = nullptr;
  spvc_compiler compiler = nullptr;
  spvc_compiler_options options = nullptr;
  const char* glsl = nullptr;
  check(spvc_context_parse_spirv(context, words.data(), words.size(), &module));
  check(spvc_context_create_compiler(context, SPVC_BACKEND_GLSL, module, SPVC_CAPTURE_MODE_TAKE_OWNERSHIP,
                                     &compiler));
  // The execution models are in the order of Stage.
  check(spvc_compiler_set_entry_point(compiler, source.entry_point.c_str(),
                                      static_cast<SpvExecutionModel>(source.stage)));
  check(spvc_compiler_create_compiler_options(compiler, &options));
  check(spvc_compiler_options_set_uint(options, SPVC_COMPILER_OPTION_GLSL_VERSION, 460));
  check(spvc_compiler_options_set_bool(options, SPVC_COMPILER_OPTION_GLSL_ES, SPVC_FALSE));
  check(spvc_compiler_install_compiler_options(compiler, options));
  name_interface(compiler, words, source.stage);
  check(spvc_compiler_compile(compiler, &glsl));
  return with_true_counters(glsl);
}

}  // namespace

std::string spirv_as_glsl(const ShaderSource& source, std::vector<KnownBlockMember>& layouts) {
  constexpr size_t kMaxModuleBytes = size_t{4} << 20;
  if (source.text.size() > kMaxModuleBytes) throw CompileError("a shader over the limit of 4 MiB of text");
  std::vector<uint32_t> words(source.text.size() / sizeof(uint32_t));
  if (!words.empty()) std::memcpy(words.data(), source.text.data(), words.size() * sizeof(uint32_t));
  if (words.empty() || words[0] != SpvMagicNumber) throw CompileError("a shader binary that is not SPIR-V");
  validate(words);
  specialize(words, source.specialization);
  SpirvLayout layout(words);
  std::ranges::move(layout.members([&](uint32_t id) { return own_name(source.stage, id); }),
                    std::back_inserter(layouts));
  try {
    return translate(words, source);
  } catch (const CompileError&) {
    layout.force_std140();
    return translate(words, source);
  }
}

}  // namespace glfathom::raster::shader
