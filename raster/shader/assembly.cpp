#include "raster/shader/assembly.h"

#include <algorithm>
#include <bit>

#include "raster/shader/fixed/stages.h"

namespace glfathom::raster::shader {
namespace {

// The outputs of one stage that have been given a row.
class RowTable {
 public:
  explicit RowTable(StageCode& code) : code_(code) {}

  const std::vector<uint32_t>& outputs() const { return outputs_; }

  int find(const Port& port) {
    const auto output = code_.find_output(port);
    return output ? static_cast<int>(index_in(outputs_, *output)) : kNoRow;
  }

  // What the stage does not write is zero, except a built-in vector's last component.
  int require(const Port& port) {
    if (!code_.find_output(port)) {
      const bool is_one =
          (port.name.starts_with("gl_") || port.name.starts_with(kClampedPrefix)) && port.word % 4 == 3;
      code_.outputs.push_back({port, literal(code_.graph, is_one ? 1 : 0).value});
    }
    return find(port);
  }

 private:
  StageCode& code_;
  std::vector<uint32_t> outputs_;
};

class Assembler {
 public:
  Assembler(const StagePrograms& programs, const PipelineKey& key, Goal goal)
      : programs_(programs), key_(key), goal_(goal) {}

  Assembly run() {
    ShadingInfo& info = result_.info;
    const StageCode* vertex_shader = programmable_stage(programs_, Stage::Vertex);
    const StageCode* geometry_shader = programmable_stage(programs_, Stage::Geometry);
    info.has_geometry_stage = geometry_shader != nullptr && goal_ != Goal::RasterPosition;
    info.has_fragment_stage = needs_fragment_stage(programs_, key_, goal_);

    const bool with_varyings = info.has_geometry_stage || info.has_fragment_stage || goal_ != Goal::Depth;
    StageCode vertex =
        vertex_shader != nullptr ? usable(*vertex_shader) : fixed_vertex_stage(key_, with_varyings);
    StageCode geometry = info.has_geometry_stage ? usable(*geometry_shader) : StageCode();
    RowTable vertex_rows(vertex), geometry_rows(geometry);
    RowTable& last_rows = info.has_geometry_stage ? geometry_rows : vertex_rows;

    if (key_.edge_flags && !info.has_geometry_stage) add_edge_flag(vertex);
    lay_out(info.has_geometry_stage ? geometry : vertex, last_rows);
    if (info.has_fragment_stage) add_fragment_stage(last_rows);
    if (goal_ == Goal::RasterPosition)
      result_.alpha_row = vertex_rows.require(color_port("gl_FrontColor", 3));
    info.layout.rows = static_cast<int>(last_rows.outputs().size());
    if (info.has_geometry_stage) add_geometry_stage(geometry, geometry_rows, vertex_rows);
    add_vertex_stage(vertex, vertex_rows);
    for (const Executable* code : {&result_.vertex.code, &result_.geometry.code, &result_.fragment.code}) {
      info.may_loop |= std::ranges::count(code->instructions, Op::Repeat, &Instruction::op) > 0;
    }
    return std::move(result_);
  }

 private:
  static const StageCode& usable(const StageCode& code) {
    if (!code.failure.empty()) throw CompileError(code.failure);
    return code;
  }

  static void add_edge_flag(StageCode& code) {
    const Number flag = code.attribute(AttributeKind::EdgeFlag)[0].to(ScalarType::Bool);
    code.outputs.push_back({{"edge flag"}, flag.to(ScalarType::Float).value});
  }

  Port color_port(const std::string& name, uint32_t word) const {
    return {key_.clamp_vertex_color ? std::string(kClampedPrefix) + name : name, word};
  }

  static bool may_be_nonzero(const StageCode& code, uint32_t output) {
    return code.outputs[output].value != kZero || std::ranges::any_of(code.stores, [&](Value store) {
             return code.graph[store].immediate == output && code.graph.operands(store)[1] != kZero;
           });
  }

