#include "inspector_gui/work/lane.h"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

namespace glfathom::inspector_gui {

void Job::check_cancelled() const {
  if (cancelled_) throw replay::Cancelled();
}

void Job::post(Action action) {
  owner_.deliver([job = shared_from_this(), action = std::move(action)] {
    if (!job->cancelled_) action();
  });
}

replay::Session& Job::drive(replay::Session& session, replay::CallNumber goal, replay::Overrides overrides) {
  replay::RunOptions& options = session.options();
  options.overrides = std::move(overrides);
  options.cancel = &cancelled_;
  options.on_progress = [job = shared_from_this(), goal](replay::CallNumber call) {
    job->set_progress(std::min(1.0, static_cast<double>(call.value) / static_cast<double>(goal.value + 1)));
  };
  return session;
}

Lane::Lane(const LaneOwner& owner, Priority priority)
    : owner_(owner), priority_(priority), thread_([this] { serve(); }) {}

Lane::~Lane() {
  if (latest_) latest_->cancelled_ = true;
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  wake_.notify_one();
  thread_.join();
}

void Lane::request(std::string label, std::function<void(Job&)> work) {
  if (latest_) latest_->cancelled_ = true;
  latest_ = std::make_shared<Job>(owner_, std::move(label), std::move(work));
  {
    const std::lock_guard lock(mutex_);
    waiting_ = latest_;
  }
  wake_.notify_one();
  owner_.on_activity();
}

void Lane::cancel() {
  if (!latest_) return;
  std::exchange(latest_, nullptr)->cancelled_ = true;
  owner_.on_activity();
}

void Lane::serve() {
  constexpr int kBackgroundNiceness = 5;
  if (priority_ == Priority::Background) {
    setpriority(PRIO_PROCESS, gettid(), getpriority(PRIO_PROCESS, gettid()) + kBackgroundNiceness);
  }
  for (;;) {
    std::unique_lock lock(mutex_);
    wake_.wait(lock, [this] { return closing_ || waiting_; });
    if (closing_) return;
    const std::shared_ptr<Job> job = std::exchange(waiting_, nullptr);
    lock.unlock();
    run(*job);
  }
}

void Lane::run(Job& job) {
  try {
    // The work may own a session, which keeps the job: taking it out breaks that ring.
    const std::function<void(Job&)> work = std::exchange(job.work_, nullptr);
    job.check_cancelled();
    work(job);
  } catch (const std::exception& error) {
    job.post([this, text = std::string(error.what())] { owner_.on_failure(text); });
  }
  job.post([this] { cancel(); });
}

}  // namespace glfathom::inspector_gui
