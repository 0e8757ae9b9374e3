// glBegin/glEnd, glRect, and the current values of attributes.
#include "replay/calls/immediate.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "replay/calls/vertex_arrays.h"
#include "replay/draw/submit.h"
#include "replay/limits.h"

namespace glfathom::replay {
namespace {

using Bits = std::array<uint32_t, 4>;

// An attribute function's variant: its slot, its number of components, and these.
enum AttributeFlags { kNormalized = 1 << 12, kInteger = 1 << 13, kHalf = 1 << 14, kIndexed = 1 << 15 };
constexpr int attribute_variant(int slot, int components, int flags = 0) {
  return slot | components << 8 | flags;
}
int components_of(const Request& request) { return request.variant >> 8 & 7; }
size_t first_value(const Request& request) { return (request.variant & kIndexed) != 0 ? 1 : 0; }

int current_slot_of(const Gl& gl, const Request& request) {
  const int slot = request.variant & 0xff;
  if ((request.variant & kIndexed) == 0) return slot;
  if (slot == kFirstTexCoordSlot) return slot + static_cast<int>(request.as_uint(0) % kFixedUnits);
  return current_slot(gl.features(), slot + request.as_int(0));
}

Bits float_bits(const Numbers& values) {
  Bits bits;
  for (int i = 0; i < 4; ++i) bits[i] = std::bit_cast<uint32_t>(static_cast<float>(values[i]));
  return bits;
}

Refusal validate_generic_index(const Gl& gl, const Request& request) {
  return require_attribute_index(gl, request.as_uint(0));
}

void set_from_arguments(Gl& gl, const Request& request) {
  const int count = components_of(request);
  const size_t first = first_value(request);
  const format::ParameterInfo& parameter = request.function->values[first];
  Bits bits{0, 0, 0, CurrentAttribute::kOne};
  if (parameter.type == format::ValueType::Float && parameter.is_pointer) {
    const format::Bytes bytes = request.data(first);
    for (int i = 0; i < count; ++i) bits[i] = bytes.element<uint32_t>(i);
  } else if (parameter.type == format::ValueType::Float) {
    for (int i = 0; i < count; ++i) bits[i] = request.as_uint(first + i);
  } else {
    Numbers values = request.numbers(first, (request.variant & kNormalized) != 0, count, {0, 0, 0, 1});
    for (int i = 0; (request.variant & kHalf) != 0 && i < count; ++i)
      values[i] = half_to_double(to_integer(values[i]));
    bits = float_bits(values);
    for (int i = 0; (request.variant & kInteger) != 0 && i < 4; ++i) bits[i] = to_integer(values[i]);
  }
  set_attribute_bits(gl, current_slot_of(gl, request), bits);
}

Refusal validate_packed(const Gl& gl, const Request& request) {
  const bool generic = (request.variant & 0xff) == kFirstGenericSlot;
  if (generic) GLFATHOM_CHECK(validate_generic_index(gl, request));
  if (generic && components_of(request) < 4 && request.get("type") == GL_UNSIGNED_INT_10F_11F_11F_REV)
    return {};
  return require_one_of(request.get("type"), {GL_INT_2_10_10_10_REV, GL_UNSIGNED_INT_2_10_10_10_REV},
                        "a packed type");
}

void set_from_packed(Gl& gl, const Request& request) {
  const auto word = static_cast<uint32_t>(to_integer(request.numbers(request.last())[0]));
  const raster::AttributeFormat format{component_type(request.get("type")).value(), 4,
                                       request.get("normalized", request.variant & kNormalized) != 0};
  Bits bits = decode_attribute({std::as_bytes(std::span(&word, 1))}, format);
  for (int i = components_of(request); i < 4; ++i) bits[i] = i == 3 ? CurrentAttribute::kOne : 0;
  set_attribute_bits(gl, current_slot_of(gl, request), bits);
}

int slot_for(const Gl& gl, Stages& stages, const raster::AttributeNeed& need) {
  return current_slot(gl.features(), std::max(attribute_slot(gl, stages, need), 0));
}

template <typename Element>
raster::SharedBytes shared_bytes(std::vector<Element> elements) {
  const auto owner = std::make_shared<const std::vector<Element>>(std::move(elements));
  return {std::as_bytes(std::span(*owner)), owner};
}

void draw_rectangle(Gl& gl, const Request& request) {
  const Numbers low = request.numbers(0, false, 2),
                high = request.numbers(request.function->parameter_count() / 2, false, 2);
  begin_primitive(gl, GL_QUADS);
  for (const Numbers& corner : {Numbers{low[0], low[1], 0, 1}, Numbers{high[0], low[1], 0, 1},
                                Numbers{high[0], high[1], 0, 1}, Numbers{low[0], high[1], 0, 1}}) {
    set_attribute(gl, kPositionSlot, corner);
  }
  end_primitive(gl, request.function->name);
}

void add_attribute_family(HandlerTable& table, const std::string& stem, int slot, int fewest, int most,
                          int flags) {
  for (int count = fewest; count <= most; ++count) {
    const std::string size = std::to_string(count);
    const int variant = attribute_variant(slot, count, flags);
    const auto validate = slot == kFirstGenericSlot ? validate_generic_index : nullptr;
    table.add(stem + size + "{b,s,i,f,d,ub,us,ui}{,v}", {validate, set_from_arguments, nullptr, variant});
    table.add(stem + size + "h{,v}NV",
              {validate, set_from_arguments, nullptr, (variant & ~kNormalized) | kHalf});
    table.add(fmt::format("{}P{}ui{{,v}}", stem, size), {validate_packed, set_from_packed, nullptr, variant});
  }
}

}  // namespace

std::array<uint32_t, 4> decode_attribute(const format::Bytes& element,
                                         const raster::AttributeFormat& format) {
  using enum raster::ComponentType;
  const auto packed = element.element<uint32_t>(0);
  Numbers values{0, 0, 0, 1};
  for (int i = 0; i < format.components; ++i) {
    const int field = i == 3 ? 2 : 10;
    const auto scale = [&](double value, double largest) {
      return format.normalized ? std::max(value / largest, -1.0) : value;
    };
    switch (format.type) {
      case Int8: values[i] = scale(element.element<int8_t>(i), INT8_MAX); break;
      case Uint8: values[i] = scale(element.element<uint8_t>(i), UINT8_MAX); break;
      case Int16: values[i] = scale(element.element<int16_t>(i), INT16_MAX); break;
      case Uint16: values[i] = scale(element.element<uint16_t>(i), UINT16_MAX); break;
      case Int32: values[i] = scale(element.element<int32_t>(i), INT32_MAX); break;
      case Uint32: values[i] = scale(element.element<uint32_t>(i), UINT32_MAX); break;
      case Half: values[i] = half_to_double(element.element<uint16_t>(i)); break;
      case Float: values[i] = element.element<float>(i); break;
      case Double: values[i] = element.element<double>(i); break;
      case Fixed: values[i] = element.element<int32_t>(i) / 65536.0; break;
      case Uint2101010: values[i] = scale(packed >> 10 * i & ((1 << field) - 1), (1 << field) - 1); break;
      case Int2101010:
        values[i] = scale(static_cast<int32_t>(packed << (32 - field - 10 * i)) >> (32 - field),
                          (1 << (field - 1)) - 1);
        break;
      case Float111110: values[i] = i == 3 ? 1 : small_float(packed >> 11 * i, i == 2 ? 5 : 6); break;
    }
  }
  if (format.bgra) std::swap(values[0], values[2]);
  Bits bits = float_bits(values);
  for (int i = 0; format.integer && i < 4; ++i) bits[i] = to_integer(values[i]);
  return bits;
}

void set_attribute_bits(Gl& gl, int slot, const Bits& bits) {
  Context& context = gl.context();
  context.current[slot] = {bits, gl.call()};
  if (slot != kPositionSlot || !context.primitive) return;
  OpenPrimitive& primitive = *context.primitive;
  for (const int needed : primitive.slots) primitive.values.push_back(context.current[needed].bits);
  if (++primitive.vertex_count > kMaxImmediateVertices) [[unlikely]] {
    check_limit(primitive.vertex_count, kMaxImmediateVertices,
                "the number of vertices between glBegin and glEnd");
  }
}

void set_attribute(Gl& gl, int slot, const Numbers& values) {
  set_attribute_bits(gl, slot, float_bits(values));
}

void begin_primitive(Gl& gl, uint32_t mode) {
  constexpr size_t kUsualVertexCount = 8;
  if (gl.machine().color.is_followed) gl.context().stale_material.note_begin(gl.context());
  Stages stages = choose_stages(gl, mode);
  OpenPrimitive primitive{mode, gl.call()};
  const auto add_slots = [&](Stages& reader) {
    for (const raster::AttributeNeed& need : reader.pipeline->needs().attributes) {
      const int slot = slot_for(gl, reader, need);
      if (std::ranges::find(primitive.slots, slot) == primitive.slots.end()) primitive.slots.push_back(slot);
    }
  };
  add_slots(stages);
  primitive.storing = choose_storing_stages(gl, mode, stages);
  if (primitive.storing) add_slots(*primitive.storing);
  primitive.coloring = choose_color_stages(gl, mode);
  if (primitive.coloring) add_slots(*primitive.coloring);
  primitive.values.reserve(primitive.slots.size() * kUsualVertexCount);
  primitive.stages = std::move(stages);
  gl.context().primitive = std::move(primitive);
}

void keep_materials(const Gl& gl, OpenPrimitive& primitive) {
  using enum Scope;
  constexpr std::array<Parameter, raster::kMaterialParts> kParts{{{Material, GL_EMISSION},
                                                                  {Material, GL_AMBIENT},
                                                                  {Material, GL_DIFFUSE},
                                                                  {Material, GL_SPECULAR},
                                                                  {Material, GL_SHININESS}}};
  if (primitive.materials.size() == primitive.vertex_count) return;
  decltype(primitive.materials)::value_type current;
  for (size_t i = 0; i < current.size(); ++i)
    std::ranges::copy(gl.parameters().numbers(kParts[i % kParts.size()], static_cast<int>(i / kParts.size())),
                      current[i].begin());
  primitive.materials.resize(primitive.vertex_count, current);
}

void restart_primitive(Gl& gl) {
  std::optional<OpenPrimitive>& primitive = gl.context().primitive;
  if (primitive) primitive->restarts.push_back(primitive->vertex_count);
}

void end_primitive(Gl& gl, const char* function) {
  OpenPrimitive primitive = std::move(gl.context().primitive).value();
  Stages& stages = primitive.stages;
  stages.programs = programs_of(gl, stages.edited.get());
  if (!primitive.materials.empty() && gl.parameters().is_on(GL_LIGHTING)) {
    keep_materials(gl, primitive);
    const Doubt doubt = stages.doubt;
    stages = choose_stages(gl, primitive.mode, raster::Goal::Depth, MaterialSource::Materials);
    add_doubt(stages.doubt, doubt);
    primitive.coloring = choose_color_stages(gl, primitive.mode, MaterialSource::Materials);
  } else if (primitive.coloring && gl.context().current[kColorSlot].set_by < primitive.begin_call &&
             gl.context().stale_material.materials(gl.context())) {
    primitive.coloring = choose_color_stages(gl, primitive.mode, MaterialSource::Nothing);
  }

  gl.context().primitive.reset();

  auto draw = std::make_shared<raster::Draw>();
  draw->topology = topology_of(primitive.mode);
  uint32_t first = 0;
  for (const uint32_t end : primitive.restarts) {
    draw->runs.push_back({first, end - first});
    first = end;
  }
  draw->runs.push_back({first, primitive.vertex_count - first});
  const raster::SharedBytes values = shared_bytes(std::move(primitive.values));
  const raster::SharedBytes materials =
      primitive.materials.empty() ? raster::SharedBytes() : shared_bytes(std::move(primitive.materials));
  const auto add_attributes = [&](Stages& reader, raster::Draw& to) {
    for (const raster::AttributeNeed& need : reader.pipeline->needs().attributes) {
      const bool is_material = need.kind == raster::AttributeKind::Material;
      const int64_t index = is_material ? need.index
                                        : std::ranges::find(primitive.slots, slot_for(gl, reader, need)) -
                                              primitive.slots.begin();
      to.inputs.attributes.push_back(
          {.data = is_material ? materials : values,
           .origin = index * static_cast<int64_t>(sizeof(Bits)),
           .stride = static_cast<uint32_t>(
               (is_material ? size_t{2} * raster::kMaterialParts : primitive.slots.size()) * sizeof(Bits))});
    }
  };
  const auto again = [&](std::optional<Stages>& chosen) {
    std::optional<SecondDraw> second;
    if (!chosen) return second;
    second = {*draw, std::move(*chosen)};
    second->stages.programs = programs_of(gl, second->stages.edited.get());
    add_attributes(second->stages, second->draw);
    return second;
  };
  std::optional<SecondDraw> storing = again(primitive.storing), coloring = again(primitive.coloring);
  add_attributes(stages, *draw);
  submit_draw(gl, std::move(draw), &stages,
              {.first_call = primitive.begin_call, .function = function, .mode = primitive.mode},
              std::move(storing), std::move(coloring));
}

void add_immediate_handlers(HandlerTable& table) {
  table.add("glBegin",
            {[](const Gl& gl, const Request& request) { return validate_drawing(gl, request.as_uint(0)); },
             [](Gl& gl, const Request& request) { begin_primitive(gl, request.as_uint(0)); }});
  const auto inside = [](const Gl& gl, const Request&) {
    return gl.context().primitive ? Refusal{} : invalid_operation("there is no glBegin to match");
  };
  table.add("glEnd", {inside, [](Gl& gl, const Request&) { end_primitive(gl, "glBegin"); }});
  table.add("glPrimitiveRestartNV", {inside, [](Gl& gl, const Request&) { restart_primitive(gl); }});
  table.add("glRect{s,i,f,d}{,v}",
            {[](const Gl& gl, const Request&) { return validate_drawing(gl, GL_QUADS); }, draw_rectangle});

  add_attribute_family(table, "glVertex", kPositionSlot, 2, 4, 0);
  add_attribute_family(table, "glNormal", kNormalSlot, 3, 3, kNormalized);
  add_attribute_family(table, "glColor", kColorSlot, 3, 4, kNormalized);
  add_attribute_family(table, "glSecondaryColor", kSecondaryColorSlot, 3, 3, kNormalized);
  add_attribute_family(table, "glTexCoord", kFirstTexCoordSlot, 1, 4, 0);
  add_attribute_family(table, "glMultiTexCoord", kFirstTexCoordSlot, 1, 4, kIndexed);
  add_attribute_family(table, "glVertexAttrib", kFirstGenericSlot, 1, 4, kIndexed);
  table.add("glFogCoord{f,d}{,v}",
            {nullptr, set_from_arguments, nullptr, attribute_variant(kFogCoordSlot, 1)});
  table.add("glEdgeFlag{,v}", {nullptr, set_from_arguments, nullptr, attribute_variant(kEdgeFlagSlot, 1)});
  table.add("glIndex{s,i,f,d,ub}{,v}",
            {nullptr, set_from_arguments, nullptr, attribute_variant(kColorIndexSlot, 1)});
  const auto add_generic = [&](const std::string& patterns, int count, int flags) {
    table.add(patterns, {validate_generic_index, set_from_arguments, nullptr,
                         attribute_variant(kFirstGenericSlot, count, kIndexed | flags)});
  };
  add_generic("glVertexAttrib4N{b,s,i,ub,us,ui}{,v}", 4, kNormalized);
  for (int count = 1; count <= 4; ++count) {
    add_generic("glVertexAttribI" + std::to_string(count) + "{b,s,i,ub,us,ui}{,v}", count, kInteger);
    add_generic("glVertexAttribL" + std::to_string(count) + "d{,v}", count, 0);
  }
}

}  // namespace glfathom::replay
