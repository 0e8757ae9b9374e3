#include "raster/shader/glsl/type.h"

#include <algorithm>

#include "raster/shader/ir/graph.h"

namespace glfathom::raster::shader {
namespace {

constexpr size_t kMaxTypeParts = 100'000, kMaxLeaves = 65536;

uint32_t checked(uint64_t size) {
  if (size > uint64_t{1} << 30) throw CompileError("a variable of more than a gigabyte");
  return size;
}

uint32_t round_up(uint32_t size, uint32_t alignment) {
  return checked((uint64_t{size} + alignment - 1) / alignment * alignment);
}

class Layout {
 public:
  explicit Layout(Packing packing) : packing_(packing) {}

  Type variable(const Variable& source, bool row_major, uint32_t outer_size) {
    if (++parts_ > kMaxTypeParts) throw CompileError("too intricate a type");
    const LayoutQualifiers& layout = source.qualifiers.layout;
    row_major = layout.has("row_major") || (row_major && !layout.has("column_major"));
    const Structure* members = source.type.structure;
    Type type = members != nullptr ? structure(*members, row_major) : plain(source.type.value, row_major);
    for (size_t dimension = source.type.sizes.size(); dimension-- > 0;) {
      const uint32_t count = dimension == 0 && outer_size != 0 ? outer_size : source.type.sizes[dimension];
      type = sequence(Type::Array, std::move(type), count != 0 ? count : implicit_size(source));
    }
    type.name = source.name;
    type.qualifiers = &source.qualifiers;
    if (members != nullptr && members->is_block) type.block_name = members->name;
    return type;
  }

 private:
  bool in_bytes() const { return packing_ >= Packing::Std140; }
  uint32_t least_alignment() const { return packing_ == Packing::Std140 ? 16 : 1; }

  uint32_t implicit_size(const Variable& source) const {
    if (&source == runtime_array_) return 0;
    // Other stages and objects may use more of these than this one does.
    const std::string& name = source.name;
    if (name == "gl_TexCoord" || name == "gl_ClipDistance" || name == "gl_CullDistance") return 8;
    return std::max(source.least_size, 1U);
  }

  Type sequence(Type::Kind kind, Type element, uint32_t count) const {
    Type type{.kind = kind, .value = element.value, .count = count, .row_major = element.row_major};
    if (kind == Type::Vector) {
      type.value.rows = count;
      type.alignment = in_bytes() ? element.size * (count == 3 ? 4 : count) : 1;
      type.stride = element.size;
    } else {
      type.alignment = std::max(element.alignment, least_alignment());
      type.stride = round_up(element.size, type.alignment);
    }
    type.size = checked(uint64_t{type.stride} * count);
    type.parts.push_back(std::move(element));
    return type;
  }

  Type plain(ValueType value, bool row_major) const {
    Type scalar{.value = value};
    scalar.value.rows = scalar.value.columns = 1;
    scalar.size = packing_ == Packing::Components ? 1 : scalar.value.words() * (in_bytes() ? 4 : 1);
    scalar.alignment = in_bytes() ? scalar.size : 1;
    if (value.columns == 1) return value.rows == 1 ? scalar : sequence(Type::Vector, scalar, value.rows);

    const bool by_rows = row_major && in_bytes();
    Type matrix = sequence(Type::Matrix, sequence(Type::Vector, scalar, by_rows ? value.columns : value.rows),
                           by_rows ? value.rows : value.columns);
    if (by_rows) {
      // It is still indexed by column, and a column's components are then a row apart.
      std::swap(matrix.count, matrix.parts[0].count);
      std::swap(matrix.stride, matrix.parts[0].stride);
    }
    matrix.value = value;
    matrix.row_major = by_rows;
    return matrix;
  }

  Type structure(const Structure& source, bool row_major) {
    Type type{.kind = Type::Struct, .alignment = least_alignment()};
    if (source.is_block && source.members.back()->qualifiers.storage == Storage::Buffer)
      runtime_array_ = source.members.back();
    for (const Variable* field : source.members) {
      Type member = variable(*field, row_major, 0);
      const LayoutQualifiers& layout = field->qualifiers.layout;
      const bool is_placed = in_bytes() && source.is_block;
      member.offset = round_up(is_placed ? layout.get("offset", static_cast<int>(type.size)) : type.size,
                               std::max<uint32_t>(is_placed && layout.has("offset") ? 1 : member.alignment,
                                                  is_placed ? layout.get("align", 1) : 1));
      type.size = std::max(type.size, checked(uint64_t{member.offset} + member.size));
      type.alignment = std::max(type.alignment, member.alignment);
      type.parts.push_back(std::move(member));
    }
    type.size = round_up(type.size, type.alignment);
    return type;
  }

  Packing packing_;
  size_t parts_ = 0;
  const Variable* runtime_array_ = nullptr;  // the last member of a storage block
};

void collect_leaves(const Type& type, uint32_t offset, std::vector<Leaf>& result) {
  if (result.size() > kMaxLeaves) throw CompileError("a value of more than 65536 components");
  if (type.kind == Type::Scalar) {
    result.push_back({offset, type.value.scalar});
  } else if (type.kind == Type::Struct) {
    for (const Type& member : type.parts) collect_leaves(member, offset + member.offset, result);
  } else {
    for (uint32_t i = 0; i < type.count; ++i)
      collect_leaves(type.element(), offset + i * type.stride, result);
  }
}

}  // namespace

std::vector<Leaf> leaves(const Type& type) {
  std::vector<Leaf> result;
  collect_leaves(type, 0, result);
  return result;
}

Type lay_out(const Variable& variable, Packing packing, uint32_t outer_size) {
  return Layout(packing).variable(variable, false, outer_size);
}

Type lay_out(const SourceType& type) {
  Type result = lay_out({"", type}, Packing::Components);
  result.qualifiers = nullptr;
  return result;
}

}  // namespace glfathom::raster::shader
