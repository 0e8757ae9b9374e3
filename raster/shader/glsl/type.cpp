#include "raster/shader/glsl/type.h"

#include <glslang/Include/Types.h>

#include <algorithm>

#include "raster/shader/glsl/source.h"
#include "raster/shader/ir/graph.h"

namespace glfathom::raster::shader {
namespace {

using glslang::TType;

constexpr size_t kMaxTypeParts = 100'000, kMaxLeaves = 65536;
constexpr int kMaxTypeDepth = 64;

uint32_t checked(uint64_t size) {
  if (size > uint64_t{1} << 30) throw CompileError("a variable of more than a gigabyte");
  return size;
}

uint32_t round_up(uint32_t size, uint32_t alignment) {
  return checked((uint64_t{size} + alignment - 1) / alignment * alignment);
}

TextureTarget target_of(const glslang::TSampler& sampler) {
  using enum TextureTarget;
  const bool arrayed = sampler.isArrayed();
  if (sampler.isMultiSample()) return arrayed ? MultisampleArray : Multisample;
  switch (sampler.dim) {
    case glslang::Esd1D: return arrayed ? Array1D : Texture1D;
    case glslang::Esd3D: return Texture3D;
    case glslang::EsdCube: return arrayed ? CubeArray : Cube;
    case glslang::EsdRect: return Rectangle;
    case glslang::EsdBuffer: return Buffer;
    default: return arrayed ? Array2D : Texture2D;
  }
}

class Layout {
 public:
  explicit Layout(Packing packing) : packing_(packing) {}

  Type variable(const TType& source, const std::string& name, bool row_major, uint32_t outer_size) {
    if (++parts_ > kMaxTypeParts || ++depth_ > kMaxTypeDepth) throw CompileError("too intricate a type");
    const glslang::TQualifier& qualifier = source.getQualifier();
    if (qualifier.layoutMatrix != glslang::ElmNone)
      row_major = qualifier.layoutMatrix == glslang::ElmRowMajor;
    Type type = source.isStruct() ? structure(source, row_major) : plain(value_type(source), row_major);
    const int dimensions = source.isArray() ? source.getArraySizes()->getNumDims() : 0;
    if (dimensions > kMaxTypeDepth) throw CompileError("too intricate a type");
    for (int dimension = dimensions - 1; dimension >= 0; --dimension) {
      uint32_t count = source.getArraySizes()->getDimSize(dimension);
      if (dimension == 0 && outer_size != 0) count = outer_size;
      type = sequence(Type::Array, std::move(type), count != 0 ? count : implicit_size(source, name));
    }
    type.name = name;
    if (source.getBasicType() == glslang::EbtBlock) type.block_name = source.getTypeName().c_str();
    qualify(type, qualifier);
    --depth_;
    return type;
  }

 private:
  bool in_bytes() const { return packing_ >= Packing::Std140; }
  uint32_t least_alignment() const { return packing_ == Packing::Std140 ? 16 : 1; }

  uint32_t implicit_size(const TType& source, const std::string& name) const {
    if (source.getQualifier().storage == glslang::EvqBuffer && depth_ > 1) return 0;
    // Other stages and objects may use more of these than this one does.
    if (name == "gl_TexCoord" || name == "gl_ClipDistance" || name == "gl_CullDistance") return 8;
    return std::max(source.getImplicitArraySize(), 1);
  }

  static void qualify(Type& type, const glslang::TQualifier& qualifier) {
    if (qualifier.hasLocation()) type.location = qualifier.layoutLocation;
    if (qualifier.hasComponent()) type.component = qualifier.layoutComponent;
    if (qualifier.hasBinding()) type.binding = qualifier.layoutBinding;
    if (qualifier.hasIndex() && qualifier.layoutIndex != 0)
      type.location = glslang::TQualifier::layoutLocationEnd;

    if (qualifier.flat) type.interpolation = Interpolation::Flat;
    if (qualifier.nopersp) type.interpolation = Interpolation::NoPerspective;
    type.per_sample = qualifier.isSample();
    type.centroid = qualifier.centroid || std::ranges::any_of(type.parts, &Type::centroid);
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

  Type structure(const TType& source, bool row_major) {
    Type type{.kind = Type::Struct, .alignment = least_alignment()};
    for (const glslang::TTypeLoc& entry : *source.getStruct()) {
      if (entry.type->hiddenMember()) continue;
      Type member = variable(*entry.type, original_name(entry.type->getFieldName().c_str()), row_major, 0);
      const glslang::TQualifier& qualifier = entry.type->getQualifier();
      const bool is_placed =
          in_bytes() && qualifier.hasOffset() && source.getBasicType() == glslang::EbtBlock;
      member.offset = is_placed ? checked(qualifier.layoutOffset) : round_up(type.size, member.alignment);
      type.size = checked(uint64_t{member.offset} + member.size);
      type.alignment = std::max(type.alignment, member.alignment);
      type.parts.push_back(std::move(member));
    }
    type.size = round_up(type.size, type.alignment);
    return type;
  }

  Packing packing_;
  size_t parts_ = 0;
  int depth_ = 0;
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

ValueType value_type(const TType& type) {
  ValueType value;
  value.rows = type.isMatrix() ? type.getMatrixRows() : std::max(type.getVectorSize(), 1);
  value.columns = type.isMatrix() ? type.getMatrixCols() : 1;
  switch (type.getBasicType()) {
    case glslang::EbtInt: value.scalar = ScalarType::Int; break;
    case glslang::EbtUint: value.scalar = ScalarType::Uint; break;
    case glslang::EbtBool: value.scalar = ScalarType::Bool; break;
    case glslang::EbtDouble: value.scalar = ScalarType::Double; break;
    case glslang::EbtInt64: value.scalar = ScalarType::Int64; break;
    case glslang::EbtUint64: value.scalar = ScalarType::Uint64; break;
    case glslang::EbtAtomicUint: value.scalar = ScalarType::Atomic; break;
    case glslang::EbtSampler:
      value.scalar = type.getSampler().isImage() ? ScalarType::Image : ScalarType::Sampler;
      value.target = target_of(type.getSampler());
      value.shadow = type.getSampler().isShadow();
      break;
    case glslang::EbtFloat:
    case glslang::EbtVoid: break;
    default: throw CompileError(std::string("the type ") + type.getBasicString());
  }
  return value;
}

Type lay_out(const TType& type, const std::string& name, Packing packing, uint32_t outer_size) {
  return Layout(packing).variable(type, name, false, outer_size);
}

}  // namespace glfathom::raster::shader
