#include "replay/queries/vertices.h"

#include <fmt/format.h>

#include <cmath>
#include <cstring>

#include "replay/calls/immediate.h"
#include "replay/deferred/late_inputs.h"
#include "replay/draw/stages.h"
#include "replay/queries/sampled_textures.h"
#include "replay/queries/stepping.h"

namespace glfathom::replay {
namespace {

using raster::ScalarType;
using raster::Stage;
using Source = VertexColumn::Source;

VertexColumn& add_column(VertexTable& table, VertexColumn column) {
  column.first_word = table.words_in_row;
  table.words_in_row += column.words;
  return table.columns.emplace_back(std::move(column));
}

// Where some words of a row are fetched from.
struct Fetch {
  size_t attribute = 0, column = 0, first_word = 0, words = 0;
};

std::pair<std::string, size_t> conventional_attribute(const raster::AttributeNeed& need) {
  constexpr const char* kNames[] = {"gl_Vertex",   "gl_Normal", "gl_Color",         "gl_SecondaryColor",
                                    "gl_FogCoord", "edge flag", "gl_MultiTexCoord", "material "};
  constexpr size_t kSizes[] = {4, 3, 4, 4, 1, 1, 4, 4};
  const auto kind = static_cast<size_t>(need.kind);
  return {kNames[kind] + (need.kind >= raster::AttributeKind::TexCoord ? std::to_string(need.index) : ""),
          kSizes[kind]};
}

std::vector<Fetch> add_inputs(VertexTable& table, const raster::Draw& draw, const Program* program,
                              bool is_immediate) {
  const std::vector<raster::AttributeNeed>& needs = pipeline_of(draw)->needs().attributes;
  std::vector<size_t> order(needs.size());
  for (size_t i = 0; i < order.size(); ++i) order[i] = i;
  std::ranges::sort(order, {},
                    [&](size_t i) { return std::tuple(needs[i].kind, needs[i].index, needs[i].column); });
  std::vector<Fetch> fetches;
  for (const size_t i : order) {
    const raster::AttributeNeed& need = needs[i];
    VertexColumn column{.source = is_immediate                            ? Source::Immediate
                                  : draw.inputs.attributes[i].is_constant ? Source::DisabledArray
                                                                          : Source::Array};
    size_t words = 0;
    if (need.kind == raster::AttributeKind::Generic) {
      const raster::InterfaceVariable& declared = program->executable->code->attributes[need.index];
      words = declared.type.words() / declared.type.columns;
      std::tie(column.name, column.type, column.words) = std::tuple(
          declared.name, declared.type.scalar, declared.type.words() * std::max(declared.array_size, 1U));
    } else {
      std::tie(column.name, words) = conventional_attribute(need);
      column.words = words;
    }
    if (table.columns.empty() || table.columns.back().name != column.name) add_column(table, column);
    fetches.push_back(
        {i, table.columns.size() - 1, table.columns.back().first_word + need.column * words, words});
  }
  return fetches;
}

// False when the element lies past the end of its array.
bool fetch(const raster::VertexAttribute& attribute, uint64_t element, bool is_wide,
           std::span<uint32_t> out) {
  std::array<uint32_t, 8> words{};
  const std::span<const std::byte> bytes = attribute.data.bytes;
  const uint64_t start = attribute.origin + element * attribute.stride, size = element_size(attribute.format);
  const bool is_inside = attribute.is_constant || (start <= bytes.size() && size <= bytes.size() - start);
  if (attribute.is_constant) {
    std::ranges::copy(attribute.constant, words.begin());
  } else if (is_wide && is_inside) {
    std::memcpy(words.data(), &bytes[start], size);
  } else if (!is_wide) {
    std::ranges::copy(
        decode_attribute({is_inside ? bytes.subspan(start, size) : std::span<const std::byte>()},
                         attribute.format),
        words.begin());
  }
  std::copy_n(words.begin(), out.size(), out.begin());
  return is_inside;
}

class VertexLister : public raster::GeometryObserver {
 public:
  VertexLister(DrawVertices& result, const raster::Draw& draw)
      : result_(result), draw_(draw), pipeline_(*pipeline_of(draw)) {}

