// What the user chooses: a place in the trace, a view, a pixel and what-ifs.
#include <algorithm>

#include "inspector_gui/models/document.h"

namespace glfathom::inspector_gui {
namespace {

Moment moment_of(const replay::DrawEvent& draw) { return draw.step.moment; }

}  // namespace

const replay::DrawEvent* Document::draw() const {
  const replay::FrameEvents* events = is_open() ? listing(frame()).events.get() : nullptr;
  if (events == nullptr) return nullptr;
  if (moment_.step == Moment::kWholeCall) return events->draw_at(moment_.call);
  const auto found = std::ranges::lower_bound(events->draws, moment_, {}, moment_of);
  return found != events->draws.end() && found->step.moment == moment_ ? &*found : nullptr;
}

Moment Document::subject() const { return draw() != nullptr ? draw()->step.moment : moment_; }

Place Document::place() const {
  if (draw() != nullptr) return {moment_, subject(), true};
  const std::shared_ptr<const replay::FrameEvents> events = listing(frame()).events;
  if (!events || events->draws.empty()) return {moment_};
  const auto after = std::ranges::lower_bound(events->draws, moment_, {}, moment_of);
  return {moment_, moment_of(after == events->draws.begin() ? *after : after[-1])};
}

void Document::go_to(Moment moment) { move_to(moment, std::nullopt); }

void Document::move_to(Moment moment, std::optional<WantedDraw> wanted) {
  if (!is_open() || moment.call.value >= trace_->call_count()) return;
  // Frames that were only passed through need no counts.
  if (trace_->frame_of(moment.call) != frame() && !frames_to_list_.empty() &&
      frames_to_list_.front() == frame()) {
    list_lane_.cancel();
    frames_to_list_.pop_front();
    ask_for_listing();
  }
  moment_ = moment;
  wanted_draw_ = wanted;
  settle();
}

void Document::settle() {
  while (wanted_draw_) {
    const WantedDraw wanted = *wanted_draw_;
    const std::shared_ptr<const replay::FrameEvents> events = listing(frame()).events;
    if (!events) break;
    const FrameNumber next(frame().value + wanted.direction);
    if (events->draws.empty() && wanted.direction != 0 && next.value < frame_count()) {
      moment_ = frame_end(next);
      continue;
    }
    if (!events->draws.empty())
      moment_ = moment_of(events->draws[std::min<uint64_t>(wanted.index, events->draws.size() - 1)]);
    wanted_draw_.reset();
  }
  if (draw() != nullptr && draw()->step.moment.call == moment_.call) moment_ = draw()->step.moment;
  for (Lane* lane : {&state_lane_, &search_lane_}) lane->cancel();
  previous_state_.reset();
  ask_for_snapshot();
  outdate_color();
  Q_EMIT moved();
}

void Document::go_to_frame(FrameNumber frame) {
  if (frame.value >= frame_count()) return;
  std::optional<WantedDraw> wanted = wanted_draw_;
  if (draw() != nullptr) wanted = WantedDraw{draw()->step.index};
  if (wanted) wanted->direction = 0;
  move_to(frame_end(frame), wanted);
}

void Document::step_call(int direction) { go_to({CallNumber(moment_.call.value + direction)}); }

void Document::step_frame(int direction) {
  if (is_open()) go_to_frame(FrameNumber(frame().value + direction));
}

void Document::step_draw(int direction) {
  const std::shared_ptr<const replay::FrameEvents> events = is_open() ? listing(frame()).events : nullptr;
  if (!events) return;
  const std::vector<replay::DrawEvent>& draws = events->draws;
  const auto after = std::ranges::upper_bound(draws, subject(), {}, moment_of);
  const auto before = std::ranges::lower_bound(draws, subject(), {}, moment_of);
  const FrameNumber next(frame().value + direction);
  if (direction > 0 ? after != draws.end() : before != draws.begin()) {
    go_to(moment_of(direction > 0 ? *after : before[-1]));
  } else if (next.value < frame_count()) {
    move_to(frame_end(next), WantedDraw{direction > 0 ? 0 : UINT64_MAX, direction});
  } else {
    Q_EMIT announced(direction > 0 ? "There is no later draw." : "There is no earlier draw.");
  }
}

void Document::step_error(int direction) {
  if (!scan_) {
    if (is_open()) Q_EMIT announced("The scan for errors has not finished.");
    return;
  }
  std::optional<Moment> nearest;
  const auto consider = [&](Moment moment) {
    const bool is_ahead = direction > 0 ? moment.call > moment_.call : moment.call < moment_.call;
    if (is_ahead && (!nearest || (moment < *nearest) == (direction > 0))) nearest = moment;
  };
  for (const replay::ErrorRecord& record : scan_->errors.errors) consider({record.error.call});
  if (diagnosis_) {
    for (const replay::Finding& finding : diagnosis_->findings) consider(finding.moment);
  }
  if (nearest) {
    go_to(*nearest);
  } else {
    Q_EMIT announced(direction > 0 ? "There is no later error or finding."
                                   : "There is no earlier error or finding.");
  }
}

void Document::find(const QString& words, int direction) {
  if (!is_open() || words.isEmpty()) return;
  search_lane_.request("Searching", [=, this, trace = trace_, from = moment_.call](Job& job) {
    job.post([=, this, found = find_call(*trace, words.toStdString(), from, direction > 0, job)] {
      if (found) {
        go_to({*found});
      } else {
        Q_EMIT announced("No call contains \"" + words + "\".");
      }
    });
  });
}

void Document::set_view(const ViewChoice& view) {
  if (view == view_) return;
  const bool color_differs = view.at_frame_end != view_.at_frame_end;
  view_ = view;
  if (is_open()) ask_for_snapshot();
  if (color_differs) outdate_color();
}

void Document::set_wants_color(bool wanted) {
  wants_color_ = wanted;
  color_timer_.stop();
  if (!color_.is_current) outdate_color();
}

void Document::set_pixel(Pixel pixel) {
  pixel_ = pixel;
  ask_for_history();
  Q_EMIT pixel_changed();
}

replay::Overrides Document::overrides() const {
  replay::Overrides all;
  for (const replay::Overrides& what_if : what_ifs_) all.insert(all.end(), what_if.begin(), what_if.end());
  if (what_ifs_reach_frame_end_) {
    for (replay::Override& setting : all) setting.last = frame_end(trace_->frame_of(setting.last.call));
  }
  return all;
}

void Document::add_what_if(replay::Overrides settings) {
  if (!is_open() || settings.empty()) return;
  for (replay::Override& setting : settings) {
    setting.first = setting.last = subject();
    if (setting.first.step == Moment::kWholeCall) setting.first.step = 0;
    // The clear that matters to a draw came before it.
    if (setting.setting == replay::Setting::ClearDepth)
      setting.first = {trace_->frame_calls(frame()).begin, 0};
  }
  // Trying one value after another is a single step for undo. What the new one leaves alone stays.
  const auto is_replaced = [&](const replay::Overrides& earlier) {
    return earlier.back().first == settings.back().first && earlier.back().setting == settings.back().setting;
  };
  if (const auto earlier = std::ranges::find_if(what_ifs_, is_replaced); earlier != what_ifs_.end()) {
    if (settings.size() == 1) settings.insert(settings.begin(), earlier->begin(), earlier->end() - 1);
    what_ifs_.erase(earlier);
  }
  what_ifs_.push_back(std::move(settings));
  after_what_if();
}

void Document::undo_what_if() {
  if (what_ifs_.empty()) return;
  what_ifs_.pop_back();
  after_what_if();
}

void Document::clear_what_ifs() {
  what_ifs_.clear();
  after_what_if();
}

void Document::set_what_ifs_reach_frame_end(bool reach) {
  what_ifs_reach_frame_end_ = reach;
  after_what_if();
}

void Document::after_what_if() {
  if (!is_open()) return;
  for (auto& [frame, listing] : listings_) listing.has_statistics = false;
  ask_for_listing();
  settle();
  Q_EMIT what_ifs_changed();
}

}  // namespace glfathom::inspector_gui
