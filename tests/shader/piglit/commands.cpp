// Runs the [test] section of a script.
#include <algorithm>
#include <cmath>

#include "tests/shader/piglit/canvas.h"
#include "tests/shader/piglit/script.h"
#include "tests/shader/piglit/textures.h"

namespace glfathom::raster::piglit {
namespace {

VertexAttribute constant_attribute(const Vec4& value) {
  return {.is_constant = true, .constant = std::bit_cast<std::array<uint32_t, 4>>(value)};
}

VertexAttribute rectangle_corners(const Vec4& rectangle) {
  const auto [x, y, width, height] = rectangle;
  std::vector<uint32_t> words;
  for (const float value : {x, y, x + width, y, x, y + height, x + width, y + height}) {
    words.push_back(std::bit_cast<uint32_t>(value));
  }
  return {.data = share(words), .stride = 8, .format = {.components = 2}};
}

std::string describe(const Vec4& color) {
  std::string text;
  for (const float channel : color) text.append(" ").append(std::to_string(channel));
  return text;
}

// The element of `variable` that `name` means, or -1.
template <typename Variable>
int element_named(const Variable& variable, const std::string& name) {
  if (name == variable.name) return 0;
  if (!name.starts_with(variable.name + "[") || name.find(']', variable.name.size()) + 1 != name.size())
    return -1;
  const int element = std::stoi(name.substr(variable.name.size() + 1));
  return element < static_cast<int>(variable.array_size) ? element : -1;
}

// The runner is the driver here, and chooses the computed layout for `shared` and `packed` blocks.
std::shared_ptr<const Program> link_as_driver(const Script& script) {
  const LinkResult linked = link_program(script.sources, script.options);
  if (!linked.program) throw std::runtime_error(linked.failure);
  LinkOptions options = script.options;
  for (const Block& block : linked.program->blocks) {
    for (const BlockMember& member : block.members) {
      options.known_members.push_back(
          {block.is_storage, "", member.name, member.offset, member.array_stride, member.matrix_stride});
    }
  }
  return options.known_members.empty() ? linked.program : link_program(script.sources, options).program;
}

class Session {
 public:
  explicit Session(const Script& script) : script_(script), canvas_(script.width, script.height) {
    program_ = link_as_driver(script);
    storage_ = program_->initial_storage;
    for (const Block& block : program_->blocks) blocks_.emplace_back(block.size / 4);
    key_.point_size = state_.point.size_from_vertex = script.options.es;
  }

  void execute(Words words) {
    if (words.empty() || words.accept("link success") || words.accept("hint")) return;
    if (words.accept("uniform")) return set_uniform(words);
    if (words.accept("draw")) return draw(words);
    if (words.accept("probe")) return probe(words, false);
    if (words.accept("relative probe")) return probe(words, true);
    if (words.accept("texture")) return textures_.create(words);
    if (words.accept("texparameter")) return textures_.set_parameter(words);
    if (words.accept("enable")) return set_switch(words, true);
    if (words.accept("disable")) return set_switch(words, false);
    if (words.accept("ortho")) return set_orthographic(words);
    if (words.accept("frustum")) return set_frustum(words);
    set_value(words);
  }

 private:
  void set_value(Words& words) {
    if (words.accept("clear color")) {
      clear_color_ = words.vector();
    } else if (words.accept("clear") && words.empty()) {
      canvas_.clear(clear_color_);
    } else if (words.accept("color")) {
      color_ = words.vector();
    } else if (words.accept("tolerance")) {
      tolerance_ = words.vector();
    } else if (words.accept("clip plane")) {
      Vec4& plane = values_.clip_planes.at(words.integer());
      plane = words.vector();
    } else if (words.accept("shade model")) {
      key_.flat_shading = words.one_of<bool>({"smooth", "flat"});
    } else if (words.accept("provoking vertex")) {
      state_.provoking_vertex_first = words.one_of<bool>({"last", "first"});
    } else if (words.accept("ubo array index")) {
      block_element_ = words.integer();
    } else {
      throw std::runtime_error("the runner does not know this command");
    }
  }

  void set_switch(Words& words, bool on) {
    const std::string name = words.word();
    if (name.starts_with("GL_CLIP_PLANE")) {
      const int bit = 1 << (name.back() - '0');
      state_.clip.enabled_distances = key_.clip_planes =
          on ? key_.clip_planes | bit : key_.clip_planes & ~bit;
    } else if (Words(name).one_of<bool>({"GL_PROGRAM_POINT_SIZE", "GL_VERTEX_PROGRAM_TWO_SIDE"})) {
      key_.two_side = on;
    } else {
      key_.point_size = state_.point.size_from_vertex = on;
    }
  }

