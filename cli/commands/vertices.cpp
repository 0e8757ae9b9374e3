#include <fmt/format.h>

#include "cli/commands.h"
#include "cli/file_guard.h"
#include "cli/printing.h"
#include "cli/replay_arguments.h"
#include "cli/values.h"
#include "format/output_file.h"
#include "replay/analysis/frame_events.h"
#include "replay/queries/vertices.h"
#include "replay/stage_names.h"

namespace glfathom::cli {
namespace {

using Source = replay::VertexColumn::Source;

Json table_json(const replay::DrawVertices& vertices, const replay::VertexTable& table) {
  Json rows = Json::array();
  for (size_t i = 0; i < table.rows.size(); ++i) {
    Json inputs = Json::object(), outputs = Json::object();
    for (const replay::VertexColumn& column : table.columns)
      (column.source == Source::Output ? outputs : inputs)
          .set(column.name, json_of_numbers(table.value(i, column)));
    const std::optional<std::array<double, 4>> clip = table.clip(i);
    rows.push(Json::object({{"index", table.rows[i].index},
                            {"instance", table.rows[i].instance},
                            {"run", table.rows[i].run},
                            {"inputs", inputs},
                            {"outputs", outputs},
                            {"clip", clip ? json_of_numbers(*clip) : Json()},
                            {"window", clip ? json_of_numbers(vertices.window(*clip)) : Json()},
                            {"marks", json_of_names(table.marks(i))}}));
  }
  return rows;
}

void print_json(const replay::DrawVertices& vertices) {
  Json stages = Json::array(), primitives = Json::array(), sources = Json::object();
  for (const replay::VertexTable& table : std::span(vertices.tables).subspan(1))
    stages.push(Json::object(
        {{"stage", replay::stage_name(table.stage)}, {"vertices", table_json(vertices, table)}}));
  for (const replay::DrawnPrimitive& primitive : vertices.primitives) {
    Json corners = Json::array();
    for (const uint32_t corner : primitive.corners) corners.push(corner);
    primitives.push(Json::object({{"primitive", primitive.number},
                                  {"vertices", corners},
                                  {"fate", vertices.fate_name(primitive.fate)}}));
  }
  for (const replay::VertexColumn& column : vertices.tables[0].columns) {
    if (column.source != Source::Output)
      sources.set(column.name, column.source == Source::Array       ? "array"
                               : column.source == Source::Immediate ? "immediate"
                                                                    : "disabled array");
  }
  const replay::DrawStep& step = vertices.step;
  Json report = Json::object({{"call", step.moment.call.value},
                              {"frame", step.frame.value},
                              {"draw", step.index},
                              {"cut", vertices.is_cut},
                              {"input_sources", sources}});
  if (step.suppressed != nullptr) report.set("not_rasterized", step.suppressed);
  add_exactness(report, vertices.doubt);
  report.set("vertices", table_json(vertices, vertices.tables[0]))
      .set("later_stages", stages)
      .set("primitives", primitives)
      .print();
}

void print_row(const replay::DrawVertices& vertices, const replay::VertexTable& table, size_t row) {
  const replay::VertexTable::Row& own = table.rows[row];
  const std::vector<std::string> marks = table.marks(row);
  print_line(fmt::format("vertex {}{}{}{}{}", own.index,
                         own.instance > 0 ? fmt::format(", instance {}", own.instance) : "",
                         own.run > 0 ? fmt::format(", run {}", own.run) : "", marks.empty() ? "" : "  ! ",
                         fmt::join(marks, "; ")));
  for (const replay::VertexColumn& column : table.columns)
    print_line(fmt::format("  {:<4}{:<24} {}{}", column.source == Source::Output ? "out" : "in", column.name,
                           numbers_text(table.value(row, column)),
                           column.source == Source::DisabledArray ? "  (the current value)" : ""));
  if (const std::optional<std::array<double, 4>> clip = table.clip(row);
      clip && &table == &vertices.tables.back())
    print_line(fmt::format("  {:<28} {}", "window position", numbers_text(vertices.window(*clip))));
}

void print_table(const replay::DrawVertices& vertices, const replay::VertexTable& table, size_t most) {
  const size_t count = table.rows.size();
  fmt::print("\nThe {} stage gives {} {}{}.\n", replay::stage_name(table.stage), count,
             count == 1 ? "vertex" : "vertices",
             vertices.is_cut ? ", and those past the limit are left out" : "");
  std::map<std::string, std::pair<size_t, uint32_t>> marks;
  for (size_t row = 0; row < count; ++row) {
    for (const std::string& mark : table.marks(row))
      ++marks.try_emplace(mark, 0, table.rows[row].index).first->second.first;
  }
  for (const auto& [mark, found] : marks)
    print_line(fmt::format("! {}: {} of them, the first being vertex {}", mark, found.first, found.second));
  for (size_t row = 0; row < std::min(count, most); ++row) print_row(vertices, table, row);
  if (count > most) fmt::print("And {} more, which --all lists.\n", count - most);
}

void print_text(const replay::DrawVertices& vertices, bool lists_all) {
  constexpr size_t kUsualRows = 12;
  const size_t most = lists_all ? SIZE_MAX : kUsualRows;
  const replay::DrawStep& step = vertices.step;
  print_line(fmt::format("Draw {} of frame {} (call {}): {}", step.index, step.frame.value,
                         step.moment.call.value, describe_draw(step)));
  print_inexact(vertices.doubt);
  if (step.suppressed != nullptr)
    print_line(fmt::format("Nothing is rasterized, because {}.", step.suppressed));
  for (const replay::VertexTable& table : vertices.tables) print_table(vertices, table, most);

  std::map<std::string, size_t> fates;
  for (const replay::DrawnPrimitive& primitive : vertices.primitives)
    ++fates[vertices.fate_name(primitive.fate)];
  fmt::print("\n{}", counted(vertices.primitives.size(), "primitive"));
  for (const char* separator = ":"; const auto& [fate, count] : fates)
    fmt::print("{} {} {}", std::exchange(separator, ","), count, fate);
  fmt::print(".\n");
  for (const replay::DrawnPrimitive& primitive :
       std::span(vertices.primitives).first(std::min(most, vertices.primitives.size()))) {
    std::vector<uint32_t> indices;
    for (const uint32_t corner : primitive.corners) {
      const uint32_t index = vertices.tables.back().rows[corner].index;
      if (std::ssize(primitive.corners) == primitive.corners_each ||
          std::ranges::find(indices, index) == indices.end())
        indices.push_back(index);
    }
    fmt::print("primitive {:<6} {:<14} vertices {}\n", primitive.number, vertices.fate_name(primitive.fate),
               fmt::join(indices, ", "));
  }
}

class VerticesCommand : public Command {
 public:
  Help help() const override {
    return {"vertices",
            "Show a draw's vertices at each stage, and the fate of its primitives",
            {"glfathom vertices gears.glft --frame 3 --draw 10",
             "glfathom vertices gears.glft --frame 3 --draw 10 --obj gear.obj --obj-from gl_Vertex"}};
  }

