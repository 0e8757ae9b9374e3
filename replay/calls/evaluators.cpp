// Evaluators: Bézier curves and surfaces that make vertices.
#include <algorithm>
#include <cmath>

#include "replay/calls/answers.h"
#include "replay/calls/immediate.h"
#include "replay/limits.h"

namespace glfathom::replay {
namespace {

using Point = std::array<float, 4>;

constexpr int kMaxOrder = 30;
// Of each map, in the order of their enums: colour, index, normal, four of texture coordinates, two of
// vertices.
constexpr int kComponents[] = {4, 1, 3, 1, 2, 3, 4, 3, 4};

uint32_t first_map(int dimensions) { return dimensions == 1 ? GL_MAP1_COLOR_4 : GL_MAP2_COLOR_4; }

// The variant is the number of dimensions. Each has four arguments: two bounds, a stride and an order.
Refusal validate_evaluator_map(const Gl& gl, const Request& request) {
  const uint32_t map = request.as_uint(0) - first_map(request.variant);
  if (map >= std::size(kComponents)) return not_a(request.as_uint(0), "an evaluator map");
  for (int axis = 0; axis < request.variant; ++axis) {
    const size_t first = 1 + 4 * axis;
    if (request.as_number(first) == request.as_number(first + 1)) return invalid_value("the domain is empty");
    if (request.as_int(first + 2) < kComponents[map])
      return invalid_value("the stride is less than a control point");
    GLFATHOM_CHECK(
        require_below(request.as_int(first + 3) - int64_t{1}, kMaxOrder, "one less than the order"));
  }
  return gl.context().active_unit() == 0 ? Refusal{}
                                         : invalid_operation("the active texture unit is not GL_TEXTURE0");
}

void set_evaluator_map(Gl& gl, const Request& request) {
  const bool is_surface = request.variant == 2;
  const auto real = [&](size_t index) { return static_cast<float>(request.as_number(index)); };
  EvaluatorMap map{request.as_int(4),
                   is_surface ? request.as_int(8) : 1,
                   {real(1), real(2), is_surface ? real(5) : 0, is_surface ? real(6) : 1}};
  const format::Bytes bytes = request.data(request.last());
  const format::ValueType type = request.function->values[request.last()].type;
  for (int64_t u = 0; u < map.u_order; ++u) {
    for (int64_t v = 0; v < map.v_order; ++v) {
      Point& point = map.points.emplace_back(Point{0, 0, 0, 1});
      const int64_t start = u * request.as_int(3) + (is_surface ? v * request.as_int(7) : 0);
      for (int i = 0; i < kComponents[request.as_uint(0) - first_map(request.variant)]; ++i) {
        point[i] =
            static_cast<float>(format::word_to_number(format::element_word(bytes, type, start + i), type));
      }
    }
  }
  gl.context().evaluator_maps[request.as_uint(0)] = std::move(map);
}

// De Casteljau's construction, which uses up the points.
Numbers along_curve(std::span<Numbers> points, double t) {
  for (size_t count = points.size() - 1; count > 0; --count) {
    for (size_t i = 0; i < count; ++i) {
      for (int c = 0; c < 4; ++c) points[i][c] = std::lerp(points[i][c], points[i + 1][c], t);
    }
  }
  return points[0];
}

Numbers evaluate(const EvaluatorMap& map, double u, double v) {
  std::array<Numbers, kMaxOrder> row, column;
  for (int i = 0; i < map.u_order; ++i) {
    for (int j = 0; j < map.v_order; ++j) std::ranges::copy(map.points[i * map.v_order + j], row[j].begin());
    column[i] =
        along_curve(std::span(row).first(map.v_order), (v - map.domain[2]) / (map.domain[3] - map.domain[2]));
  }
  return along_curve(std::span(column).first(map.u_order),
                     (u - map.domain[0]) / (map.domain[1] - map.domain[0]));
}

// Apart from its length, which is no matter here. It is the surface of the differences of the control points.
Numbers tangent(const EvaluatorMap& map, double u, double v, bool is_along_u) {
  EvaluatorMap differences{map.u_order - (is_along_u ? 1 : 0), map.v_order - (is_along_u ? 0 : 1),
                           map.domain};
  for (int i = 0; i < differences.u_order; ++i) {
    for (int j = 0; j < differences.v_order; ++j) {
      const size_t index = i * map.v_order + j;
      std::ranges::transform(map.points[index + (is_along_u ? map.v_order : 1)], map.points[index],
                             differences.points.emplace_back().begin(), std::minus());
    }
  }
  return differences.points.empty() ? Numbers{} : evaluate(differences, u, v);
}

// GL 2.1, section 5.1.
Numbers surface_normal(const EvaluatorMap& map, double u, double v) {
  const Numbers point = evaluate(map, u, v);
  Numbers a = tangent(map, u, v, true), b = tangent(map, u, v, false);
  for (Numbers* slope : {&a, &b}) {
    for (int i = 0; i < 3; ++i) (*slope)[i] = (*slope)[i] * point[3] - (*slope)[3] * point[i];
  }
  Numbers normal{a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0], 1};
  const double length = std::hypot(normal[0], normal[1], normal[2]);
  for (int i = 0; i < 3 && length > 0; ++i) normal[i] /= length;
  return normal;
}

const EvaluatorMap* enabled_map(const Gl& gl, int dimensions, uint32_t map) {
  const uint32_t target = first_map(dimensions) + map;
  const auto found = gl.context().evaluator_maps.find(target);
  const bool enabled = gl.parameters().is_on(Parameter::find(Scope::Context, target).value());
  return enabled && found != gl.context().evaluator_maps.end() ? &found->second : nullptr;
}

void evaluate_vertex(Gl& gl, int dimensions, double u, double v) {
  constexpr int kSlots[] = {kColorSlot,         kColorIndexSlot,    kNormalSlot,
                            kFirstTexCoordSlot, kFirstTexCoordSlot, kFirstTexCoordSlot,
                            kFirstTexCoordSlot, kPositionSlot,      kPositionSlot};
  constexpr uint32_t kVertex3 = 7, kVertex4 = 8;
  Context& context = gl.context();
  if (!context.primitive) return;
  // Evaluation leaves the current values as they were.
  const CurrentAttributes saved = context.current;
  for (uint32_t map = 0; map <= kVertex4; ++map) {
    const EvaluatorMap* control = enabled_map(gl, dimensions, map);
    if (control != nullptr && (map != kVertex3 || enabled_map(gl, dimensions, kVertex4) == nullptr)) {
      if (map >= kVertex3 && dimensions == 2 && gl.parameters().is_on(GL_AUTO_NORMAL))
        set_attribute(gl, kNormalSlot, surface_normal(*control, u, v));
      set_attribute(gl, kSlots[map], evaluate(*control, u, v));
    }
  }
  context.current = saved;
}

void evaluate_grid_point(Gl& gl, int dimensions, int64_t i, int64_t j) {
  const Numbers& domain = gl.parameters().numbers(dimensions == 1 ? Parameter(GL_MAP1_GRID_DOMAIN)
                                                                  : Parameter(GL_MAP2_GRID_DOMAIN));
  const Numbers& steps = gl.parameters().numbers(dimensions == 1 ? Parameter(GL_MAP1_GRID_SEGMENTS)
                                                                 : Parameter(GL_MAP2_GRID_SEGMENTS));
  evaluate_vertex(gl, dimensions, std::lerp(domain[0], domain[1], static_cast<double>(i) / steps[0]),
                  dimensions == 1 ? 0 : std::lerp(domain[2], domain[3], static_cast<double>(j) / steps[1]));
}

Refusal validate_grid(const Gl&, const Request& request) {
  return request.as_int(0) > 0 && request.as_int(request.last() - 2) > 0
             ? Refusal{}
             : invalid_value("a grid needs at least one segment");
}

void set_grid(Gl& gl, const Request& request) {
  const Numbers u = request.numbers(0, false, 3), v = request.numbers(request.last() - 2);
  if (request.variant == 1) {
    gl.set(GL_MAP1_GRID_SEGMENTS, {u[0]});
    gl.set(GL_MAP1_GRID_DOMAIN, {u[1], u[2]});
  } else {
    gl.set(GL_MAP2_GRID_SEGMENTS, {u[0], v[0]});
    gl.set(GL_MAP2_GRID_DOMAIN, {u[1], u[2], v[1], v[2]});
  }
}

Refusal validate_mesh(const Gl& gl, const Request& request) {
  const bool fills = request.variant == 2 && request.as_uint(0) == GL_FILL;
  if (!fills) GLFATHOM_CHECK(require_one_of(request.as_uint(0), {GL_POINT, GL_LINE}, "a mode for this mesh"));
  return validate_drawing(gl, fills ? GL_TRIANGLES : request.as_uint(0) == GL_LINE ? GL_LINES : GL_POINTS);
}

void draw_mesh(Gl& gl, const Request& request) {
  const int dimensions = request.variant;
  const uint32_t mode = request.as_uint(0);
  const int64_t first_i = request.as_int(1), last_i = request.as_int(2);
  const int64_t first_j = dimensions == 2 ? request.as_int(3) : 0,
                last_j = dimensions == 2 ? request.as_int(4) : 0;
  const auto span = [](int64_t first, int64_t last) {
    return std::clamp<uint64_t>(std::max<int64_t>(last - first + 1, 0), 1, UINT32_MAX);
  };
  check_limit(span(first_i, last_i) * span(first_j, last_j), kMaxRunsInDraw,
              "the number of points in an evaluator mesh");

  begin_primitive(gl, mode == GL_FILL ? GL_TRIANGLE_STRIP : mode == GL_LINE ? GL_LINE_STRIP : GL_POINTS);
  for (int64_t j = first_j; j <= last_j - (mode == GL_FILL ? 1 : 0); ++j) {
    for (int64_t i = first_i; i <= last_i; ++i) {
      evaluate_grid_point(gl, dimensions, i, j);
      if (mode == GL_FILL) evaluate_grid_point(gl, dimensions, i, j + 1);
    }
    restart_primitive(gl);
  }
  for (int64_t i = first_i; mode == GL_LINE && dimensions == 2 && i <= last_i; ++i) {
    for (int64_t j = first_j; j <= last_j; ++j) evaluate_grid_point(gl, dimensions, i, j);
    restart_primitive(gl);
  }
  end_primitive(gl, request.function->name);
}

}  // namespace

void add_evaluator_handlers(HandlerTable& table) {
  for (const int dimensions : {1, 2}) {
    const std::string digit = std::to_string(dimensions);
    table.add("glMap" + digit + "{f,d}", {validate_evaluator_map, set_evaluator_map, nullptr, dimensions});
    table.add("glMapGrid" + digit + "{f,d}", {validate_grid, set_grid, nullptr, dimensions});
    table.add("glEvalMesh" + digit, {validate_mesh, draw_mesh, nullptr, dimensions});
    table.add("glEvalCoord" + digit + "{f,d}{,v}", {nullptr,
                                                    [](Gl& gl, const Request& request) {
                                                      const Numbers at =
                                                          request.numbers(0, false, request.variant);
                                                      evaluate_vertex(gl, request.variant, at[0], at[1]);
                                                    },
                                                    nullptr, dimensions});
    table.add("glEvalPoint" + digit, {nullptr,
                                      [](Gl& gl, const Request& request) {
                                        evaluate_grid_point(gl, request.variant, request.as_int(0),
                                                            request.as_int(request.last()));
                                      },
                                      nullptr, dimensions});
  }
}

}  // namespace glfathom::replay
