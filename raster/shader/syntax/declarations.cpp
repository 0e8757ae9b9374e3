// Declarations of variables, blocks and functions.
#include <algorithm>
#include <utility>

#include "raster/shader/syntax/parser.h"

namespace glfathom::raster::shader {

// Returns what initializes its variables, if anything.
const Statement* Parser::parse_declaration() {
  if (*next_ == "precision" && !starts_type(*next_)) return take(), parse_default_precision(), nullptr;
  const Token* start = next_;
  Qualifiers qualifiers = parse_qualifiers();
  if (next_ != start && accept(";")) return set_defaults(qualifiers), nullptr;
  if (next_ != start && next_->kind == Token::Word && *next_ != "struct") {
    if (next_[1] == "{") return parse_interface_block(std::move(qualifiers)), nullptr;
    // As in `invariant gl_Position;`, which has no bearing here.
    if (next_[1] == ";" || next_[1] == ",") {
      while (next_->kind != Token::End && take() != ";") continue;
      return nullptr;
    }
  }

  const Meaning* subroutine =
      qualifiers.is_subroutine && qualifiers.storage == Storage::Uniform ? find(take_word()) : nullptr;
  const Function* subroutine_type = subroutine != nullptr ? subroutine->subroutine_type : nullptr;
  SourceType type = subroutine != nullptr ? SourceType{{ScalarType::Int}} : parse_type();
  parse_sizes(type);
  if (next_->kind == Token::Word && next_[1] == "(") {
    const std::string_view name = take_word();
    return parse_function(make_variable("", type, qualifiers), name), nullptr;
  }
  if (type.is_void) fail("a variable has no type");
  apply_defaults(qualifiers);
  Statement& initializers = make(Statement::Block);
  if (*next_ == ";" && type.value.scalar == ScalarType::Atomic)
    counter_offsets_[qualifiers.layout.get("binding", 0)] = qualifiers.layout.get("offset", 0);
  for (bool has_more = *next_ != ";"; has_more; has_more = accept(",")) {
    Variable& variable = make_variable(take_word(), type, qualifiers);
    variable.subroutine_type = subroutine_type;
    parse_sizes(variable.type);
    if (type.value.scalar == ScalarType::Atomic) place_counter(variable);
    if (!accept("=")) {
      declare(variable);
    } else if (const Statement* initializer = initialize(variable)) {
      initializers.parts.push_back(initializer);
    }
  }
  expect(";");
  return initializers.parts.empty() ? nullptr : &initializers;
}

void Parser::set_defaults(const Qualifiers& qualifiers) {
  Qualifiers full = qualifiers;
  apply_defaults(full);
  if (qualifiers.storage == Storage::In) return unit_.input_layout.add(qualifiers.layout);
  if (qualifiers.storage != Storage::Out) return defaults_[qualifiers.storage].add(qualifiers.layout);
  unit_.output_layout.add(qualifiers.layout);
  for (const char* name : {"stream", "xfb_buffer"}) {
    if (qualifiers.layout.has(name)) defaults_[Storage::Out].set(name, qualifiers.layout.get(name));
  }
}

void Parser::apply_defaults(Qualifiers& qualifiers) {
  if (scopes_.size() > 1) return;
  LayoutQualifiers layout = defaults_[qualifiers.storage];
  layout.add(qualifiers.layout);
  if (layout.has("xfb_stride"))
    unit_.feedback_strides[layout.get("xfb_buffer", 0)] = layout.get("xfb_stride");
  qualifiers.layout = std::move(layout);
}

void Parser::parse_interface_block(Qualifiers qualifiers) {
  if (scopes_.size() > 1) fail("a block is declared inside a function");
  apply_defaults(qualifiers);
  Structure& structure = parse_members(take_word());
  structure.is_block = true;
  const std::string_view instance = *next_ == ";" ? "" : take_word();
  const bool is_built_in = structure.name.starts_with("gl_");
  for (Variable* member : structure.members) {
    member->qualifiers.storage = qualifiers.storage;
    LayoutQualifiers& layout = member->qualifiers.layout;
    for (const char* name : {"stream", "xfb_buffer", "align"}) {
      if (qualifiers.layout.has(name) && !layout.has(name)) layout.set(name, qualifiers.layout.get(name));
    }
    if (layout.has("xfb_stride"))
      unit_.feedback_strides[layout.get("xfb_buffer", 0)] = layout.get("xfb_stride");
    // The members of a nameless built-in block are variables of their own, as in older versions.
    if (is_built_in && instance.empty()) declare(*member);
  }
  if (!is_built_in || !instance.empty()) {
    Variable& block =
        make_variable(is_built_in ? instance : structure.name, {.structure = &structure}, qualifiers);
    parse_sizes(block.type);
    block.is_global = true;
    block.is_anonymous = instance.empty();
    unit_.globals.push_back(&block);
    if (!block.is_anonymous) scopes_[0].names[instance] = {&block};
    for (size_t i = 0; block.is_anonymous && i < structure.members.size(); ++i)
      scopes_[0].names[structure.members[i]->name] = {.block = &block};
  }
  expect(";");
}

// A second declaration gives an array its size, or a built-in variable more qualifiers.
Variable& Parser::declare(Variable& variable) {
  variable.is_global = scopes_.size() == 1;
  if (variable.qualifiers.storage == Storage::Const && variable.constant.empty())
    variable.qualifiers.storage = Storage::Plain;
  Meaning& meaning = scopes_.back().names[variable.name];
  if (Variable* earlier = meaning.variable;
      earlier != nullptr &&
      (variable.is_global || (earlier->type.is_array() && earlier->type.sizes[0] == 0)) &&
      type_name(element_type(earlier->type)) == type_name(element_type(variable.type)) &&
      earlier->type.sizes.size() == variable.type.sizes.size() && earlier->constant.empty()) {
    if (earlier->type.is_array() && earlier->type.sizes[0] == 0)
      earlier->type.sizes[0] = variable.type.sizes[0];
    earlier->qualifiers.interpolation = variable.qualifiers.interpolation;
    earlier->qualifiers.layout.add(variable.qualifiers.layout);
    return *earlier;
  }
  meaning = {&variable};
  if (variable.is_global) unit_.globals.push_back(&variable);
  return variable;
}

// GLSL 4.60, section 4.4.6.1.
void Parser::place_counter(Variable& counter) {
  LayoutQualifiers& layout = counter.qualifiers.layout;
  int& next = counter_offsets_[layout.get("binding", 0)];
  layout.set("offset", layout.get("offset", next));
  next = (layout.get("offset") + 4 * static_cast<int>(component_count(counter.type))) % (1 << 28);
}

// The variable comes into scope only after its initializer.
const Statement* Parser::initialize(Variable& variable) {
  const uint32_t line = next_[-1].line;
  const Expression* value = parse_initializer(variable.type);
  for (size_t i = 0; i < std::min(variable.type.sizes.size(), value->type.sizes.size()); ++i) {
    if (variable.type.sizes[i] == 0) variable.type.sizes[i] = value->type.sizes[i];
  }
  const Storage storage = variable.qualifiers.storage;
  if (storage == Storage::Const || storage == Storage::Uniform) variable.constant = folding_.bits_of(*value);
  Variable& declared = declare(variable);
  if (storage == Storage::Uniform || !variable.constant.empty()) return nullptr;
  return &make(Statement::Evaluate,
               typing_.assign("=", typing_.on_line(typing_.name(declared), line), value));
}

const Expression* Parser::parse_initializer(const SourceType& type) {
  const Nesting nesting(*this);
  if (!accept("{")) return typing_.converted(parse_assignment(), type);
  const bool has_members = type.structure != nullptr && !type.is_array();
  Operands parts;
  do {
    if (*next_ == "}") break;
    if (has_members && parts.size() == type.structure->members.size())
      fail("an initializer has too many values");
    parts.push_back(
        parse_initializer(has_members ? type.structure->members[parts.size()]->type : element_type(type)));
  } while (accept(","));
  expect("}");
  return typing_.construct(type, std::move(parts));
}

void Parser::parse_function(const Variable& result, std::string_view name) {
  Function& function = unit_.functions.emplace_back(Function{name, std::string(name), result});
  expect("(");
  open_scope();
  if (*next_ == "void" && next_[1] == ")") take();
  for (bool has_more = *next_ != ")"; has_more; has_more = accept(",")) {
    Qualifiers qualifiers = parse_qualifiers();
    if (qualifiers.storage != Storage::Out && qualifiers.storage != Storage::InOut)
      qualifiers.storage = Storage::Plain;
    const SourceType type = parse_type();
    Variable& parameter = make_variable(next_->kind == Token::Word ? take_word() : "", type, qualifiers);
    parse_sizes(parameter.type);
    function.parameters.push_back(&parameter);
    function.signature += ',' + type_name(parameter.type);
  }
  expect(")");
  // They are declared only now, as a parameter's name may be that of a later one's type.
  for (Variable* parameter : function.parameters) scopes_.back().names[parameter->name] = {parameter};
  if (result.qualifiers.is_subroutine && result.qualifiers.subroutine_types.empty()) {
    scopes_[0].names[name] = {.subroutine_type = &function};
  } else {
    functions_[name].push_back(&function);
  }
  if (!accept(";")) parse_body(function);
  scopes_.pop_back();
}

void Parser::parse_body(Function& function) {
  if (*next_ != "{" || function_ != nullptr) expect(";");
  const Token* end = past_brackets(next_);
  function_ = &function;
  try {
    function.body = &parse_block();
  } catch (const CompileError& error) {
    if (options_.is_strict) throw;
    function.failure = error.what();
    scopes_.resize(2);
    next_ = end;
    // The rest may store anywhere.
    for (Variable* global : unit_.globals) {
      const ScalarType scalar = global->type.value.scalar;
      global->is_written = true;
      unit_.stores |= global->qualifiers.storage == Storage::Buffer || scalar == ScalarType::Image ||
                      scalar == ScalarType::Atomic;
    }
  }
  function_ = nullptr;
}

}  // namespace glfathom::raster::shader
