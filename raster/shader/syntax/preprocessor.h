// Runs a shader's directives and expands its macros.
#pragma once

#include <deque>
#include <string>

#include "raster/shader/program.h"
#include "raster/shader/syntax/tokens.h"

namespace glfathom::raster::shader {

struct Preprocessed {
  std::deque<std::string> texts;  // which the tokens point into
  Tokens tokens;                  // the last is Token::End
  int version = 110;
  bool is_es = false;
  std::string assumed_extension;  // see Macros
};

// Throws CompileError.
Preprocessed preprocess(std::string text, const LinkOptions& options);

}  // namespace glfathom::raster::shader
