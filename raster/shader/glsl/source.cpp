#include "raster/shader/glsl/source.h"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <map>
#include <set>

#include "raster/shader/glsl/source_limits.h"
#include "raster/shader/glsl/subroutines.h"
#include "raster/shader/glsl/tokens.h"

namespace glfathom::raster::shader {
namespace {

constexpr std::string_view kRenamed = "glfathom_renamed_";

// Words that are free for a shader's own use until some desktop version or extension claims them.
struct Keyword {
  std::string_view word;
  int version;
  std::string_view extension;  // part of its name
};
constexpr Keyword kLaterKeywords[] = {
    {"sample", 400, "gpu_shader5"},    {"precise", 400, "gpu_shader5"},
    {"patch", 400, "tessellation"},    {"subroutine", 400, "subroutine"},
    {"buffer", 430, "storage_buffer"}, {"shared", 140, "GL_"},
    {"coherent", 420, "_shader_"},     {"restrict", 420, "_shader_"},
    {"readonly", 420, "_shader_"},     {"writeonly", 420, "_shader_"},
    {"resource", 420, "none"},         {"smooth", 130, "gpu_shader4"},
    {"flat", 130, "gpu_shader4"},      {"noperspective", 130, "gpu_shader4"},
    {"common", 130, "none"},           {"partition", 130, "none"},
    {"active", 130, "none"},           {"filter", 130, "none"},
    {"texture", 130, "none"},          {"inverse", 140, "none"},
};

// Names from extensions that glslang lacks, as the core names that replaced them.
constexpr std::pair<std::string_view, std::string_view> kCoreNames[] = {
    {"gl_InstanceIDARB", "gl_InstanceID"},
    {"gl_InstanceIDEXT", "gl_InstanceID"},
    {"gl_FragDepthEXT", "gl_FragDepth"},
    {"samplerExternalOES", "sampler2D"},
    {"shadow2DEXT", "texture"},
    {"shadow2DProjEXT", "textureProj"},
    {"truncate", "trunc"},
};

// Removes comments and joins continued lines.
std::string strip(std::string_view text) {
  std::string joined, result;
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\r' && text.substr(i).starts_with("\r\n")) continue;
    const char c = text[i] == '\r' ? '\n' : text[i];
    if (c == '\n' && joined.ends_with('\\')) {
      joined.pop_back();
    } else {
      joined += c == '\0' ? ' ' : c;
    }
  }
  for (size_t i = 0; i < joined.size();) {
    const std::string_view rest = std::string_view(joined).substr(i);
    if (rest.starts_with("//")) {
      i += std::min(rest.find('\n'), rest.size());
    } else if (rest.starts_with("/*")) {
      i += std::min(rest.find("*/", 2), rest.size() - 2) + 2;
      result += ' ';
    } else {
      result += joined[i++];
    }
  }
  return result;
}

// The tokens after the '#' of a directive, without spaces.
Tokens directive_in(std::string_view line) {
  const size_t start = line.find_first_not_of(" \t\v\f");
  if (start == std::string_view::npos || line[start] != '#') return {};
  Tokens tokens = split_tokens(line.substr(start + 1));
  std::erase_if(tokens, is_space);
  return tokens;
}

// EXT_gpu_shader4 and its relatives spell the sampler's kind in each function's name.
std::string generic_texture_function(std::string_view name) {
  for (const std::string_view suffix : {"EXT", "ARB"}) {
    if (name.ends_with(suffix)) name.remove_suffix(suffix.size());
  }
  for (const std::string_view stem : {"textureSize", "texelFetch", "texture", "shadow"}) {
    for (const std::string_view kind : {"1DArray", "2DArray", "2DRect", "1D", "2D", "3D", "Cube", "Buffer"}) {
      if (!name.starts_with(stem) || !name.substr(stem.size()).starts_with(kind)) continue;
      std::string_view rest = name.substr(stem.size() + kind.size());
      const std::string variant(rest);
      for (const std::string_view part : {"Proj", "Lod", "Grad", "Offset"}) {
        if (rest.starts_with(part)) rest.remove_prefix(part.size());
      }
      if (!rest.empty()) return {};
      if (stem != "shadow") return std::string(stem) + variant;
      return "glfathom_shadow_" + variant;
    }
  }
  return {};
}

class Rewriter {
 public:
  Rewriter(const ShaderSource& source, const LinkOptions& options, Dialect dialect)
      : text_(strip(source.text)),
        stage_(source.stage),
        options_(options),
        latest_(dialect == Dialect::Latest),
        version_(options.es ? 100 : 110) {
    for (std::string_view rest = text_; !rest.empty();) {
      lines_.push_back(rest.substr(0, rest.find('\n')));
      rest.remove_prefix(std::min(lines_.back().size() + 1, rest.size()));
    }
    if (!latest_) check_source_limits(lines_);  // a second try is of text that has been measured
    for (const std::string_view line : lines_) read_directive(directive_in(line));
  }

  std::string run() {
    std::string body;
    for (const std::string_view line : lines_) body += rewrite_line(line) + '\n';
    if (latest_) body = expand_subroutines(body);
    std::string result = version_line();
    for (const auto& [name, value] : macros_) result.append("#define ").append(name).append(value) += '\n';
    return result + "#line " + (latest_ || is_es() || version_ >= 330 ? "1\n" : "0\n") + body;
  }

 private:
  bool is_es() const { return version_ == 100 || profile_ == "es"; }

  void read_directive(const Tokens& tokens) {
    if (tokens.size() >= 2 && tokens[0] == "version") {
      std::from_chars(tokens[1].data(), tokens[1].data() + tokens[1].size(), version_);
      if (tokens.size() >= 3) profile_ = tokens[2];
    }
    if (tokens.size() >= 2 && tokens[0] == "extension") extensions_.append(tokens[1]) += ' ';
    if (tokens.size() >= 2 && tokens[0] == "define") defined_.insert(tokens[1]);
  }

