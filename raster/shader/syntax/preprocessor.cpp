#include "raster/shader/syntax/preprocessor.h"

#include <algorithm>

#include "raster/shader/ir/graph.h"
#include "raster/shader/syntax/macros.h"
#include "raster/shader/syntax/operators.h"

namespace glfathom::raster::shader {
namespace {

constexpr size_t kMaxSourceBytes = size_t{4} << 20, kMaxTokensInCondition = 4096;

int64_t combine(const Token& symbol, int64_t a, int64_t b) {
  const auto x = static_cast<uint64_t>(a), y = static_cast<uint64_t>(b);
  // A division by zero is an error, unless && or || passes it by.
  const bool divides = b != 0 && b != -1;
  const std::pair<std::string_view, uint64_t> results[] = {{"*", x * y},
                                                           {"/", divides ? a / b : y * x},
                                                           {"%", divides ? a % b : 0},
                                                           {"+", x + y},
                                                           {"-", x - y},
                                                           {"<<", x << y % 64},
                                                           {">>", a >> y % 64},
                                                           {"<", a < b},
                                                           {">", a > b},
                                                           {"<=", a <= b},
                                                           {">=", a >= b},
                                                           {"==", a == b},
                                                           {"!=", a != b},
                                                           {"&", x & y},
                                                           {"^", x ^ y},
                                                           {"|", x | y},
                                                           {"&&", a != 0 && b != 0},
                                                           {"^^", (a != 0) != (b != 0)},
                                                           {"||", a != 0 || b != 0}};
  return static_cast<int64_t>(
      std::ranges::find(results, symbol.text, &std::pair<std::string_view, uint64_t>::first)->second);
}

// Takes from the front of `rest`, whose macros are expanded. A word that is left counts as 0.
int64_t evaluate_condition(TokenSpan& rest, int loosest = 1) {
  if (rest.empty()) return 0;
  const Token token = rest[0];
  rest = rest.subspan(1);
  int64_t value = token.kind == Token::Number ? static_cast<int64_t>(integer_value(token.text)) : 0;
  if (token.kind == Token::Symbol) value = evaluate_condition(rest, token == "(" ? 1 : INT32_MAX);
  if (token == "(" && !rest.empty()) rest = rest.subspan(1);
  if (token == "-") value = static_cast<int64_t>(0 - static_cast<uint64_t>(value));
  if (token == "~") value = ~value;
  if (token == "!") value = value == 0 ? 1 : 0;
  while (!rest.empty() && precedence_of(rest[0]) >= loosest) {
    const Token symbol = rest[0];
    rest = rest.subspan(1);
    value = combine(symbol, value, evaluate_condition(rest, precedence_of(symbol) + 1));
  }
  return value;
}

class Preprocessor {
 public:
  Preprocessor(Preprocessed& result, const LinkOptions& options)
      : result_(result), macros_(options, result.texts) {
    result_.version = options.es ? 100 : 110;
  }

  void run(const Tokens& tokens) {
    read_version(tokens);
    for (auto first = tokens.begin(); first != tokens.end();) {
      const auto end =
          std::find_if(first + 1, tokens.end(), [](const Token& token) { return token.starts_line; });
      if (*first == "#") {
        if (first + 1 != end) run_directive(first[1], {first + 2, end});
      } else if (is_active()) {
        waiting_.insert(waiting_.end(), first, end);
      }
      first = end;
    }
    expand_waiting();
    result_.tokens.push_back({.line = tokens.empty() ? 1 : tokens.back().line});
    result_.assumed_extension = macros_.assumed_extension;
  }

 private:
  enum class Branch : uint8_t { Taken, Awaited, Over };

  bool is_active() const { return branches_.empty() || branches_.back() == Branch::Taken; }

  // Lenient drivers take the directive anywhere.
  void read_version(const Tokens& tokens) {
    std::string_view profile;
    for (size_t i = 0; i + 2 < tokens.size(); ++i) {
      if (tokens[i] != "#" || tokens[i + 1] != "version") continue;
      result_.version = static_cast<int>(std::min<uint64_t>(integer_value(tokens[i + 2].text), 999));
      if (i + 3 < tokens.size() && !tokens[i + 3].starts_line) profile = tokens[i + 3].text;
      break;
    }
    const int version = result_.version;
    const bool is_es = macros_.is_es = result_.is_es = version == 100 || profile == "es";
    macros_.define("__VERSION__", version);
    if (is_es) macros_.define("GL_ES", 1);
    if (is_es || version >= 130) macros_.define("GL_FRAGMENT_PRECISION_HIGH", 1);
    if (!is_es && version >= 150)
      macros_.define(profile == "compatibility" ? "GL_compatibility_profile" : "GL_core_profile", 1);
  }

  // Code waits until a macro changes, so that a macro's arguments may span lines and conditions.
  void expand_waiting() {
    macros_.expand(waiting_, result_.tokens, false);
    waiting_.clear();
  }

  Tokens expanded(TokenSpan tokens) {
    Tokens result;
    macros_.expand(tokens, result, true);
    if (result.size() > kMaxTokensInCondition)
      throw CompileError("a shader with a directive over the limit of 4096 tokens");
    return result;
  }

  Branch decide(const Token& name, TokenSpan rest) {
    if (name == "ifdef" || name == "ifndef")
      return (!rest.empty() && macros_.is_defined(rest[0])) == (name == "ifdef") ? Branch::Taken
                                                                                 : Branch::Awaited;
    const Tokens condition = expanded(rest);
    rest = condition;
    return name == "else" || evaluate_condition(rest) != 0 ? Branch::Taken : Branch::Awaited;
  }

  void run_directive(const Token& name, TokenSpan rest) {
    if (name == "if" || name == "ifdef" || name == "ifndef") {
      branches_.push_back(is_active() ? decide(name, rest) : Branch::Over);
    } else if (name == "elif" || name == "else" || name == "endif") {
      if (branches_.empty()) fail_at(name.line, "#" + std::string(name.text) + " has no #if");
      if (name == "endif") return branches_.pop_back();
      branches_.back() = branches_.back() == Branch::Awaited ? decide(name, rest) : Branch::Over;
    } else if (is_active() && name != "version" && name != "extension" && name != "pragma") {
      expand_waiting();
      change_macros(name, rest);
    }
  }

  void change_macros(const Token& name, TokenSpan rest) {
    if (name == "define") return macros_.define(rest);
    if (name == "undef") return macros_.undefine(rest.empty() ? "" : rest[0].text);
    if (name != "line") fail_at(name.line, "#" + std::string(name.text));
    const Tokens numbers = expanded(rest);
    rest = numbers;
    // Before GLSL 3.30, the number is that of the directive's own line.
    const int64_t next_line =
        evaluate_condition(rest) % INT32_MAX + (result_.is_es || result_.version >= 330 ? 0 : 1);
    macros_.line_shift = next_line - name.line - 1;
    if (!rest.empty()) macros_.file = evaluate_condition(rest);
  }

  Preprocessed& result_;
  Macros macros_;
  Tokens waiting_;
  std::vector<Branch> branches_;
};

}  // namespace

Preprocessed preprocess(std::string text, const LinkOptions& options) {
  if (text.size() > kMaxSourceBytes) throw CompileError("a shader over the limit of 4 MiB of text");
  Preprocessed result;
  Preprocessor(result, options).run(split_tokens(result.texts.emplace_back(std::move(text))));
  return result;
}

}  // namespace glfathom::raster::shader
