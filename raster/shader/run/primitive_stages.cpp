// The stages that take whole primitives: tessellation and geometry.
#include <algorithm>
#include <bit>
#include <cstring>

#include "raster/shader/run/machine.h"
#include "raster/shader/run/stages.h"

namespace glfathom::raster::shader {
namespace {

size_t padded(size_t count) { return (count + kRowPadding - 1) / kRowPadding * kRowPadding; }

VertexTable<const uint32_t> corners_of(const PrimitiveBatch& batch) {
  return {reinterpret_cast<const uint32_t*>(batch.vertices.data), batch.vertices.stride, 1,
          batch.corners.size(), batch.corners.data()};
}

// For a stage with several lanes to a primitive.
uint32_t primitive_input(const Feed& feed, const PrimitiveBatch& batch, size_t primitive,
                         uint32_t invocation) {
  switch (feed.kind) {
    case InputKind::PrimitiveId: return batch.id(primitive);
    case InputKind::InvocationId: return invocation;
    case InputKind::FirstCorner: return primitive * batch.corners_per_primitive;
    case InputKind::CornerCount:
    case InputKind::PatchVertices: return batch.corners_per_primitive;
    default: return 0;
  }
}

bool is_wanted(const Notebook& notebook, size_t primitive, size_t invocation) {
  return notebook.primitives_seen + primitive == notebook.wanted[0] && invocation == notebook.wanted[1];
}

void count_primitives(const ShaderInputs& inputs, Stage stage, size_t count) {
  if (inputs.notebook != nullptr && inputs.notebook->stage == stage)
    inputs.notebook->primitives_seen += count;
}

// Each patch has a column for each output vertex, and one more for its own outputs.
bool run_control(const TessellationStage::Control& control, const ShaderInputs& inputs,
                 const PrimitiveBatch& batch, const VertexTable<uint32_t>& outputs) {
  const uint32_t size = control.output_vertices;
  Machine machine(control.code, inputs, batch.count() * size, size);
  machine.surroundings() = {corners_of(batch), outputs};
  const size_t patches_in_chunk = machine.width() / size;
  for (size_t first = 0; first < batch.count(); first += patches_in_chunk) {
    const size_t lanes = std::min(patches_in_chunk, batch.count() - first) * size;
    for (const Feed& feed : control.feeds) {
      for (size_t lane = 0; lane < lanes; ++lane) {
        const size_t patch = first + lane / size;
        machine[feed.target][lane] = feed.kind == InputKind::FirstOutput
                                         ? patch * (size + 1)
                                         : primitive_input(feed, batch, patch, lane % size);
      }
    }
    machine.watch(Stage::TessControl, lanes, [&](size_t lane, const Notebook& notebook) {
      return is_wanted(notebook, first + lane / size, lane % size);
    });
    if (!machine.run(lanes)) return false;
  }
  count_primitives(inputs, Stage::TessControl, batch.count());
  return true;
}

// The vertices that the tessellator made of some patches.
struct DomainPoints {
  std::vector<std::array<float, 3>> coordinates;
  std::vector<uint32_t> patches;
  std::vector<TessellationLevels> levels;  // by patch
};

// Turns vertices of `words` words, of which the first `rows` count, into rows.
void write_rows(const std::vector<uint32_t>& vertices, size_t rows, size_t words, EmittedStrips& out) {
  const size_t count = vertices.size() / words;
  out.stride = padded(count);
  out.storage.assign(rows * out.stride, 0);
  for (size_t vertex = 0; vertex < count; ++vertex) {
    for (size_t row = 0; row < rows; ++row)
      out.storage[row * out.stride + vertex] = std::bit_cast<float>(vertices[vertex * words + row]);
  }
}

}  // namespace

bool TessellationStage::run(const ShaderInputs& inputs, const PrimitiveBatch& batch,
                            TessellatedPatches& out) const {
  VertexTable<const uint32_t> corners = corners_of(batch);
  const uint32_t patch_vertices = control ? control->output_vertices : batch.corners_per_primitive;
  const uint32_t columns_in_patch = patch_vertices + (control ? 1 : 0);
  std::vector<uint32_t>& controlled = out.control_words;
  out.control_columns = control ? columns_in_patch : 0;
  if (control) {
    const size_t columns = batch.count() * columns_in_patch;
    controlled.assign(columns * control->rows, 0);
    if (!run_control(*control, inputs, batch, {controlled.data(), 1, control->rows, columns})) return false;
    corners = {controlled.data(), 1, control->rows, columns};
  }

  DomainPoints points;
  out.corners_each = corners_made(modes);
  out.corners.clear();
  out.primitive_ids.clear();
  for (size_t patch = 0; patch < batch.count(); ++patch) {
    TessellationLevels& levels = points.levels.emplace_back();
    std::memcpy(levels.data(),
                control ? corners.find(0, patch * columns_in_patch + patch_vertices)
                        : &inputs.constants[default_levels],
                sizeof levels);
    tessellate(modes, levels, points.coordinates, out.corners);
    points.patches.resize(points.coordinates.size(), patch);
    out.primitive_ids.resize(out.corners.size() / out.corners_each, batch.id(patch));
  }

  const auto input = [&](const Feed& feed, size_t vertex) -> uint32_t {
    const uint32_t patch = points.patches[vertex];
    switch (feed.kind) {
      case InputKind::TessCoord: return std::bit_cast<uint32_t>(points.coordinates[vertex][feed.index]);
      case InputKind::TessLevel: return std::bit_cast<uint32_t>(points.levels[patch][feed.index]);
      case InputKind::PrimitiveId: return batch.id(patch);
      case InputKind::FirstCorner: return patch * columns_in_patch;
      default: return patch_vertices;
    }
  };
  out.vertex_count = points.coordinates.size();
  out.stride = padded(out.vertex_count);
  out.storage.resize(code.outputs.size() * out.stride);
  Machine machine(code, inputs, out.vertex_count);
  machine.surroundings().corners = corners;
  for (size_t first = 0; first < out.vertex_count; first += machine.width()) {
    const size_t count = std::min(machine.width(), out.vertex_count - first);
    for (const Feed& feed : feeds) {
      for (size_t lane = 0; lane < count; ++lane) machine[feed.target][lane] = input(feed, first + lane);
    }
    machine.watch(Stage::TessEvaluation, count, [&](size_t lane, const Notebook& notebook) {
      const uint32_t patch = points.patches[first + lane];
      return is_wanted(
          notebook, patch,
          first + lane - (std::ranges::lower_bound(points.patches, patch) - points.patches.begin()));
    });
    if (!machine.run(count)) return false;
    for (size_t row = 0; row < code.outputs.size(); ++row)
      std::memcpy(&out.storage[row * out.stride + first], machine[code.outputs[row]], count * sizeof(float));
  }
  count_primitives(inputs, Stage::TessEvaluation, batch.count());
  return true;
}

bool GeometryStage::run(const ShaderInputs& inputs, const PrimitiveBatch& batch, EmittedStrips& out) const {
  thread_local std::vector<uint32_t> stored, kept;
  const size_t words = rows + kExtraWords, total = batch.count() * invocations;
  Machine machine(code, inputs, total);
  out.strips.clear();
  kept.clear();
  for (size_t first = 0; first < total; first += machine.width()) {
    const size_t count = std::min(machine.width(), total - first);
    for (const Feed& feed : feeds) {
      for (size_t lane = 0; lane < count; ++lane) {
        machine[feed.target][lane] =
            feed.kind == InputKind::FirstOutput
                ? lane * max_vertices
                : primitive_input(feed, batch, (first + lane) / invocations, (first + lane) % invocations);
      }
    }
    stored.assign(count * max_vertices * words, 0);
    machine.surroundings() = {corners_of(batch), {stored.data(), 1, words, count * max_vertices}};
    machine.watch(Stage::Geometry, count, [&](size_t lane, const Notebook& notebook) {
      return is_wanted(notebook, (first + lane) / invocations, (first + lane) % invocations);
    });
    if (!machine.run(count)) {
      out.strips.clear();
      return false;
    }
    for (size_t lane = 0; lane < count; ++lane) {
      for (uint32_t i = 0; i < std::min(machine[code.outputs[0]][lane], max_vertices); ++i) {
        const uint32_t* vertex = &stored[(lane * max_vertices + i) * words];
        const auto stream = static_cast<uint8_t>(vertex[rows + kStreamWord] % kVertexStreams);
        if (i == 0 || vertex[rows + kStartsStripWord] != 0 || stream != out.strips.back().stream) {
          out.strips.push_back({static_cast<uint32_t>(kept.size() / words), 0,
                                batch.id((first + lane) / invocations), stream});
        }
        ++out.strips.back().count;
        kept.insert(kept.end(), vertex, vertex + words);
      }
    }
  }
  count_primitives(inputs, Stage::Geometry, batch.count());
  write_rows(kept, rows, words, out);
  return true;
}

}  // namespace glfathom::raster::shader
