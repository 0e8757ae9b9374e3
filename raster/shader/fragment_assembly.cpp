#include "raster/shader/fragment_assembly.h"

#include <algorithm>
#include <bit>

#include "raster/shader/fixed/stages.h"

namespace glfathom::raster::shader {
namespace {

class FragmentAssembler {
 public:
  FragmentAssembler(const StagePrograms& programs, const PipelineKey& key, Goal goal, Assembly& result)
      : programs_(programs), key_(key), goal_(goal), result_(result) {}

  void add(RowTable& rows) {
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
    const auto reference = code.find_output({"gl_FragStencilRef"});
    info.writes_stencil_reference = reference.has_value();
    info.early_fragment_tests = code.early_fragment_tests;
    info.runs_per_sample = code.runs_per_sample;
    info.color_rows = goal_ == Goal::Color || key_.alpha_to_coverage ? 4 : 0;

    const Value after_test =
        code.graph.select(alpha_test(color[3], key_).value, kZero, fate(FragmentFate::AlphaFailed));
    Slice slice = slice_of(programs_, Stage::Fragment, code, goal_);
    slice.outputs = {code.graph.select(code.discarded, fate(FragmentFate::Discarded), after_test),
                     depth && info.writes_depth ? code.outputs[*depth].value : kZero,
                     mask ? code.outputs[*mask].value : kZero,
                     reference ? code.outputs[*reference].value : kZero};
    for (int i = 0; i < info.color_rows; ++i) {
      slice.outputs.push_back(goal_ == Goal::Color || i == 3 ? color[i].value : kZero);
    }
    result_.fragment.code = schedule(code.graph, slice, result_.resources);
    for (const auto& [index, target] : result_.fragment.code.inputs) {
      feed_fragment_input(code.inputs[index], target, rows);
    }
  }

 private:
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
    result_.info.reads_coverage |= feed.kind == InputKind::Coverage || feed.kind == InputKind::CentroidOffset;
    result_.fragment.feeds.push_back(feed);
  }

  Varying varying_for(const Input& input, RowTable& rows) const {
    const Port& port = input.port;
    if (port.name != "gl_Color" && port.name != "gl_SecondaryColor") {
      return {rows.require(port), kNoRow, input.interpolation.value_or(Interpolation::Smooth)};
    }
    const std::string suffix = port.name.substr(3);
    return {rows.require(color_port(key_, "gl_Front" + suffix, port.word)),
            key_.two_side ? rows.find(color_port(key_, "gl_Back" + suffix, port.word)) : kNoRow,
            input.interpolation.value_or(key_.flat_shading ? Interpolation::Flat : Interpolation::Smooth)};
  }

  const StagePrograms& programs_;
  const PipelineKey& key_;
  Goal goal_;
  Assembly& result_;
};

}  // namespace

void add_fragment_stage(const StagePrograms& programs, const PipelineKey& key, Goal goal, RowTable& rows,
                        Assembly& assembly) {
  FragmentAssembler(programs, key, goal, assembly).add(rows);
}

Port color_port(const PipelineKey& key, const std::string& name, uint32_t word) {
  return {key.clamp_vertex_color ? std::string(kClampedPrefix) + name : name, word};
}

}  // namespace glfathom::raster::shader