  Vec4 window() const {
    return {0, static_cast<float>(canvas_.width()), 0, static_cast<float>(canvas_.height())};
  }

  void set_orthographic(Words& words) {
    const auto [left, right, bottom, top] = words.empty() ? window() : words.vector();
    values_.projection = {{2 / (right - left), 0, 0, 0, 0, 2 / (top - bottom), 0, 0, 0, 0, -1, 0,
                           (right + left) / (left - right), (top + bottom) / (bottom - top), 0, 1}};
  }

  void set_frustum(Words& words) {
    const auto [left, right, bottom, top] = words.vector();
    const float near = words.real(), far = words.real();
    values_.projection = {{2 * near / (right - left), 0, 0, 0, 0, 2 * near / (top - bottom), 0, 0,
                           (right + left) / (right - left), (top + bottom) / (top - bottom),
                           (far + near) / (near - far), -1, 0, 0, 2 * far * near / (near - far), 0}};
  }

  static std::vector<uint32_t> read_value(Words& words, const ValueType& type) {
    std::vector<uint32_t> value;
    while (value.size() < type.words()) words.component(type.scalar, value);
    return value;
  }

  static void store_member(const BlockMember& member, int element, const std::vector<uint32_t>& value,
                           std::vector<uint32_t>& block) {
    const size_t width = member.type.is_64_bit() ? 2 : 1;
    for (size_t i = 0; i < value.size(); ++i) {
      size_t along = i / width % member.type.rows, across = i / width / member.type.rows;
      if (member.row_major) std::swap(along, across);
      const size_t start = member.offset + element * member.array_stride + across * member.matrix_stride;
      block.at(start / 4 + along * width + i % width) = value[i];
    }
  }

  void set_uniform(Words& words) {
    words.word();
    const std::string name = words.word();
    for (const Uniform& uniform : program_->uniforms) {
      const int element = element_named(uniform, name);
      if (element < 0) continue;
      std::ranges::copy(read_value(words, uniform.type),
                        &storage_[uniform.offset + element * uniform.type.words()]);
      return;
    }
    for (size_t i = 0; i < blocks_.size(); ++i) {
      const Block& block = program_->blocks[i];
      for (const BlockMember& member : block.members) {
        const int element = element_named(member, name);
        if (element < 0) continue;
        const size_t chosen = i + (block.name.ends_with(']') ? block_element_ : 0);
        return store_member(member, element, read_value(words, member.type), blocks_.at(chosen));
      }
    }
    throw std::runtime_error("there is no such uniform");
  }

  VertexAttribute attribute(const AttributeNeed& need, const VertexArrays& arrays) const {
    std::string name = need.kind == AttributeKind::Position ? "piglit_vertex" : "";
    if (need == AttributeNeed{AttributeKind::TexCoord}) name = "piglit_texcoord";
    if (need.kind == AttributeKind::Generic) name = program_->attributes[need.index].name;
    auto found = arrays.find({name, need.column});
    // The only attribute gets location 0, which is where rectangles come from.
    if (found == arrays.end() && need.kind == AttributeKind::Generic &&
        (program_->attributes.size() == 1 || program_->attributes[need.index].location == 0)) {
      found = arrays.find({"piglit_vertex", 0});
    }
    if (found != arrays.end()) return found->second;
    if (need.kind == AttributeKind::Normal) return constant_attribute({0, 0, 1, 1});
    return constant_attribute(need.kind == AttributeKind::Color ? color_ : Vec4{0, 0, 0, 1});
  }

