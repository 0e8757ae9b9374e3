#include "raster/shader/translation/assembly_bindings.h"

#include <algorithm>

#include "raster/shader/program.h"

namespace glfathom::raster::shader {
namespace {

std::string element(std::string_view array, int index) {
  return std::string(array) + '[' + std::to_string(index) + ']';
}

std::string take_part(AssemblyText& text) {
  text.expect(".");
  return std::string(text.take());
}

std::string take_face(AssemblyText& text) {
  return text.accept_part("back") ? "gl_Back" : (text.accept_part("front"), "gl_Front");
}

// "[A]" or "[A..B]".
std::vector<std::string> take_range(AssemblyText& text, std::string_view array) {
  text.expect("[");
  const int first = text.integer(), last = text.accept("..") ? text.integer() : first;
  text.expect("]");
  std::vector<std::string> elements;
  for (int i = first; i <= std::max(first, last); ++i) elements.push_back(element(array, i));
  return elements;
}

std::vector<std::string> read_matrix_rows(AssemblyText& text) {
  const std::string name = take_part(text);
  const int index = text.subscript();
  const bool is_both = text.accept_part("invtrans"), is_inverse = is_both || text.accept_part("inverse");
  const bool is_transposed = is_both || text.accept_part("transpose");
  std::string matrix = name == "modelview"    ? "gl_ModelViewMatrix"
                       : name == "projection" ? "gl_ProjectionMatrix"
                       : name == "mvp"        ? "gl_ModelViewProjectionMatrix"
                                              : "gl_TextureMatrix";
  if (is_inverse) matrix += "Inverse";
  if (name == "texture") matrix = element(matrix, index);
  if (name == "program") matrix = (is_inverse ? "inverse(" : "(") + element(kProgramMatrices, index) + ')';
  if (!is_transposed) matrix = "transpose(" + matrix + ')';
  if (text.accept_part("row")) return take_range(text, matrix);
  return {element(matrix, 0), element(matrix, 1), element(matrix, 2), element(matrix, 3)};
}

// `form` with each @ replaced by `subject`.
std::string filled(std::string form, const std::string& subject) {
  for (size_t at = form.find('@'); at != std::string::npos; at = form.find('@', at))
    form.replace(at, 1, subject);
  return form;
}

std::string read_light(AssemblyText& text) {
  const std::string light = element("gl_LightSource", text.subscript()), property = take_part(text);
  if (property == "spot") return take_part(text), filled("vec4(@.spotDirection, @.spotCosCutoff)", light);
  if (property == "attenuation")
    return filled("vec4(@.constantAttenuation, @.linearAttenuation, @.quadraticAttenuation, @.spotExponent)",
                  light);
  return light + '.' + (property == "half" ? "halfVector" : property);
}

// ARB_vertex_program, section 2.14.3.2, and ARB_fragment_program, section 3.11.3.2.
std::string read_state(AssemblyText& text) {
  const std::string group = take_part(text);
  if (group == "light") return read_light(text);
  const int index = text.subscript();
  const std::string face = take_face(text), property = take_part(text);
  if (group == "material")
    return filled(property == "shininess" ? "vec4(@, 0, 0, 1)" : "@", face + "Material." + property);
  if (group == "lightmodel")
    return property == "ambient" ? "gl_LightModel.ambient" : face + "LightModelProduct.sceneColor";
  if (group == "lightprod")
    return "vec4(" + element(face + "LightProduct", index) +
           filled(".@.rgb, " + face + "Material.@.a)", property);
  if (group == "texgen") {
    const std::string coordinate = take_part(text);
    const auto letter = static_cast<char>(std::toupper(static_cast<unsigned char>(coordinate[0])));
    return element(std::string(property == "eye" ? "gl_EyePlane" : "gl_ObjectPlane") + letter, index);
  }
  if (group == "fog")
    return filled(property == "color" ? "@.color" : "vec4(@.density, @.start, @.end, @.scale)", "gl_Fog");
  if (group == "point") {
    return filled(property == "size" ? "vec4(@.size, @.sizeMin, @.sizeMax, @.fadeThresholdSize)"
                                     : "vec4(@.distanceConstantAttenuation, @.distanceLinearAttenuation, "
                                       "@.distanceQuadraticAttenuation, 1)",
                  "gl_Point");
  }
  if (group == "depth") return filled("vec4(@.near, @.far, @.diff, 1)", "gl_DepthRange");
  if (group != "clip" && group != "texenv") text.fail("a kind of state");
  return element(group == "clip" ? "gl_ClipPlane" : "gl_TextureEnvColor", index);
}

}  // namespace

std::vector<std::string> read_parameter_binding(AssemblyText& text) {
  if (text.accept("program"))
    return take_range(text, take_part(text) == "env" ? kEnvironmentParameters : kLocalParameters);
  text.expect("state");
  return text.accept_part("matrix") ? read_matrix_rows(text) : std::vector{read_state(text)};
}

std::string read_attribute_binding(AssemblyText& text, std::set<std::string>& declarations) {
  const bool is_fragment = text.take() == "fragment";
  const std::string name = take_part(text);
  const int index = text.subscript();
  if (name == "position") return is_fragment ? "gl_FragCoord" : "gl_Vertex";
  if (name == "normal") return "vec4(gl_Normal, 1)";
  if (name == "color")
    return text.accept_part("secondary") ? "gl_SecondaryColor" : (text.accept_part("primary"), "gl_Color");
  if (name == "fogcoord")
    return is_fragment ? "vec4(gl_FogFragCoord, 0, 0, 1)" : "vec4(gl_FogCoord, 0, 0, 1)";
  if (name == "texcoord")
    return is_fragment ? element("gl_TexCoord", index) : "gl_MultiTexCoord" + std::to_string(index);
  if (name != "attrib") text.fail("an attribute");
  declarations.insert(filled("layout(location = @) in vec4 attribute_@;", std::to_string(index)));
  return "attribute_" + std::to_string(index);
}

ResultBinding read_result_binding(AssemblyText& text, bool is_fragment) {
  text.expect("result");
  const std::string name = take_part(text);
  const int index = text.subscript();
  if (name == "color" && is_fragment) return {element("gl_FragData", index)};
  if (name == "color") {
    const std::string face = take_face(text);
    return {face +
            (text.accept_part("secondary") ? "SecondaryColor" : (text.accept_part("primary"), "Color"))};
  }
  if (name == "depth") return {"gl_FragDepth", ".z"};
  if (name == "fogcoord") return {"gl_FogFragCoord", ".x"};
  if (name == "pointsize") return {"gl_PointSize", ".x"};
  if (name != "position" && name != "texcoord") text.fail("a result");
  return {name == "position" ? "gl_Position" : element("gl_TexCoord", index)};
}

}  // namespace glfathom::raster::shader
