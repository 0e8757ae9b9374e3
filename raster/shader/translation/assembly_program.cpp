#include "raster/shader/translation/assembly_program.h"

#include <algorithm>
#include <map>

#include "raster/shader/ir/graph.h"
#include "raster/shader/translation/assembly_bindings.h"

namespace glfathom::raster::shader {
namespace {

// Each is a function of the vectors a, b and c, as far as it names them. A scalar operand has its one
// component in all four.
const std::map<std::string_view, std::pair<int, std::string_view>> kInstructions{
    {"ABS", {1, "abs(a)"}},
    {"ADD", {2, "a + b"}},
    {"ARL", {1, "floor(a)"}},
    {"CMP", {3, "mix(c, b, lessThan(a, vec4(0)))"}},
    {"COS", {1, "cos(a.x)"}},
    {"DP3", {2, "dot(a.xyz, b.xyz)"}},
    {"DP4", {2, "dot(a, b)"}},
    {"DPH", {2, "dot(a.xyz, b.xyz) + b.w"}},
    {"DST", {2, "1, a.y * b.y, a.z, b.w"}},
    {"EX2", {1, "exp2(a.x)"}},
    {"EXP", {1, "exp2(floor(a.x)), fract(a.x), exp2(a.x), 1"}},
    {"FLR", {1, "floor(a)"}},
    {"FRC", {1, "fract(a)"}},
    {"LG2", {1, "log2(a.x)"}},
    {"LIT", {1, "1, max(a.x, 0), a.x <= 0 ? 0 : a.w == 0 ? 1 : pow(max(a.y, 0), clamp(a.w, -128, 128)), 1"}},
    {"LOG", {1, "floor(log2(abs(a.x))), abs(a.x) / exp2(floor(log2(abs(a.x)))), log2(abs(a.x)), 1"}},
    {"LRP", {3, "mix(c, b, a)"}},
    {"MAD", {3, "a * b + c"}},
    {"MAX", {2, "max(a, b)"}},
    {"MIN", {2, "min(a, b)"}},
    {"MOV", {1, "a"}},
    {"MUL", {2, "a * b"}},
    {"POW", {2, "b.x == 0 ? 1 : pow(a.x, b.x)"}},
    {"RCP", {1, "1 / a.x"}},
    {"RSQ", {1, "inversesqrt(abs(a.x))"}},
    {"SCS", {1, "cos(a.x), sin(a.x), 0, 1"}},
    {"SGE", {2, "greaterThanEqual(a, b)"}},
    {"SIN", {1, "sin(a.x)"}},
    {"SLT", {2, "lessThan(a, b)"}},
    {"SUB", {2, "a - b"}},
    {"XPD", {2, "cross(a.xyz, b.xyz), 1"}},
};

// The sampler's type, and the components of the operand that are its coordinates.
const std::map<std::string_view, std::pair<std::string, std::string>> kTextureTargets{
    {"1D", {"1D", "x"}},
    {"2D", {"2D", "xy"}},
    {"3D", {"3D", "xyz"}},
    {"CUBE", {"Cube", "xyz"}},
    {"RECT", {"2DRect", "xy"}},
    {"ARRAY1D", {"1DArray", "xy"}},
    {"ARRAY2D", {"2DArray", "xyz"}},
    {"SHADOW1D", {"1DShadow", "xyz"}},
    {"SHADOW2D", {"2DShadow", "xyz"}},
    {"SHADOWRECT", {"2DRectShadow", "xyz"}},
    {"SHADOWARRAY1D", {"1DArrayShadow", "xyz"}},
    {"SHADOWARRAY2D", {"2DArrayShadow", "xyzw"}}};

const std::map<std::string_view, std::string_view> kFogFactors{
    {"ARB_fog_linear", "(gl_Fog.end - gl_FogFragCoord) * gl_Fog.scale"},
    {"ARB_fog_exp", "exp(-gl_Fog.density * gl_FogFragCoord)"},
    {"ARB_fog_exp2", "exp(-pow(gl_Fog.density * gl_FogFragCoord, 2.0))"}};

class AssemblyTranslator {
 public:
  explicit AssemblyTranslator(const ShaderSource& source)
      : text_(
            std::string_view(source.text).substr(std::min(source.text.size(), std::size("!!ARBvp1.0") - 1))),
        is_fragment_(source.stage == Stage::Fragment) {
    if (!source.text.starts_with("!!ARB")) throw CompileError("an assembly program in a vendor's language");
  }

  std::string run() {
    constexpr size_t kMaxTranslation = size_t{4} << 20;
    for (uint32_t line = 2; !text_.accept("END");) {
      for (; line < text_.line(); ++line) body_ += '\n';
      translate_statement();
      text_.expect(";");
      if (body_.size() > kMaxTranslation || bindings_ > kMaxTranslation / 16)
        throw CompileError("a shader over the limit of 4 MiB of text");
    }
    std::string glsl = "#version 130\nuniform vec4 " + std::string(kEnvironmentParameters) + "[], " +
                       std::string(kLocalParameters) + "[]; uniform mat4 " + std::string(kProgramMatrices) +
                       "[];";
    for (const std::string& declaration : declarations_) glsl += declaration;
    return glsl + "void main() {" + body_ + ending_ + fog_ + '}';
  }

