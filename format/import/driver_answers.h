// What a program's own queries reveal of its driver: strings, version, limits and its window's format.
#pragma once

#include <map>
#include <optional>

#include "format/import/framebuffer_bindings.h"
#include "format/import/pixel_formats.h"

namespace glfathom::format::apitrace {

// Of one context.
class DriverAnswers {
 public:
  void observe(const Call& call);
  // Adds what is known so far to what the program asked for when it created the context.
  ContextInfo complete(ContextInfo requested) const;

 private:
  void note_limit(const Call& call);
  std::string extensions() const;

  std::map<uint32_t, std::string> strings_, listed_extensions_;  // by name, and by index
  std::map<uint32_t, std::vector<double>> limits_;
  uint32_t newest_limit_ = 0;  // when the call just before gave it
};

struct FormatAnswer {
  FormatProperty property = kDepth;
  uint8_t value = 0;
  bool is_of_read_window = false;
};

// When the call asks GL about the bits or samples of a window.
std::optional<FormatAnswer> format_answer(const Call& call, Profile profile,
                                          const FramebufferBindings& framebuffers);

}  // namespace glfathom::format::apitrace
