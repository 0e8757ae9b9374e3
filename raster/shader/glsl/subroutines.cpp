#include "raster/shader/glsl/subroutines.h"

#include <map>

#include "raster/shader/glsl/tokens.h"

namespace glfathom::raster::shader {
namespace {

struct Signature {
  std::string result, name, parameters;
  std::string arguments;  // the parameters' names
};

struct SubroutineType {
  Signature signature;
  std::vector<Signature> candidates;
};

class Expander {
 public:
  explicit Expander(std::string_view text) : text_(text), tokens_(split_tokens(text)) {
    std::erase_if(tokens_, is_space);
  }

  std::string run() {
    for (size_t i = 0; i < tokens_.size();) i = rewrite(i);
    output_.append(text_.substr(copied_));
    for (const auto& [name, type] : uniforms_) define_dispatcher(name, types_[type]);
    return output_;
  }

 private:
  std::string_view at(size_t i) const { return i < tokens_.size() ? tokens_[i] : ""; }
  size_t position(size_t i) const {
    return i < tokens_.size() ? tokens_[i].data() - text_.data() : text_.size();
  }
  std::string text(size_t first, size_t last) const {
    return std::string(text_.substr(position(first), position(last) - position(first)));
  }

  size_t find(size_t i, std::string_view token) const {
    while (i < tokens_.size() && tokens_[i] != token) ++i;
    return i;
  }

  // From an opening bracket to just after its partner.
  size_t skip_group(size_t i) const {
    int depth = 0;
    do {
      if (at(i) == "(" || at(i) == "[") ++depth;
      if (at(i) == ")" || at(i) == "]") --depth;
    } while (++i < tokens_.size() && depth > 0);
    return i;
  }

  size_t skip_subscripts(size_t i) const {
    while (at(i) == "[") i = skip_group(i);
    return i;
  }

  size_t replace(size_t first, size_t last, const std::string& replacement) {
    output_.append(text_.substr(copied_, position(first) - copied_)).append(replacement);
    // Line breaks stay, since a directive may follow.
    output_.append(std::ranges::count(text(first, last), '\n'), '\n');
    copied_ = position(last);
    return last;
  }

  Signature read_signature(size_t first) const {
    const size_t open = std::max(find(first, "("), first + 1), end = skip_group(open);
    Signature signature{text(first, open - 1), std::string(at(open - 1)), text(open, end)};
    for (size_t i = open + 1; i + 1 < end;) {
      const size_t next = std::max(skip_subscripts(i + 1), i + 1);
      if (at(next) == ",") signature.arguments.append(at(i)) += ',';
      if (at(next) == ")" && at(i) != "void") signature.arguments.append(at(i));
      i = next;
    }
    return signature;
  }

  size_t declare_uniforms(size_t start, size_t type) {
    const Signature& signature = types_[at(type)].signature;
    std::string prototypes = std::string("int ").append(kSubroutineChoice).append("();");
    size_t i = skip_subscripts(type + 1) - 1;
    do {
      uniforms_[at(++i)] = at(type);
      prototypes.append(signature.result).append(" ").append(at(i)).append(signature.parameters) += ';';
      i = skip_subscripts(i + 1);
    } while (at(i) == ",");
    return replace(start, i + 1, prototypes);
  }

  // Returns the next token to look at.
  size_t rewrite(size_t start) {
    if (uniforms_.contains(at(start))) return replace(start + 1, skip_subscripts(start + 1), "");
    const size_t keyword = at(start) == "layout" ? skip_group(start + 1) : start;
    if (at(keyword) != "subroutine") return std::max(keyword, start + 1);
    if (at(keyword + 1) == "uniform") return declare_uniforms(start, keyword + 2);
    if (at(keyword + 1) != "(") {
      const Signature signature = read_signature(keyword + 1);
      types_[at(find(keyword, "(") - 1)].signature = signature;
      return replace(start, find(keyword, ";") + 1, "");
    }
    const size_t end = skip_group(keyword + 1);
    for (size_t i = keyword + 2; i < end; i += 2) types_[at(i)].candidates.push_back(read_signature(end));
    return replace(start, end, "");
  }

  void define_dispatcher(std::string_view name, const SubroutineType& type) {
    if (type.candidates.empty()) return;
    const Signature& model = type.candidates.back();
    const bool is_void = model.result.starts_with("void") && !is_word_character(model.result[4]);
    output_.append(model.result).append(" ").append(name).append(model.parameters) += '{';
    for (size_t i = 0; i < type.candidates.size(); ++i) {
      if (i + 1 < type.candidates.size()) {
        output_.append("if (").append(kSubroutineChoice).append("() == ").append(std::to_string(i)) += ')';
      }
      output_.append(is_void ? "{" : "{return ").append(type.candidates[i].name).append("(");
      output_.append(model.arguments).append(is_void ? "); return;}" : ");}");
    }
    output_ += "}\n";
  }

  std::string_view text_;
  Tokens tokens_;
  std::string output_;
  size_t copied_ = 0;
  std::map<std::string_view, SubroutineType> types_;
  std::map<std::string_view, std::string_view> uniforms_;  // to their types
};

}  // namespace

std::string expand_subroutines(std::string_view text) { return Expander(text).run(); }

}  // namespace glfathom::raster::shader
