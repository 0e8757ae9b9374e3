// The contexts and drawables that calls still in the backlog will announce. Each is described only when its
// call is written, and so with all that the program has revealed by then.
#pragma once

#include <map>
#include <memory>
#include <variant>
#include <vector>

#include "format/import/buffer_mappings.h"
#include "format/import/client_arrays.h"
#include "format/import/driver_answers.h"
#include "format/import/size_clues.h"

namespace glfathom::format::apitrace {

struct Surface {
  Drawable drawable;  // its id is 0 until it is first bound
  PixelFormatKey format;
  FormatProperties answers;  // that GL gave about it
  WindowSize size;
  bool is_announced = false, has_size_notice = false;
};

struct Context {
  ContextInfo info;  // its id is 0 until it is first bound
  PixelFormatKey format;
  std::shared_ptr<Surface> draw, read;
  std::shared_ptr<const SizePeriod> first_size;  // of its first window
  FramebufferBindings framebuffers;
  SizeClues size_clues;
  DriverAnswers answers;
  BufferBindings buffers;
  ClientArrays arrays;
  bool is_announced = false;
};

void add_omission(std::vector<Event>& events, std::string text);

class Announcements {
 public:
  void add(CallNumber call, std::shared_ptr<Context> context) { due_.emplace(call, std::move(context)); }
  // Of the surface's latest size, at the call that it dates from.
  void add(const std::shared_ptr<Surface>& surface);

  // Appends the events that go before the call's own.
  void take(CallNumber call, const PixelFormats& formats, std::vector<Event>& events);

 private:
  struct SizedSurface {
    std::shared_ptr<Surface> surface;
    std::shared_ptr<const SizePeriod> size;
  };

  std::multimap<CallNumber, std::variant<std::shared_ptr<Context>, SizedSurface>> due_;
};

}  // namespace glfathom::format::apitrace
