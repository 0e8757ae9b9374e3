#include "format/import/announcements.h"

#include <fmt/core.h>

#include <utility>

namespace glfathom::format::apitrace {
namespace {

const char* basis_of_guess(SizeEvidence evidence) {
  switch (evidence) {
    case SizeEvidence::Drawn: return "from the viewports that drew to it";
    case SizeEvidence::Cleared: return "from the viewport when it was cleared";
    default: return "with nothing to go by";
  }
}

void announce_surface(Surface& surface, const SizePeriod& size, CallNumber call, const PixelFormats& formats,
                      std::vector<Event>& events) {
  Drawable& drawable = surface.drawable;
  const bool is_first = !std::exchange(surface.is_announced, true);
  if (is_first) drawable.format_is_guess = !formats.describe(surface.format, surface.answers, drawable);
  if (is_first && drawable.format_is_guess) {
    add_omission(events,
                 fmt::format("the recording does not show the format of drawable {}; {} depth bits, {} "
                             "stencil bits and {} samples are assumed",
                             drawable.id, drawable.depth_bits, drawable.stencil_bits, drawable.samples));
  }
  drawable.width = size.sides[0].pixels;
  drawable.height = size.sides[1].pixels;
  drawable.size_is_guess = size.evidence() != SizeEvidence::Certain;
  if (drawable.size_is_guess && !std::exchange(surface.has_size_notice, true)) {
    add_omission(
        events,
        fmt::format("the recording does not show the size of drawable {} at call {}; {}x{} is a guess, {}",
                    drawable.id, call.value, drawable.width, drawable.height,
                    basis_of_guess(size.evidence())));
  }
  events.emplace_back(drawable);
}

}  // namespace

void add_omission(std::vector<Event>& events, std::string text) {
  events.emplace_back(std::make_shared<const Omission>(Omission{std::move(text)}));
}

void Announcements::add(const std::shared_ptr<Surface>& surface) {
  const std::shared_ptr<SizePeriod>& size = surface->size.period();
  if (size->first_call) due_.emplace(*size->first_call, SizedSurface{surface, size});
}

void Announcements::take(CallNumber call, const PixelFormats& formats, std::vector<Event>& events) {
  for (; !due_.empty() && due_.begin()->first <= call; due_.erase(due_.begin())) {
    if (const auto* sized = std::get_if<SizedSurface>(&due_.begin()->second)) {
      announce_surface(*sized->surface, *sized->size, call, formats, events);
    } else {
      Context& context = *std::get<std::shared_ptr<Context>>(due_.begin()->second);
      context.is_announced = true;
      events.emplace_back(std::make_shared<const ContextInfo>(context.answers.complete(context.info)));
    }
  }
}

}  // namespace glfathom::format::apitrace
