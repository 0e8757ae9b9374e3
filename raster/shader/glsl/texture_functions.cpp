// Sorts the arguments of GLSL's many texture functions into those of one lookup.
#include <algorithm>

#include "raster/shader/glsl/operations.h"

namespace glfathom::raster::shader {
namespace {

using namespace glslang;

class LookupBuilder {
 public:
  LookupBuilder(const Call& call, Value mask)
      : call_(call), graph_(*call.arguments[0][0].graph), lookup_{.target = call.first_argument.target} {
    values_[kWanted] = mask;
    if (call.first_argument.shadow) {
      const bool gathers = call.op >= EOpTextureGather && call.op <= EOpTextureGatherOffsets;
      lookup_.comparison = call.result.size == 1 || gathers ? Comparison::Scalar : Comparison::Vector;
    }
  }

  Numbers query() {
    values_[kWanted] = kTrue;
    if (call_.op == EOpTextureQueryLod) {
      lookup_.kind = LookupKind::QueryLod;
      take(kCoordinate, 3);
      set_implicit_gradients(graph_, lookup_.target, values_);
    } else {
      lookup_.kind = call_.op == EOpTextureQuerySize     ? LookupKind::Size
                     : call_.op == EOpTextureQueryLevels ? LookupKind::LevelCount
                                                         : LookupKind::SampleCount;
      take(kLod, 1);
    }
    return results();
  }

  Numbers sample(const TCrackedTextureOp& form, Stage stage) {
    take_coordinates(form);
    if (form.fetch) lookup_.kind = LookupKind::Fetch;
    if (form.fetch ? has_mipmaps(lookup_.target) || is_multisample(lookup_.target) : form.lod) take(kLod, 1);
    if (form.grad) {
      lookup_.kind = LookupKind::Gradient;
      take(kGradientX, 3);
      take(kGradientY, 3);
    }
    if (form.offsets) offsets_ = next();
    if (form.offset) take(kOffset, 3);
    if (form.gather) {
      lookup_.kind = LookupKind::Gather;
      const Numbers component = next();
      if (!component.empty()) first_channel_ = graph_.bits(component[0].value).value_or(0) % 4 * 4;
    } else if (!form.fetch && !form.lod && !form.grad && stage == Stage::Fragment) {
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

  void take_coordinates(const TCrackedTextureOp& form) {
    Numbers position = next();
    if (form.proj) {
      const Number scale = 1 / position.back();
      for (Number& coordinate : position) coordinate = coordinate * scale;
    }
    const size_t count = coordinate_count(lookup_.target);
    assign(kCoordinate, count, position);
    if (lookup_.comparison == Comparison::None) return;
    const size_t reference = std::max<size_t>(count, 2);
    if (reference < position.size()) {
      values_[kReference] = position[reference].value;
    } else {
      take(kReference, 1);
    }
  }

  Numbers results() {
    Numbers result;
    for (size_t i = 0; i < call_.result.size; ++i) {
      // With four offsets, each picks the lower left texel of its own footprint.
      lookup_.channel = first_channel_ + (offsets_.empty() ? i : 3);
      if (!offsets_.empty()) assign(kOffset, 2, std::span(offsets_).subspan(2 * i));
      result.push_back({&graph_, add_lookup(graph_, lookup_, values_, call_.arguments[0][0].value),
                        call_.result.value.scalar});
    }
    return result;
  }

  const Call& call_;
  Graph& graph_;
  Lookup lookup_;
  LookupValues values_{};
  Numbers offsets_;
  size_t next_ = 1, first_channel_ = 0;
};

}  // namespace

Numbers apply_texture_function(const Call& call, const TCrackedTextureOp& form, Stage stage, Value mask) {
  if (call.op > EOpTextureGatherOffsets) return {};  // sparse textures and other vendors' extensions
  LookupBuilder builder(call, mask);
  return form.query ? builder.query() : builder.sample(form, stage);
}

}  // namespace glfathom::raster::shader
