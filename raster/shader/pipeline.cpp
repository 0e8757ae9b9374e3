#include "raster/shader/pipeline.h"

#include <algorithm>
#include <functional>
#include <string_view>
#include <type_traits>

#include "raster/shader/assembly.h"

namespace glfathom::raster {
namespace {

using shader::Assembly;

class CompiledPipeline final : public Pipeline {
 public:
  explicit CompiledPipeline(Assembly assembly) : assembly_(std::move(assembly)) {}

  const ShadingInfo& info() const override { return assembly_.info; }
  const PipelineNeeds& needs() const override { return assembly_.resources.needs; }
  const std::string& unsupported() const override { return assembly_.resources.unsupported; }
  std::span<const NoteSite> note_sites(Stage stage) const override { return assembly_.note_sites[stage]; }
  std::span<const NamedRows> named_rows(Stage stage) const override { return assembly_.named_rows[stage]; }

  void gather_constants(const StageUniforms& uniforms, const FixedFunctionValues& values,
                        std::vector<uint32_t>& constants) const override {
    assembly_.resources.constants.gather(uniforms, values, constants);
  }

  bool shade_vertices(const ShaderInputs& inputs, const VertexBatch& batch) const override {
    return is_supplied(inputs) && assembly_.vertex.run(inputs, batch);
  }

  bool shade_patches(const ShaderInputs& inputs, const PrimitiveBatch& batch,
                     TessellatedPatches& out) const override {
    return info().has_tessellation && is_supplied(inputs) && assembly_.tessellation.run(inputs, batch, out);
  }

  bool shade_primitives(const ShaderInputs& inputs, const PrimitiveBatch& batch,
                        EmittedStrips& out) const override {
    return info().has_geometry_stage && is_supplied(inputs) && assembly_.geometry.run(inputs, batch, out);
  }

  bool shade_fragments(const ShaderInputs& inputs, const FragmentBatch& batch) const override {
    return info().has_fragment_stage && is_supplied(inputs) && assembly_.fragment.run(info(), inputs, batch);
  }

  RasterVertex shade_raster_position(const ShaderInputs& inputs) const override {
    std::vector<float> storage(info().vertex_rows * kRowPadding);
    const Rows<float> rows{storage.data(), kRowPadding};
    RasterVertex vertex;
    if (!shade_vertices(inputs, {.count = 1, .out = rows})) return vertex;
    for (int i = 0; i < 4; ++i) vertex.position[i] = rows[i][0];
    for (int i = 0; i < kClipPlaneCount; ++i) {
      const int row = info().layout.clip_distance[i];
      if (row != kNoRow) vertex.clip_distances[i] = rows[row][0];
    }
    for (size_t i = 0; i < assembly_.raster_rows.size(); ++i) {
      const int row = assembly_.raster_rows[i];
      vertex.attributes[i] = row != kNoRow ? rows[row][0] : i % 4 == 3 ? 1 : 0;
    }
    return vertex;
  }

  DispatchEnd dispatch(const ShaderInputs& inputs, const Dispatch& work) const override {
    const auto [x, y, z] = work.group_size;
    if (!is_supplied(inputs) || std::max({x, y, z}) > kMaxGroupInvocations ||
        uint64_t{x} * y * z > kMaxGroupInvocations)
      throw std::invalid_argument("a dispatch lacks its inputs, or has groups of over 2048 invocations");
    return assembly_.compute.run(inputs, work);
  }

 private:
  bool is_supplied(const ShaderInputs& inputs) const {
    return inputs.attributes.size() >= needs().attributes.size() &&
           inputs.textures.size() >= needs().textures.size() &&
           inputs.blocks.size() >= needs().blocks.size() && inputs.images.size() >= needs().images.size() &&
           inputs.constants.size() >= assembly_.resources.constants.size();
  }

