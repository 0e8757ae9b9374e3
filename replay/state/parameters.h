// The values of the parameters in parameter_table.h, each with the call that last set it.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "format/numbers.h"
#include "replay/state/parameter_table.h"

namespace glfathom::replay {

using format::CallNumber;
using Numbers = std::array<double, 4>;

inline constexpr CallNumber kNeverSet{UINT64_MAX};
inline constexpr int kFixedUnits = 8, kViewports = 16;

struct Value {
  Numbers numbers{};
  CallNumber set_by = kNeverSet;
};

// How many instances a scope has in a context. A TexGen index is unit * 4 + coordinate.
constexpr int instance_count(Scope scope) {
  switch (scope) {
    case Scope::Context:
    case Scope::SecondBackFace: return 1;
    case Scope::Material: return 2;
    case Scope::TexGen: return kFixedUnits * 4;
    case Scope::LaterViewport: return kViewports;
    case Scope::Texture: return 0;
    default: return 8;
  }
}

// A row of the table. Written as a GL name, it is looked up while compiling.
class Parameter {
 public:
  consteval Parameter(uint32_t name) : Parameter(Scope::Context, name) {}
  consteval Parameter(Scope scope, uint32_t name) : Parameter(place_of(scope, name)) {}
  // For templates, in which clang 14 cannot call a consteval constructor.
  template <Scope InScope, uint32_t Name>
  static constexpr Parameter named() {
    constexpr Place kPlace = place_of(InScope, Name);
    return Parameter(kPlace);
  }
  static std::optional<Parameter> find(Scope scope, uint32_t name);
  static std::span<const Parameter> all();

  constexpr const ParameterSpec& spec() const { return parameter_table::kRows[row_]; }
  constexpr size_t row() const { return row_; }
  constexpr size_t slot() const { return slot_; }
  Numbers initial(int index) const;

 private:
  struct Place {
    uint16_t row, slot;
  };
  static constexpr Place place_of(Scope scope, uint32_t name) {
    Place place{0, 0};
    for (const ParameterSpec* row = &parameter_table::kRows[0]; row->name != name || row->scope != scope;
         ++row) {
      ++place.row;
      place.slot += instance_count(row->scope);
    }
    return place;
  }
  constexpr explicit Parameter(Place place) : row_(place.row), slot_(place.slot) {}

  uint16_t row_ = 0, slot_ = 0;
};

// To be used with the same index.
template <uint32_t Name>
constexpr Parameter of_viewport(int index) {
  return index == 0 ? Parameter::named<Scope::Context, Name>()
                    : Parameter::named<Scope::LaterViewport, Name>();
}

template <uint32_t Name>
constexpr Parameter of_draw_buffer(int index) {
  return index == 0 ? Parameter::named<Scope::Context, Name>()
                    : Parameter::named<Scope::LaterDrawBuffer, Name>();
}

// One face's stencil function, reference, value mask, write mask and three operations.
using StencilParameters = std::array<Parameter, 7>;
inline constexpr StencilParameters kFrontStencil{GL_STENCIL_FUNC,           GL_STENCIL_REF,
                                                 GL_STENCIL_VALUE_MASK,     GL_STENCIL_WRITEMASK,
                                                 GL_STENCIL_FAIL,           GL_STENCIL_PASS_DEPTH_FAIL,
                                                 GL_STENCIL_PASS_DEPTH_PASS};
inline constexpr StencilParameters kBackStencil{
    GL_STENCIL_BACK_FUNC,           GL_STENCIL_BACK_REF,  GL_STENCIL_BACK_VALUE_MASK,
    GL_STENCIL_BACK_WRITEMASK,      GL_STENCIL_BACK_FAIL, GL_STENCIL_BACK_PASS_DEPTH_FAIL,
    GL_STENCIL_BACK_PASS_DEPTH_PASS};
inline constexpr StencilParameters kSecondBackStencil{{{Scope::SecondBackFace, GL_STENCIL_FUNC},
                                                       {Scope::SecondBackFace, GL_STENCIL_REF},
                                                       {Scope::SecondBackFace, GL_STENCIL_VALUE_MASK},
                                                       {Scope::SecondBackFace, GL_STENCIL_WRITEMASK},
                                                       {Scope::SecondBackFace, GL_STENCIL_FAIL},
                                                       {Scope::SecondBackFace, GL_STENCIL_PASS_DEPTH_FAIL},
                                                       {Scope::SecondBackFace, GL_STENCIL_PASS_DEPTH_PASS}}};

class ContextParameters {
 public:
  ContextParameters();

  const Value& value(Parameter parameter, int index = 0) const { return values_[parameter.slot() + index]; }
  const Numbers& numbers(Parameter parameter, int index = 0) const { return value(parameter, index).numbers; }
  double number(Parameter parameter, int index = 0) const { return numbers(parameter, index)[0]; }
  bool is_on(Parameter parameter, int index = 0) const { return number(parameter, index) != 0; }
  uint32_t as_enum(Parameter parameter, int index = 0) const;
  int as_int(Parameter parameter, int index = 0) const { return static_cast<int>(as_enum(parameter, index)); }

  void set(Parameter parameter, int index, const Value& value) {
    Value& stored = values_[parameter.slot() + index];
    if (stored.numbers != value.numbers) changed_groups_ |= parameter.spec().groups;
    stored = value;
  }

  // The attribute groups in which something has changed since this was last called.
  uint32_t take_changed_groups() { return std::exchange(changed_groups_, 0); }
  void mark_changed(uint32_t groups) { changed_groups_ |= groups; }

  struct Saved {
    Parameter parameter;
    int index;
    Numbers numbers;
  };
  std::vector<Saved> save(uint32_t groups) const;
  void restore(std::span<const Saved> saved, CallNumber call);  // only what differs counts as set

 private:
  std::vector<Value> values_;
  uint32_t changed_groups_ = ~0U;
};

// Those of a texture or sampler object. Only the ones that were set take room.
class TextureParameters {
 public:
  Value value(uint32_t name) const;
  double number(uint32_t name) const { return value(name).numbers[0]; }
  uint32_t as_enum(uint32_t name) const;
  void set(uint32_t name, const Value& value);

 private:
  std::vector<std::pair<uint32_t, Value>> values_;
};

// Rounds, and gives a defined result for any input.
int64_t to_integer(double number);

}  // namespace glfathom::replay
