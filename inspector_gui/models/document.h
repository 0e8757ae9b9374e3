// The open trace, the user's place in it, and the workers' latest answers. Panels talk only to this.
// No function here replays anything: each asks a worker, and a signal tells of the result.
#pragma once

#include <QObject>
#include <QStringList>
#include <QTimer>
#include <deque>
#include <map>
#include <memory>
#include <optional>

#include "inspector_gui/models/mailbox.h"
#include "inspector_gui/work/queries.h"
#include "replay/diagnosis/diagnose.h"

namespace glfathom::inspector_gui {

using replay::CallNumber;
using replay::FrameNumber;
using replay::Moment;

struct Listing {
  std::shared_ptr<const replay::FrameEvents> events;  // null until the frame has been listed
  bool has_statistics = false;
};

struct ShownColor {
  std::shared_ptr<const replay::ColorImage> image;
  QString absence;  // why there is no image
  bool is_current = false;
  bool is_from_software = false, is_exact = true;
};

class Document : public QObject {
  Q_OBJECT

 public:
  Document();
  ~Document() override;

  void open(const QString& path, const replay::Position& position = {});
  bool is_open() const { return trace_ != nullptr; }
  const QString& path() const { return path_; }
  const format::Trace& trace() const { return *trace_; }
  uint64_t frame_count() const;  // with the unfinished one
  const QStringList& notices() const { return notices_; }
  void add_notice(const QString& text);
  void dismiss_notices();

  Moment moment() const { return moment_; }
  FrameNumber frame() const { return trace_->frame_of(moment_.call); }
  const replay::DrawEvent* draw() const;  // that the moment is part of
  void go_to(Moment moment);
  void go_to_frame(FrameNumber frame);  // to the draw of the same number, if a draw is selected
  // `direction` is 1 or -1.
  void step_call(int direction);
  void step_draw(int direction);
  void step_frame(int direction);
  void step_error(int direction);  // findings count too
  void find(const QString& words, int direction);

  const ViewChoice& view() const { return view_; }
  void set_view(const ViewChoice& view);
  void set_wants_color(bool wanted);
  std::optional<Pixel> pixel() const { return pixel_; }
  void set_pixel(Pixel pixel);

  // A what-if starts at the selection. Each element is one step for undo.
  const std::vector<replay::Overrides>& what_ifs() const { return what_ifs_; }
  replay::Overrides overrides() const;
  void add_what_if(replay::Overrides settings);
  void undo_what_if();
  void clear_what_ifs();
  void set_what_ifs_reach_frame_end(bool reach);

  // Each of these is null until its worker has answered.
  Listing listing(FrameNumber frame) const;
  void want_listing(FrameNumber frame);
  const std::shared_ptr<const Snapshot>& snapshot() const { return snapshot_; }
  const replay::StateReport* previous_state() const { return previous_state_.get(); }
  const std::shared_ptr<const replay::PixelHistory>& history() const { return history_; }
  const Scan* scan() const { return scan_.get(); }
  const replay::Diagnosis* diagnosis() const { return diagnosis_.get(); }
  const ShownColor& color() const { return color_; }

  const Job* foremost_job() const;  // null when no worker is busy
  bool is_loading() const;          // leaves out the scan and the driver, which may take long
  bool is_idle() const { return foremost_job() == nullptr && !color_timer_.isActive(); }
  void cancel_work();
  void resume_work();

 Q_SIGNALS:
  void opened();
  void open_failed(const QString& reason);
  void notices_changed();
  void announced(const QString& text);  // for a moment, in the status bar
  void moved();
  void frame_listed(glfathom::replay::FrameNumber frame);
  void snapshot_changed();
  void previous_state_changed();
  void color_changed();
  void pixel_changed();
  void history_changed();
  void problems_changed();
  void what_ifs_changed();
  void activity_changed();

 private:
  struct Sessions;
  // A draw to select once the frame has been listed. Without one, the search goes on in `direction`.
  struct WantedDraw {
    uint64_t index = 0;
    int direction = 0;
  };
  struct HistoryQuestion {
    FrameNumber frame;
    replay::RenderTarget target;
    Pixel pixel;
    int layer = 0;
    replay::Overrides overrides;
    bool operator==(const HistoryQuestion&) const = default;
  };

  void adopt(const QString& path, const OpenedTrace& trace, std::shared_ptr<Sessions> sessions,
             Moment moment);
  void move_to(Moment moment, std::optional<WantedDraw> wanted);
  void settle();
  void after_what_if();
  Moment subject() const;  // the selected draw's, or else the moment
  Place place() const;
  Moment frame_end(FrameNumber frame) const { return {trace_->frame_calls(frame).end - 1}; }
  void keep_listing(Listing listing);
  void take_snapshot(std::shared_ptr<const Snapshot> snapshot);
  void ask_for_snapshot();
  void ask_for_listing();
  void ask_for_previous_state();
  void ask_for_history();
  void ask_for_color();
  void ask_for_scan();
  void outdate_color();

  QString path_;
  std::shared_ptr<const format::Trace> trace_;
  std::shared_ptr<Sessions> sessions_;
  QStringList notices_;

  Moment moment_;
  std::optional<WantedDraw> wanted_draw_;
  ViewChoice view_;
  std::optional<Pixel> pixel_;
  std::vector<replay::Overrides> what_ifs_;
  bool what_ifs_reach_frame_end_ = true, wants_color_ = true;

  std::map<FrameNumber, Listing> listings_;
  std::deque<FrameNumber> frames_to_list_;
  std::shared_ptr<const Snapshot> snapshot_;
  std::shared_ptr<const replay::StateReport> previous_state_;
  std::optional<HistoryQuestion> history_question_;
  std::shared_ptr<const replay::PixelHistory> history_;
  std::shared_ptr<const Scan> scan_;
  std::shared_ptr<const replay::Diagnosis> diagnosis_;
  ShownColor color_;
  QTimer color_timer_;

  Mailbox mailbox_;
  LaneOwner owner_;
  Lane open_lane_{owner_}, view_lane_{owner_}, search_lane_{owner_}, history_lane_{owner_},
      list_lane_{owner_}, color_lane_{owner_};
  // Their sessions have one thread each, so no shared worker inherits the lower priority.
  Lane state_lane_{owner_, Lane::Priority::Background}, scan_lane_{owner_, Lane::Priority::Background};
};

}  // namespace glfathom::inspector_gui
