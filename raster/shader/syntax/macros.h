// The preprocessor's macros, which expand as those of C++ do (GLSL 4.60, section 3.3).
#pragma once

#include <deque>
#include <span>
#include <unordered_map>

#include "raster/shader/program.h"
#include "raster/shader/syntax/tokens.h"

namespace glfathom::raster::shader {

using TokenSpan = std::span<const Token>;

class Macros {
 public:
  // `texts` keeps the text of tokens that are made here.
  Macros(const LinkOptions& options, std::deque<std::string>& texts) : options_(options), texts_(texts) {}

  void define(TokenSpan tokens);  // those that follow "#define"
  void define(std::string_view name, int value);
  void undefine(std::string_view name) { macros_.erase(name); }
  bool is_defined(const Token& name);

  // In a condition, `defined` is an operator.
  void expand(TokenSpan tokens, Tokens& out, bool is_condition, int depth = 0);

  bool is_es = false;
  int64_t line_shift = 0, file = 0;  // from #line
  std::string assumed_extension;     // the first that was taken to exist, for want of the driver's list

 private:
  struct Macro {
    bool takes_arguments = false, is_expanding = false;
    std::vector<std::string_view> parameters;
    Tokens body;
  };

  Token number(int64_t value, uint32_t line);
  Token replace_built_in(const Token& token);
  bool has_extension(std::string_view name);
  const Token* peek(Tokens& pending);
  Token take(Tokens& pending, uint32_t line);
  std::vector<Tokens> take_arguments(Tokens& pending, uint32_t line);
  Tokens substitute(const Macro& macro, const std::vector<Tokens>& arguments, bool is_condition, int depth);
  void paste(Token& left, const Token& right);
  void spend(size_t tokens);

  const LinkOptions& options_;
  std::deque<std::string>& texts_;
  std::unordered_map<std::string_view, Macro> macros_;
  size_t spent_ = 0;
};

}  // namespace glfathom::raster::shader
