#include "format/import/window_size.h"

#include <algorithm>

namespace glfathom::format::apitrace {
namespace {

WindowSides sides_of(Pixels pixels, SizeEvidence evidence) {
  return {{{pixels[0], evidence}, {pixels[1], evidence}}};
}

}  // namespace

void WindowSize::fix(Pixels pixels) {
  period_->sides = sides_of(pixels, SizeEvidence::Certain);
  is_fixed_ = true;
}

void WindowSize::note_first_binding(CallNumber call) {
  period_->first_call = first_binding_ = frame_start_ = call;
}

void WindowSize::note_swap(CallNumber call) {
  frame_start_ = call + 1;
  answered_in_frame_ = false;
}

void WindowSize::note_clear(Pixels viewport, ImportPosition now) {
  if (period_->sides[0].evidence == SizeEvidence::None && period_->sides[1].evidence == SizeEvidence::None)
    change(sides_of(viewport, SizeEvidence::Cleared), now);
}

// A window only grows by this, since a smaller viewport may be a part of it.
void WindowSize::note_draw(Pixels corner, ImportPosition now) {
  WindowSides sides = period_->sides;
  for (size_t axis = 0; axis < sides.size(); ++axis) {
    const bool may_have_grown =
        corner[axis] > sides[axis].pixels && !answered_in_frame_ && !viewports_mislead_;
    if (sides[axis].evidence < SizeEvidence::Drawn || may_have_grown)
      sides[axis] = {corner[axis], SizeEvidence::Drawn};
  }
  change(sides, now);
}

void WindowSize::note_actual(Pixels pixels, ImportPosition now) {
  change(sides_of(pixels, SizeEvidence::Certain), now);
}

void WindowSize::note_earlier(Pixels pixels, ImportPosition now) {
  WindowSides sides = period_->sides;
  for (size_t axis = 0; axis < sides.size(); ++axis) {
    const auto [known, evidence] = sides[axis];
    if (evidence < SizeEvidence::Drawn || (evidence == SizeEvidence::Drawn && known <= pixels[axis]))
      sides[axis] = {pixels[axis], SizeEvidence::Certain};
  }
  if (period_->first_call >= now.oldest_held) {
    period_->sides = sides;
  } else {
    change(sides, now);
  }
}

void WindowSize::note_answer(size_t axis, uint32_t pixels, ImportPosition now) {
  WindowSides sides = period_->sides;
  viewports_mislead_ |= sides[axis].evidence == SizeEvidence::Drawn && sides[axis].pixels > pixels;
  answered_in_frame_ = true;
  sides[axis] = {pixels, SizeEvidence::Certain};
  change(sides, now);
}

void WindowSize::change(const WindowSides& sides, ImportPosition now) {
  if (is_fixed_) return;
  SizeEvidence overturned = SizeEvidence::None;
  bool differs = false;
  for (size_t axis = 0; axis < sides.size(); ++axis) {
    if (sides[axis].pixels == period_->sides[axis].pixels) continue;
    differs = true;
    overturned = std::max(overturned, period_->sides[axis].evidence);
  }
  const std::optional<CallNumber> first = period_->first_call;
  if (differs && first) {
    // A context takes its first viewport from the size at the binding, so a certain one stays.
    const bool must_stay = *first == first_binding_ && overturned == SizeEvidence::Certain;
    const bool is_revisable = overturned < SizeEvidence::Drawn || (*first >= frame_start_ && !must_stay);
    if (*first < now.oldest_held || !is_revisable) {
      const CallNumber start = std::min(now.call, std::max({frame_start_, now.oldest_held, *first + 1}));
      period_ = std::make_shared<SizePeriod>(SizePeriod{sides, start});
    }
  }
  period_->sides = sides;
}

}  // namespace glfathom::format::apitrace
