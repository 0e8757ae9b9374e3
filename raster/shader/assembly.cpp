#include "raster/shader/assembly.h"

#include <algorithm>
#include <cstddef>

#include "raster/shader/fixed/stages.h"
#include "raster/shader/fragment_assembly.h"

namespace glfathom::raster::shader {
namespace {

uint32_t cost_of(const Executable& code) {
  constexpr uint32_t kLookupCost = 16, kLoopCost = 1024;
  return code.instructions.size() - code.body + kLookupCost * code.texture_calls.size() +
         kLoopCost * std::ranges::count(code.instructions, Op::Repeat, &Instruction::op);
}

void keep_declared_outputs(RowTable& table) {
  for (uint32_t output = 0; output < table.code.outputs.size(); ++output) {
    if (table.code.declared_outputs.contains(table.code.outputs[output].port.name)) table.row_of(output);
  }
}

// Fixed function has every output that there is, so only those that a later stage reads are named.
std::vector<NamedRows> name_rows(const RowTable& table, bool is_fixed) {
  std::vector<NamedRows> named;
  for (size_t row = 0; row < table.outputs().size(); ++row) {
    Port port = table.code.outputs[table.outputs()[row]].port;
    const auto declared = table.code.declared_outputs.find(port.name);
    if (is_fixed && port.name.starts_with(kClampedPrefix)) port.name.erase(0, kClampedPrefix.size());
    if (is_fixed ? !port.name.starts_with("gl_") : declared == table.code.declared_outputs.end()) continue;
    if (port.name == "gl_TexCoord")
      port = {"gl_TexCoord[" + std::to_string(port.word / 4) + "]", port.word % 4};
    auto entry = std::ranges::find(named, port.name, &NamedRows::name);
    if (entry == named.end()) entry = named.insert(entry, is_fixed ? NamedRows() : declared->second);
    entry->name = port.name;
    entry->rows.resize(std::max<size_t>(entry->rows.size(), port.word + 1), kNoRow);
    entry->rows[port.word] = static_cast<int>(row);
  }
  return named;
}

class Assembler {
 public:
  Assembler(const StagePrograms& programs, const PipelineKey& key, Goal goal)
      : programs_(programs), key_(key), goal_(goal) {}

  Assembly run() {
    goal_ == Goal::Compute ? add_compute_stage() : add_drawing_stages();
    const auto loops = [](const Executable& code) {
      return std::ranges::count(code.instructions, Op::Repeat, &Instruction::op) > 0;
    };
    const auto& control = result_.tessellation.control;
    result_.info.may_loop = loops(result_.vertex.code) || (control && loops(control->code)) ||
                            loops(result_.tessellation.code) || loops(result_.geometry.code) ||
                            loops(result_.fragment.code);
    result_.info.has_stores = result_.resources.has_stores;
    return std::move(result_);
  }

 private:
  void add_drawing_stages() {
    ShadingInfo& info = result_.info;
    const auto has = [this](Stage stage) {
      return goal_ != Goal::RasterPosition && programmable_stage(programs_, stage) != nullptr;
    };
    info.has_tessellation = has(Stage::TessEvaluation);
    info.has_geometry_stage = has(Stage::Geometry);
    info.has_fragment_stage = needs_fragment_stage(programs_, key_, goal_);

    std::vector<Stage> order{Stage::Vertex};
    if (info.has_tessellation && has(Stage::TessControl)) order.push_back(Stage::TessControl);
    if (info.has_tessellation) order.push_back(Stage::TessEvaluation);
    if (info.has_geometry_stage) order.push_back(Stage::Geometry);
    const bool with_varyings = order.size() > 1 || info.has_fragment_stage || goal_ != Goal::Depth;
    std::vector<RowTable> tables;
    for (const Stage stage : order) {
      const StageCode* shader = programmable_stage(programs_, stage);
      tables.emplace_back(shader != nullptr ? usable(*shader) : fixed_vertex_stage(key_, with_varyings));
      if (stage == Stage::TessControl) reserve_levels(tables.back());
    }

    RowTable& last = tables.back();
    if (key_.edge_flags && order.size() == 1) add_edge_flag(last.code);
    lay_out(last);
    if (info.has_fragment_stage) add_fragment_stage(programs_, key_, goal_, last, result_);
    info.fragment_cost = cost_of(result_.fragment.code);
    if (goal_ == Goal::RasterPosition) find_raster_attributes(last);
    for (size_t i = 0; key_.captures && i < last.code.captured.size(); ++i) {
      const CapturedPort& captured = last.code.captured[i];
      info.captures.push_back({last.require(captured.port), captured.buffer, captured.offset});
    }
    for (size_t i = 0; key_.inspects && i < order.size(); ++i) keep_declared_outputs(tables[i]);
    info.layout.rows = static_cast<int>(last.outputs().size());

    for (size_t i = order.size() - 1; i > 0; --i) {
      if (order[i] == Stage::Geometry) add_geometry_stage(tables[i], tables[i - 1]);
      if (order[i] == Stage::TessEvaluation) add_evaluation_stage(tables[i], tables[i - 1]);
      if (order[i] == Stage::TessControl) add_control_stage(tables[i], tables[i - 1]);
    }
    add_vertex_stage(tables[0]);
    for (size_t i = 0; key_.inspects && i < order.size(); ++i) {
      result_.named_rows[order[i]] = name_rows(tables[i], programmable_stage(programs_, order[i]) == nullptr);
      result_.note_sites[order[i]] = tables[i].code.note_sites;
    }
  }

