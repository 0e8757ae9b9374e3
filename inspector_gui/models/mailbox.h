// Runs what any thread posts, in order, on the thread that made it. Qt's queued calls would do the same, but
// behind locks that ThreadSanitizer cannot see.
#pragma once

#include <QSocketNotifier>
#include <deque>
#include <mutex>

#include "format/file/frames.h"
#include "inspector_gui/work/lane.h"

namespace glfathom::inspector_gui {

class Mailbox {
 public:
  Mailbox();
  void post(Action action);

 private:
  void run_posted();
  Action take();  // null when there is none

  std::mutex mutex_;
  std::deque<Action> actions_;
  format::Descriptor bell_;
  QSocketNotifier notifier_;
};

}  // namespace glfathom::inspector_gui