  // The rasterizer shades each vertex once, and this gives a row each time that one is used.
  bool add_vertex_stage(const Program* program, bool is_immediate) {
    constexpr size_t kBatch = 1024;
    VertexTable& table = result_.tables.emplace_back();
    const std::vector<Fetch> fetches = add_inputs(table, draw_, program, is_immediate);
    add_outputs(table);
    std::vector<float> rows(pipeline_.info().vertex_rows * kBatch);
    bool has_finished = true;
    for (uint32_t number = 0; number < draw_.runs.size(); ++number) {
      const raster::VertexRun& run = draw_.runs[number];
      const std::vector<uint32_t> ids = vertex_ids(draw_, run);
      run_starts_.emplace_back(table.rows.size(), ids.size());
      for (uint32_t instance = 0; instance < run.instances && !ids.empty() && !result_.is_cut; ++instance) {
        for (size_t first = 0; first < ids.size() && !result_.is_cut; first += kBatch) {
          const size_t count = std::min(kBatch, ids.size() - first);
          has_finished = has_finished && pipeline_.shade_vertices(draw_.inputs, {count,
                                                                                 &ids[first],
                                                                                 0,
                                                                                 instance,
                                                                                 run.base_instance,
                                                                                 number,
                                                                                 run.base_vertex,
                                                                                 {rows.data(), kBatch}});
          for (size_t i = 0; i < count; ++i) {
            const std::span<uint32_t> words =
                add_row(table, {ids[first + i], instance, number}, &rows[i], kBatch);
            for (size_t part = 0; part < fetches.size() && !words.empty(); ++part)
              fetch_into(table, fetches[part], run, words);
          }
        }
      }
    }
    return has_finished;
  }

  void on_vertices(const raster::VertexBatch& shaded) override {
    batch_ = shaded;
    origin_ = shaded.out.data;
    first_row_.reset();
  }
  void on_patches(const raster::TessellatedPatches& made, size_t patches) override {
    if (made.control_columns > 0) add_control_points(made, patches);
    add_rows(Stage::TessEvaluation, made.storage.data(), made.stride, made.vertex_count);
  }
  void on_emitted(const raster::EmittedStrips& made) override {
    add_rows(Stage::Geometry, made.storage.data(), made.stride,
             made.strips.empty() ? 0 : made.strips.back().first + made.strips.back().count);
  }
  void on_element(const float* first_column, std::span<const uint32_t> corners, uint32_t primitive,
                  bool starts_primitive, raster::PrimitiveFate fate) override {
    std::vector<uint32_t> rows;
    for (const uint32_t corner : corners) rows.push_back(row_of(first_column - origin_ + corner));
    if (std::ranges::max(rows) >= result_.tables.back().rows.size()) return;
    if (starts_primitive || result_.primitives.empty())
      result_.primitives.push_back({primitive, fate, {}, static_cast<int>(corners.size())});
    DrawnPrimitive& drawn = result_.primitives.back();
    drawn.fate = std::min(drawn.fate, fate);
    drawn.corners.insert(drawn.corners.end(), rows.begin(), rows.end());
  }

 private:
  void add_outputs(VertexTable& table) const {
    for (const raster::NamedRows& named : pipeline_.named_rows(table.stage))
      add_column(table, {.name = named.name,
                         .type = named.type,
                         .words = named.rows.size(),
                         .is_of_patch = named.is_of_patch});
  }

  VertexTable& table_of(Stage stage) {
    const auto found = std::ranges::find(result_.tables, stage, &VertexTable::stage);
    if (found != result_.tables.end()) return *found;
    add_outputs(result_.tables.emplace_back(VertexTable{stage}));
    return result_.tables.back();
  }

  // The outputs of a patch itself come from `patch`. Empty when the table is full.
  std::span<uint32_t> add_row(VertexTable& table, VertexTable::Row row, const void* vertex, size_t stride,
                              const void* patch = nullptr) {
    result_.is_cut |= table.rows.size() == DrawVertices::kMostRows;
    if (table.rows.size() == DrawVertices::kMostRows) return {};
    table.rows.push_back(row);
    table.words.resize(table.words.size() + table.words_in_row);
    const std::span<uint32_t> words = std::span(table.words).last(table.words_in_row);
    const std::span<const raster::NamedRows> outputs = pipeline_.named_rows(table.stage);
    for (size_t i = 0; i < outputs.size(); ++i) {
      uint32_t* out = &words[table.columns[table.columns.size() - outputs.size() + i].first_word];
      const auto* from =
          static_cast<const uint32_t*>(outputs[i].is_of_patch && patch != nullptr ? patch : vertex);
      for (const int source : outputs[i].rows) {
        if (source != raster::kNoRow) std::memcpy(out, from + source * stride, sizeof *out);
        ++out;
      }
    }
    return words;
  }

