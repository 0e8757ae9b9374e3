// The document's dealings with its workers.
#include "inspector_gui/models/document.h"

#include <QFile>
#include <algorithm>
#include <set>

#include "inspector_gui/models/text.h"
#include "replay/driver/driver_replay.h"
#include "replay/session/checkpoints.h"

namespace glfathom::inspector_gui {
namespace {

template <typename T>
std::shared_ptr<const T> shared(T value) {
  return std::make_shared<const T>(std::move(value));
}

}  // namespace

// Each lane has a session to itself.
struct Document::Sessions {
  explicit Sessions(
      const std::shared_ptr<const format::Trace>& trace,
      const std::shared_ptr<replay::Checkpoints>& checkpoints = std::make_shared<replay::Checkpoints>())
      : viewer(trace, checkpoints),
        lists(trace, 0, checkpoints),
        states(trace, 1, checkpoints),
        histories(trace, 0, checkpoints),
        scans(trace, 1, checkpoints),
        colors(trace, 0, std::make_shared<replay::Checkpoints>(), replay::Rendering::Color),
        driver(trace->path()) {}

  Viewer viewer;
  replay::Session lists, states, histories, scans, colors;
  replay::DriverSession driver;
  std::set<std::string> driver_notices;  // that were shown, so that one which was dismissed stays away
};

Document::Document()
    : owner_{[this](Action action) { mailbox_.post(std::move(action)); },
             [this] { Q_EMIT activity_changed(); },
             [this](const std::string& text) { add_notice(one_line(text)); }} {
  // The driver starts again whenever it is interrupted, so it waits until the user pauses.
  color_timer_.setSingleShot(true);
  color_timer_.setInterval(120);
  connect(&color_timer_, &QTimer::timeout, this, &Document::ask_for_color);
}

Document::~Document() = default;

void Document::open(const QString& path, const replay::Position& position) {
  open_lane_.request("Opening", [this, path, position](Job& job) {
    OpenedTrace trace;
    try {
      trace = open_trace(QFile::encodeName(path).toStdString(), job);
      const auto sessions = std::make_shared<Sessions>(trace.trace);
      const CallNumber goal = trace.trace->frame_calls(position.frame.value_or(FrameNumber())).end;
      const Moment moment = opening_moment(job.drive(sessions->viewer.session(), goal), position);
      job.post([=, this] { adopt(path, trace, sessions, moment); });
    } catch (const std::exception& error) {
      QString reason = one_line(error.what());
      // The user knows an import by the recording's name, not the temporary file's.
      if (trace.trace) reason.replace(one_line(trace.trace->path()), path);
      job.post([this, reason] { Q_EMIT open_failed(reason); });
    }
  });
}

void Document::adopt(const QString& path, const OpenedTrace& trace, std::shared_ptr<Sessions> sessions,
                     Moment moment) {
  for (Lane* lane :
       {&view_lane_, &search_lane_, &history_lane_, &state_lane_, &list_lane_, &color_lane_, &scan_lane_})
    lane->cancel();
  path_ = path;
  moment_ = moment;
  view_ = {.map = view_.map};
  pixel_.reset();
  what_ifs_.clear();
  listings_.clear();
  frames_to_list_.clear();
  snapshot_.reset();
  previous_state_.reset();
  history_question_.reset();
  history_.reset();
  scan_.reset();
  diagnosis_.reset();
  color_ = {};
  sessions_ = std::move(sessions);
  trace_ = trace.trace;
  notices_.clear();
  Q_EMIT opened();
  for (const auto signal :
       {&Document::notices_changed, &Document::what_ifs_changed, &Document::snapshot_changed,
        &Document::history_changed, &Document::problems_changed}) {
    Q_EMIT(this->*signal)();
  }
  for (const std::string& notice : trace.notices) add_notice(one_line(notice));
  go_to(moment);
  ask_for_scan();
}

uint64_t Document::frame_count() const {
  return trace_ ? trace_->frame_count() + (trace_->has_unfinished_frame() ? 1 : 0) : 0;
}

void Document::add_notice(const QString& text) {
  const QString sentence = as_sentence(text);
  if (notices_.contains(sentence)) return;
  notices_.append(sentence);
  Q_EMIT notices_changed();
}

void Document::dismiss_notices() {
  notices_.clear();
  Q_EMIT notices_changed();
}

Listing Document::listing(FrameNumber frame) const {
  const auto found = listings_.find(frame);
  return found == listings_.end() ? Listing() : found->second;
}

void Document::keep_listing(Listing listing) {
  constexpr size_t kMostKept = 32;
  const FrameNumber listed = listing.events->frame;
  if (listings_.size() >= kMostKept && !listings_.contains(listed)) {
    const auto distance = [here = frame()](const auto& entry) {
      return std::max(entry.first, here) - std::min(entry.first, here);
    };
    listings_.erase(std::ranges::max_element(listings_, {}, distance));
  }
  if (Listing& kept = listings_[listed]; !kept.has_statistics) kept = std::move(listing);
  Q_EMIT frame_listed(listed);
}

void Document::want_listing(FrameNumber frame) {
  if (listing(frame).has_statistics || std::ranges::count(frames_to_list_, frame) > 0) return;
  frames_to_list_.push_back(frame);
  if (frames_to_list_.size() == 1) ask_for_listing();
}

void Document::ask_for_listing() {
  if (frames_to_list_.empty()) return;
  const FrameNumber wanted = frames_to_list_.front();
  const bool is_listed = listing(wanted).events != nullptr;
  list_lane_.request("Counting fragments", [=, this, sessions = sessions_, changes = overrides(),
                                            goal = frame_end(wanted).call](Job& job) {
    try {
      replay::Session& session = job.drive(sessions->lists, goal, changes);
      for (const bool with_statistics : {false, true}) {
        if (is_listed && !with_statistics) continue;
        job.post([this, listed = Listing{shared(list_frame(session, wanted, with_statistics)),
                                         with_statistics}] { keep_listing(listed); });
      }
    } catch (const std::exception& error) {
      job.post([this, reason = one_line(error.what())] { add_notice(reason); });
    }
    job.post([this] {
      frames_to_list_.pop_front();
      ask_for_listing();
    });
  });
}

void Document::ask_for_snapshot() {
  const bool is_listed = listing(frame()).events != nullptr;
  view_lane_.request("Replaying", [=, this, sessions = sessions_, changes = overrides(), here = frame(),
                                   where = place(), view = view_](Job& job) {
    try {
      replay::Session& session = job.drive(sessions->viewer.session(), where.moment.call, changes);
      if (is_listed) {
        job.post([this, snapshot = shared(sessions->viewer.look(where, view))] { take_snapshot(snapshot); });
      } else {
        job.post([this, events = shared(list_frame(session, here))] {
          keep_listing({events});
          settle();
        });
      }
    } catch (const std::exception&) {
      job.post([this] { take_snapshot(nullptr); });
      throw;
    }
  });
}

void Document::take_snapshot(std::shared_ptr<const Snapshot> snapshot) {
  const bool is_first = snapshot_ == nullptr;
  snapshot_ = std::move(snapshot);
  if (is_first && !pixel_ && snapshot_ && snapshot_->draw) pixel_ = snapshot_->draw->telling_pixel;
  Q_EMIT snapshot_changed();
  if (!snapshot_) return;
  want_listing(frame());
  ask_for_previous_state();
  ask_for_history();
}

void Document::ask_for_previous_state() {
  state_lane_.request("Comparing state", [this, sessions = sessions_, events = listing(frame()).events,
                                          moment = subject()](Job& job) {
    std::optional<replay::StateReport> state =
        state_of_draw_before(job.drive(sessions->states, moment.call), *events, moment);
    job.post([this, previous = state ? shared(std::move(*state)) : nullptr] {
      previous_state_ = previous;
      Q_EMIT previous_state_changed();
    });
  });
}

void Document::ask_for_history() {
  if (!pixel_ || !snapshot_) return;
  const Buffers& shown = *snapshot_->shown;
  const HistoryQuestion question{trace_->frame_of(snapshot_->place.moment.call), shown.target, *pixel_,
                                 shown.layer, overrides()};
  if (history_question_ == question) return;
  history_question_ = question;
  history_.reset();
  history_lane_.cancel();
  Q_EMIT history_changed();
  if (question.pixel.x >= shown.target.extent.width || question.pixel.y >= shown.target.extent.height) return;
  history_lane_.request("Tracing the pixel", [this, sessions = sessions_, question,
                                              moment = snapshot_->place.moment](Job& job) {
    replay::Session& session = job.drive(sessions->histories, moment.call, question.overrides);
    job.post([this, history = shared(
                        frame_history(session, moment, question.target, question.pixel, question.layer))] {
      history_ = history;
      Q_EMIT history_changed();
    });
  });
}

void Document::outdate_color() {
  color_lane_.cancel();
  color_.is_current = false;
  if (wants_color_ && is_open()) color_timer_.start();
  Q_EMIT color_changed();
}

void Document::ask_for_color() {
  const Moment moment = view_.at_frame_end ? frame_end(frame()) : subject();
  replay::DriverRequest request{moment, overrides(), true};

  color_lane_.request(
      "Replaying colour", [this, sessions = sessions_, request, moment, changes = overrides()](Job& job) {
        const auto on_progress = [&](CallNumber reached, CallNumber last) {
          job.set_progress(static_cast<double>(reached.value) / static_cast<double>(last.value + 1));
        };
        ShownColor color{nullptr, "The framebuffer has no colour buffer here.", true};
        std::vector<std::string> notices;
        try {
          replay::DriverResult result = sessions->driver.run(request, {job.cancel_flag(), on_progress});
          if (!result.color.empty()) color.image = shared(std::move(result.color));
          notices = std::move(result.notices);
        } catch (const std::runtime_error& error) {
          notices = {std::string(error.what()) + "; so the colour is rendered in software"};
          replay::Scene scene(job.drive(sessions->colors, moment.call, changes), moment);
          const replay::ColorView view = scene.color();
          if (view.image) color.image = shared(view.picture());
          color.is_from_software = true;
          color.is_exact = !view.doubt;
        }
        job.post([this, sessions, color, notices] {
          for (const std::string& notice : notices) {
            if (sessions->driver_notices.insert(notice).second) add_notice(one_line(notice));
          }
          color_ = color;
          Q_EMIT color_changed();
        });
      });
}

void Document::ask_for_scan() {
  scan_lane_.request(scan_ ? "Looking for depth bugs" : "Scanning for errors",
                     [this, sessions = sessions_, is_scanned = scan_ != nullptr](Job& job) {
                       replay::Session& session =
                           job.drive(sessions->scans, sessions->scans.trace().all_calls().end);
                       if (is_scanned) {
                         job.post([this, diagnosis = shared(diagnose(session))] {
                           diagnosis_ = diagnosis;
                           Q_EMIT problems_changed();
                         });
                         return;
                       }
                       job.post([this, scan = shared(scan_trace(session))] {
                         scan_ = scan;
                         if (scan->failure.empty()) {
                           ask_for_scan();
                         } else {
                           add_notice(one_line(scan->failure));
                         }
                         Q_EMIT problems_changed();
                       });
                     });
}

const Job* Document::foremost_job() const {
  for (const Lane* lane : {&open_lane_, &search_lane_, &view_lane_, &history_lane_, &list_lane_, &state_lane_,
                           &color_lane_, &scan_lane_}) {
    if (lane->job() != nullptr) return lane->job();
  }
  return nullptr;
}

bool Document::is_loading() const {
  const Job* job = foremost_job();
  return job != nullptr && job != color_lane_.job() && job != scan_lane_.job();
}

void Document::cancel_work() {
  if (is_idle()) return;
  // What is on the screen would no longer be of the selected call.
  if (view_lane_.job() != nullptr) take_snapshot(nullptr);
  if (!color_.is_current) color_ = {nullptr, "Cancelled. F5 resumes.", true};
  color_timer_.stop();
  frames_to_list_.clear();
  history_question_.reset();
  for (Lane* lane : {&open_lane_, &search_lane_, &view_lane_, &history_lane_, &list_lane_, &state_lane_,
                     &color_lane_, &scan_lane_})
    lane->cancel();
  Q_EMIT color_changed();
  Q_EMIT announced("Cancelled. F5 resumes.");
}

void Document::resume_work() {
  if (!is_open()) return;
  settle();
  if (!diagnosis_ && scan_lane_.job() == nullptr) ask_for_scan();
}

}  // namespace glfathom::inspector_gui
