// A trace with the means to replay any part of it. Every analysis takes one.
#pragma once

#include <memory>
#include <vector>

#include "format/trace.h"
#include "replay/run_options.h"

namespace glfathom::replay {

class Checkpoints;
class Engine;
class Observer;
struct Machine;

// For one thread at a time. Its functions throw TraceError, LimitError or Cancelled, after which it is
// still usable.
class Session {
 public:
  // Without `checkpoints`, going back means starting again, which suits a single question.
  explicit Session(std::shared_ptr<const format::Trace> trace, int threads = 0,
                   std::shared_ptr<Checkpoints> checkpoints = nullptr);
  ~Session();

  const format::Trace& trace() const { return *trace_; }
  Engine& engine() { return *engine_; }
  RunOptions& options() { return options_; }

  // Seeks to the first call unobserved, runs the range, and returns the machine after it.
  Machine run(CallRange calls, Observer& observer);
  void watch(CallRange calls, Observer& observer);  // as run, for callers that need no machine
  Machine run(CallRange calls, Observer& observer, const RunOptions& options);  // the seek keeps options()
  void resume(Machine& machine, CallNumber end, Observer& observer) {
    advance(machine, end, observer, options_);
  }

  // Renders up to a call and keeps the result, so that going a little past it is quick. The last few are
  // kept.
  void bookmark(CallNumber call);
  CallNumber bookmark_up_to(CallNumber call) const;  // the latest one that applies, or else call 0

 private:
  // A machine, and the what-ifs that have acted on it.
  struct Kept {
    std::shared_ptr<const Machine> machine;
    Overrides overrides;
  };

  bool leads_to(const Kept& kept, CallNumber call) const;
  Machine seek(CallNumber call);
  void advance(Machine& machine, CallNumber end, Observer& observer, const RunOptions& options);
  Overrides overrides_before(CallNumber call) const;

  std::shared_ptr<const format::Trace> trace_;
  std::shared_ptr<Checkpoints> checkpoints_;
  std::unique_ptr<Engine> engine_;
  RunOptions options_;
  Kept last_seek_;
  std::vector<Kept> bookmarks_;  // the oldest first
};

}  // namespace glfathom::replay