  std::string version_line() const {
    // For a compute shader of a version that has no profiles, glslang prints pages to standard output.
    if (latest_ || (stage_ == Stage::Compute && version_ < 150)) return "#version 460 compatibility\n";
    const bool has_profile = version_ >= 150 && !profile_.empty();
    return "#version " + std::to_string(version_).append(" ").append(has_profile ? profile_ : "") + '\n';
  }

  std::string rewrite_line(std::string_view line) {
    const auto directive = directive_in(line);
    if (!directive.empty() && (directive[0] == "version" || directive[0] == "pragma")) return {};
    if (directive.size() >= 2 && directive[0] == "extension") {
      // The driver has judged the directive, and glslang only warns about one that it does not know.
      return directive[1] == "all" || directive.back() == "disable"
                 ? std::string()
                 : "#extension " + std::string(directive[1]) + " : enable";
    }
    std::string result;
    Tokens tokens = split_tokens(line);
    for (auto token = tokens.begin(); token != tokens.end(); ++token) {
      const auto next = std::find_if_not(token + 1, tokens.end(), is_space);
      if (latest_ && next != tokens.end() && modernize(*token, *next)) continue;
      result += is_word_character(token->front()) ? rewrite_word(*token) : std::string(*token);
    }
    return result;
  }

  // Pairs of words from EXT_gpu_shader4 and early geometry shaders. True if the first is to be dropped.
  bool modernize(std::string_view& word, std::string_view& next) const {
    if (word == "unsigned" && next == "int") {
      next = "uint";
      return true;
    }
    if (word != "varying") return false;
    if (stage_ == Stage::Geometry) word = "out";
    return next == "in" || next == "out";
  }

  std::string define(std::string_view word, bool is_defined, int value = 1) {
    std::string name = std::string(kRenamed).append(word.substr(word.find_first_not_of('_')));
    if (name.ends_with("__")) name.pop_back();
    if (is_defined) macros_[name] = std::string(" ").append(std::to_string(value));
    return name;
  }

  static bool names_extension(std::string_view word) {
    return word.starts_with("GL_") && word.find('_', 3) != std::string_view::npos &&
           !word.ends_with("_profile") &&
           std::ranges::any_of(word, [](char c) { return std::islower(static_cast<unsigned char>(c)) != 0; });
  }

  bool is_free_to_use(const Keyword& keyword) const {
    // Versions of ES have, near enough, the words of these desktop versions.
    const int version = !is_es() ? version_ : version_ == 100 ? 120 : version_ == 300 ? 330 : 430;
    return version < keyword.version && extensions_.find(keyword.extension) == std::string::npos;
  }

  std::string rewrite_word(std::string_view word) {
    if (defined_.contains(word)) return word.starts_with("GL_") ? define(word, false) : std::string(word);
    if (names_extension(word) && !options_.extensions.empty()) {
      return define(word, std::ranges::find(options_.extensions, word) != options_.extensions.end());
    }
    if (!latest_) return std::string(word);
    if (word == "__VERSION__") return define(word, true, version_);
    if (word == "GL_ES" || word == "GL_FRAGMENT_PRECISION_HIGH") {
      return define(word, is_es() || (word != "GL_ES" && version_ >= 130));
    }
    if (word == "GL_core_profile")
      return define(word, !is_es() && version_ >= 150 && profile_ != "compatibility");
    if (word == "GL_compatibility_profile") return define(word, profile_ == "compatibility");
    for (const Keyword& keyword : kLaterKeywords) {
      if (word == keyword.word && is_free_to_use(keyword)) return std::string(kRenamed).append(word);
    }
    for (const auto& [old_name, core_name] : kCoreNames) {
      if (word == old_name) return std::string(core_name);
    }
    return rewrite_texture_function(word);
  }

  std::string rewrite_texture_function(std::string_view word) {
    const bool has_old_names = version_ < 150 || is_es() || extensions_.find("GL_EXT_") != std::string::npos;
    std::string generic = has_old_names ? generic_texture_function(word) : "";
    if (generic.empty()) return std::string(word);
    if (!generic.starts_with("glfathom_shadow_")) return generic;
    // These give a vector. The oldest of them are still in the language.
    const std::string variant = generic.substr(generic.rfind('_') + 1);
    const bool is_core =
        word.size() == 8 + variant.size() && variant.find_first_of("GO") == std::string::npos;
    if (is_core) return std::string(word);
    const bool has_lod = variant.find("Lod") != std::string::npos;
    const int extra = (has_lod ? 1 : 0) + (variant.find("Grad") != std::string::npos ? 2 : 0) +
                      (variant.ends_with("Offset") ? 1 : 0);
    const std::string parameters = std::string("(a,b,c,d,e").substr(0, 4 + 2 * extra) + ")";
    macros_[generic] = parameters + " vec4(vec3(texture" + variant + parameters + "), 1.0)";
    return generic;
  }

  std::string text_;
  Stage stage_;
  const LinkOptions& options_;
  bool latest_;
  int version_;
  std::string_view profile_;
  std::string extensions_;
  Tokens lines_;
  std::set<std::string_view> defined_;
  std::map<std::string, std::string> macros_;
};

}  // namespace

std::string prepare_source(const ShaderSource& source, const LinkOptions& options, Dialect dialect) {
  return Rewriter(source, options, dialect).run();
}

std::string original_name(std::string_view name) {
  if (name.starts_with(kRenamed)) name.remove_prefix(kRenamed.size());
  return std::string(name);
}

}  // namespace glfathom::raster::shader