  void fetch_into(VertexTable& table, const Fetch& part, const raster::VertexRun& run,
                  std::span<uint32_t> words) const {
    VertexTable::Row& row = table.rows.back();
    const raster::VertexAttribute& attribute = draw_.inputs.attributes[part.attribute];
    const uint64_t element =
        attribute.divisor != 0 ? uint64_t{run.base_instance} + row.instance / attribute.divisor : row.index;
    if (!fetch(attribute, element, raster::ValueType{table.columns[part.column].type}.is_64_bit(),
               words.subspan(part.first_word, part.words)))
      row.read_past_end |= uint64_t{1} << std::min<size_t>(part.column, 63);
  }

  void add_control_points(const raster::TessellatedPatches& made, size_t patches) {
    VertexTable& table = table_of(Stage::TessControl);
    const size_t rows = made.control_words.size() / (patches * made.control_columns);
    for (size_t column = 0; column < patches * made.control_columns; ++column) {
      const size_t own = column - column % made.control_columns + made.control_columns - 1;
      if (column != own)
        add_row(table, next_row(table), &made.control_words[column * rows], 1,
                &made.control_words[own * rows]);
    }
  }

  void add_rows(Stage stage, const float* storage, size_t stride, size_t count) {
    VertexTable& table = table_of(stage);
    origin_ = storage;
    first_row_ = table.rows.size();
    for (size_t i = 0; i < count; ++i) add_row(table, next_row(table), storage + i, stride);
  }

  VertexTable::Row next_row(const VertexTable& table) const {
    return {static_cast<uint32_t>(table.rows.size()), batch_.instance, batch_.draw_id};
  }

  uint32_t row_of(size_t column) {
    if (first_row_) return *first_row_ + column;
    const auto [start, count] = run_starts_[batch_.draw_id];
    if (std::exchange(mapped_run_, batch_.draw_id) != batch_.draw_id) {
      places_.clear();
      for (uint32_t place = 0; const uint32_t id : vertex_ids(draw_, draw_.runs[batch_.draw_id]))
        places_.try_emplace(id, place++);
    }
    const uint32_t id = batch_.ids != nullptr ? batch_.ids[column] : batch_.first_id + column;
    return std::min<uint64_t>(start + uint64_t{batch_.instance} * count + places_.at(id), UINT32_MAX);
  }

