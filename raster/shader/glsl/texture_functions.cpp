#include "raster/shader/glsl/texture_functions.h"

#include <algorithm>

#include "raster/shader/ir/precision.h"

namespace glfathom::raster::shader {
namespace {

bool takes_fetch_level(TextureTarget target) { return has_mipmaps(target) || is_multisample(target); }

// Sorts a function's arguments into those of one lookup.
class LookupBuilder {
 public:
  LookupBuilder(const Call& call, const TextureForm& form, Value mask)
      : call_(call),
        form_(form),
        graph_(*call.arguments[0][0].graph),
        lookup_{form.kind, call.first_argument.target} {
    values_[kWanted] = mask;
    if (call.first_argument.shadow)
      lookup_.comparison = form.gives_shadow_vector ? ShadowResult::Vector : ShadowResult::Scalar;
  }

  Numbers query() {
    values_[kWanted] = kTrue;
    if (form_.kind == LookupKind::QueryLod) {
      take(kCoordinate, 3);
      set_implicit_gradients(graph_, lookup_.target, values_);
    } else {
      take(kLod, 1);
    }
    return results();
  }

  Numbers sample(Stage stage) {
    take_coordinates();
    if (form_.kind == LookupKind::Fetch ? takes_fetch_level(lookup_.target) : form_.has_lod) take(kLod, 1);
    if (form_.kind == LookupKind::Gradient) {
      take(kGradientX, 3);
      take(kGradientY, 3);
    }
    if (form_.has_four_offsets) offsets_ = next();
    if (form_.has_offset) take(kOffset, 3);
    if (form_.kind == LookupKind::Gather) {
      const Numbers component = next();
      if (!component.empty()) first_channel_ = graph_.bits(component[0].value).value_or(0) % 4 * 4;
    } else if (form_.kind == LookupKind::Lod && !form_.has_lod && stage == Stage::Fragment) {
      lookup_.kind = LookupKind::Gradient;
      take(kLod, 1);  // the bias
      set_implicit_gradients(graph_, lookup_.target, values_);
    }
    return results();
  }

 private:
  // Empty once the arguments run out.
  Numbers next() { return next_ < call_.arguments.size() ? call_.arguments[next_++] : Numbers(); }

  void assign(int first, size_t most, std::span<const Number> numbers) {
    for (size_t i = 0; i < std::min(most, numbers.size()); ++i) values_[first + i] = numbers[i].value;
  }
  void take(int first, size_t most) { assign(first, most, next()); }

  void take_coordinates() {
    Numbers position = next();
    if (form_.projects && !position.empty()) {
      const Number scale = 1 / position.back();
      for (Number& coordinate : position) coordinate = coordinate * scale;
    }
    const size_t count = coordinate_count(lookup_.target);
    assign(kCoordinate, count, position);
    if (lookup_.comparison == ShadowResult::None) return;
    const size_t reference = std::max<size_t>(count, 2);
    if (reference < position.size()) {
      values_[kReference] = position[reference].value;
    } else {
      take(kReference, 1);
    }
  }

  Numbers results() {
    Numbers result;
    for (size_t i = 0; i < call_.result.rows; ++i) {
      // With four offsets, each picks the lower left texel of its own footprint.
      lookup_.channel = first_channel_ + (offsets_.empty() ? i : 3);
      if (offsets_.size() > 2 * i) assign(kOffset, 2, std::span(offsets_).subspan(2 * i));
      result.push_back(
          {&graph_, add_lookup(graph_, lookup_, values_, call_.arguments[0][0].value), call_.result.scalar});
    }
    return result;
  }

  const Call& call_;
  const TextureForm& form_;
  Graph& graph_;
  Lookup lookup_;
  LookupValues values_{};
  Numbers offsets_;
  size_t next_ = 1, first_channel_ = 0;
};

}  // namespace

std::optional<TextureForm> texture_form(std::string_view name) {
  const auto consume = [&name](std::string_view part) {
    return name.starts_with(part) && (name.remove_prefix(part.size()), true);
  };
  TextureForm form;
  const bool is_es_extension = name.ends_with("EXT");
  if (is_es_extension || name.ends_with("ARB") || name.ends_with("OES")) name.remove_suffix(3);
  using enum LookupKind;
  constexpr std::pair<std::string_view, LookupKind> kStems[] = {{"textureSize", Size},
                                                                {"textureQueryLod", QueryLod},
                                                                {"textureQueryLOD", QueryLod},
                                                                {"textureQueryLevels", LevelCount},
                                                                {"textureSamples", SampleCount},
                                                                {"textureGather", Gather},
                                                                {"texture4", Gather},
                                                                {"texelFetch", Fetch},
                                                                {"texture", Lod},
                                                                {"shadow", Lod}};
  const auto* stem = std::ranges::find_if(kStems, [&](const auto& entry) { return consume(entry.first); });
  if (stem == std::end(kStems)) return std::nullopt;
  form.kind = stem->second;
  form.gives_shadow_vector = stem->first == "shadow" && !is_es_extension;
  for (const char* part : {"1D", "2D", "3D", "Cube", "Buffer", "Rect", "Array"}) consume(part);
  form.projects = consume("Proj");
  form.has_lod = consume("Lod");
  if (consume("Grad")) form.kind = Gradient;
  form.has_four_offsets = consume("Offsets");
  form.has_offset = consume("Offset");
  return name.empty() ? std::optional(form) : std::nullopt;
}

uint8_t size_count(TextureTarget target) { return filtered_axes(target) + (is_layered(target) ? 1 : 0); }

ValueType texture_result(const TextureForm& form, const ValueType& sampler) {
  if (form.kind == LookupKind::QueryLod) return {ScalarType::Float, 2};
  if (form.kind >= LookupKind::Size)
    return {ScalarType::Int, form.kind == LookupKind::Size ? size_count(sampler.target) : uint8_t{1}};
  const bool is_scalar = sampler.shadow && !form.gives_shadow_vector && form.kind != LookupKind::Gather;
  return {sampler.sampled, static_cast<uint8_t>(is_scalar ? 1 : 4)};
}

ScalarType texture_argument_type(const TextureForm& form, const ValueType& sampler,
                                 std::span<const Expression* const> arguments, size_t index) {
  if (form.kind == LookupKind::Fetch || form.kind == LookupKind::Size) return ScalarType::Int;
  const bool has_own_reference =
      sampler.shadow && arguments[1]->type.value.rows <= coordinate_count(sampler.target);
  const size_t reals =
      1 + (has_own_reference ? 1 : 0) + (form.has_lod ? 1 : 0) + (form.kind == LookupKind::Gradient ? 2 : 0);
  // Offsets and a gather's component follow those, and a bias comes last.
  const bool is_integer =
      form.kind == LookupKind::Gather ? index > reals : form.has_offset && index == reals + 1;
  return is_integer ? ScalarType::Int : ScalarType::Float;
}

TextureResult apply_texture_function(const Expression& expression, std::vector<Numbers> arguments,
                                     Stage stage, Value mask) {
  const TextureForm form = texture_form(expression.name).value();
  const Call call{std::move(arguments), expression.operands[0]->type.value, expression.type.value};
  LookupBuilder builder(call, form, mask);
  const Numbers texel = form.kind >= LookupKind::Size ? builder.query() : builder.sample(stage);
  return {expression.precision == Precision::Half ? truncated_to_half(texel) : texel, texel[0].value};
}

}  // namespace glfathom::raster::shader
