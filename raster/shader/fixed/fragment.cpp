#include "raster/shader/fixed/stages.h"
#include "raster/shader/fixed/state_values.h"
#include "raster/shader/ir/notes.h"
#include "raster/shader/ir/transcendental.h"

namespace glfathom::raster::shader {
namespace {

bool has_alpha(BaseFormat format) { return format != BaseFormat::Luminance && format != BaseFormat::Rgb; }
Number mix(Number a, Number b, Number weight) { return a * (1 - weight) + b * weight; }

class FragmentBuilder {
 public:
  FragmentBuilder(StageCode& code, const PipelineKey& key)
      : code_(code), key_(key), state_(code.graph), primary_(code.varying("gl_Color")) {}

  void build() {
    previous_ = primary_;
    note_value(code_, "gl_Color", primary_, NoteKind::Input);
    note_value(code_, "primary colour", primary_);
    for (unit_ = 0; unit_ < kFixedTextureUnits; ++unit_) {
      const TextureUnitKey& unit = key_.units[unit_];
      if (!unit.enabled) continue;
      Numbers color = unit.mode == TexEnvMode::Combine ? combined(unit) : classic(unit);
      if (key_.clamp_fragment_color) {
        for (int i = 0; i < 4; ++i) {
          if (color[i].value != previous_[i].value) color[i] = clamp(color[i], 0, 1);
        }
      }
      previous_ = color;
      note_value(code_, "colour after GL_TEXTURE" + std::to_string(unit_), color);
    }
    if (key_.color_sum) add_secondary_color();
    if (key_.fog != FogMode::Off) add_fog();
    note_value(code_, "gl_FragColor", previous_);
    note_value(code_, "gl_FragColor", previous_, NoteKind::Output);
    std::vector<NamedValue> outputs;
    append_named(outputs, "gl_FragColor", previous_);
    code_.set_outputs(outputs);
  }

 private:
  void add_secondary_color() {
    const Numbers secondary = code_.varying("gl_SecondaryColor");
    for (int i = 0; i < 3; ++i) {
      previous_[i] = previous_[i] + secondary[i];
      if (key_.clamp_fragment_color) previous_[i] = min(previous_[i], 1);
    }
    note_value(code_, "colour after the colour sum", previous_);
  }

  // GL 2.1, section 3.10.
  void add_fog() {
    const FogValues& fog = state_->fog;
    const Number distance = code_.varying("gl_FogFragCoord")[0],
                 thickness = state_.read(fog.density) * distance;
    const Number end = state_.read(fog.end), length = end - state_.read(fog.start);
    const Number kept = key_.fog == FogMode::Linear
                            ? (end - distance) * select(equal(length, 0), 1, 1 / length)
                            : exp(key_.fog == FogMode::Squared ? -(thickness * thickness) : -thickness);
    note_value(code_, "fog distance", {distance});
    note_value(code_, "fog factor", {clamp(kept, 0, 1)});
    for (int i = 0; i < 3; ++i) {
      const Number color = state_.read(fog.color[i]);
      previous_[i] =
          mix(key_.clamp_fragment_color ? clamp(color, 0, 1) : color, previous_[i], clamp(kept, 0, 1));
    }
  }

  Numbers splat(double value) const { return Numbers(4, literal(code_.graph, value)); }
  Numbers environment_color() const { return state_.read(state_->units[unit_].environment_color); }

  Numbers sample(int index) {
    if (index >= kFixedTextureUnits || !key_.units[index].enabled) return splat(0);
    const TextureUnitKey& unit = key_.units[index];
    Numbers coordinates = code_.varying("gl_TexCoord", index * 4);
    if (!is_cube(unit.target)) {
      const Number scale = 1 / coordinates[3];
      for (int i = 0; i < 3; ++i) coordinates[i] = coordinates[i] * scale;
    }
    LookupValues arguments{};
    for (int i = 0; i < coordinate_count(unit.target); ++i) arguments[kCoordinate + i] = coordinates[i].value;
    if (unit.shadow) arguments[kReference] = coordinates[is_cube(unit.target) ? 3 : 2].value;
    arguments[kWanted] = kTrue;
    set_implicit_gradients(code_.graph, unit.target, arguments);

    Numbers texel = splat(1);
    const uint8_t channels = has_alpha(unit.format) ? 4 : 3;
    for (uint8_t channel = 0; channel < channels; ++channel) {
      const Lookup lookup{LookupKind::Gradient, unit.target,
                          unit.shadow ? ShadowResult::Vector : ShadowResult::None, channel};
      texel[channel].value =
          add_lookup(code_.graph, lookup, arguments, code_.graph.constant(kFixedSampler + index));
    }
    if (!std::exchange(is_noted_[index], true))
      add_lookup_note(code_, {.name = "texture"}, kTrue, texel, texel[0].value);
    return texel;
  }

