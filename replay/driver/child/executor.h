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
  // With no `checker`, read-backs are not checked. One that `adapts` asks for fewer samples where the
  // driver has too few.
  Executor(const format::Trace& trace, Notices& notices, AnswerChecker* checker, bool adapts)
      : trace_(trace), notices_(notices), checker_(checker), adapts_(adapts) {}

  const Plan& plan(const format::Call& call, const Context& context) {
    std::unique_ptr<Plan>& known = plans_[static_cast<size_t>(call.function->id)];
    if (!known) [[unlikely]]
      known = std::make_unique<Plan>(make_plan(call, context, notices_));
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
  void fit_samples(const format::Call& call, Context& context);
  bool binds_active_block(const format::Call& call, Context& context);
  void rename_by_type(size_t name, size_t type, Context& context);
  static uint32_t color_buffer(uint32_t recorded, const Context& context);
  void learn_names(const format::Call& call, const Plan& plan, uint64_t result, Context& context);
  void finish(const format::Call& call, uint64_t result, Context& context);
  void report_shortfall(const format::Call& call, const Context& context);

  const format::Trace& trace_;
  Notices& notices_;
  AnswerChecker* checker_;
  bool adapts_;
  std::vector<std::unique_ptr<Plan>> plans_{format::kFunctionCount};
  Arguments arguments_;
  std::vector<uint32_t> subroutine_indices_;
  std::map<uint32_t, ClientArrays> arrays_;  // by context, since threads may take turns inside glBegin
};

}  // namespace glfathom::replay::driver
