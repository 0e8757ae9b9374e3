// Recognises the files that people take for recordings of GLX, EGL or WGL, so that each is refused by name.
#pragma once

#include <stdexcept>
#include <string_view>

namespace glfathom::format {

// What the file is instead, as a clause that can follow a colon.
class OtherKindOfFile : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Throws when `start`, the first bytes of a file, shows it to be empty or text.
void refuse_text(std::string_view start);

// Throws when only apitrace's recorders for Direct3D or for macOS write a function of this name.
void refuse_other_api(std::string_view function);

}  // namespace glfathom::format
