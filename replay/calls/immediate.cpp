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
  Stages stages = choose_stages(gl, mode);
  OpenPrimitive primitive{mode, gl.call()};
  const auto add_slots = [&](Stages& reader) {
    for (const raster::AttributeNeed& need : reader.pipeline->needs().attributes)
      primitive.slots.push_back(current_slot(gl.features(), std::max(attribute_slot(gl, reader, need), 0)));
  };
  add_slots(stages);
  primitive.storing = choose_storing_stages(gl, mode, stages);
  if (primitive.storing) add_slots(*primitive.storing);
  primitive.values.reserve(primitive.slots.size() * kUsualVertexCount);
  primitive.stages = std::move(stages);
  gl.context().primitive = std::move(primitive);
}

void restart_primitive(Gl& gl) {
  std::optional<OpenPrimitive>& primitive = gl.context().primitive;
  if (primitive) primitive->restarts.push_back(primitive->vertex_count);
}

void end_primitive(Gl& gl, const char* function) {
  OpenPrimitive primitive = std::exchange(gl.context().primitive, std::nullopt).value();
  Stages& stages = primitive.stages;
  stages.programs = active_programs(gl);
  stages.programs[raster::Stage::Compute] = nullptr;
  if (primitive.material_alpha_varies && stages.pipeline->info().has_fragment_stage &&
      gl.parameters().is_on(GL_LIGHTING)) {
    add_doubt(stages.doubt, gl.doubt("its material's alpha changes between glBegin and glEnd"));
  }

  auto draw = std::make_shared<raster::Draw>();
  draw->topology = topology_of(primitive.mode);
  uint32_t first = 0;
  for (const uint32_t end : primitive.restarts) {
    draw->runs.push_back({first, end - first});
    first = end;
  }
  draw->runs.push_back({first, primitive.vertex_count - first});
  const auto values = std::make_shared<const std::vector<Bits>>(std::move(primitive.values));
  for (size_t i = 0; i < primitive.slots.size(); ++i) {
    draw->inputs.attributes.push_back(
        {.data = {std::as_bytes(std::span(*values)), values},
         .origin = static_cast<int64_t>(i * sizeof(Bits)),
         .stride = static_cast<uint32_t>(primitive.slots.size() * sizeof(Bits))});
  }
  std::optional<StoringDraw> storing;
  if (primitive.storing) {
    storing = {*draw, std::move(*primitive.storing)};
    storing->stages.programs = stages.programs;
    const size_t own = stages.pipeline->needs().attributes.size();
    std::vector<raster::VertexAttribute>& attributes = storing->draw.inputs.attributes;
    attributes.erase(attributes.begin(), attributes.begin() + static_cast<ptrdiff_t>(own));
    draw->inputs.attributes.resize(own);
  }
  submit_draw(gl, std::move(draw), &stages,
              {.first_call = primitive.begin_call, .function = function, .mode = primitive.mode},
              std::move(storing));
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
