// Parses one shader object. No word is reserved: one is a keyword only where the shader has not given it a
// meaning of its own, so a single grammar serves every version and extension.
#pragma once

#include <memory>
#include <unordered_map>

#include "raster/shader/syntax/folding.h"
#include "raster/shader/syntax/typing.h"

namespace glfathom::raster::shader {

// Throws CompileError. A fault inside a function only leaves that function without a body.
std::unique_ptr<Unit> parse_unit(Stage stage, std::string text, const LinkOptions& options);

class Parser {
 public:
  Parser(Unit& unit, const LinkOptions& options);
  void run();

 private:
  struct Meaning {
    Variable* variable = nullptr;
    Variable* block = nullptr;  // in place of `variable`, for a member of a block with no instance name
    const Structure* structure = nullptr;
    const Function* subroutine_type = nullptr;
  };
  struct Scope {
    std::unordered_map<std::string_view, Meaning> names;
    Precision float_precision = Precision::Full;
    std::map<TextureTarget, Precision> sampler_precisions;
  };
  // Bounds recursion over text that came from an untrusted source.
  class Nesting {
   public:
    explicit Nesting(Parser& parser);
    Nesting(const Nesting&) = delete;
    Nesting& operator=(const Nesting&) = delete;
    ~Nesting() { --depth_; }

   private:
    int& depth_;
  };

  // parser.cpp
  const Token& take() { return next_->kind == Token::End ? *next_ : *next_++; }
  bool accept(std::string_view text) { return *next_ == text && (take(), true); }
  void expect(std::string_view text);
  std::string_view take_word();
  const Token* past_brackets(const Token* open) const;
  [[noreturn]] void fail(const std::string& fault) const { fail_at(next_->line, fault); }
  void open_scope();
  const Meaning* find(std::string_view name);
  void declare_built_in(std::string text);
  Statement& make(Statement::Kind kind, const Expression* expression = nullptr);
  const Statement* parse_statement();
  const Statement* parse_scoped_statement();
  Statement& parse_block();
  const Statement* parse_loop();
  const Expression* parse_condition();
  const Statement* parse_jump();

  // types.cpp
  bool starts_type(const Token& token);
  bool starts_declaration();
  bool accept_qualifier(Qualifiers& qualifiers);
  Qualifiers parse_qualifiers();
  void parse_layout(LayoutQualifiers& layout);
  SourceType parse_type();
  Structure& parse_members(std::string_view name);
  void parse_sizes(SourceType& type);
  int parse_integer();
  void parse_default_precision();
  Variable& make_variable(std::string_view name, SourceType type, Qualifiers qualifiers);

  // declarations.cpp
  const Statement* parse_declaration();
  void set_defaults(const Qualifiers& qualifiers);
  void apply_defaults(Qualifiers& qualifiers);
  void parse_interface_block(Qualifiers qualifiers);
  Variable& declare(Variable& variable);
  void place_counter(Variable& counter);
  const Statement* initialize(Variable& variable);
  const Expression* parse_initializer(const SourceType& type);
  void parse_function(const Variable& result, std::string_view name);
  void parse_body(Function& function);

  // expressions.cpp
  const Expression* parse_expression();
  const Expression* parse_assignment();
  const Expression* parse_conditional();
  const Expression* parse_binary(int loosest);
  const Expression* parse_unary();
  const Expression* parse_suffix(const Expression* base);
  const Expression* parse_primary();
  Operands parse_arguments();
  uint32_t implied_size(const Expression& array) const;

  Unit& unit_;
  const LinkOptions& options_;
  const Token* next_;
  Typing typing_;
  Folding folding_;
  std::deque<Scope> scopes_;
  std::unordered_map<std::string_view, std::vector<const Function*>> functions_;
  std::map<Storage, LayoutQualifiers> defaults_;
  std::map<int, int> counter_offsets_;  // the next of each binding
  const Function* function_ = nullptr;  // whose body is being parsed
  int depth_ = 0;
};

}  // namespace glfathom::raster::shader
