// A worker thread that does one job at a time. A newer request cancels the older one, and nothing that
// a cancelled job posted is delivered.
#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <thread>

#include "replay/session/session.h"

namespace glfathom::inspector_gui {

using Action = std::function<void()>;

struct LaneOwner {
  std::function<void(Action)> deliver;  // runs the action on the owner's thread, where these two run:
  Action on_activity;
  std::function<void(const std::string&)> on_failure;
};

class Job : public std::enable_shared_from_this<Job> {
 public:
  Job(const LaneOwner& owner, std::string label, std::function<void(Job&)> work)
      : owner_(owner), label_(std::move(label)), work_(std::move(work)) {}

  const std::string& label() const { return label_; }
  double progress() const { return progress_; }  // from 0 to 1
  void set_progress(double share) { progress_ = share; }

  const std::atomic<bool>* cancel_flag() const { return &cancelled_; }
  void check_cancelled() const;
  void post(Action action);

  // Makes the session obey this job, and report its progress towards `goal`.
  replay::Session& drive(replay::Session& session, replay::CallNumber goal, replay::Overrides overrides = {});

 private:
  friend class Lane;

  const LaneOwner& owner_;
  std::string label_;
  std::function<void(Job&)> work_;
  std::atomic<bool> cancelled_ = false;
  std::atomic<double> progress_ = 0;
};

// Its functions are for the owner's thread.
class Lane {
 public:
  enum class Priority : uint8_t { Normal, Background };

  explicit Lane(const LaneOwner& owner, Priority priority = Priority::Normal);
  ~Lane();

  void request(std::string label, std::function<void(Job&)> work);
  void cancel();
  const Job* job() const { return latest_.get(); }  // null once all its results have been delivered

 private:
  void serve();
  void run(Job& job);

  const LaneOwner& owner_;
  Priority priority_;
  std::shared_ptr<Job> latest_;

  std::mutex mutex_;
  std::condition_variable wake_;
  std::shared_ptr<Job> waiting_;
  bool closing_ = false;
  std::thread thread_;
};

}  // namespace glfathom::inspector_gui
