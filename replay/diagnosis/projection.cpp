#include "replay/diagnosis/projection.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstring>

#include "replay/draw/stages.h"
#include "replay/draw/vertex_source.h"

namespace glfathom::replay {
namespace {

// Clip-space z is a w + b. The planes are where z meets each end of its range.
Projection from_depth_line(double a, double b, bool zero_to_one, CallNumber set_by) {
  const auto distance = [&](double end) {
    return b == 0 && a != end ? 0 : std::abs(a - end) < 1e-7 ? INFINITY : b / (end - a);
  };
  const double first = distance(zero_to_one ? 0 : -1), second = distance(1);
  return {true, std::min(first, second), std::max(first, second), set_by, first > second};
}

// In a perspective matrix, with any affine one before it, the z row is a multiple of the w row plus a
// constant.
std::optional<Projection> from_perspective(const raster::Mat4& matrix, bool zero_to_one, CallNumber set_by) {
  double dot = 0, length = 0, error = 0;
  for (int column = 0; column < 3; ++column) {
    dot += double{matrix.at(2, column)} * matrix.at(3, column);
    length += double{matrix.at(3, column)} * matrix.at(3, column);
  }
  if (!(length > 0)) return std::nullopt;
  const double a = dot / length, b = matrix.at(2, 3) - a * matrix.at(3, 3);
  for (int column = 0; column < 3; ++column)
    error += std::pow(matrix.at(2, column) - a * matrix.at(3, column), 2);
  if (!(error <= 1e-9 * length) || (std::abs(a) < 0.5 && !zero_to_one)) return std::nullopt;
  return from_depth_line(a, b, zero_to_one, set_by);
}

}  // namespace

VertexSurvey survey_vertices(const raster::Draw& draw) {
  const auto run = std::ranges::max_element(draw.runs, {}, &raster::VertexRun::count);
  if (!draw.shading || run == draw.runs.end() || draw.shading->info().has_geometry_stage ||
      draw.shading->info().has_tessellation)
    return {};
  const std::vector<uint32_t> ids = sample_vertex_ids(draw, *run);
  std::vector<float> storage(draw.shading->info().vertex_rows * size_t{kSampledVertices});
  const raster::Rows<float> rows{storage.data(), kSampledVertices};
  const raster::VertexBatch batch{.count = ids.size(),
                                  .ids = ids.data(),
                                  .base_instance = run->base_instance,
                                  .base_vertex = run->base_vertex,
                                  .out = rows};
  if (ids.empty() || !draw.shading->shade_vertices(draw.inputs, batch)) return {};

  VertexSurvey survey{.nearest = INFINITY, .all_before_near = true, .all_beyond_far = true};
  double nearest_z = 0, farthest_z = 0;
  for (size_t i = 0; i < ids.size(); ++i) {
    const double z = rows[2][i], w = rows[3][i];
    survey.is_perspective |= w != 1;
    survey.all_before_near &= z < (draw.state.clip.depth_zero_to_one ? 0 : -w);
    survey.all_beyond_far &= z > w;
    if (w > 0 && w < survey.nearest) std::tie(survey.nearest, nearest_z) = std::pair(w, z);
    if (w > survey.farthest) std::tie(survey.farthest, farthest_z) = std::pair(w, z);
  }
  if (survey.farthest > survey.nearest * 1.01) {
    const double a = (farthest_z - nearest_z) / (survey.farthest - survey.nearest);
    survey.depth_line = {a, nearest_z - a * survey.nearest};
  }
  return survey;
}

std::optional<Projection> projection_from_matrices(const Gl& gl) {
  const bool zero_to_one = gl.parameters().as_enum(GL_CLIP_DEPTH_MODE) == GL_ZERO_TO_ONE;
  const Program* program = active_programs(gl)[raster::Stage::Vertex];
  if (program != nullptr && program->executable->code) {
    const std::vector<raster::Uniform>& uniforms = program->executable->code->uniforms;
    for (size_t i = 0; i < uniforms.size(); ++i) {
      const raster::ValueType& type = uniforms[i].type;
      if (type.scalar != raster::ScalarType::Float || type.rows != 4 || type.columns != 4) continue;
      raster::Mat4 matrix;
      std::memcpy(matrix.elements.data(), &program->uniform_storage[uniforms[i].offset],
                  sizeof matrix.elements);
      if (auto projection = from_perspective(matrix, zero_to_one, program->uniform_set_by[i]))
        return projection;
    }
  }
  for (const int index : {kProjection, kModelview}) {
    const MatrixStack::Entry& top = gl.context().matrices[index].entries.back();
    if (auto projection = from_perspective(top.matrix, zero_to_one, top.set_by)) return projection;
  }
  const MatrixStack::Entry& top = gl.context().matrices[kProjection].entries.back();
  const double scale = top.matrix.at(2, 2), offset = top.matrix.at(2, 3);
  if (program != nullptr || scale == 0) return std::nullopt;
  const double first = (offset + 1) / scale, second = (offset - 1) / scale;
  return Projection{false, std::min(first, second), std::max(first, second), top.set_by, first > second};
}

std::optional<Projection> projection_from_vertices(const VertexSurvey& survey, const raster::Draw& draw) {
  // A sky box sets z to w on purpose, which says nothing of the planes.
  if (!survey.depth_line || std::abs(survey.depth_line->second) < 1e-5 * survey.farthest) return std::nullopt;
  return from_depth_line(survey.depth_line->first, survey.depth_line->second,
                         draw.state.clip.depth_zero_to_one, kNeverSet);
}

std::string describe(const std::optional<Projection>& projection) {
  if (!projection) return "near and far planes that the draw does not reveal";
  return fmt::format(
      "near {:.4g} and far {}", projection->near_distance + 0.0,
      std::isinf(projection->far_distance) ? "at infinity" : fmt::format("{:.4g}", projection->far_distance));
}

}  // namespace glfathom::replay