  void lay_out(const StageCode& code, RowTable& rows) {
    VertexLayout& layout = result_.info.layout;
    for (uint32_t word = 0; word < 4; ++word) rows.require({"gl_Position", word});
    if (key_.point_size) layout.point_size = rows.find({"gl_PointSize"});
    layout.edge_flag = rows.find({"edge flag"});
    layout.layer = rows.find({"gl_Layer"});
    layout.primitive_id = rows.find({"gl_PrimitiveID"});
    const std::string distance(code.find_output({"gl_ClipDistance"}) ? "gl_ClipDistance" : kPlaneDistance);
    for (uint32_t i = 0; i < kClipPlaneCount; ++i) {
      if ((key_.clip_planes >> i & 1) != 0) layout.clip_distance[i] = rows.find({distance, i});
      const auto cull = code.find_output({"gl_CullDistance", i});
      if (cull && may_be_nonzero(code, *cull))
        layout.cull_distances.push_back(rows.find({"gl_CullDistance", i}));
    }
    const auto viewport = code.find_output({"gl_ViewportIndex"});
    if (viewport && may_be_nonzero(code, *viewport)) result_.resources.report("gl_ViewportIndex");
  }

  std::string color_output_name(const StageCode& code) const {
    for (const char* name : {"gl_FragColor", "gl_FragData"}) {
      if (code.find_output({name})) return name;
    }
    const auto& outputs = programs_[Stage::Fragment]->outputs;
    if (key_.color_output < outputs.size()) return outputs[key_.color_output].name;
    for (const int location : {0, -1}) {
      for (const InterfaceVariable& output : outputs) {
        if (output.location == location && output.referenced) return output.name;
      }
    }
    return {};
  }

  bool splits_color_output() const {
    const auto is_first = [](const InterfaceVariable& output) { return output.location == 0; };
    return programmable_stage(programs_, Stage::Fragment) != nullptr &&
           std::ranges::count_if(programs_[Stage::Fragment]->outputs, is_first) > 1;
  }

  Numbers fragment_color(StageCode& code) const {
    const std::string name = color_output_name(code);
    Numbers color;
    for (uint32_t word = 0; word < 4; ++word) {
      const auto output = code.find_output({name, word});
      const Number channel =
          output ? Number{&code.graph, code.outputs[*output].value} : literal(code.graph, word == 3 ? 1 : 0);
      color.push_back(key_.clamp_fragment_color ? clamp(channel, 0, 1) : channel);
    }
    return color;
  }

  void add_fragment_stage(RowTable& rows) {
    ShadingInfo& info = result_.info;
    const StageCode* shader = programmable_stage(programs_, Stage::Fragment);
    StageCode code = shader != nullptr ? usable(*shader) : fixed_fragment_stage(key_);
    const Numbers color = fragment_color(code);
    if (needs_color(key_, goal_) && splits_color_output())
      result_.resources.report("several fragment outputs that share location 0");
    const auto fate = [&](FragmentFate value) { return code.graph.constant(static_cast<uint32_t>(value)); };
    const auto depth = code.find_output({"gl_FragDepth"}), mask = code.find_output({"gl_SampleMask"});
    info.writes_depth = depth && !code.early_fragment_tests;
    info.writes_sample_mask = mask.has_value();
    info.early_fragment_tests = code.early_fragment_tests;
    info.runs_per_sample = code.runs_per_sample;
    info.color_rows = goal_ == Goal::Color || key_.alpha_to_coverage ? 4 : 0;

    const Value after_test =
        code.graph.select(alpha_test(color[3], key_).value, kZero, fate(FragmentFate::AlphaFailed));
    Slice slice{Stage::Fragment,
                programs_[Stage::Fragment].get(),
                {code.graph.select(code.discarded, fate(FragmentFate::Discarded), after_test),
                 depth && info.writes_depth ? code.outputs[*depth].value : kZero,
                 mask ? code.outputs[*mask].value : kZero},
                code.endless_loops};
    for (int i = 0; i < info.color_rows; ++i) {
      slice.outputs.push_back(goal_ == Goal::Color || i == 3 ? color[i].value : kZero);
    }
    result_.fragment.code = schedule(code.graph, slice, result_.resources);
    for (const auto& [index, target] : result_.fragment.code.inputs) {
      feed_fragment_input(code.inputs[index], target, rows);
    }
    result_.resources.needs.centroids = code.has_centroid_input && !info.varyings.empty();
  }

  void feed_fragment_input(const Input& input, Register target, RowTable& rows) {
    const Port& port = input.port;
    Feed feed{input.kind, target, port.word};
    if (port.name == "gl_TexCoord" && key_.units[port.word / 4 % kFixedTextureUnits].coord_replace) {
      feed = {InputKind::PointCoord, target, port.word % 4};
      if (feed.index >= 2) feed = {InputKind::Constant, target, std::bit_cast<uint32_t>(feed.index - 2.0F)};
    } else if (input.kind == InputKind::Varying) {
      feed.index = result_.info.varyings.size();
      result_.info.varyings.push_back(varying_for(input, rows));
    }
    result_.info.reads_point_coord |= feed.kind == InputKind::PointCoord;
    result_.fragment.feeds.push_back(feed);
  }