 private:
  std::string new_variable(std::string_view name, const std::string& initial = "vec4(0)") {
    std::string variable = "_" + std::string(name);
    std::ranges::replace_if(
        variable, [](unsigned char c) { return std::isalnum(c) == 0; }, '_');
    while (!variables_.insert(variable).second) variable += '_';
    declarations_.insert("vec4 " + variable + " = " + initial + ';');
    return variable;
  }

  // A result is a variable until the program's end, so that it takes any write mask.
  std::string read_result() {
    const auto [output, component] = read_result_binding(text_, is_fragment_);
    std::string& variable = results_[output];
    if (variable.empty()) {
      variable = new_variable(output, "vec4(0, 0, 0, 1)");
      ending_ += output + " = " + variable + component + ';';
    }
    return variable;
  }

  std::string read_scalar() {
    const std::string sign = text_.accept("-") ? "-" : (text_.accept("+"), "");
    if (!text_.is_at_number()) text_.fail("a number");
    const std::string number(text_.take());
    return sign + number + (number.find_first_of(".eE") == std::string::npos ? "." : "");
  }

  std::vector<std::string> read_parameters() {
    if (text_.peek() == "state" || text_.peek() == "program") return read_parameter_binding(text_);
    if (!text_.accept("{")) return {"vec4(" + read_scalar() + ')'};
    std::string vector = "vec4(" + read_scalar();
    for (const char* otherwise : {"0", "0", "1"})
      vector += ", " + (text_.accept(",") ? read_scalar() : otherwise);
    text_.expect("}");
    return {vector + ')'};
  }

  void declare_parameter(std::vector<std::string>& elements) {
    if (text_.accept("[")) {
      if (text_.peek() != "]") text_.integer();
      text_.expect("]");
      text_.expect("=");
      text_.expect("{");
      do {
        const std::vector<std::string> more = read_parameters();
        elements.insert(elements.end(), more.begin(), more.end());
        if ((bindings_ += more.size()) > 1 << 16) text_.fail("fewer parameters");
      } while (text_.accept(","));
      text_.expect("}");
    } else {
      text_.expect("=");
      elements = read_parameters();
    }
  }

  const std::vector<std::string>& meaning(std::string_view name) const {
    const auto found = names_.find(name);
    if (found == names_.end() || found->second.empty()) text_.fail("a name that is declared");
    return found->second;
  }

  // Of an array of parameters, at an address that is known only when the program runs.
  std::string read_relative(std::string_view name, const std::vector<std::string>& elements) {
    std::string index = "int(" + meaning(text_.take())[0] + ".x)";
    text_.expect(".");
    text_.take();
    if (text_.peek() != "]") {
      index += text_.take();
      index += std::to_string(text_.integer());
    }
    // A run of the program's parameters is read where it lies.
    const std::string array = elements[0].substr(0, elements[0].find('[') + 1);
    const int first = std::atoi(elements[0].c_str() + array.size());
    bool is_run = array.starts_with(kEnvironmentParameters) || array.starts_with(kLocalParameters);
    for (size_t i = 0; is_run && i < elements.size(); ++i)
      is_run = elements[i] == array + std::to_string(first + i) + ']';
    if (is_run) return '(' + elements.back() + ", " + array + index + " + " + std::to_string(first) + "])";
    std::string& table = tables_[name];
    if (table.empty()) {
      table = "table_" + std::to_string(tables_.size());
      body_ += "vec4 " + table + "[] = vec4[](" + elements[0];
      for (const std::string& element : std::span(elements).subspan(1)) body_ += ", " + element;
      body_ += ");";
    }
    return table + '[' + index + ']';
  }

  std::string read_register() {
    const std::string_view word = text_.peek();
    if (word == "vertex" || word == "fragment") {
      if (!names_.contains(word)) return read_attribute_binding(text_, declarations_);
    }
    if (word == "state" || word == "program" || word == "{" || text_.is_at_number())
      return read_parameters()[0];
    const std::vector<std::string>& elements = meaning(text_.take());
    if (!text_.accept("[")) return elements[0];
    std::string element = text_.is_at_number()
                              ? elements[std::min<size_t>(text_.integer(), elements.size() - 1)]
                              : read_relative(word, elements);
    text_.expect("]");
    return element;
  }

  std::string read_operand() {
    const std::string sign = text_.accept("-") ? "-" : (text_.accept("+"), "");
    const std::string value = sign + read_register();
    return text_.accept(".") ? "vec4((" + value + ")." + std::string(text_.take()) + ')' : value;
  }

