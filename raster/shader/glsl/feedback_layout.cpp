#include "raster/shader/glsl/feedback_layout.h"

#include <algorithm>
#include <charconv>
#include <set>

#include "raster/shader/glsl/ports.h"

namespace glfathom::raster::shader {
namespace {

class FeedbackPlanner {
 public:
  FeedbackPlanner(Program& program, StageCode& code) : program_(program), code_(code) {}

  void declare(const Variable& output) {
    if (!declared_.insert(output.name).second) return;
    const Type& type = types_.emplace_back(lay_out(output, Packing::Components));
    const std::vector<Component> components = components_of(type, type);
    const Type* block = type.block_name.empty() ? nullptr : &type;
    while (block != nullptr && block->kind == Type::Array) block = &block->element();
    const LayoutQualifiers& outer = output.qualifiers.layout;
    if (block == nullptr) return declare_part(components, outer, outer.has("xfb_offset"), 0);

    // Each element of an array of blocks goes to the next buffer.
    std::span<const Component> rest = components;
    for (int element = 0; !rest.empty(); ++element) {
      offset_ = outer.get("xfb_offset", 0);
      for (const Type& member : block->parts) {
        const LayoutQualifiers& layout = member.qualifiers->layout;
        declare_part(rest.first(member.size), layout, outer.has("xfb_offset") || layout.has("xfb_offset"),
                     element);
        rest = rest.subspan(member.size);
      }
    }
  }

  void capture_named(const LinkOptions& options) {
    offset_ = buffer_ = 0;
    for (const std::string& name : options.feedback_varyings) {
      if (name.starts_with("gl_SkipComponents")) {
        advance(4 * ((name.back() - '0') & 7));
      } else if (name != "gl_NextBuffer") {
        capture_variable(name);
      }
      if (name == "gl_NextBuffer" || options.separate_feedback)
        std::tie(buffer_, offset_) = std::pair(buffer_ + 1, 0);
    }
  }

 private:
  struct Output {
    Component component;
    int stream = 0;
  };

  void declare_part(std::span<const Component> components, const LayoutQualifiers& layout, bool is_captured,
                    int element) {
    buffer_ = layout.get("xfb_buffer", 0) + element;
    offset_ = layout.get("xfb_offset", static_cast<int>(offset_));
    for (const Component& component : components) {
      outputs_.push_back({component, layout.get("stream", 0)});
      if (!is_captured) continue;
      if (is_wide(component.type)) offset_ += offset_ % 8;
      capture(outputs_.back());
    }
  }

  void advance(uint32_t bytes) {
    if (buffer_ >= kFeedbackBuffers) throw CompileError("transform feedback to more than 4 buffers");
    offset_ += bytes;
    program_.feedback[buffer_].stride = std::max(program_.feedback[buffer_].stride, offset_);
  }

  void capture(const Output& output) {
    // By its name, since another output may share its location.
    const Port port{output.component.port.name, output.component.port.word};
    for (uint32_t word = 0; word < (is_wide(output.component.type) ? 2U : 1U); ++word) {
      code_.captured.push_back({word == 0 ? port : high_word(port), static_cast<uint8_t>(buffer_), offset_});
      advance(4);
    }
    program_.feedback[buffer_].stream = output.stream % kVertexStreams;
  }

  // The name may be of one element, or of a struct or an array of arrays as a whole.
  void capture_variable(const std::string& name) {
    const size_t bracket = name.ends_with(']') ? name.rfind('[') : std::string::npos;
    uint32_t element = 0;
    if (bracket != std::string::npos) std::from_chars(&name[bracket + 1], &name.back(), element);
    const size_t before = code_.captured.size();
    for (const Output& output : outputs_) {
      const Port& port = output.component.port;
      const Type& variable = *output.component.variable;
      const bool is_inside = port.name.starts_with(name) && !is_word_continued(port.name, name.size());
      const bool is_element = bracket != std::string::npos && port.name == name.substr(0, bracket) &&
                              port.word / variable.value.words() == element;
      if (is_inside ? port.word < declared_words(variable, port.name) : is_element) capture(output);
    }
    if (code_.captured.size() == before)
      throw CompileError("the feedback varying " + name + ", which is not an output");
  }

  static bool is_word_continued(const std::string& name, size_t at) {
    return at < name.size() && name[at] != '.' && name[at] != '[';
  }

  // The built-in arrays are laid out at their greatest size, but captured at the one that the shader implies.
  uint32_t declared_words(const Type& variable, const std::string& name) const {
    const auto found = implied_sizes.find(name);
    return found == implied_sizes.end() ? UINT32_MAX : found->second * variable.value.words();
  }

  Program& program_;
  StageCode& code_;
  std::set<std::string> declared_;
  std::deque<Type> types_;
  std::vector<Output> outputs_;
  uint32_t buffer_ = 0, offset_ = 0;

 public:
  std::map<std::string, uint32_t> implied_sizes;
};

}  // namespace

void lay_out_feedback(Units units, const LinkOptions& options, Program& program, StageCode& code) {
  const auto is_placed = [](const Variable& variable) {
    return variable.qualifiers.layout.has("xfb_offset");
  };
  const bool is_in_shader = std::ranges::any_of(
      units, [&](const auto& unit) { return std::ranges::any_of(unit->variables, is_placed); });
  if (!is_in_shader && options.feedback_varyings.empty()) return;
  FeedbackPlanner planner(program, code);
  for (const auto& unit : units) {
    for (const Variable* variable : unit->globals) {
      if (variable->qualifiers.storage != Storage::Out) continue;
      planner.declare(*variable);
      if (variable->type.is_array() && variable->type.sizes[0] == 0)
        planner.implied_sizes[variable->name] = variable->least_size;
    }
  }
  // A built-in output that the shader never mentions may be captured too.
  static const Variable kPosition{"gl_Position", {{ScalarType::Float, 4}}}, kPointSize{"gl_PointSize"};
  planner.declare(kPosition);
  planner.declare(kPointSize);
  if (!is_in_shader) return planner.capture_named(options);
  for (const auto& unit : units) {
    for (const auto& [buffer, stride] : unit->feedback_strides) {
      if (buffer < kFeedbackBuffers && program.feedback[buffer].stride != 0)
        program.feedback[buffer].stride = stride;
    }
  }
}

}  // namespace glfathom::raster::shader
