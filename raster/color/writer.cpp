#include "raster/color/writer.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "raster/color/advanced_blend.h"
#include "raster/texture/conversions.h"

namespace glfathom::raster {
namespace {

constexpr uint8_t kWholeQuad = 0xf, kCopy = 3;

bool converts_srgb(const ColorState& state, const ColorFormat& format) {
  return state.encodes_srgb && format.is_srgb;
}

// GL 4.6, section 17.3.9. A logic operation turns blending off even where it has no effect itself.
bool has_logic_op(const ColorState& state, const ColorFormat& format) {
  return state.logic_op.value_or(kCopy) != kCopy && format.encoding != PackedFormat::Float &&
         !converts_srgb(state, format);
}

bool is_blended(const ColorState& state, const ColorAttachment& attachment) {
  const DrawBufferState& buffer = state.buffers[attachment.draw_buffer];
  return buffer.blends && !state.logic_op && !attachment.format.is_integer() &&
         (buffer.rgb != BlendFunction() || buffer.alpha != BlendFunction());
}

// Calls `visit` with each live pixel's column and its index in the image, or `visit_pair` for two side by
// side.
template <typename Visit, typename VisitPair>
[[gnu::always_inline]] inline void for_each_live(const TextureImage& image, const QuadList& quads,
                                                 const Visit& visit, const VisitPair& visit_pair) {
  const ptrdiff_t width = image.width, first = static_cast<ptrdiff_t>(image.index(0, 0, quads.slice));
  for (size_t quad = 0; quad < quads.places.size(); ++quad) {
    const ptrdiff_t index = first + quads.places[quad].y * width + quads.places[quad].x;
    if (quads.live[quad] == kWholeQuad) {
      visit_pair(4 * quad, index);
      visit_pair(4 * quad + 2, index + width);
      continue;
    }
    for (unsigned live = quads.live[quad]; live != 0; live &= live - 1) {
      const int pixel = std::countr_zero(live);
      visit(4 * quad + pixel, index + pixel / 2 * width + pixel % 2);
    }
  }
}

template <typename Visit>
void for_each_live(const TextureImage& image, const QuadList& quads, const Visit& visit) {
  for_each_live(image, quads, visit, [&](size_t column, ptrdiff_t index) {
    visit(column, index);
    visit(column + 1, index + 1);
  });
}

template <size_t kWords, bool kIsWriting>
void copy_texels(TextureImage& image, const QuadList& quads,
                 std::conditional_t<kIsWriting, const uint32_t*, uint32_t*> texels) {
  const auto copy = [words = image.words.data(), texels](size_t column, ptrdiff_t index, size_t count) {
    if constexpr (kIsWriting) {
      std::memcpy(words + index * kWords, texels + column * kWords, count * kWords * sizeof(uint32_t));
    } else {
      std::memcpy(texels + column * kWords, words + index * kWords, count * kWords * sizeof(uint32_t));
    }
  };
  for_each_live(
      image, quads, [=](size_t column, ptrdiff_t index) { copy(column, index, 1); },
      [=](size_t column, ptrdiff_t index) { copy(column, index, 2); });
}

template <bool kIsWriting, typename Word>
void copy_texels(TextureImage& image, const QuadList& quads, Word* texels) {
  const size_t words = words_in_texel(image.storage);
  (words == 1   ? copy_texels<1, kIsWriting>
   : words == 2 ? copy_texels<2, kIsWriting>
                : copy_texels<4, kIsWriting>)(image, quads, texels);
}

void merge_texel(uint32_t* stored, const uint32_t* given, const Texel& bits, size_t words) {
  for (size_t i = 0; i < words; ++i) stored[i] ^= (stored[i] ^ given[i]) & bits[i];
}

// Whether a blend leaves nothing of what a channel held.
bool replaces(const BlendFunction& function, float alpha) {
  using enum BlendFactor;
  const bool source_is_own = function.source < DestinationColor ||
                             (function.source >= ConstantColor && function.source != SourceAlphaSaturate);
  return function.equation <= BlendEquation::ReverseSubtract && source_is_own &&
         (function.destination == Zero ||
          (function.destination == OneMinusSourceAlpha && alpha > 1 - from_byte(1) / 2));
}

}  // namespace

bool reads_destination(const ColorState& state, const ColorAttachment& attachment) {
  return is_blended(state, attachment) || has_logic_op(state, attachment.format);
}

void ColorWriter::read(const ColorState& state, const ColorAttachment& attachment, const QuadList& quads,
                       const ColorRows& out) {
  copy_texels<false>(*attachment.image, quads, texels_.data());
  color_kernels().unpack(attachment.image->storage, converts_srgb(state, attachment.format), texels_.data(),
                         4 * quads.places.size(), out);
}

void ColorWriter::write(const ColorState& state, const ColorAttachment& attachment, const QuadList& quads,
                        const ConstColorRows& source, const ConstColorRows& second) {
  kernels_ = &color_kernels();
  count_ = 4 * quads.places.size();
  const bool is_combined = reads_destination(state, attachment);
  if (is_combined) {
    read(state, attachment, quads, rows(kDestination));
    state.logic_op ? apply_logic_op(*state.logic_op, attachment.format, source)
                   : blend(state, attachment, source, second);
    if (!attachment.image->undefined.empty() && !state.logic_op)
      note_defined(state, attachment, quads, source[3]);
  }
  kernels_->pack(attachment.format, converts_srgb(state, attachment.format),
                 is_combined ? for_reading(rows(kResult)) : source, count_, texels_.data());
  repeat(state, attachment, quads);
}

void ColorWriter::repeat(const ColorState& state, const ColorAttachment& attachment,
                         const QuadList& quads) const {
  TextureImage& image = *attachment.image;
  const uint8_t channels = attachment.format.changed_by(state.buffers[attachment.draw_buffer].write_mask);
  if (channels == attachment.format.changed_by(kAllChannels)) {
    copy_texels<true>(image, quads, texels_.data());
  } else {
    const Texel bits = channel_bits(image.storage, channels);
    const size_t words = words_in_texel(image.storage);
    for_each_live(image, quads, [&](size_t column, ptrdiff_t index) {
      merge_texel(image.at(index), &texels_[column * words], bits, words);
    });
  }
  if (image.undefined.empty() || reads_destination(state, attachment)) return;
  for_each_live(image, quads, [undefined = image.undefined.data(), channels](size_t, ptrdiff_t index) {
    undefined[index] &= ~channels;
  });
}

void ColorWriter::note_defined(const ColorState& state, const ColorAttachment& attachment,
                               const QuadList& quads, const float* alpha) const {
  const DrawBufferState& buffer = state.buffers[attachment.draw_buffer];
  const uint8_t channels = attachment.format.changed_by(buffer.write_mask);
  const auto uses_alpha = [](BlendFactor factor) {
    return factor == BlendFactor::DestinationAlpha || factor == BlendFactor::OneMinusDestinationAlpha ||
           factor == BlendFactor::SourceAlphaSaturate;
  };
  const bool spreads_alpha = uses_alpha(buffer.rgb.source) || uses_alpha(buffer.rgb.destination);
  for_each_live(*attachment.image, quads, [&](size_t column, ptrdiff_t index) {
    uint8_t& undefined = attachment.image->undefined[index];
    if (undefined == 0) return;
    if (spreads_alpha && (undefined & 8) != 0) undefined |= channels;
    undefined &= ~(channels & ((replaces(buffer.rgb, alpha[column]) ? 7 : 0) |
                               (replaces(buffer.alpha, alpha[column]) ? 8 : 0)));
  });
}

ConstColorRows ColorWriter::clamped(const ColorFormat& format, bool to_bytes, const ConstColorRows& colors,
                                    int first_row) {
  if (format.encoding == PackedFormat::Float) return colors;
  for (int i = 0; i < 4; ++i)
    kernels_->clamp(colors[i], format.encoding == PackedFormat::Snorm ? -1 : 0, to_bytes, count_,
                    row(first_row + i));
  return for_reading(rows(first_row));
}

void ColorWriter::blend(const ColorState& state, const ColorAttachment& attachment, ConstColorRows source,
                        ConstColorRows second) {
  const ColorFormat& format = attachment.format;
  const DrawBufferState& buffer = state.buffers[attachment.draw_buffer];
  const ConstColorRows destination = for_reading(rows(kDestination));
  if (buffer.rgb.equation >= BlendEquation::Multiply) {
    source = clamped(format, false, source, kSource);
    for (size_t i = 0; i < count_; ++i) {
      const auto color = [i](const ConstColorRows& from) {
        return std::array{from[0][i], from[1][i], from[2][i], from[3][i]};
      };
      const std::array<float, 4> result =
          blend_advanced(buffer.rgb.equation, color(source), color(destination));
      for (int channel = 0; channel < 4; ++channel) row(kResult + channel)[i] = result[channel];
    }
    return;
  }
  const bool to_bytes = format.storage() == TexelStorage::Bytes && !converts_srgb(state, format);
  source = clamped(format, to_bytes, source, kSource);
  second = second[0] != nullptr ? clamped(format, to_bytes, second, kSecond)
                                : ConstColorRows{row(kZeros), row(kZeros), row(kZeros), row(kZeros)};
  const auto term = [&](const float* value, BlendFactor factor, int channel) {
    using enum BlendFactor;
    const bool is_inverted = static_cast<int>(factor) % 2 != 0;
    BlendTerm result{value, row(kZeros), is_inverted ? 1.0F : 0.0F, is_inverted ? -1.0F : 1.0F};
    const auto plain = static_cast<BlendFactor>(static_cast<int>(factor) & ~1);
    const int part =
        plain == SourceAlpha || plain == DestinationAlpha || plain == ConstantAlpha || plain == SecondAlpha
            ? 3
            : channel;
    if (plain == SourceColor || plain == SourceAlpha) result.factor = source[part];
    if (plain == DestinationColor || plain == DestinationAlpha) result.factor = destination[part];
    if (plain == SecondColor || plain == SecondAlpha) result.factor = second[part];
    if (plain == ConstantColor || plain == ConstantAlpha) {
      float constant = state.blend_color[part];
      if (format.encoding != PackedFormat::Float)
        constant = limit(constant, format.encoding == PackedFormat::Snorm ? -1 : 0, 1);
      result.offset += result.scale * (to_bytes ? from_byte(to_byte(constant)) : constant);
    }
    if (plain == SourceAlphaSaturate) {
      for (size_t i = 0; i < count_; ++i)
        row(kSaturated)[i] = channel == 3 ? 1 : std::min(source[3][i], 1 - destination[3][i]);
      result.factor = row(kSaturated);
    }
    return result;
  };
  for (int channel = 0; channel < 4; ++channel) {
    const BlendFunction& function = channel < 3 ? buffer.rgb : buffer.alpha;
    if (format.bits[channel] == 0) continue;
    kernels_->blend(function.equation, term(source[channel], function.source, channel),
                    term(destination[channel], function.destination, channel), to_bytes, count_,
                    row(kResult + channel));
  }
}

void ColorWriter::apply_logic_op(uint8_t operation, const ColorFormat& format, const ConstColorRows& source) {
  const auto when = [operation](int bit, uint32_t bits) { return (operation >> bit & 1) != 0 ? bits : 0; };
  for (int channel = 0; channel < 4; ++channel) {
    const int width = format.bits[channel];
    for (size_t i = 0; i < count_ && width != 0; ++i) {
      const uint32_t given =
          encode_channel(format.encoding, std::bit_cast<uint32_t>(source[channel][i]), width);
      const uint32_t held =
          encode_channel(format.encoding, std::bit_cast<uint32_t>(row(kDestination + channel)[i]), width);
      const uint32_t result =
          when(0, given & held) | when(1, given & ~held) | when(2, ~given & held) | when(3, ~given & ~held);
      row(kResult + channel)[i] = std::bit_cast<float>(decode_channel(format.encoding, result, width));
    }
  }
}

void find_undefined(const ColorAttachment& attachment, const QuadList& quads, uint8_t* is_undefined) {
  const TextureImage& image = *attachment.image;
  if (image.undefined.empty()) return;
  for_each_live(image, quads,
                [&](size_t column, ptrdiff_t index) { is_undefined[column] |= image.undefined[index]; });
}

void mark_undefined(const ColorState& state, const ColorAttachment& attachment, const QuadList& quads,
                    const uint8_t* is_undefined) {
  TextureImage& image = *attachment.image;
  if (image.undefined.empty()) return;
  const uint8_t channels = attachment.format.changed_by(state.buffers[attachment.draw_buffer].write_mask);
  for_each_live(image, quads, [&](size_t column, ptrdiff_t index) {
    image.undefined[index] |= is_undefined[column] != 0 ? channels : 0;
  });
}

uint64_t digest_of(const ColorAttachment& attachment, const QuadList& quads) {
  constexpr uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
  const TextureImage& image = *attachment.image;
  uint64_t sum = 0;
  for_each_live(image, quads, [&](size_t, ptrdiff_t index) {
    uint64_t hash = (static_cast<uint64_t>(index) * kDrawBuffers + attachment.draw_buffer + 1) * kGoldenRatio;
    for (size_t word = 0; word < words_in_texel(image.storage); ++word)
      hash = (hash ^ hash >> 29 ^ image.at(index)[word]) * kGoldenRatio;
    sum += hash ^ hash >> 32;
  });
  return sum;
}

void clear_color(const ColorClear& clear, const ColorAttachment& attachment, const Rect& area, int slice) {
  const ColorFormat& format = attachment.format;
  const uint8_t channels = format.changed_by(clear.write_masks[attachment.draw_buffer]);
  if (channels == 0) return;
  TextureImage& image = *attachment.image;
  Texel color = clear.color;
  for (int i = 0; i < 3 && clear.encodes_srgb && format.is_srgb; ++i)
    color[i] = std::bit_cast<uint32_t>(static_cast<float>(linear_to_srgb(std::bit_cast<float>(color[i]))));
  const Texel texel = to_words(image.storage, format.stored(color)),
              bits = channel_bits(image.storage, channels);
  const size_t words = words_in_texel(image.storage);
  const bool is_whole = channels == format.changed_by(kAllChannels);
  for (int y = area.y; y < area.y + area.height; ++y) {
    const size_t first = image.index(area.x, y, slice);
    if (is_whole && y > area.y) {
      std::copy_n(image.at(image.index(area.x, area.y, slice)), area.width * words, image.at(first));
    } else {
      for (int x = 0; x < area.width; ++x) merge_texel(image.at(first + x), texel.data(), bits, words);
    }
    for (int x = 0; x < area.width && !image.undefined.empty(); ++x) image.undefined[first + x] &= ~channels;
  }
}

}  // namespace glfathom::raster