  void draw(Words& words) {
    Draw draw{.state = state_, .topology = Topology::TriangleStrip, .runs = {{.count = 4}}};
    VertexRun& run = draw.runs[0];
    VertexArrays arrays = script_.arrays;
    if (words.accept("arrays")) {
      const bool instanced = words.accept("instanced");
      draw.topology = words.one_of<Topology>(
          {"GL_POINTS", "GL_LINES", "GL_LINE_LOOP", "GL_LINE_STRIP", "GL_TRIANGLES", "GL_TRIANGLE_STRIP",
           "GL_TRIANGLE_FAN", "GL_QUADS", "GL_QUAD_STRIP", "GL_POLYGON", "GL_LINES_ADJACENCY",
           "GL_LINE_STRIP_ADJACENCY", "GL_TRIANGLES_ADJACENCY", "GL_TRIANGLE_STRIP_ADJACENCY"});
      run.first = words.integer();
      run.count = words.integer();
      if (instanced) run.instances = words.integer();
    } else {
      const bool instanced = words.one_of<bool>({"rect", "instanced rect"});
      const bool in_pixels = words.accept("ortho"), textured = words.accept("tex");
      if (instanced) run.instances = words.integer();
      Vec4 rectangle = words.vector();
      for (int i = 0; i < 4 && in_pixels; ++i)
        rectangle[i] = 2 * rectangle[i] / window()[i % 2 * 2 + 1] - (i < 2 ? 1 : 0);
      arrays[{"piglit_vertex", 0}] = rectangle_corners(rectangle);
      if (textured) arrays[{"piglit_texcoord", 0}] = rectangle_corners(words.vector());
    }
    supply(draw, arrays);
    draw.state.viewport = canvas_.whole_viewport();
    canvas_.draw(std::move(draw));
  }

  void supply(Draw& draw, const VertexArrays& arrays) {
    if (!pipeline_ || key_ != pipeline_key_) {
      pipeline_ = build_pipeline(StagePrograms::all(program_), pipeline_key_ = key_, Goal::Color);
    }
    if (!pipeline_->unsupported().empty()) throw std::runtime_error("depends on " + pipeline_->unsupported());
    draw.shading = pipeline_;
    ShaderInputs& inputs = draw.inputs;
    pipeline_->gather_constants(StageUniforms::all(storage_), values_, inputs.constants);
    for (const AttributeNeed& need : pipeline_->needs().attributes)
      inputs.attributes.push_back(attribute(need, arrays));
    for (const BlockNeed& need : pipeline_->needs().blocks)
      inputs.blocks.push_back(share(blocks_[need.index]));
    for (const TextureNeed& need : pipeline_->needs().textures) {
      inputs.textures.push_back(
          textures_.bound(need.fixed_function ? need.index : storage_[need.index], need.target));
    }
  }

  void probe(Words& words, bool relative) {
    // A probe that only warns is held to its value all the same.
    words.accept("warn");
    const bool all = words.accept("all"), is_rectangle = words.accept("rect");
    const int channels = words.one_of<bool>({"rgb", "rgba"}) ? 4 : 3;
    std::array<int, 4> area{0, 0, all ? canvas_.width() : 1, all ? canvas_.height() : 1};
    for (int i = 0; !all && i < (is_rectangle ? 4 : 2); ++i) {
      const int size = i % 2 == 0 ? canvas_.width() : canvas_.height();
      area[i] = relative ? std::min(static_cast<int>(words.real() * size), i < 2 ? size - 1 : size)
                         : words.integer();
    }
    const Vec4 expected = words.vector(channels);
    for (int y = area[1]; y < area[1] + area[3]; ++y) {
      for (int x = area[0]; x < area[0] + area[2]; ++x) {
        const Vec4 color = to_8_bits(canvas_.pixel(x, y));
        for (int i = 0; i < channels; ++i) {
          if (std::abs(color[i] - expected[i]) <= tolerance_[i]) continue;
          throw std::runtime_error("pixel " + std::to_string(x) + ", " + std::to_string(y) + " is" +
                                   describe(color));
        }
      }
    }
  }

  const Script& script_;
  Canvas canvas_;
  TextureUnits textures_;
  std::shared_ptr<const Program> program_;
  std::shared_ptr<const Pipeline> pipeline_;
  std::vector<uint32_t> storage_;
  std::vector<std::vector<uint32_t>> blocks_;
  int block_element_ = 0;
  PipelineKey key_, pipeline_key_;
  FixedFunctionValues values_;
  RasterState state_;
  Vec4 clear_color_{}, color_{1, 1, 1, 1};
  Vec4 tolerance_{3 / 256.0F, 3 / 256.0F, 3 / 256.0F, 3 / 256.0F};  // piglit's, for eight bits a channel
};

}  // namespace

std::string run_script(std::string_view text) {
  std::string position;
  try {
    const Script script = parse_script(text);
    if (script.sources.empty() && script.commands.empty()) return "the script is empty";
    Session session(script);
    for (const std::string& command : script.commands) {
      position = command;
      session.execute(Words(command));
    }
    return {};
  } catch (const std::exception& error) {
    return position.empty() ? error.what() : position + ": " + error.what();
  }
}

}  // namespace glfathom::raster::piglit