  Varying varying_for(const Input& input, RowTable& rows) const {
    const Port& port = input.port;
    if (port.name != "gl_Color" && port.name != "gl_SecondaryColor") {
      return {rows.require(port), kNoRow, input.interpolation.value_or(Interpolation::Smooth)};
    }
    const std::string suffix = port.name.substr(3);
    return {rows.require(color_port("gl_Front" + suffix, port.word)),
            key_.two_side ? rows.find(color_port("gl_Back" + suffix, port.word)) : kNoRow,
            input.interpolation.value_or(key_.flat_shading ? Interpolation::Flat : Interpolation::Smooth)};
  }

  void add_geometry_stage(const StageCode& code, const RowTable& rows, RowTable& vertex_rows) {
    GeometryStage& stage = result_.geometry;
    stage.rows = rows.outputs().size();
    stage.max_vertices = code.max_vertices;
    stage.invocations = code.invocations;
    stage.output_rows.assign(code.outputs.size(), kNoRow);
    for (size_t row = 0; row < stage.rows; ++row)
      stage.output_rows[rows.outputs()[row]] = static_cast<int>(row);
    if (const auto flag = code.find_output({std::string(kStartsStrip)})) {
      stage.output_rows[*flag] = static_cast<int>(stage.rows);
    }
    Slice slice{Stage::Geometry, programs_[Stage::Geometry].get(), {code.emitted_count}, code.endless_loops};
    for (const Value store : code.stores) {
      if (stage.output_rows[code.graph[store].immediate] != kNoRow) slice.effects.push_back(store);
    }
    stage.code = schedule(code.graph, slice, result_.resources);
    result_.info.geometry_output = code.topology;

    for (uint32_t word = 0; word < 4; ++word) vertex_rows.require({"gl_Position", word});
    for (const auto& [index, target] : stage.code.inputs) {
      const Input& input = code.inputs[index];
      const uint32_t row = input.kind == InputKind::Varying ? vertex_rows.require(input.port) : 0;
      stage.feeds.push_back({input.kind, target, row, input.vertex});
    }
  }

  void add_vertex_stage(const StageCode& code, const RowTable& rows) {
    VertexStage& stage = result_.vertex;
    Slice slice{Stage::Vertex, programs_[Stage::Vertex].get(), {}, code.endless_loops};
    for (const uint32_t output : rows.outputs()) slice.outputs.push_back(code.outputs[output].value);
    result_.info.vertex_rows = static_cast<int>(slice.outputs.size());
    stage.code = schedule(code.graph, slice, result_.resources);

    auto& needs = result_.resources.needs.attributes;
    for (const auto& [index, target] : stage.code.inputs) {
      const Input& input = code.inputs[index];
      const bool is_attribute = input.kind == InputKind::Attribute || input.kind == InputKind::WideAttribute;
      const uint32_t need = is_attribute ? index_in(needs, input.attribute) : 0;
      stage.attributes.resize(needs.size());
      if (input.kind == InputKind::Attribute) {
        stage.attributes[need][input.port.word] = target;
      } else {
        stage.feeds.push_back({input.kind, target, need, input.port.word});
      }
    }
  }

  const StagePrograms& programs_;
  const PipelineKey& key_;
  Goal goal_;
  Assembly result_;
};

}  // namespace

const StageCode* programmable_stage(const StagePrograms& programs, Stage stage) {
  const Program* program = programs[stage].get();
  return program != nullptr && program->has_stage(stage) ? &(*program->code)[stage] : nullptr;
}

bool needs_color(const PipelineKey& key, Goal goal) {
  return goal == Goal::Color || key.alpha_func != CompareFunc::Always || key.alpha_to_coverage;
}

bool needs_fragment_stage(const StagePrograms& programs, const PipelineKey& key, Goal goal) {
  const StageCode* shader = programmable_stage(programs, Stage::Fragment);
  return goal != Goal::RasterPosition &&
         (needs_color(key, goal) || (shader != nullptr && shader->affects_depth));
}

Assembly assemble(const StagePrograms& programs, const PipelineKey& key, Goal goal) {
  return Assembler(programs, key, goal).run();
}

}  // namespace glfathom::raster::shader
