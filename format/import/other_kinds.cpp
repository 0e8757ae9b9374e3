#include "format/import/other_kinds.h"

#include <algorithm>
#include <string>

namespace glfathom::format {

void refuse_text(std::string_view start) {
  if (start.empty()) throw OtherKindOfFile("it is empty");
  if (start.starts_with("version https://git-lfs"))
    throw OtherKindOfFile("it is a Git LFS pointer; fetch the recording with 'git lfs pull'");
  // Compressed data has a control character in every eight bytes or so. Escape is for coloured dumps.
  const auto is_text = [](unsigned char byte) {
    return byte >= ' ' || (byte >= '\t' && byte <= '\r') || byte == '\x1b';
  };
  const bool is_utf16 = start.starts_with("\xff\xfe") && start.size() >= 4 && start[3] == '\0';
  if (is_utf16 || std::ranges::all_of(start, is_text))
    throw OtherKindOfFile("it is a text file, and import needs the binary file that 'apitrace trace' writes");
}

void refuse_other_api(std::string_view function) {
  const auto refuse = [](const std::string& api) {
    throw OtherKindOfFile("it records " + api + ", and only OpenGL through GLX, EGL or WGL can be imported");
  };
  if (function.starts_with("CGL")) refuse("a macOS program, which uses CGL");
  for (const std::string_view prefix : {"Direct3D", "IDirect3D", "D3D", "ID3D", "CreateDXGI", "IDXGI"}) {
    if (function.starts_with(prefix)) refuse("a Direct3D program");
  }
  if (function.starts_with("DirectDraw") || function.starts_with("IDirectDraw"))
    refuse("a DirectDraw or early Direct3D program");
  if (function.starts_with("D2D1") || function.starts_with("DWrite")) refuse("a Direct2D program");
}

}  // namespace glfathom::format
