// Makes one GL call of the trace on the driver.
#pragma once

#include <map>
#include <memory>

#include "format/trace.h"
#include "replay/driver/child/answers.h"
#include "replay/driver/child/client_arrays.h"

namespace glfathom::replay::driver {

// The calls from a glBegin to its glEnd.
struct Bracket {
  CallNumber last;
  format::IndexRange elements;  // that glArrayElement names
};

Bracket scan_bracket(const format::Trace& trace, const format::Call& begin);

class Executor {
 public:
  // With no `checker`, read-backs are not checked.
  Executor(const format::Trace& trace, Notices& notices, AnswerChecker* checker, bool watch_errors)
      : trace_(trace), notices_(notices), checker_(checker), watch_errors_(watch_errors) {}

  const Plan& plan(const format::Call& call, const Context& context) {
    std::unique_ptr<Plan>& known = plans_[static_cast<size_t>(call.function->id)];
    if (!known) [[unlikely]]
      known = std::make_unique<Plan>(make_plan(*call.function, context, notices_));
    return *known;
  }

  // Throws DriverError when the trace holds less data than the call reads.
  void execute(const format::Call& call, const Plan& plan, Context& context) {
    if (plan.is_plain) {
      plan.invoke(plan.entry, call.words);
    } else if (plan.entry != nullptr) {
      execute_converted(call, plan, context);
    }
  }

 private:
  void execute_converted(const format::Call& call, const Plan& plan, Context& context);
  void prepare(const format::Call& call, const Plan& plan, Context& context);
  void rename_by_type(size_t name, size_t type, Context& context);
  uint32_t color_buffer(uint32_t recorded, Context& context);
  void learn_names(const format::Call& call, const Plan& plan, uint64_t result, Context& context);
  void finish(const format::Call& call, uint64_t result, Context& context);
  void report_shortfall(const format::Call& call, const Context& context);

  const format::Trace& trace_;
  Notices& notices_;
  AnswerChecker* checker_;
  bool watch_errors_;
  std::vector<std::unique_ptr<Plan>> plans_{format::kFunctionCount};
  Arguments arguments_;
  std::map<uint32_t, ClientArrays> arrays_;  // by context, since threads may take turns inside glBegin
};

}  // namespace glfathom::replay::driver