  Assembly assembly_;
};

// Puts every vertex outside the view.
Assembly draw_nothing(const std::string& reason) {
  shader::Graph graph;
  const shader::Value minus_one = shader::literal(graph, -1).value;
  Assembly assembly;
  assembly.resources.report(reason);
  assembly.vertex.code = schedule(
      graph, {.outputs = {shader::kZero, shader::kZero, shader::kZero, minus_one}}, assembly.resources);
  return assembly;
}

void copy_vertex_switches(const PipelineKey& key, bool colors_matter, PipelineKey& result) {
  result.normalize = key.normalize;
  result.rescale_normal = key.rescale_normal && !key.normalize;
  result.two_side = key.two_side && key.lighting;
  if (!key.lighting) return;
  result.lighting = true;
  result.color_material = key.color_material;
  result.material_arrays = key.material_arrays;
  result.separate_specular = colors_matter && key.separate_specular;
  result.enabled_lights = colors_matter ? key.enabled_lights : 0;
  result.local_viewer = colors_matter && key.local_viewer;
}

TextureUnitKey canonical_unit(const TextureUnitKey& unit, bool fixed_vertex, bool fixed_fragment) {
  TextureUnitKey result;
  if (fixed_fragment && unit.enabled) result = unit;
  if (result.mode != TexEnvMode::Combine) {
    result.rgb = TextureUnitKey().rgb;
    result.alpha = {};
  }
  result.coord_replace = unit.coord_replace;
  result.texgen = fixed_vertex ? unit.texgen : TextureUnitKey().texgen;
  return result;
}

}  // namespace

size_t PipelineKeyHash::operator()(const PipelineKey& key) const {
  static_assert(std::has_unique_object_representations_v<PipelineKey>);
  return std::hash<std::string_view>()({reinterpret_cast<const char*>(&key), sizeof key});
}

std::shared_ptr<const Pipeline> build_pipeline(const StagePrograms& programs, const PipelineKey& key,
                                               Goal goal) {
  try {
    return std::make_shared<CompiledPipeline>(
        shader::assemble(programs, canonical_key(programs, key, goal), goal));
  } catch (const shader::CompileError& error) {
    return std::make_shared<CompiledPipeline>(draw_nothing(error.what()));
  }
}

PipelineKey canonical_key(const StagePrograms& programs, const PipelineKey& key, Goal goal) {
  const auto is_fixed = [&](Stage stage) { return shader::programmable_stage(programs, stage) == nullptr; };
  const bool fixed_vertex = is_fixed(Stage::Vertex), fixed_fragment = is_fixed(Stage::Fragment);
  PipelineKey result{.inspects = key.inspects};
  if (goal == Goal::Compute) return result;
  result.clip_planes = key.clip_planes;
  result.edge_flags = key.edge_flags;
  result.point_attenuation = key.point_size && key.point_attenuation && fixed_vertex;
  const bool has_later_stage = !is_fixed(Stage::Geometry) || !is_fixed(Stage::TessEvaluation);
  result.point_size = key.point_size && (!fixed_vertex || key.point_attenuation || has_later_stage);
  result.captures = goal == Goal::Stores && key.captures;
  result.rasterizes = goal == Goal::Stores && key.rasterizes;
  if (goal == Goal::Depth && !has_later_stage && !shader::needs_fragment_stage(programs, key, goal)) {
    return result;
  }

  result.two_side = key.two_side;
  result.flat_shading = key.flat_shading;
  result.clamp_vertex_color = key.clamp_vertex_color;
  if (shader::needs_color(key, goal)) {
    result.clamp_fragment_color = key.clamp_fragment_color;
    result.alpha_func = key.alpha_func;
    result.alpha_test_8_bit = key.alpha_test_8_bit;
    result.alpha_to_coverage = key.alpha_to_coverage;
    result.output_locations = key.output_locations;
    result.smooths = key.smooths;
  }
  if (goal == Goal::Color) {
    result.draw_buffers = key.draw_buffers;
    result.dual_source = key.dual_source;
    result.color_sum = key.color_sum && fixed_fragment;
    result.fog = fixed_fragment ? key.fog : FogMode::Off;
  }
  if (fixed_vertex) result.fog_source = key.fog_source;
  bool colors_matter =
      goal == Goal::Color || goal == Goal::RasterPosition || !fixed_fragment || has_later_stage;
  for (int i = 0; i < kFixedTextureUnits; ++i) {
    result.units[i] = canonical_unit(key.units[i], fixed_vertex, fixed_fragment);
    colors_matter |= result.units[i].rgb.func == CombineFunc::Dot3Rgba;
  }
  if (fixed_vertex) copy_vertex_switches(key, colors_matter, result);
  return result;
}

}  // namespace glfathom::raster
