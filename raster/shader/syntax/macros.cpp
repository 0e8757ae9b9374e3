#include "raster/shader/syntax/macros.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "raster/shader/ir/graph.h"

namespace glfathom::raster::shader {
namespace {

constexpr size_t kMaxExpandedTokens = size_t{1} << 22;
constexpr int kMaxMacroDepth = 256;

}  // namespace

void Macros::spend(size_t tokens) {
  spent_ += tokens;
  if (spent_ > kMaxExpandedTokens)
    throw CompileError("a shader that expands to over the limit of 4194304 tokens");
}

void Macros::define(TokenSpan tokens) {
  if (tokens.empty()) return;
  Macro macro{.takes_arguments = tokens.size() > 1 && tokens[1] == "(" && !tokens[1].follows_space};
  auto next = tokens.begin() + 1;
  for (bool is_open = macro.takes_arguments; is_open && next != tokens.end(); is_open = *next++ != ")") {
    if (next->kind == Token::Word) macro.parameters.push_back(next->text);
  }
  macro.body.assign(next, tokens.end());
  macros_[tokens[0].text] = std::move(macro);
}

void Macros::define(std::string_view name, int value) { macros_[name] = {.body = {number(value, 0)}}; }

Token Macros::number(int64_t value, uint32_t line) {
  return {.kind = Token::Number, .line = line, .text = texts_.emplace_back(std::to_string(value))};
}

bool Macros::has_extension(std::string_view name) {
  if (!name.starts_with("GL_")) return false;
  if (!options_.extensions.empty())
    return std::ranges::find(options_.extensions, name) != options_.extensions.end();
  if (!name.starts_with(is_es ? "GL_OES_" : "GL_ARB_") && !name.starts_with("GL_EXT_")) return false;
  if (assumed_extension.empty()) assumed_extension = name;
  return true;
}

bool Macros::is_defined(const Token& name) {
  return macros_.contains(name.text) || name == "__LINE__" || name == "__FILE__" || has_extension(name.text);
}

Token Macros::replace_built_in(const Token& token) {
  if (token.kind != Token::Word) return token;
  if (token == "__LINE__") return number(token.line + line_shift, token.line);
  if (token == "__FILE__") return number(file, token.line);
  return has_extension(token.text) ? number(1, token.line) : token;
}

// `pending` is a stack. A macro may be expanded again once the mark at the end of its expansion has gone by.
const Token* Macros::peek(Tokens& pending) {
  for (; !pending.empty() && pending.back().kind == Token::EndOfMacro; pending.pop_back())
    macros_.at(pending.back().text).is_expanding = false;
  return pending.empty() ? nullptr : &pending.back();
}

Token Macros::take(Tokens& pending, uint32_t line) {
  if (peek(pending) == nullptr) fail_at(line, "a macro's arguments do not end");
  const Token token = pending.back();
  pending.pop_back();
  return token;
}

std::vector<Tokens> Macros::take_arguments(Tokens& pending, uint32_t line) {
  std::vector<Tokens> arguments(1);
  take(pending, line);
  for (int depth = 0;;) {
    const Token token = take(pending, line);
    depth += token == "(" ? 1 : token == ")" ? -1 : 0;
    if (depth < 0) return arguments;
    if (depth == 0 && token == ",") {
      arguments.emplace_back();
    } else {
      arguments.back().push_back(token);
    }
  }
}

void Macros::paste(Token& left, const Token& right) {
  spend(left.text.size() + right.text.size());
  left.text = texts_.emplace_back(std::string(left.text).append(right.text));
  left.is_spent = false;
  if (left.kind == Token::Symbol && right.kind == Token::Number) left.kind = Token::Number;
}

Tokens Macros::substitute(const Macro& macro, const std::vector<Tokens>& arguments, bool is_condition,
                          int depth) {
  std::vector<std::optional<Tokens>> expanded(arguments.size());
  Tokens result;
  bool pastes = false, has_left = false;
  for (size_t i = 0; i < macro.body.size(); ++i) {
    const Token& token = macro.body[i];
    if (token == "##") {
      pastes = true;
      continue;
    }
    TokenSpan part(&token, 1);
    spend(macro.parameters.size() / 16 + 1);
    if (const size_t index = std::ranges::find(macro.parameters, token.text) - macro.parameters.begin();
        index < std::min(arguments.size(), macro.parameters.size())) {
      const bool is_pasted = pastes || (i + 1 < macro.body.size() && macro.body[i + 1] == "##");
      if (!is_pasted && !expanded[index])
        expand(arguments[index], expanded[index].emplace(), is_condition, depth + 1);
      part = is_pasted ? arguments[index] : expanded[index].value();
    }
    spend(part.size());
    const bool joins = pastes && has_left && !part.empty();
    if (joins) paste(result.back(), part[0]);
    result.insert(result.end(), part.begin() + (joins ? 1 : 0), part.end());
    has_left = !part.empty() || (pastes && has_left);
    pastes = false;
  }
  return result;
}

void Macros::expand(TokenSpan tokens, Tokens& out, bool is_condition, int depth) {
  if (depth > kMaxMacroDepth) throw CompileError("a shader with macros nested over the limit of 256 deep");
  spend(tokens.size());
  Tokens pending(tokens.rbegin(), tokens.rend());
  while (peek(pending) != nullptr) {
    Token token = take(pending, 0);
    if (is_condition && token == "defined") {
      const Token next = take(pending, token.line);
      out.push_back(number(is_defined(next == "(" ? take(pending, token.line) : next) ? 1 : 0, token.line));
      if (next == "(") take(pending, token.line);
      continue;
    }
    const auto found =
        token.kind == Token::Word && !token.is_spent ? macros_.find(token.text) : macros_.end();
    if (found == macros_.end()) {
      out.push_back(replace_built_in(token));
      continue;
    }
    Macro& macro = found->second;
    token.is_spent = macro.is_expanding;
    const Token* next = token.is_spent || !macro.takes_arguments ? nullptr : peek(pending);
    if (token.is_spent || (macro.takes_arguments && (next == nullptr || *next != "("))) {
      out.push_back(token);
      continue;
    }
    Tokens body =
        substitute(macro, macro.takes_arguments ? take_arguments(pending, token.line) : std::vector<Tokens>(),
                   is_condition, depth);
    for (Token& part : body) part.line = token.line;
    macro.is_expanding = true;
    pending.push_back({.kind = Token::EndOfMacro, .text = token.text});
    pending.insert(pending.end(), body.rbegin(), body.rend());
  }
}

}  // namespace glfathom::raster::shader