  DrawVertices& result_;
  const raster::Draw& draw_;
  const raster::Pipeline& pipeline_;
  std::vector<std::pair<size_t, size_t>> run_starts_;  // each run's first row, and its rows for one instance
  raster::VertexBatch batch_;
  const float* origin_ = nullptr;    // of the latest stage's output
  std::optional<size_t> first_row_;  // of that, after the vertex stage
  uint32_t mapped_run_ = UINT32_MAX;
  std::unordered_map<uint32_t, uint32_t> places_;  // where each gl_VertexID first comes in that run
};

}  // namespace

std::vector<uint32_t> vertex_ids(const raster::Draw& draw, const raster::VertexRun& run) {
  std::vector<uint32_t> ids;
  const size_t count = draw.index_size == 0
                           ? run.count
                           : std::min<size_t>(run.count, run.indices.bytes.size() / draw.index_size);
  for (uint32_t i = 0; i < count; ++i) {
    uint32_t index = 0;
    if (draw.index_size != 0)
      std::memcpy(&index, &run.indices.bytes[size_t{i} * draw.index_size], draw.index_size);
    if (draw.index_size == 0 || index != draw.restart_index)
      ids.push_back(draw.index_size == 0 ? run.first + i : index + run.base_vertex);
  }
  return ids;
}

std::vector<double> VertexTable::value(size_t row, const VertexColumn& column) const {
  return numbers_in(std::vector(column.words, column.type),
                    std::span(words).subspan(row * words_in_row + column.first_word, column.words));
}

const VertexColumn* VertexTable::find(std::string_view name) const {
  const auto found = std::ranges::find(columns, name, &VertexColumn::name);
  return found != columns.end() ? &*found : nullptr;
}

std::optional<std::array<double, 4>> VertexTable::clip(size_t row) const {
  const VertexColumn* position = find("gl_Position");
  if (position == nullptr) return std::nullopt;
  std::array<double, 4> clip{};
  for (size_t i = 0; i < std::min<size_t>(position->words, 4); ++i)
    clip[i] = std::bit_cast<float>(words[row * words_in_row + position->first_word + i]);
  return clip;
}

std::vector<std::string> VertexTable::marks(size_t row) const {
  std::vector<std::string> found;
  for (size_t i = 0; i < columns.size(); ++i) {
    const VertexColumn& column = columns[i];
    const std::span<const uint32_t> own =
        std::span(words).subspan(row * words_in_row + column.first_word, column.words);
    const auto has = [&](int kind) {
      return column.type == ScalarType::Float && std::ranges::any_of(own, [kind](uint32_t bits) {
               return std::fpclassify(std::bit_cast<float>(bits)) == kind;
             });
    };
    if (has(FP_NAN) || has(FP_INFINITE))
      found.push_back((has(FP_NAN) ? "NaN in " : "infinity in ") + column.name);
    // A current colour or normal is how fixed function is meant to be used.
    if (column.source == Source::DisabledArray &&
        (!column.name.starts_with("gl_") || column.name == "gl_Vertex") && column.name != "edge flag")
      found.push_back(column.name + ": the array is disabled");
    if (i < 64 && (rows[row].read_past_end >> i & 1) != 0)
      found.push_back(column.name + ": read past the end of its buffer");
  }
  if (const std::optional<std::array<double, 4>> position = clip(row); position && (*position)[3] <= 0)
    found.emplace_back("w <= 0");
  return found;
}

// GL 4.6, section 13.8.1.
std::array<double, 3> DrawVertices::window(const std::array<double, 4>& clip) const {
  const double x = clip[0] / clip[3], y = (clip_state.origin_upper_left ? -clip[1] : clip[1]) / clip[3],
               z = clip[2] / clip[3];
  return {viewport.x + (x + 1) * viewport.width / 2, viewport.y + (y + 1) * viewport.height / 2,
          viewport.near_depth +
              (clip_state.depth_zero_to_one ? z : (z + 1) / 2) * (viewport.far_depth - viewport.near_depth)};
}

std::string DrawVertices::fate_name(raster::PrimitiveFate fate) const {
  constexpr const char* kNames[] = {"rasterized",  "culled",       "clipped-near",
                                    "clipped-far", "outside-view", "no-area"};
  return step.suppressed != nullptr ? "not-rasterized" : kNames[static_cast<size_t>(fate)];
}

DrawVertices list_vertices(LoadedFrame& frame, const Operation& draw) {
  DrawVertices result;
  inspect_draw(frame, draw, std::nullopt, [&](Gl& gl, const DrawStep& step) {
    if (!step.color || step.color->pixels)
      throw PositionError(fmt::format("draw {} is {}, which has no vertices", step.index, step.function));
    const Program* program = programs_of(gl, step.edited.get())[Stage::Vertex];
    bool has_finished = true;
    const Doubt doubt = with_color_draw(step, [&](const raster::Draw& whole) {
      result = {.step = step, .viewport = whole.state.viewport, .clip_state = whole.state.clip};
      const raster::Draw own = whole.shading->info().has_stores ? with_scratch_memory(whole) : whole;
      const std::string_view function = step.function;
      VertexLister lister(result, own);
      has_finished = lister.add_vertex_stage(
                         program, !function.starts_with("glDraw") && !function.starts_with("glMulti")) &&
                     frame.pixel_renderer().run_geometry(step.target, whole, lister);
    });
    result.doubt = has_finished ? doubt : stopped_shader_doubt(gl.call());
  });
  return result;
}

std::string encode_obj(const DrawVertices& vertices, const std::string& name) {
  const VertexTable& table = vertices.tables.back();
  const VertexColumn* column = table.find(name.empty() ? "gl_Position" : name);
  if (column == nullptr) {
    std::vector<std::string> names;
    std::ranges::transform(table.columns, std::back_inserter(names), &VertexColumn::name);
    throw PositionError(fmt::format("the vertices have no {}: they have {}",
                                    name.empty() ? "gl_Position" : name,
                                    names.empty() ? "nothing" : some_of(names)));
  }
  std::string text =
      fmt::format("# Draw {} of frame {}: {}\n", vertices.step.index, vertices.step.frame.value,
                  name.empty() ? "normalized device coordinates" : name);
  for (size_t row = 0; row < table.rows.size(); ++row) {
    std::vector<double> position = table.value(row, *column);
    position.resize(4);
    for (size_t axis = 0; axis < 3; ++axis) {
      const double value = position[axis] / (name.empty() ? position[3] : 1);
      if (!std::isfinite(value))
        text += fmt::format("# In the next vertex, 0 stands for {} = {}\n", "xyz"[axis], value);
      position[axis] = std::isfinite(value) ? value : 0;  // readers refuse anything else
    }
    text += fmt::format("v {:.9g} {:.9g} {:.9g}\n", position[0], position[1], position[2]);
  }
  for (const DrawnPrimitive& primitive : vertices.primitives) {
    for (size_t i = 0; i < primitive.corners.size(); ++i) {
      if (i % primitive.corners_each == 0) text += "plf"[primitive.corners_each - 1];
      text +=
          fmt::format(" {}{}", primitive.corners[i] + 1, (i + 1) % primitive.corners_each == 0 ? "\n" : "");
    }
  }
  return text;
}

}  // namespace glfathom::replay
