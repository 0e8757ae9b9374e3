#include "replay/calls/pixel_transfer.h"

#include <algorithm>
#include <bit>

#include "replay/calls/answers.h"
#include "replay/calls/pixel_pack.h"
#include "replay/calls/setters.h"

namespace glfathom::replay {
namespace {

const Buffer* pixel_buffer(const Gl& gl, const Request& request, bool pack) {
  if (request.compiled != nullptr) {
    const Ref<Buffer> ref = request.compiled->unpack_buffer;
    return ref ? &request.compiled->buffers.at(ref.id) : nullptr;
  }
  const Ref<Buffer> ref = gl.bound_buffer(pack ? GL_PIXEL_PACK_BUFFER : GL_PIXEL_UNPACK_BUFFER);
  return ref ? &gl[ref] : nullptr;
}

PixelLayout layout_with(const Request& request, const PixelStore& store, ImageSize size) {
  return {*find_client_format(request.get("format", GL_COLOR_INDEX)),
          *find_client_type(request.get("type", GL_BITMAP)), store, size};
}

std::vector<float> pixel_map(const Context& context, uint32_t name) {
  const auto found = context.pixel_maps.find(name);
  return found == context.pixel_maps.end() ? std::vector<float>{0} : found->second;
}

Refusal validate_store(const Gl& gl, const Request& request) {
  const uint32_t name = request.as_uint(0);
  const std::optional<Parameter> parameter = Parameter::find(Scope::Context, name);
  if (!parameter || parameter->spec().groups != kPixelStoreGroup || !gl.features().offers(*parameter)) {
    return not_a_known(name, "a pixel storage parameter");
  }
  if (parameter->spec().kind == Kind::Boolean) return {};
  const int64_t value = to_integer(request.as_number(1));
  if (is_one_of(name, {GL_PACK_ALIGNMENT, GL_UNPACK_ALIGNMENT}) && value != 1 && value != 2 && value != 4 &&
      value != 8) {
    return invalid_value("the alignment must be 1, 2, 4 or 8");
  }
  return require_below(value, int64_t{INT32_MAX} + 1, name_of(name));
}

Refusal validate_transfer(const Gl&, const Request& request) {
  const std::optional<Parameter> parameter = Parameter::find(Scope::Context, request.as_uint(0));
  return parameter && parameter->spec().groups == GL_PIXEL_MODE_BIT
             ? Refusal{}
             : not_a(request.as_uint(0), "a pixel transfer parameter");
}

Refusal validate_map_name(const Gl&, const Request& request) {
  return request.as_uint(0) - GL_PIXEL_MAP_I_TO_I <= GL_PIXEL_MAP_A_TO_A - GL_PIXEL_MAP_I_TO_I
             ? Refusal{}
             : not_a(request.as_uint(0), "a pixel map");
}

uint64_t map_bytes(const Request& request) {
  return request.as_uint(1) * format::size_of(request.function->values[2].type);
}

Refusal validate_pixel_map(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(require_below(request.as_int(1) - int64_t{1},
                               gl.features().limit(GL_MAX_PIXEL_MAP_TABLE, 256), "one less than the size"));
  GLFATHOM_CHECK(validate_map_name(gl, request));
  if (request.as_uint(0) <= GL_PIXEL_MAP_I_TO_A && !std::has_single_bit(request.as_uint(1)))
    return invalid_value("the size must be a power of two");
  return validate_pixel_buffer(gl, request, false, map_bytes(request));
}

void set_pixel_map(Gl& gl, const Request& request) {
  const format::ValueType type = request.function->values[2].type;
  const format::Bytes bytes = PixelSource(gl, request, map_bytes(request)).load();
  const bool holds_indices = request.as_uint(0) <= GL_PIXEL_MAP_S_TO_S;
  const double range = holds_indices || type == format::ValueType::Float ? 1
                       : type == format::ValueType::Uint16               ? UINT16_MAX
                                                                         : UINT32_MAX;
  std::vector<float> map;
  for (size_t i = 0; i < bytes.size() / format::size_of(type); ++i) {
    const double value = format::word_to_number(format::element_word(bytes, type, i), type) / range;
    map.push_back(static_cast<float>(holds_indices ? value : saturated({value})[0]));
  }
  if (!map.empty()) gl.context().pixel_maps[request.as_uint(0)] = std::move(map);
}

constexpr ImageSize kStippleSize{32, 32};

void set_polygon_stipple(Gl& gl, const Request& request) {
  const PixelLayout layout = unpack_layout(gl, request, kStippleSize);
  const PixelSource source(gl, request, layout.byte_count());
  if (!source.is_present()) return;
  const format::Bytes bytes = source.load();
  StipplePattern pattern{};
  for (int y = 0; y < 32; ++y) {
    for (int x = 0; x < 32; ++x) pattern[y] |= layout.read_index(bytes, x, y, 0) << (31 - x);
  }
  gl.context().polygon_stipple = std::make_shared<const StipplePattern>(pattern);
  gl.context().parameters.mark_changed(GL_POLYGON_STIPPLE_BIT);
}

}  // namespace

Refusal require_format_and_type(const Gl& gl, uint32_t format_name, uint32_t type_name) {
  const ClientFormat* format = find_client_format(format_name);
  const ClientType* type = find_client_type(type_name);
  if (type == nullptr) return not_a_known(type_name, "a pixel type");
  const bool is_mismatch = format == nullptr ? type->packed_components != 0 : !go_together(*format, *type);
  const bool is_wrong_enum = type_name == GL_BITMAP ||
                             (format_name == GL_DEPTH_STENCIL && type->packed_components != 2) ||
                             (format != nullptr && format->integer && type->packed_components == 0);
  if (is_mismatch) {
    return {static_cast<uint32_t>(is_wrong_enum && !gl.features().is_es() ? GL_INVALID_ENUM
                                                                          : GL_INVALID_OPERATION),
            "the format " + name_of(format_name) + " does not go with the type " + name_of(type_name)};
  }
  return format == nullptr ? not_a_known(format_name, "a pixel format") : Refusal{};
}

bool suits_buffer(const InternalFormat& format, const Features& features) {
  const int bits = std::ranges::max(format.bits);
  if (!format.sized || !format.is_color_renderable(features.is_legacy()) || format.srgb ||
      format.numeric == Numeric::Snorm)
    return false;
  if (is_one_of(format.name,
                {GL_RGBA12, GL_BGRA8_EXT, GL_ALPHA4, GL_ALPHA12, GL_LUMINANCE4, GL_LUMINANCE12, GL_INTENSITY4,
                 GL_INTENSITY12, GL_LUMINANCE6_ALPHA2, GL_LUMINANCE12_ALPHA4, GL_LUMINANCE12_ALPHA12})) {
    return false;
  }
  return format.base == GL_RGB ? bits == 32 : bits % 8 == 0;
}

ImageSize image_size(const Request& request) {
  return {request.get_int("width"), request.get_int("height", 1), request.get_int("depth", 1),
          request.has("depth")    ? 3
          : request.has("height") ? 2
                                  : 1};
}

PixelLayout unpack_layout(const Gl& gl, const Request& request, ImageSize size) {
  return layout_with(request,
                     request.compiled != nullptr ? request.compiled->unpack : gl.context().pixel_store(false),
                     size);
}

PixelLayout pack_layout(const Gl& gl, const Request& request, ImageSize size) {
  return layout_with(request, gl.context().pixel_store(true), size);
}

Refusal validate_pixel_buffer(const Gl& gl, const Request& request, bool pack, uint64_t size, int alignment) {
  const Buffer* buffer = pixel_buffer(gl, request, pack);
  if (size == 0) return {};
  if (buffer == nullptr) {
    const bool too_small = request.has("bufsize") && static_cast<int64_t>(size) > request.get64("bufsize");
    return too_small
               ? invalid_operation("the pixels need " + std::to_string(size) + " bytes, more than bufSize")
               : Refusal{};
  }
  const uint64_t offset = request.address(request.last());
  if (offset > buffer->size() || size > buffer->size() - offset)
    return invalid_operation("the pixels run past the end of the pixel buffer");
  if (alignment > 1 && offset % alignment != 0)
    return invalid_operation("the offset is not a multiple of the type's size");
  return buffer->is_locked() ? invalid_operation("the pixel buffer is mapped") : Refusal{};
}

PixelSource::PixelSource(const Gl& gl, const Request& request, uint64_t size) {
  const format::Pointer& pointer = request.pointer(request.last());
  if (pointer.kind == format::PointerKind::Data) {
    is_present_ = true;
    if (pointer.data.is_in_file()) {
      in_file_ = pointer.data;
    } else {
      bytes_ = pointer.data.load().retained();
    }
  } else if (const Buffer* buffer = pixel_buffer(gl, request, false)) {
    is_present_ = true;
    doubt_ = buffer->doubt;
    buffer->contents.add_needs(needs_);
    if (buffer->contents.is_pending()) {
      pending_ = [contents = buffer->contents, offset = pointer.address, size] {
        return contents.range(offset, size);
      };
    } else {
      bytes_ = format::Bytes{buffer->contents.range(pointer.address, size).span}.retained();
    }
  }
}

PixelTransfer::PixelTransfer(const Context& context) {
  const ContextParameters& state = context.parameters;
  scale_ = {state.number(GL_RED_SCALE), state.number(GL_GREEN_SCALE), state.number(GL_BLUE_SCALE),
            state.number(GL_ALPHA_SCALE)};
  bias_ = {state.number(GL_RED_BIAS), state.number(GL_GREEN_BIAS), state.number(GL_BLUE_BIAS),
           state.number(GL_ALPHA_BIAS)};
  depth_scale_ = state.number(GL_DEPTH_SCALE);
  depth_bias_ = state.number(GL_DEPTH_BIAS);
  shift_ = std::clamp(state.as_int(GL_INDEX_SHIFT), -31, 31);
  offset_ = state.as_int(GL_INDEX_OFFSET);
  for (uint32_t i = 0; i < 4 && state.is_on(GL_MAP_COLOR); ++i)
    color_maps_[i] = pixel_map(context, GL_PIXEL_MAP_R_TO_R + i);
  for (const auto& [name, map] : context.pixel_maps) {
    if (name >= GL_PIXEL_MAP_I_TO_R && name <= GL_PIXEL_MAP_I_TO_A) index_maps_[name] = map;
  }
  if (state.is_on(GL_MAP_STENCIL)) stencil_map_ = pixel_map(context, GL_PIXEL_MAP_S_TO_S);
}

Numbers PixelTransfer::color(Numbers rgba) const {
  for (int i = 0; i < 4; ++i) {
    rgba[i] = rgba[i] * scale_[i] + bias_[i];
    const std::vector<float>& map = color_maps_[i];
    if (!map.empty())
      rgba[i] = map[to_integer(saturated({rgba[i]})[0] * static_cast<double>(map.size() - 1))];
  }
  return rgba;
}

Numbers PixelTransfer::color_of_index(uint32_t index) const {
  index = (shift_ >= 0 ? index << shift_ : index >> -shift_) + offset_;
  Numbers rgba{};
  for (const auto& [name, map] : index_maps_) rgba[name - GL_PIXEL_MAP_I_TO_R] = map[index % map.size()];
  return rgba;
}

bool PixelTransfer::changes_color() const {
  return scale_ != Numbers{1, 1, 1, 1} || bias_ != Numbers{} || !color_maps_[0].empty();
}

SharedImage unpack_color(const PixelLayout& layout, const format::Bytes& bytes, const PixelTransfer& transfer,
                         const InternalFormat& format) {
  const ImageSize& size = layout.size();
  const raster::ColorFormat stored = color_format(format);
  raster::TextureImage image = make_image(stored.storage(), size.width, size.height, size.depth);
  if (!transfer.changes_color() && layout.copy_color(bytes, stored, image)) return share(std::move(image));
  const bool is_indexed = layout.format().name == GL_COLOR_INDEX;
  for (int z = 0; z < size.depth; ++z) {
    for (int y = 0; y < size.height; ++y) {
      for (int x = 0; x < size.width; ++x) {
        const Numbers rgba = is_indexed ? transfer.color_of_index(layout.read_index(bytes, x, y, z))
                                        : layout.read_rgba(bytes, x, y, z);
        image.set(image.index(x, y, z),
                  stored_texel(format, format.is_integer() || is_indexed ? rgba : transfer.color(rgba)));
      }
    }
  }
  return share(std::move(image));
}

SharedImage transfer_color(const raster::TextureImage& image, const PixelTransfer& transfer,
                           const InternalFormat& format) {
  raster::TextureImage result =
      make_image(color_format(format).storage(), image.width, image.height, image.depth);
  for (size_t i = 0; i < image.size(); ++i)
    result.set(i, stored_texel(format, transfer.color(numbers_of({}, image.get(i)))));
  result.undefined = image.undefined;
  return share(std::move(result));
}

uint8_t PixelTransfer::stencil(uint32_t index) const {
  index = (shift_ >= 0 ? index << shift_ : index >> -shift_) + offset_;
  return stencil_map_.empty() ? index : to_integer(stencil_map_[index % stencil_map_.size()]);
}

void add_pixel_state_handlers(HandlerTable& table) {
  table.add("glPixelStore{i,f}", {validate_store, store_named_parameter});
  table.add("glPixelTransfer{i,f}", {validate_transfer, store_named_parameter});
  table.add("glPixelZoom", {.apply = [](Gl& gl, const Request& request) {
              gl.set_one(GL_ZOOM_X, request.as_float(0));
              gl.set_one(GL_ZOOM_Y, request.as_float(1));
            }});
  table.add("glPixelMap{f,ui,us}v", {validate_pixel_map, set_pixel_map});
  const auto pack = [](Gl& gl, const Request& request) {
    doubt_pack_buffer(gl, request, "values that are not modelled");
  };
  table.add("glGetPixelMap{f,ui,us}v", {validate_map_name, pack, answer_out_of_scope});
  table.add("glGetPolygonStipple",
            {[](const Gl&, const Request&) { return unsure(); }, pack, answer_out_of_scope});
  table.add("glPolygonStipple", {[](const Gl& gl, const Request& request) {
                                   return validate_pixel_buffer(
                                       gl, request, false,
                                       unpack_layout(gl, request, kStippleSize).byte_count());
                                 },
                                 set_polygon_stipple});
}

}  // namespace glfathom::replay
