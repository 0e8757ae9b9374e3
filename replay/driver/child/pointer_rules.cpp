#include "replay/driver/child/pointer_rules.h"

#include <fnmatch.h>

#include <charconv>

#include "format/data_sizes.h"

namespace glfathom::replay::driver {
namespace {

using format::Extent;
using format::ValueType;
using Scalars = const NamedArguments&;
using Kind = PointerRule::Kind;

enum Direction : uint8_t { kUnpack, kPack };

format::PixelStore pixel_store(Direction direction, int dimensions) {
  const bool pack = direction == kPack;
  format::PixelStore store;
  store.alignment = get_integer(pack ? GL_PACK_ALIGNMENT : GL_UNPACK_ALIGNMENT, 4);
  store.row_length = get_integer(pack ? GL_PACK_ROW_LENGTH : GL_UNPACK_ROW_LENGTH);
  store.skip_pixels = get_integer(pack ? GL_PACK_SKIP_PIXELS : GL_UNPACK_SKIP_PIXELS);
  store.skip_rows = get_integer(pack ? GL_PACK_SKIP_ROWS : GL_UNPACK_SKIP_ROWS);
  if (dimensions < 3) return store;
  store.image_height = get_integer(pack ? GL_PACK_IMAGE_HEIGHT : GL_UNPACK_IMAGE_HEIGHT);
  store.skip_images = get_integer(pack ? GL_PACK_SKIP_IMAGES : GL_UNPACK_SKIP_IMAGES);
  return store;
}

int64_t image_size(Direction direction, uint32_t layout, uint32_t type, const Extent& extent) {
  const int64_t pixel_bits = type == GL_BITMAP ? 1 : 8 * format::pixel_size(layout, type);
  if (std::min({pixel_bits, extent.width, extent.height, extent.depth}) <= 0) return 0;
  const format::Wide end =
      format::lay_out(pixel_store(direction, extent.dimensions), pixel_bits, extent).end();
  return static_cast<int64_t>(std::min<format::Wide>(end, INT64_MAX));
}

int64_t compressed_size(Direction direction, int64_t size, const Extent& extent) {
  const uint32_t first =
      direction == kPack ? GL_PACK_COMPRESSED_BLOCK_WIDTH : GL_UNPACK_COMPRESSED_BLOCK_WIDTH;
  const Extent block{get_integer(first), get_integer(first + 1), get_integer(first + 2)};
  return format::compressed_span(pixel_store(direction, extent.dimensions), block, get_integer(first + 3),
                                 size, extent);
}

Extent given_extent(Scalars a) {
  if (format::is_proxy(a("target"))) return {};
  return {a("width", a("count")), a("height", 1), a("depth", 1), a.find("depth") ? 3 : 2};
}

int64_t level_parameter(Scalars a, uint32_t name) {
  int32_t value = 0;
  gl::GetTexLevelParameteriv(a("target"), a("level"), name, &value);
  return value;
}

Extent level_extent(Scalars a) {
  const int64_t target = a("target");
  const bool layered =
      target == GL_TEXTURE_3D || target == GL_TEXTURE_2D_ARRAY || target == GL_TEXTURE_CUBE_MAP_ARRAY;
  return {level_parameter(a, GL_TEXTURE_WIDTH), level_parameter(a, GL_TEXTURE_HEIGHT),
          level_parameter(a, GL_TEXTURE_DEPTH), layered ? 3 : 2};
}

template <Direction kDirection>
int64_t given_image(Scalars a) {
  return image_size(kDirection, a("format"), a("type", GL_BITMAP), given_extent(a));
}

template <Direction kDirection>
int64_t stipple(Scalars) {
  return image_size(kDirection, GL_COLOR_INDEX, GL_BITMAP, {32, 32});
}

int64_t compressed_upload(Scalars a) {
  return format::is_proxy(a("target")) ? 0 : compressed_size(kUnpack, a("imageSize"), given_extent(a));
}

int64_t texture_download(Scalars a) { return image_size(kPack, a("format"), a("type"), level_extent(a)); }

int64_t compressed_download(Scalars a) {
  return compressed_size(kPack, level_parameter(a, GL_TEXTURE_COMPRESSED_IMAGE_SIZE), level_extent(a));
}

int64_t draw_count(Scalars a) { return a("drawcount", a("primcount", 1)); }

int64_t indirect_commands(Scalars a) {
  const int64_t size = a.find("type") ? 20 : 16;
  return draw_count(a) <= 0 || a("stride") < 0
             ? 0
             : (draw_count(a) - 1) * (a("stride") != 0 ? a("stride") : size) + size;
}

int64_t evaluator_points(Scalars a) {
  return format::evaluator_point_count(a("target"), a("ustride", a("stride")), a("uorder", a("order")),
                                       a("vstride"), a("vorder", 1));
}

int64_t parameter_values(Scalars a) { return format::fixed_value_count(a("pname")); }

constexpr PointerRule bytes(Kind kind, PointerRule::Measure measure, uint32_t binding = 0) {
  return {kind, measure, true, binding};
}
constexpr PointerRule input(PointerRule::Measure elements) { return {Kind::Input, elements}; }
constexpr PointerRule upload(PointerRule::Measure size) {
  return bytes(Kind::Input, size, GL_PIXEL_UNPACK_BUFFER_BINDING);
}
constexpr PointerRule download(PointerRule::Measure size) {
  return bytes(Kind::Output, size, GL_PIXEL_PACK_BUFFER_BINDING);
}

struct Row {
  const char* functions;  // matched against the core name, where there is one
  const char* parameters;
  PointerRule rule;
};

// Where the registry gives no length, or a wrong one. The first match counts.
constexpr Row kRows[] = {
    {"gl@(Vertex|Normal|?(Secondary)Color|?(Multi)TexCoord|FogCoord|Index|EdgeFlag)Pointer?(EXT)",
     "pointer",
     {Kind::Offset}},
    {"glVertexAttrib?(I|L)Pointer", "pointer", {Kind::Offset}},
    {"glInterleavedArrays", "pointer", {Kind::Offset}},
    {"glMultiDraw@(Arrays|Elements)IndirectCount",
     "indirect",
     {Kind::Unknown, nullptr, true, GL_DRAW_INDIRECT_BUFFER_BINDING}},
    {"gl?(Get)ObjectPtrLabel", "ptr", {Kind::Sync}},
    {"gl@(FeedbackBuffer|SelectBuffer)*",
     "buffer",
     {Kind::Retained, [](Scalars a) { return a("size", a("n")); }}},

    {"glDraw?(Range)Elements*", "indices",
     bytes(
         Kind::Input, [](Scalars a) { return a("count") * format::index_size(a("type")); },
         GL_ELEMENT_ARRAY_BUFFER_BINDING)},
    {"gl?(Multi)Draw@(Arrays|Elements)Indirect", "indirect",
     bytes(Kind::Input, indirect_commands, GL_DRAW_INDIRECT_BUFFER_BINDING)},
    {"glMultiModeDraw*", "mode",
     bytes(Kind::Input,
           [](Scalars a) {
             return a("modestride") < 0 ? INT64_MAX : (draw_count(a) - 1) * a("modestride") + 4;
           })},
    {"glMulti?(Mode)Draw@(Arrays|Elements)?(BaseVertex|IBM)", "*", input(draw_count)},
    {"glCallLists", "lists", input([](Scalars a) { return a("n") * format::type_size(a("type")); })},

    {"glCompressed*Image[123]D*", "*", upload(compressed_upload)},
    {"gl?(Multi)Tex?(ture)?(Sub)Image[123]D*", "*", upload(given_image<kUnpack>)},
    {"gl@(DrawPixels|Bitmap|Color?(Sub)Table|ConvolutionFilter[12]D)", "*", upload(given_image<kUnpack>)},
    {"glPolygonStipple", "*", upload(stipple<kUnpack>)},
    {"glPixelMap@(f|ui)v", "*", upload([](Scalars a) { return 4 * a("mapsize"); })},
    {"glPixelMapusv", "*", upload([](Scalars a) { return 2 * a("mapsize"); })},
    {"glClear*@(Data|Image)*", "data",
     input([](Scalars a) { return format::pixel_size(a("format"), a("type")); })},

    {"glReadPixels", "*", download(given_image<kPack>)},
    {"glGetTexImage", "*", download(texture_download)},
    {"glGetCompressedTexImage", "*", download(compressed_download)},
    {"glGetPolygonStipple", "*", download(stipple<kPack>)},
    {"glGetPixelMap@(f|ui|us)v", "*",
     download([](Scalars) { return int64_t{4} * get_integer(GL_MAX_PIXEL_MAP_TABLE); })},
    {"gl@(ReadnPixels|Getn*@(Image|PixelMap*v|Stipple)?(ARB)|Get?(Compressed)Texture?(Sub)Image)", "*",
     download([](Scalars a) { return a("bufSize"); })},
    {"glGet?(n)@(*ImageEXT|ColorTable|*Filter|Histogram|Minmax)?(ARB|EXT|SGI)",
     "*",
     {Kind::Unknown, nullptr, true, GL_PIXEL_PACK_BUFFER_BINDING}},
    {"glGetQueryObject*", "*", {Kind::Output, nullptr, false, GL_QUERY_BUFFER_BINDING}},
    {"glGet@(ActiveUniformsiv|UniformIndices)",
     "@(params|uniformIndices)",
     {Kind::Output, [](Scalars a) { return a("uniformCount"); }}},

    {"gl@(ShaderSource|CompileShaderIncludeARB)", "length", {Kind::Unneeded}},
    {"gl*Buffer@(?(Sub)Data|Storage)?(EXT)", "data", input([](Scalars a) { return a("size"); })},
    {"glMap[12][fd]", "points", input(evaluator_points)},
    {"glClear@(Buffer|NamedFramebuffer)@(f|i|ui)v", "value",
     input([](Scalars a) -> int64_t { return a("buffer") == GL_COLOR ? 4 : 1; })},
    {"glDepthRangeArray*", "v", input([](Scalars a) { return 2 * a("count"); })},
    {"gl@(@(Viewport|Scissor)Arrayv|WindowRectanglesEXT)", "*",
     input([](Scalars a) { return 4 * a("count"); })},
    {"glInvalidateNamedFramebuffer*", "*", input([](Scalars a) { return a("numAttachments"); })},
    {"gl@(NamedFramebufferDrawBuffers|VertexArrayVertexBuffers)", "*",
     input([](Scalars a) { return a("n", a("count")); })},
    {"glSpecializeShader", "pConstant*", input([](Scalars a) { return a("numSpecializationConstants"); })},
};

std::optional<size_t> find_parameter(const format::FunctionInfo& function, std::string_view name) {
  for (size_t i = 0; i < function.parameter_count(); ++i) {
    const format::ParameterInfo& parameter = function.values[i];
    if (parameter.name[0] == name[0] && !parameter.is_pointer && parameter.name == name) return i;
  }
  return {};
}

// Takes "4", "count", "count*4" and "bufSize/4", the last of which counts bytes.
bool read_length(const format::FunctionInfo& function, size_t parameter, PointerRule& rule) {
  const std::string_view length = length_of(function.id, parameter);
  const auto parse = [&](std::string_view text) {
    return std::from_chars(text.begin(), text.end(), rule.factor).ec == std::errc();
  };
  if (length.empty()) return false;
  if (parse(length)) return true;
  const size_t sign = length.find_first_of("*/");
  rule.count_parameter = find_parameter(function, length.substr(0, sign));
  if (!rule.count_parameter) return false;
  rule.factor = 1;
  rule.measures_bytes = sign != std::string_view::npos && length[sign] == '/';
  return sign == std::string_view::npos || rule.measures_bytes || parse(length.substr(sign + 1));
}

PointerRule rule_from_registry(const format::FunctionInfo& function, const format::FunctionInfo& core,
                               size_t index) {
  const format::ParameterInfo& parameter = function.values[index];
  if (parameter.type == ValueType::String && !parameter.is_output) {
    return {Kind::Strings, [](Scalars a) { return a("count", a("uniformCount")); }, true};
  }
  PointerRule rule;
  const bool has_length = read_length(core, index, rule) || read_length(function, index, rule);
  const bool is_opaque = parameter.type == ValueType::Void || parameter.type == ValueType::Handle;
  if (parameter.is_output) {
    if (has_length || parameter.type != ValueType::Void) rule.kind = Kind::Output;
    if (!has_length) rule.measure = [](Scalars a) { return a("bufSize", a("maxLength")); };
  } else if (parameter.type == ValueType::Char) {
    rule.kind = Kind::Text;
    if (!has_length) rule.measure = [](Scalars a) { return a("length"); };
  } else if (has_length) {
    // GL keeps the address of a range, and would follow each address of an array of them.
    if (parameter.type != ValueType::Handle && !matches("pointer", parameter.name)) rule.kind = Kind::Input;
  } else if (!is_opaque && find_parameter(core, "pname")) {
    rule = input(parameter_values);
  }
  return rule;
}

int64_t passed_value(const format::Call& call, size_t index) {
  const format::Bytes word{std::as_bytes(std::span(&call.words[index], 1))};
  return static_cast<int64_t>(element_word(word, call.function->values[index].type, 0));
}

}  // namespace

bool matches(const char* pattern, const char* name) { return fnmatch(pattern, name, FNM_EXTMATCH) == 0; }

std::optional<size_t> NamedArguments::find(std::string_view name) const {
  return find_parameter(format::function_info(call_.id()), name);
}

int64_t NamedArguments::operator()(std::string_view name, int64_t fallback) const {
  const std::optional<size_t> index = find(name);
  return index ? passed_value(call_, *index) : fallback;
}

uint64_t PointerRule::size(const format::Call& call) const {
  const int64_t count = measure != nullptr ? measure(NamedArguments(call))
                        : count_parameter  ? passed_value(call, *count_parameter)
                                           : 1;
  const format::Wide total =
      format::Wide{count} * (measure != nullptr ? 1 : factor) * (measures_bytes ? 1 : element_size);
  return static_cast<uint64_t>(std::clamp<format::Wide>(total, 0, INT64_MAX));
}

PointerRule find_pointer_rule(const format::FunctionInfo& function, size_t parameter) {
  const format::FunctionInfo& core = format::function_info(function.canonical);
  const bool is_output = function.values[parameter].is_output;
  const Row* row = std::ranges::find_if(kRows, [&](const Row& candidate) {
    return (candidate.rule.kind != Kind::Input || !is_output) &&
           (candidate.rule.kind != Kind::Output || is_output) &&
           matches(candidate.parameters, core.values[parameter].name) &&
           matches(candidate.functions, core.name);
  });
  PointerRule rule = row != std::end(kRows) ? row->rule : rule_from_registry(function, core, parameter);
  rule.element_size = static_cast<int64_t>(format::size_of(function.values[parameter].type));
  return rule;
}

}  // namespace glfathom::replay::driver
