// Comparing what the driver answered with what the model holds.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "replay/calls/handlers.h"

namespace glfathom::replay {

// A piece of state as glGet sees it.
struct Reading {
  Kind kind = Kind::Integer;
  std::vector<double> numbers;
  CallNumber set_by = kNeverSet;
};

Reading reading_of(const ParameterSpec& spec, const Value& value);
inline Reading integer_reading(double number, CallNumber set_by = kNeverSet) {
  return {Kind::Integer, {number}, set_by};
}
inline Reading enum_reading(uint32_t name, CallNumber set_by = kNeverSet) {
  return {Kind::Enum, {1.0 * name}, set_by};
}
std::string reading_text(const Reading& reading);

// Against the function's result or, when it has none, its last parameter.
void answer_with(Gl& gl, const Request& request, const Reading& model);
inline void answer_with(Gl& gl, const Request& request, bool model) {
  answer_with(gl, request, Reading{Kind::Boolean, {model ? 1.0 : 0.0}});
}

// For a parameter that the model lacks, the answer is skipped and so is any error that it raised.
void answer_if_known(Gl& gl, const Request& request, const std::optional<Reading>& model);

// Any verdict but a disagreement, which goes through one of the next two.
void report_answer(Gl& gl, const Request& request, Answer::Verdict verdict, std::string detail = {});
// `suspects` says what the answer puts in question, and gets its doubt here.
void report_disagreement(Gl& gl, const Request& request, std::string detail, Contradiction suspects);
void report_image(Gl& gl, const Answer& answer, PlaneId plane);
void report_color(Gl& gl, const Answer& answer);
// All that is drawn from a call on, or from the start when the state was never set.
inline Contradiction all_work_since(CallNumber call) {
  return {.calls = {call == kNeverSet ? CallNumber() : call, kEndOfTrace}};
}

void answer_skipped(Gl& gl, const Request& request, std::string why);
void answer_out_of_scope(Gl& gl, const Request& request);

}  // namespace glfathom::replay