  void declare(Options& options) override {
    arguments_.declare(options);
    position_.declare(options);
    options.flag("--all", lists_all_, "List every vertex and primitive, and not only the first few");
    options.text(
        {"--obj", "OUT", "Save the primitives as a Wavefront OBJ file, in normalized device coordinates"},
        obj_path_);
    options.text(
        {"--obj-from", "NAME", "Take the file's positions from this input or output of the last stage"},
        obj_column_);
    arguments_.declare_what_ifs(options);
  }

  int run() override {
    FileGuard({arguments_.path()}).will_write("--obj", obj_path_, {".obj"});
    if (obj_path_.empty() && !obj_column_.empty()) throw UsageError("--obj-from needs --obj");
    const auto [frame, draw] = arguments_.load_draw(position_, replay::Rendering::Depth);
    const replay::DrawVertices vertices = list_vertices(frame, draw);
    arguments_.done();
    if (!obj_path_.empty()) format::write_file(obj_path_, encode_obj(vertices, obj_column_));
    arguments_.json() ? print_json(vertices) : print_text(vertices, lists_all_);
    return kExitFine;
  }

 private:
  ReplayArguments arguments_;
  PositionArguments position_;
  bool lists_all_ = false;
  std::string obj_path_, obj_column_;
};

}  // namespace

std::unique_ptr<Command> make_vertices_command() { return std::make_unique<VerticesCommand>(); }

}  // namespace glfathom::cli