  std::string read_extended_swizzle() {
    const std::string source = read_register();
    std::string vector;
    for (int i = 0; i < 4; ++i) {
      text_.expect(",");
      vector += i == 0 ? "vec4(" : ", ";
      vector += text_.accept("-") ? "-" : (text_.accept("+"), "");
      if (!text_.is_at_number()) vector += source + '.';
      vector += text_.take();
    }
    return vector + ')';
  }

  std::string read_lookup(std::string_view name) {
    const std::string operand = '(' + read_operand() + ')';
    text_.expect(",");
    text_.expect("texture");
    const std::string unit = std::to_string(text_.subscript());
    text_.expect(",");
    const auto target = kTextureTargets.find(text_.take());
    if (target == kTextureTargets.end()) text_.fail("a texture target");
    const auto& [kind, components] = target->second;
    const std::string sampler = "texture_" + unit + '_' + kind;
    declarations_.insert("layout(binding = " + unit + ") uniform sampler" + kind + ' ' + sampler + ';');
    const std::string scale = name == "TXP" && kind != "Cube" ? " * (1 / " + operand + ".w)" : "";
    return (kind.ends_with("Shadow") ? "shadow(" : "texture(") + sampler + ", " + operand + '.' + components +
           scale + (name == "TXB" ? ", " + operand + ".w)" : ")");
  }

  void define_instruction(std::string_view name) {
    const auto [count, formula] = kInstructions.at(name);
    const std::string parameters = std::string("vec4 a, vec4 b, vec4 c").substr(0, 8 * count - 2);
    declarations_.insert("vec4 " + std::string(name) + '(' + parameters + ") { return vec4(" +
                         std::string(formula) + "); }");
  }

  std::string read_computation(std::string_view name) {
    if (name == "SWZ") return read_extended_swizzle();
    if (name == "TEX" || name == "TXP" || name == "TXB") return read_lookup(name);
    if (!kInstructions.contains(name)) text_.fail("an instruction");
    define_instruction(name);
    std::string call = std::string(name) + '(' + read_operand();
    while (text_.accept(",")) call += ", " + read_operand();
    return call + ')';
  }

  void translate_instruction(std::string_view name) {
    if (name == "KIL") {
      const std::string operand = read_operand();
      body_ += "if (any(lessThan(" + operand + ", vec4(0)))) discard;";
      return;
    }
    const std::string target = text_.peek() == "result" ? read_result() : meaning(text_.take())[0];
    const std::string mask = text_.accept(".") ? '.' + std::string(text_.take()) : "";
    text_.expect(",");
    const std::string value = read_computation(name.substr(0, 3));
    body_ += target + mask + " = " +
             (name.ends_with("_SAT") ? "clamp(" + value + ", 0, 1)" : '(' + value + ')') + mask + ';';
  }

  void take_option(std::string_view option) {
    constexpr std::string_view kCoordinates = "ARB_fragment_coord_";
    if (option == "ARB_position_invariant") ending_ += "gl_Position = ftransform();";
    if (option.starts_with(kCoordinates))
      declarations_.insert("layout(" + std::string(option.substr(kCoordinates.size())) +
                           ") in vec4 gl_FragCoord;");
    if (const auto factor = kFogFactors.find(option); factor != kFogFactors.end())
      fog_ = "gl_FragData[0].rgb = mix(gl_Fog.color.rgb, gl_FragData[0].rgb, clamp(" +
             std::string(factor->second) + ", 0, 1));";
  }

  void translate_statement() {
    const std::string_view word = text_.take();
    if (word == "OPTION") return take_option(text_.take());
    if (word == "TEMP" || word == "ADDRESS") {
      do {
        const std::string_view name = text_.take();
        names_[name] = {new_variable(name)};
      } while (text_.accept(","));
    } else if (word == "PARAM") {
      declare_parameter(names_[text_.take()]);
    } else if (word == "ATTRIB" || word == "OUTPUT" || word == "ALIAS") {
      const std::string_view name = text_.take();
      text_.expect("=");
      std::vector<std::string> elements =
          word == "ALIAS"
              ? meaning(text_.take())
              : std::vector{word == "OUTPUT" ? read_result() : read_attribute_binding(text_, declarations_)};
      bindings_ += elements.size();
      names_[name] = std::move(elements);
    } else {
      translate_instruction(word);
    }
  }

  AssemblyText text_;
  bool is_fragment_;
  std::map<std::string_view, std::vector<std::string>> names_;
  std::map<std::string_view, std::string> tables_;
  std::map<std::string, std::string> results_;  // the variable of each output
  std::set<std::string> declarations_, variables_;
  std::string body_, ending_, fog_;
  size_t bindings_ = 0;
};

}  // namespace

std::string assembly_as_glsl(const ShaderSource& source) { return AssemblyTranslator(source).run(); }

}  // namespace glfathom::raster::shader