  void find_raster_attributes(RowTable& rows) {
    for (uint32_t word = 0; word < kRasterAttributeCount; ++word) {
      const Port port =
          word >= kRasterTexCoords ? Port{"gl_TexCoord", word - kRasterTexCoords}
          : word >= kRasterFog
              ? Port{"gl_FogFragCoord", word % 4}
              : color_port(key_, word < kRasterSecondaryColor ? "gl_FrontColor" : "gl_FrontSecondaryColor",
                           word % 4);
      result_.raster_rows.push_back(rows.find(port));
    }
  }

  static void add_edge_flag(StageCode& code) {
    const Number flag = code.attribute(AttributeKind::EdgeFlag)[0].to(ScalarType::Bool);
    code.outputs.push_back({{"edge flag"}, flag.to(ScalarType::Float).value});
  }

  static void reserve_levels(RowTable& rows) {
    for (uint32_t word = 0; word < 4; ++word) rows.require({"gl_TessLevelOuter", word});
    for (uint32_t word = 0; word < 2; ++word) rows.require({"gl_TessLevelInner", word});
  }

  static bool may_be_nonzero(const StageCode& code, const Port& port) {
    const auto output = code.find_output(port);
    return output &&
           (code.outputs[*output].value != kZero || std::ranges::any_of(code.stores, [&](Value store) {
              return code.graph[store].immediate == *output && code.graph.operands(store)[1] != kZero;
            }));
  }

  void lay_out(RowTable& rows) {
    const StageCode& code = rows.code;
    VertexLayout& layout = result_.info.layout;
    for (uint32_t word = 0; word < 4; ++word) rows.require({"gl_Position", word});
    if (key_.point_size) layout.point_size = rows.find({"gl_PointSize"});
    layout.edge_flag = rows.find({"edge flag"});
    layout.layer = rows.find({"gl_Layer"});
    layout.primitive_id = rows.find({"gl_PrimitiveID"});
    if (may_be_nonzero(code, {"gl_ViewportIndex"})) layout.viewport = rows.find({"gl_ViewportIndex"});
    const std::string distance(code.find_output({"gl_ClipDistance"}) ? "gl_ClipDistance" : kPlaneDistance);
    for (uint32_t i = 0; i < kClipPlaneCount; ++i) {
      if ((key_.clip_planes >> i & 1) != 0) layout.clip_distance[i] = rows.find({distance, i});
      if (may_be_nonzero(code, {"gl_CullDistance", i}))
        layout.cull_distances.push_back(rows.find({"gl_CullDistance", i}));
    }
  }

  Slice slice_with_rows(Stage stage, const RowTable& rows) const {
    Slice slice = slice_of(programs_, stage, rows.code, goal_);
    for (const uint32_t output : rows.outputs()) slice.outputs.push_back(rows.code.outputs[output].value);
    return slice;
  }

  static std::vector<Feed> feeds_of(const Executable& executable, const StageCode& code) {
    std::vector<Feed> feeds;
    feeds.reserve(executable.inputs.size());
    for (const auto& [index, target] : executable.inputs)
      feeds.push_back({code.inputs[index].kind, target, code.inputs[index].port.word});
    return feeds;
  }

  // Gives rows to what the stage reads of the one before.
  static void connect(Executable& executable, const StageCode& code, RowTable& earlier) {
    for (Instruction& instruction : executable.instructions) {
      if (instruction.op == Op::LoadVertex)
        instruction.immediate = earlier.require(code.inputs[instruction.immediate].port);
    }
  }

  // For a stage that stores its outputs. Only the stores to `rows`, which is by output, are kept.
  Executable schedule_stores(Slice slice, const StageCode& code, const std::vector<int>& rows) {
    for (const Value store : code.stores) {
      if (rows[code.graph[store].immediate] != kNoRow) slice.effects.push_back(store);
    }
    Executable executable = schedule(code.graph, slice, result_.resources);
    for (Instruction& instruction : executable.instructions) {
      if (instruction.op == Op::Store || instruction.op == Op::LoadOutput)
        instruction.immediate = rows[instruction.immediate];
    }
    return executable;
  }

  static std::vector<int> rows_by_output(const RowTable& table) {
    std::vector<int> rows(table.code.outputs.size(), kNoRow);
    for (size_t row = 0; row < table.outputs().size(); ++row)
      rows[table.outputs()[row]] = static_cast<int>(row);
    return rows;
  }

