// Scopes and statements.
#include "raster/shader/syntax/parser.h"

#include <utility>

#include "raster/shader/syntax/built_in_names.h"

namespace glfathom::raster::shader {

std::unique_ptr<Unit> parse_unit(Stage stage, std::string text, const LinkOptions& options) {
  auto unit = std::make_unique<Unit>();
  unit->stage = stage;
  unit->source = preprocess(std::move(text), options);
  // An expression takes its line from the token before the parser's.
  unit->source.tokens.insert(unit->source.tokens.begin(), Token{});
  Parser(*unit, options).run();
  return unit;
}

Parser::Nesting::Nesting(Parser& parser) : depth_(parser.depth_) {
  constexpr int kMaxParserNesting = 1000;
  if (depth_ >= kMaxParserNesting) throw CompileError("recursion, or code nested more than 1000 deep");
  ++depth_;
}

Parser::Parser(Unit& unit, const LinkOptions& options)
    : unit_(unit), options_(options), next_(&unit.source.tokens[1]), typing_(unit, next_), scopes_(1) {
  scopes_[0].sampler_precisions = {{TextureTarget::Texture2D, Precision::Half},
                                   {TextureTarget::Cube, Precision::Half}};
}

void Parser::run() {
  while (next_->kind != Token::End) {
    if (const Statement* initializers = accept(";") ? nullptr : parse_declaration())
      unit_.initializers.push_back(initializers);
  }
}

void Parser::expect(std::string_view text) {
  if (!accept(text)) fail("expected '" + std::string(text) + "' before '" + std::string(next_->text) + "'");
}

std::string_view Parser::take_word() {
  if (next_->kind != Token::Word) fail("expected a name before '" + std::string(next_->text) + "'");
  return take().text;
}

const Token* Parser::past_brackets(const Token* open) const {
  const std::string_view opening = open->text, closing = opening == "{" ? "}" : "]";
  int depth = 0;
  do {
    depth += *open == opening ? 1 : *open == closing ? -1 : 0;
  } while ((++open)->kind != Token::End && depth > 0);
  return open;
}

void Parser::open_scope() {
  scopes_.push_back({{}, scopes_.back().float_precision, scopes_.back().sampler_precisions});
}

// A built-in variable is declared when it is first mentioned.
const Parser::Meaning* Parser::find(std::string_view name) {
  for (auto scope = scopes_.rbegin(); scope != scopes_.rend(); ++scope) {
    if (const auto found = scope->names.find(name); found != scope->names.end()) return &found->second;
  }
  std::string text = built_in_declaration(name, unit_.stage, options_);
  if (name == "gl_WorkGroupSize") {
    text = "const uvec3 gl_WorkGroupSize = uvec3(";
    for (const char* axis : {"local_size_x", "local_size_y", "local_size_z"})
      text += std::to_string(unit_.input_layout.get(axis, 1)) + ',';
    text.replace(text.size() - 1, 1, ");");
  }
  if (text.empty()) return nullptr;
  declare_built_in(std::move(text));
  return &scopes_[0].names.at(name);
}

void Parser::declare_built_in(std::string text) {
  Tokens tokens = split_tokens(unit_.source.texts.emplace_back(std::move(text)));
  tokens.emplace_back();
  std::deque<Scope> inner(std::make_move_iterator(scopes_.begin() + 1),
                          std::make_move_iterator(scopes_.end()));
  scopes_.resize(1);
  const Token* resumed = std::exchange(next_, tokens.data());
  try {
    parse_declaration();
  } catch (const CompileError&) {
    next_ = resumed;
    throw;
  }
  next_ = resumed;
  std::ranges::move(inner, std::back_inserter(scopes_));
}

Statement& Parser::make(Statement::Kind kind, const Expression* expression) {
  return unit_.statements.emplace_back(
      Statement{kind, expression, {}, expression != nullptr ? first_line(*expression) : next_[-1].line});
}

// In the current scope.
Statement& Parser::parse_block() {
  Statement& block = make(Statement::Block);
  expect("{");
  while (!accept("}")) {
    if (const Statement* statement = parse_statement()) block.parts.push_back(statement);
  }
  return block;
}

const Statement* Parser::parse_scoped_statement() {
  open_scope();
  const Statement* statement = parse_statement();
  scopes_.pop_back();
  return statement;
}

const Expression* Parser::parse_condition() {
  const SourceType type{{ScalarType::Bool}};
  if (!starts_declaration()) return typing_.converted(parse_expression(), type);
  const Qualifiers qualifiers = parse_qualifiers();
  parse_type();
  Variable& variable = make_variable(take_word(), type, qualifiers);
  expect("=");
  const Expression* value = parse_assignment();
  return typing_.assign("=", typing_.name(declare(variable)), value);
}

const Statement* Parser::parse_loop() {
  const std::string_view keyword = take().text;
  Statement& loop = make(keyword == "do" ? Statement::DoWhile : Statement::While);
  Statement& whole = make(Statement::Block);
  const Expression* step = nullptr;
  const Statement* body = keyword == "do" ? parse_scoped_statement() : nullptr;
  if (keyword == "do") expect("while");
  open_scope();
  expect("(");
  if (keyword == "for") whole.parts.push_back(parse_statement());
  if (*next_ != ";") loop.expression = parse_condition();
  if (keyword == "for") {
    expect(";");
    if (*next_ != ")") step = parse_expression();
  }
  expect(")");
  loop.parts = {keyword == "do" ? body : parse_statement(),
                step != nullptr ? &make(Statement::Evaluate, step) : nullptr};
  if (keyword == "do") expect(";");
  scopes_.pop_back();
  whole.parts.push_back(&loop);
  return &whole;
}

// Null when no jump comes next.
const Statement* Parser::parse_jump() {
  constexpr std::pair<std::string_view, Statement::Kind> kJumps[] = {{"break", Statement::Break},
                                                                     {"continue", Statement::Continue},
                                                                     {"return", Statement::Return},
                                                                     {"discard", Statement::Discard},
                                                                     {"demote", Statement::Discard}};
  for (const auto& [keyword, kind] : kJumps) {
    if (*next_ != keyword || find(keyword) != nullptr) continue;
    take();
    const bool has_value = kind == Statement::Return && *next_ != ";";
    const Statement& jump =
        make(kind, has_value ? typing_.converted(parse_expression(), function_->result.type) : nullptr);
    expect(";");
    return &jump;
  }
  return nullptr;
}

// Null for one that does nothing.
const Statement* Parser::parse_statement() {
  const Nesting nesting(*this);
  if (accept(";")) return nullptr;
  if (*next_ == "{") {
    open_scope();
    const Statement& block = parse_block();
    scopes_.pop_back();
    return &block;
  }
  if (*next_ == "for" || *next_ == "while" || *next_ == "do") return parse_loop();
  if (*next_ == "if" || *next_ == "switch") {
    const bool is_if = take() == "if";
    expect("(");
    Statement& choice =
        make(is_if ? Statement::If : Statement::Switch,
             typing_.converted(parse_expression(), {{is_if ? ScalarType::Bool : ScalarType::Int}}));
    expect(")");
    const Statement* first = parse_scoped_statement();
    choice.parts = {first, is_if && accept("else") ? parse_scoped_statement() : nullptr};
    return &choice;
  }
  if ((*next_ == "case" || *next_ == "default") && find(next_->text) == nullptr) {
    const Statement& label =
        make(Statement::Case,
             take() == "case" ? typing_.converted(parse_conditional(), {{ScalarType::Int}}) : nullptr);
    expect(":");
    return &label;
  }
  if (const Statement* jump = parse_jump()) return jump;
  if (starts_declaration()) return parse_declaration();
  const Statement& statement = make(Statement::Evaluate, parse_expression());
  expect(";");
  return &statement;
}

}  // namespace glfathom::raster::shader
