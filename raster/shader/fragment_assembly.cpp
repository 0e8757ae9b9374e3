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
    const Outputs outputs = color_outputs(code);
    const Numbers color = completed(code, outputs[0]);
    const auto fate = [&](FragmentFate value) { return code.graph.constant(static_cast<uint32_t>(value)); };
    const auto depth = code.find_output({"gl_FragDepth"}), mask = code.find_output({"gl_SampleMask"});
    info.writes_depth = depth && !code.early_fragment_tests;
    info.writes_sample_mask = mask.has_value();
    const auto reference = code.find_output({"gl_FragStencilRef"});
    info.writes_stencil_reference = reference.has_value();
    info.early_fragment_tests = code.early_fragment_tests;
    info.runs_per_sample = code.runs_per_sample;
    const Value after_test =
        code.graph.select(alpha_test(color[3], key_).value, kZero, fate(FragmentFate::AlphaFailed));
    Slice slice = slice_of(programs_, Stage::Fragment, code, goal_);
    slice.outputs = {code.graph.select(code.discarded, fate(FragmentFate::Discarded), after_test),
                     depth && info.writes_depth ? code.outputs[*depth].value : kZero,
                     mask ? code.outputs[*mask].value : kZero,
                     reference ? code.outputs[*reference].value : kZero};
    info.may_discard = slice.outputs[FragmentStage::kFate] != kZero;
    if (goal_ == Goal::Color) {
      add_color_rows(code, outputs, slice.outputs);
    } else if (key_.alpha_to_coverage) {
      slice.outputs.insert(slice.outputs.end(), {kZero, kZero, kZero, color[3].value});
    }
    info.color_rows = static_cast<int>(slice.outputs.size()) - FragmentStage::kColor;
    info.reads_coord = info.reads_facing = false;
    result_.note_sites[Stage::Fragment] = code.note_sites;
    result_.fragment.code = schedule(code.graph, slice, result_.resources);
    for (const auto& [index, target] : result_.fragment.code.inputs) {
      feed_fragment_input(code.inputs[index], target, rows);
    }
  }

 private:
  // For each draw buffer, and then the second source: the channels that the shader has.
  using Output = std::array<std::optional<Number>, 4>;
  using Outputs = std::array<Output, kDrawBuffers + 1>;

  Outputs color_outputs(StageCode& code) const {
    Outputs outputs;
    const auto place = [&](size_t location, size_t channel, Value value,
                           ScalarType type = ScalarType::Float) {
      if (location < outputs.size()) outputs[location][channel % 4] = Number{&code.graph, value, type};
    };
    for (const auto& [port, value] : code.outputs) {
      for (int buffer = 0; port.name == "gl_FragColor" && buffer < kDrawBuffers; ++buffer)
        place(buffer, port.word, value);
      if (port.name == "gl_FragData") place(port.word / 4, port.word, value);
      if (port.name.starts_with("gl_SecondaryFrag") && port.word < 4) place(kSecondSource, port.word, value);
      if (port.name.starts_with("gl_")) continue;
      const std::vector<InterfaceVariable>& declared = programs_[Stage::Fragment]->outputs;
      const size_t index =
          std::ranges::find(declared, port.name, &InterfaceVariable::name) - declared.begin();
      if (index >= std::min(declared.size(), key_.output_locations.size())) continue;
      const InterfaceVariable& output = declared[index];
      const size_t first = output.location >= 0 ? output.location : key_.output_locations[index];
      place(first + port.word / output.type.rows,
            port.location_word >= 0 ? port.location_word : port.word % output.type.rows, value,
            output.type.scalar);
    }
    return outputs;
  }

  Numbers completed(StageCode& code, const Output& output) const {
    const bool is_integer = std::ranges::any_of(
        output, [](const auto& channel) { return channel && channel->type != ScalarType::Float; });
    Numbers color;
    for (size_t i = 0; i < output.size(); ++i) {
      Number channel =
          output[i]
              .value_or(literal(code.graph, i == 3 ? 1 : 0, is_integer ? ScalarType::Int : ScalarType::Float))
              .as(ScalarType::Float);
      if (key_.clamp_fragment_color && !is_integer) channel = clamp(channel, 0, 1);
      if (key_.smooths && !is_integer && i == 3)
        channel = channel * code.system_value(InputKind::Smoothing, ScalarType::Float);
      color.push_back(channel);
    }
    return color;
  }

  // A draw buffer that the shader does not write is undefined, and llvmpipe leaves it alone.
  void add_color_rows(StageCode& code, const Outputs& outputs, std::vector<Value>& rows) const {
    const auto add = [&](const Output& output) {
      std::vector<Value> values;
      for (const Number& channel : completed(code, output)) values.push_back(channel.value);
      size_t first = FragmentStage::kColor;
      while (first < rows.size() && !std::equal(values.begin(), values.end(), &rows[first])) first += 4;
      if (first == rows.size()) rows.insert(rows.end(), values.begin(), values.end());
      const bool is_written = std::ranges::any_of(output, &std::optional<Number>::has_value);
      return is_written ? static_cast<int>(first) - FragmentStage::kColor : kNoRow;
    };
    for (int buffer = 0; buffer < kDrawBuffers; ++buffer) {
      if (buffer == 0 || (key_.draw_buffers >> buffer & 1) != 0)
        result_.info.color_row[buffer] = add(outputs[buffer]);
    }
    if (key_.dual_source) result_.info.second_color_row = add(outputs[kSecondSource]);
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
    if (feed.kind == InputKind::Destination && goal_ != Goal::Color)
      result_.resources.report("the colour that the framebuffer holds");
    if (feed.kind == InputKind::Destination) result_.info.fetched_buffers |= 1 << feed.index / 4;
    result_.info.reads_coord |= feed.kind == InputKind::FragCoord;
    result_.info.reads_facing |= feed.kind == InputKind::FrontFacing || feed.kind == InputKind::PrimitiveId;
    result_.info.reads_smoothing |= feed.kind == InputKind::Smoothing;
    result_.info.reads_point_coord |= feed.kind == InputKind::PointCoord;
    result_.info.reads_coverage |= feed.kind == InputKind::Coverage || feed.kind == InputKind::CentroidOffset;
    result_.fragment.feeds.push_back(feed);
  }

  Varying varying_for(const Input& input, RowTable& rows) const {
    const Port& port = input.port;
    if (port.name != "gl_Color" && port.name != "gl_SecondaryColor") {
      const bool is_texture = port.name == "gl_TexCoord" && port.word < 4 * kFixedTextureUnits;
      return {rows.require(port), kNoRow, input.interpolation.value_or(Interpolation::Smooth),
              is_texture                       ? kRasterTexCoords + static_cast<int>(port.word)
              : port.name == "gl_FogFragCoord" ? kRasterFog
                                               : kNoRow};
    }
    const std::string suffix = port.name.substr(3);
    return {
        rows.require(color_port(key_, "gl_Front" + suffix, port.word)),
        key_.two_side ? rows.find(color_port(key_, "gl_Back" + suffix, port.word)) : kNoRow,
        input.interpolation.value_or(key_.flat_shading ? Interpolation::Flat : Interpolation::Smooth),
        (port.name == "gl_Color" ? kRasterColor : kRasterSecondaryColor) + static_cast<int>(port.word % 4)};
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
