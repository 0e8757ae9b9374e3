#include "tests/shader/piglit/script.h"

#include <cmath>

#include "tests/shader/piglit/words.h"

namespace glfathom::raster::piglit {
namespace {

using Lines = std::vector<std::string>;

constexpr std::string_view kPassThrough = R"(
#if __VERSION__ >= 130
in vec4 piglit_vertex;
#else
attribute vec4 piglit_vertex;
#endif
void main() { gl_Position = piglit_vertex; })";

Lines split(std::string_view text, char separator) {
  Lines parts;
  while (!text.empty()) {
    parts.emplace_back(text.substr(0, text.find(separator)));
    text.remove_prefix(std::min(parts.back().size() + 1, text.size()));
  }
  return parts;
}

struct Column {
  std::pair<std::string, int> key;
  ScalarType scalar = ScalarType::Float;
  AttributeFormat format;
  std::vector<uint32_t> words;
};

// NAME[ELEMENT]/TYPE/COUNT, or NAME[ELEMENT]/TYPE/GLSL_TYPE/COLUMN.
Column parse_heading(const std::string& heading) {
  const Lines parts = split(heading, '/');
  const std::string &name = parts.at(0), &shape = parts.at(2);
  const size_t bracket = name.find('['), matrix = shape.find("mat");
  const int columns = matrix == std::string::npos ? 1 : shape.at(matrix + 3) - '0';
  const int element = bracket == std::string::npos ? 0 : std::stoi(name.substr(bracket + 1));
  Column column{{name.substr(0, bracket), element * columns + (parts.size() > 3 ? std::stoi(parts[3]) : 0)}};
  const int type =
      Words(parts[1]).one_of<int>({"float", "double", "int", "short", "byte", "uint", "ushort", "ubyte"});
  column.scalar = type == 0 ? ScalarType::Float : type == 1 ? ScalarType::Double : ScalarType::Int;
  column.format.type = type == 0   ? ComponentType::Float
                       : type == 1 ? ComponentType::Double
                                   : ComponentType::Int32;
  column.format.integer = type >= 2;
  column.format.components = shape.back() >= '1' && shape.back() <= '4' ? shape.back() - '0' : 1;
  return column;
}

VertexArrays parse_vertex_data(const Lines& lines) {
  std::vector<Column> columns;
  for (const std::string& line : lines) {
    Words words(line);
    if (columns.empty()) {
      while (!words.empty()) columns.push_back(parse_heading(words.word()));
    } else if (!words.empty()) {
      for (Column& column : columns) {
        for (int i = 0; i < column.format.components; ++i) words.component(column.scalar, column.words);
      }
    }
  }
  VertexArrays arrays;
  for (Column& column : columns) {
    const uint32_t stride = ValueType{column.scalar, column.format.components}.words() * 4;
    arrays[column.key] = {.data = share(std::move(column.words)), .stride = stride, .format = column.format};
  }
  return arrays;
}

// Returns the #version line for shaders that have none.
std::string parse_requirements(const Lines& lines, Script& script) {
  std::string version;
  for (const std::string& line : lines) {
    Words words(line);
    if (words.accept("SIZE")) {
      script.width = words.integer();
      script.height = words.integer();
    } else if (words.accept("GLSL")) {
      script.options.es = words.accept("ES");
      words.word();
      const long number = std::lround(words.real() * 100);
      version = "#version " + std::to_string(number) + (script.options.es && number >= 300 ? " es\n" : "\n");
    }
  }
  return version;
}

}  // namespace

SharedBytes share(std::vector<uint32_t> words) {
  const auto owner = std::make_shared<const std::vector<uint32_t>>(std::move(words));
  return {std::as_bytes(std::span(*owner)), owner};
}

Script parse_script(std::string_view text) {
  std::vector<std::pair<std::string, Lines>> sections;
  for (std::string& line : split(text, '\n')) {
    if (line.starts_with('[')) {
      sections.emplace_back(line.substr(1, line.find(']') - 1), Lines());
    } else if (!sections.empty()) {
      sections.back().second.push_back(std::move(line));
    }
  }
  Script script;
  std::string version;
  for (auto& [name, lines] : sections) {
    if (name == "require") {
      version = parse_requirements(lines, script);
    } else if (name == "vertex data") {
      script.arrays = parse_vertex_data(lines);
    } else if (name == "test") {
      script.commands = std::move(lines);
    } else {
      Words words(name);
      ShaderSource source{words.one_of<Stage>({"vertex shader", "tessellation control shader",
                                               "tessellation evaluation shader", "geometry shader",
                                               "fragment shader", "compute shader"})};
      if (words.accept("passthrough")) source.text = kPassThrough;
      if (!words.empty()) throw std::runtime_error("the runner does not know the section " + name);
      for (const std::string& line : lines) source.text.append(line) += '\n';
      if (source.text.find("#version ") == std::string::npos) source.text.insert(0, version);
      script.sources.push_back(std::move(source));
    }
  }
  return script;
}

}  // namespace glfathom::raster::piglit