  Number classic_channel(const TextureUnitKey& unit, const Numbers& texel, int i) const {
    const bool is_alpha = i == 3;
    const Number before = previous_[i];
    if (is_alpha ? !has_alpha(unit.format) : unit.format == BaseFormat::Alpha) return before;
    // Blend and add treat alpha like colour only for an intensity texture.
    const bool like_color = !is_alpha || unit.format == BaseFormat::Intensity;
    if (unit.mode == TexEnvMode::Replace) return texel[i];
    if (unit.mode == TexEnvMode::Decal) return is_alpha ? before : mix(before, texel[i], texel[3]);
    if (unit.mode == TexEnvMode::Blend && like_color) return mix(before, environment_color()[i], texel[i]);
    if (unit.mode == TexEnvMode::Add && like_color) return before + texel[i];
    return before * texel[i];
  }

  Numbers classic(const TextureUnitKey& unit) {
    const Numbers texel = sample(unit_);
    Numbers color;
    for (int i = 0; i < 4; ++i) color.push_back(classic_channel(unit, texel, i));
    return color;
  }

  Numbers source(CombineSource which) {
    switch (which) {
      case CombineSource::Texture: return sample(unit_);
      case CombineSource::Constant: return environment_color();
      case CombineSource::PrimaryColor: return primary_;
      case CombineSource::Previous: return previous_;
      case CombineSource::Zero: return splat(0);
      case CombineSource::One: return splat(1);
      default: return sample(static_cast<int>(which) - static_cast<int>(CombineSource::Texture0));
    }
  }

  Number argument(const Combiner& combiner, int index, int channel) {
    const CombineOperand operand = combiner.operands[index];
    const Number value = source(combiner.sources[index])[operand >= CombineOperand::Alpha ? 3 : channel];
    const bool inverted =
        operand == CombineOperand::OneMinusColor || operand == CombineOperand::OneMinusAlpha;
    return inverted ? 1 - value : value;
  }

  Number combine(const Combiner& combiner, int channel) {
    const Number a = argument(combiner, 0, channel), b = argument(combiner, 1, channel);
    switch (combiner.func) {
      case CombineFunc::Replace: return a;
      case CombineFunc::Modulate: return a * b;
      case CombineFunc::Add: return a + b;
      case CombineFunc::AddSigned: return a + b - 0.5;
      case CombineFunc::Interpolate: return mix(b, a, argument(combiner, 2, channel));
      case CombineFunc::Subtract: return a - b;
      case CombineFunc::ModulateAdd: return a * argument(combiner, 2, channel) + b;
      case CombineFunc::ModulateSignedAdd: return a * argument(combiner, 2, channel) + b - 0.5;
      case CombineFunc::ModulateSubtract: return a * argument(combiner, 2, channel) - b;
      case CombineFunc::SumOfProducts:
        return a * b + argument(combiner, 2, channel) * argument(combiner, 3, channel);
      case CombineFunc::SignedSumOfProducts:
        return a * b + argument(combiner, 2, channel) * argument(combiner, 3, channel) - 0.5;
      default: break;
    }
    Number sum = a.like(0);
    for (int i = 0; i < 3; ++i)
      sum = sum + (argument(combiner, 0, i) - 0.5) * (argument(combiner, 1, i) - 0.5);
    return sum * 4;
  }

  Numbers combined(const TextureUnitKey& unit) {
    Numbers color;
    for (int i = 0; i < 4; ++i) {
      const Combiner& combiner = i < 3 || unit.rgb.func == CombineFunc::Dot3Rgba ? unit.rgb : unit.alpha;
      color.push_back(combine(combiner, i) * (i < 3 ? unit.rgb : unit.alpha).scale);
    }
    return color;
  }

  StageCode& code_;
  const PipelineKey& key_;
  StateValues state_;
  Numbers primary_, previous_;
  int unit_ = 0;
  std::array<bool, kFixedTextureUnits> is_noted_{};
};

}  // namespace

StageCode fixed_fragment_stage(const PipelineKey& key) {
  StageCode code{.takes_notes = key.inspects};
  FragmentBuilder(code, key).build();
  return code;
}

Number alpha_test(Number alpha, const PipelineKey& key) {
  const StateValues state(*alpha.graph);
  Number reference = state.read(state->alpha_reference);
  if (key.alpha_test_8_bit) {
    alpha = round_even(clamp(alpha, 0, 1) * 255);
    reference = round_even(clamp(reference, 0, 1) * 255);
  }
  switch (key.alpha_func) {
    case CompareFunc::Less: return alpha < reference;
    case CompareFunc::Equal: return equal(alpha, reference);
    case CompareFunc::LessEqual: return alpha <= reference;
    case CompareFunc::Greater: return alpha > reference;
    case CompareFunc::NotEqual: return ~equal(alpha, reference);
    case CompareFunc::GreaterEqual: return alpha >= reference;
    default: return literal(*alpha.graph, key.alpha_func == CompareFunc::Always ? 1 : 0, ScalarType::Bool);
  }
}

}  // namespace glfathom::raster::shader