  void add_geometry_stage(const RowTable& table, RowTable& earlier) {
    const StageCode& code = table.code;
    GeometryStage& stage = result_.geometry;
    stage.rows = table.outputs().size();
    stage.max_vertices = code.max_vertices;
    stage.invocations = code.invocations;
    std::vector<int> rows = rows_by_output(table);
    if (const auto flag = code.find_output({std::string(kStartsStrip)}))
      rows[*flag] = static_cast<int>(stage.rows + GeometryStage::kStartsStripWord);
    if (const auto stream = code.find_output({std::string(kStream)}))
      rows[*stream] = static_cast<int>(stage.rows + GeometryStage::kStreamWord);
    Slice slice = slice_of(programs_, Stage::Geometry, code, goal_);
    slice.outputs = {code.emitted_count};
    stage.code = schedule_stores(slice, code, rows);
    stage.feeds = feeds_of(stage.code, code);
    connect(stage.code, code, earlier);
    result_.info.geometry_output = code.topology;
  }

  void add_evaluation_stage(const RowTable& table, RowTable& earlier) {
    TessellationStage& stage = result_.tessellation;
    stage.modes = table.code.tessellation;
    stage.code = schedule(table.code.graph, slice_with_rows(Stage::TessEvaluation, table), result_.resources);
    stage.feeds = feeds_of(stage.code, table.code);
    connect(stage.code, table.code, earlier);
    constexpr uint32_t kLevelsWord = offsetof(FixedFunctionValues, tessellation_levels) / sizeof(float);
    stage.default_levels = result_.resources.constants.place(constant_address(kFixedValues, kLevelsWord),
                                                             TessellationLevels().size());
  }

  void add_control_stage(RowTable& table, RowTable& earlier) {
    const StageCode& code = table.code;
    for (Value value = 0; value < code.graph.size(); ++value) {
      if (code.graph[value].op == Op::LoadOutput) table.row_of(code.graph[value].immediate);
    }
    TessellationStage::Control& stage = result_.tessellation.control.emplace(TessellationStage::Control{});
    stage.output_vertices = code.output_vertices;
    stage.rows = table.outputs().size();
    stage.code =
        schedule_stores(slice_of(programs_, Stage::TessControl, code, goal_), code, rows_by_output(table));
    stage.feeds = feeds_of(stage.code, code);
    connect(stage.code, code, earlier);
  }

  void add_vertex_stage(const RowTable& table) {
    const StageCode& code = table.code;
    VertexStage& stage = result_.vertex;
    result_.info.vertex_rows = static_cast<int>(table.outputs().size());
    stage.code = schedule(code.graph, slice_with_rows(Stage::Vertex, table), result_.resources);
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

  void add_compute_stage() {
    const StageCode* shader = programmable_stage(programs_, Stage::Compute);
    if (shader == nullptr) throw CompileError("a compute stage, which the program lacks");
    const StageCode& code = usable(*shader);
    ComputeStage& stage = result_.compute;
    stage.code = schedule(code.graph, slice_of(programs_, Stage::Compute, code, goal_), result_.resources);
    stage.feeds = feeds_of(stage.code, code);
    stage.shared_bytes = code.shared_bytes;
    result_.note_sites[Stage::Compute] = code.note_sites;
  }

  const StagePrograms& programs_;
  const PipelineKey& key_;
  Goal goal_;
  Assembly result_;
};

}  // namespace

const StageCode& usable(const StageCode& code) {
  if (!code.failure.empty()) throw CompileError(code.failure);
  return code;
}

Slice slice_of(const StagePrograms& programs, Stage stage, const StageCode& code, Goal goal) {
  Slice slice{stage, programs[stage].get(), {}, code.endless_loops, code.effects};
  slice.effects.insert(slice.effects.end(), code.notes.begin(), code.notes.end());
  slice.allows_low_precision = goal == Goal::Color;
  if (goal == Goal::Stores || goal == Goal::Compute)
    slice.effects.insert(slice.effects.end(), code.effects.begin(), code.effects.end());
  return slice;
}

const StageCode* programmable_stage(const StagePrograms& programs, Stage stage) {
  const Program* program = programs[stage].get();
  return program != nullptr && program->has_stage(stage) ? &(*program->code)[stage] : nullptr;
}

bool needs_color(const PipelineKey& key, Goal goal) {
  return goal == Goal::Color || key.alpha_func != CompareFunc::Always || key.alpha_to_coverage;
}

bool needs_fragment_stage(const StagePrograms& programs, const PipelineKey& key, Goal goal) {
  const StageCode* shader = programmable_stage(programs, Stage::Fragment);
  if (goal == Goal::Stores)
    return key.rasterizes && shader != nullptr && programs[Stage::Fragment]->stores_in(Stage::Fragment);
  return goal != Goal::RasterPosition &&

         (needs_color(key, goal) || (shader != nullptr && shader->affects_depth));
}

Assembly assemble(const StagePrograms& programs, const PipelineKey& key, Goal goal) {
  return Assembler(programs, key, goal).run();
}

}  // namespace glfathom::raster::shader
