// Qualifiers and types.
#include <algorithm>
#include <cctype>

#include "raster/shader/syntax/built_in_names.h"
#include "raster/shader/syntax/parser.h"

namespace glfathom::raster::shader {
namespace {

bool is_among(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

// False for a word that is no qualifier. `layout` and `subroutine` have more to follow.
bool apply_qualifier(std::string_view word, Stage stage, Qualifiers& qualifiers) {
  Storage& storage = qualifiers.storage;
  if (word == "const") {
    if (storage == Storage::Plain) storage = Storage::Const;
  } else if (word == "in" || word == "attribute") {
    storage = Storage::In;
  } else if (word == "varying") {
    storage = stage == Stage::Fragment ? Storage::In : Storage::Out;
  } else if (is_among(word, {"out", "inout", "uniform", "buffer", "shared"})) {
    storage = word == "out"       ? Storage::Out
              : word == "inout"   ? Storage::InOut
              : word == "uniform" ? Storage::Uniform
              : word == "buffer"  ? Storage::Buffer
                                  : Storage::Shared;
  } else if (is_among(word, {"smooth", "noperspective", "flat"})) {
    qualifiers.interpolation = word == "smooth" ? Interpolation::Smooth
                               : word == "flat" ? Interpolation::Flat
                                                : Interpolation::NoPerspective;
  } else if (is_among(word, {"lowp", "mediump", "highp"})) {
    qualifiers.precision = word == "highp" ? Precision::Full : Precision::Half;
  } else if (is_among(word, {"centroid", "sample", "patch", "subroutine"})) {
    (word == "centroid" ? qualifiers.centroid
     : word == "sample" ? qualifiers.sample
     : word == "patch"  ? qualifiers.patch
                        : qualifiers.is_subroutine) = true;
  } else {
    return is_among(word, {"layout", "invariant", "precise", "coherent", "volatile", "restrict", "readonly",
                           "writeonly"});
  }
  return true;
}

int struct_depth(const Structure& structure) {
  int deepest = 0;
  for (const Variable* member : structure.members) {
    if (member->type.structure != nullptr) deepest = std::max(deepest, member->type.structure->depth);
  }
  return deepest + 1;
}

}  // namespace

bool Parser::starts_type(const Token& token) {
  if (token.kind != Token::Word) return false;
  if (const Meaning* meaning = find(token.text)) return meaning->structure != nullptr;
  return is_among(token.text, {"void", "struct", "unsigned"}) ||
         (built_in_type(token.text) && !functions_.contains(token.text));
}

bool Parser::starts_declaration() {
  if (next_->kind != Token::Word) return false;
  if (!starts_type(*next_)) {
    Qualifiers unused;
    return (*next_ == "precision" || apply_qualifier(next_->text, unit_.stage, unused)) &&
           find(next_->text) == nullptr && !functions_.contains(next_->text);
  }
  const Token* after = next_ + (*next_ == "unsigned" && next_[1] == "int" ? 2 : 1);
  while (*after == "[") after = past_brackets(after);
  return *after != "(";
}

bool Parser::accept_qualifier(Qualifiers& qualifiers) {
  if (next_->kind != Token::Word || starts_type(*next_) || next_[1] == "{") return false;
  const std::string_view word = next_->text;
  if (!apply_qualifier(word, unit_.stage, qualifiers)) return false;
  take();
  if (word == "layout") parse_layout(qualifiers.layout);
  if (word == "subroutine" && accept("(")) {
    do qualifiers.subroutine_types.push_back(take_word());
    while (accept(","));
    expect(")");
  }
  return true;
}

Qualifiers Parser::parse_qualifiers() {
  Qualifiers qualifiers;
  while (accept_qualifier(qualifiers)) continue;
  return qualifiers;
}

void Parser::parse_layout(LayoutQualifiers& layout) {
  expect("(");
  do {
    std::string name(take_word());
    for (char& letter : name) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    layout.set(name, accept("=") ? parse_integer() : 0);
  } while (accept(","));
  expect(")");
}

// A size or the value of a layout qualifier. The bound keeps sums and small multiples of them in range.
int Parser::parse_integer() {
  constexpr uint32_t kGreatest = 1 << 27;
  const std::vector<uint64_t> bits =
      folding_.bits_of(*typing_.converted(parse_conditional(), {{ScalarType::Int}}));
  if (bits.empty() || static_cast<uint32_t>(bits[0]) > kGreatest)
    fail("a size or a layout's value is not a constant from 0 to 2^27");
  return static_cast<int>(bits[0]);
}

// They are outside those that the type has.
void Parser::parse_sizes(SourceType& type) {
  constexpr size_t kMaxDimensions = 64;
  for (ptrdiff_t position = 0; accept("["); ++position) {
    type.sizes.insert(type.sizes.begin() + position, *next_ == "]" ? 0 : parse_integer());
    expect("]");
    if (type.sizes.size() > kMaxDimensions) throw CompileError("too intricate a type");
  }
}

SourceType Parser::parse_type() {
  const std::string_view word = take_word();
  const Meaning* meaning = find(word);
  SourceType type;
  if (meaning != nullptr && meaning->structure != nullptr) {
    type.structure = meaning->structure;
  } else if (word == "struct") {
    const std::string_view name = *next_ == "{" ? "" : take_word();
    type.structure = &parse_members(name);
    if (!name.empty()) scopes_.back().names[name] = {.structure = type.structure};
  } else if (word == "void") {
    type.is_void = true;
  } else if (const auto value = built_in_type(word == "unsigned" && accept("int") ? "uint" : word)) {
    type.value = *value;
  } else {
    fail("there is no type " + std::string(word));
  }
  parse_sizes(type);
  return type;
}

Structure& Parser::parse_members(std::string_view name) {
  constexpr int kMaxStructDepth = 64;
  const Nesting nesting(*this);
  Structure& structure = unit_.structures.emplace_back(Structure{std::string(name)});
  expect("{");
  while (!accept("}")) {
    const Qualifiers qualifiers = parse_qualifiers();
    const SourceType type = parse_type();
    if (type.is_void) fail("a member has no type");
    for (bool has_more = *next_ != ";"; has_more; has_more = accept(",")) {
      Variable& member = make_variable(take_word(), type, qualifiers);
      parse_sizes(member.type);
      structure.members.push_back(&member);
    }
    expect(";");
  }
  structure.depth = struct_depth(structure);
  if (structure.depth > kMaxStructDepth || structure.members.empty())
    throw CompileError("too intricate a type");
  return structure;
}

void Parser::parse_default_precision() {
  const Precision precision = parse_qualifiers().precision;
  const ValueType type = parse_type().value;
  expect(";");
  if (type.scalar == ScalarType::Float) scopes_.back().float_precision = precision;
  if (type.scalar == ScalarType::Sampler) scopes_.back().sampler_precisions[type.target] = precision;
}

// Precision counts only in ES, and here only for floats and samplers.
Variable& Parser::make_variable(std::string_view name, SourceType type, Qualifiers qualifiers) {
  const ScalarType scalar = type.value.scalar;
  if (!unit_.source.is_es || type.structure != nullptr ||
      (scalar != ScalarType::Float && scalar != ScalarType::Sampler)) {
    qualifiers.precision = Precision::None;
  } else if (qualifiers.precision == Precision::None) {
    Scope& scope = scopes_.back();
    qualifiers.precision =
        scalar == ScalarType::Float ? scope.float_precision : scope.sampler_precisions[type.value.target];
  }
  return unit_.variables.emplace_back(Variable{std::string(name), std::move(type), std::move(qualifiers)});
}

}  // namespace glfathom::raster::shader
