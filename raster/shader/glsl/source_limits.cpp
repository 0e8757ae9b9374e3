#include "raster/shader/glsl/source_limits.h"

#include <unordered_map>

#include "raster/shader/glsl/tokens.h"
#include "raster/shader/ir/graph.h"

namespace glfathom::raster::shader {
namespace {

constexpr size_t kMaxExpandedTokens = size_t{1} << 22, kMaxTokensInStatement = 65536;
constexpr size_t kMaxTokensInCondition = 4096, kMaxMacroDepth = 256;

using TokenSpan = std::span<const std::string_view>;

struct Macro {
  bool takes_arguments = false, is_expanding = false;
  Tokens parameters, body;
};

// Takes "(a, (b, c))" from the front of `rest`, and gives what lies between its outer commas.
std::vector<TokenSpan> take_arguments(TokenSpan& rest) {
  std::vector<TokenSpan> arguments;
  size_t start = 1, end = 1;
  for (int depth = 1; end < rest.size() && depth > 0; ++end) {
    depth += rest[end] == "(" ? 1 : rest[end] == ")" ? -1 : 0;
    if (depth > 1 || (depth == 1 && rest[end] != ",")) continue;
    arguments.push_back(rest.subspan(start, end - start));
    start = end + 1;
  }
  rest = rest.subspan(end);
  return arguments;
}

class MacroExpander {
 public:
  // `tokens` are those after "define", with their spaces. Of two definitions the longer stays.
  void define(Tokens tokens) {
    const auto name = std::ranges::find_if_not(tokens, is_space);
    if (name == tokens.end()) return;
    Macro macro{.takes_arguments = name + 1 != tokens.end() && name[1] == "("};
    std::erase_if(tokens, is_space);
    TokenSpan rest = TokenSpan(tokens).subspan(1);
    for (const TokenSpan parameter : macro.takes_arguments ? take_arguments(rest) : std::vector<TokenSpan>())
      macro.parameters.push_back(parameter.empty() ? "" : parameter[0]);
    macro.body.assign(rest.begin(), rest.end());
    Macro& known = macros_[tokens[0]];
    if (macro.body.size() >= known.body.size()) known = std::move(macro);
  }

  Tokens expand(TokenSpan rest, size_t depth = 0) {
    if (depth > kMaxMacroDepth) throw CompileError("a shader with macros nested over the limit of 256 deep");
    spend(rest.size());
    Tokens result;
    while (!rest.empty()) {
      const std::string_view token = rest.front();
      rest = rest.subspan(1);
      const auto found = macros_.find(token);
      if (found == macros_.end() || found->second.is_expanding ||
          (found->second.takes_arguments && (rest.empty() || rest.front() != "("))) {
        result.push_back(token);
        continue;
      }
      Macro& macro = found->second;
      const Tokens body = macro.takes_arguments ? substitute(macro, take_arguments(rest), depth) : macro.body;
      macro.is_expanding = true;
      const Tokens expanded = expand(body, depth + 1);
      macro.is_expanding = false;
      result.insert(result.end(), expanded.begin(), expanded.end());
    }
    return result;
  }

 private:
  void spend(size_t tokens) {
    spent_ += tokens;
    if (spent_ > kMaxExpandedTokens)
      throw CompileError("a shader that expands to over the limit of 4194304 tokens");
  }

  Tokens substitute(const Macro& macro, const std::vector<TokenSpan>& arguments, size_t depth) {
    std::unordered_map<std::string_view, Tokens> values;
    for (size_t i = 0; i < std::min(arguments.size(), macro.parameters.size()); ++i)
      values[macro.parameters[i]] = expand(arguments[i], depth + 1);
    Tokens body;
    for (const std::string_view& token : macro.body) {
      const auto value = values.find(token);
      const TokenSpan part = value == values.end() ? TokenSpan(&token, 1) : value->second;
      spend(part.size() + 1);
      body.insert(body.end(), part.begin(), part.end());
    }
    return body;
  }

  std::unordered_map<std::string_view, Macro> macros_;
  size_t spent_ = 0;
};

}  // namespace

void check_source_limits(std::span<const std::string_view> lines) {
  MacroExpander macros;
  Tokens code;
  for (const std::string_view line : lines) {
    Tokens tokens = split_tokens(line);
    const auto first = std::ranges::find_if_not(tokens, is_space);
    const bool is_directive = first != tokens.end() && *first == "#";
    const auto name = is_directive ? std::find_if_not(first + 1, tokens.end(), is_space) : tokens.end();
    if (name != tokens.end() && *name == "define") {
      macros.define({name + 1, tokens.end()});
      continue;
    }
    std::erase_if(tokens, is_space);
    if (!is_directive) {
      code.insert(code.end(), tokens.begin(), tokens.end());
    } else if (macros.expand(tokens).size() > kMaxTokensInCondition) {
      throw CompileError("a shader with a directive over the limit of 4096 tokens");
    }
  }
  size_t in_statement = 0;
  for (const std::string_view token : macros.expand(code)) {
    in_statement = token == ";" ? 0 : in_statement + 1;
    if (in_statement > kMaxTokensInStatement)
      throw CompileError("a shader with a statement over the limit of 65536 tokens");
  }
}

}  // namespace glfathom::raster::shader
