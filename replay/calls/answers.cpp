#include "replay/calls/answers.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace glfathom::replay {
namespace {

using format::ValueType;

constexpr double kLargestInt = 2147483647.0;
// The driver keeps most values in single precision, and may form a matrix in another order.
constexpr double kRelativeTolerance = 1e-5;

bool close(double a, double b, double scale = 1) {
  return a == b || std::abs(a - b) <= kRelativeTolerance * std::max(scale, std::abs(a));
}

bool agrees(double model, Kind kind, double driver, ValueType type) {
  if (type == ValueType::Boolean) return (model != 0) == (driver != 0);
  if (type == ValueType::Float || type == ValueType::Double)
    return close(model, driver) || (kind == Kind::Mask && close(model, driver + 0x1p32));
  if (kind == Kind::Normalized) return close(std::clamp(model, -1.0, 1.0) * kLargestInt, driver, kLargestInt);
  if (kind == Kind::Real) return std::abs(model - driver) <= 0.5 + kRelativeTolerance;
  // An unsigned value may wrap or saturate in a signed answer.
  return model == driver || model == driver + 0x1p32 || (model > kLargestInt && driver == kLargestInt);
}

std::string subject_of(const Request& request) {
  const std::string name = request.function->name;
  return request.has("pname") ? name + '(' + name_of(request.get("pname")) + ')' : name;
}

Doubt contradiction_doubt(const Gl& gl, const std::string& subject, const std::string& detail) {
  return gl.doubt(fmt::format("{} contradicts glfathom's model: {}", subject, detail));
}

}  // namespace

Reading reading_of(const ParameterSpec& spec, const Value& value) {
  return {spec.kind, {value.numbers.begin(), value.numbers.begin() + spec.count}, value.set_by};
}

std::string reading_text(const Reading& reading) {
  std::string text;
  for (const double number : reading.numbers) {
    if (!text.empty()) text += ", ";
    const auto bits = static_cast<uint32_t>(to_integer(number));
    switch (reading.kind) {
      case Kind::Capability: text += number != 0 ? "enabled" : "disabled"; break;
      case Kind::Boolean: text += number != 0 ? "GL_TRUE" : "GL_FALSE"; break;
      case Kind::Enum: text += bits == 0 ? "GL_ZERO" : bits == 1 ? "GL_ONE" : name_of(bits); break;
      case Kind::Mask: text += bits == 0 ? "0" : fmt::format("0x{:X}", bits); break;
      case Kind::Integer: text += std::to_string(to_integer(number)); break;
      default: text += fmt::format("{}", static_cast<float>(number));
    }
  }
  return text;
}

void report_answer(Gl& gl, const Request& request, Answer::Verdict verdict, std::string detail) {
  if (!gl.observer().wants_answers()) return;
  gl.observer().on_answer({gl.call(),
                           verdict == Answer::Verdict::Agreed ? request.function->name : subject_of(request),
                           verdict, std::move(detail)});
}

void report_disagreement(Gl& gl, const Request& request, std::string detail, Contradiction suspects) {
  suspects.doubt = contradiction_doubt(gl, subject_of(request), detail);
  gl.contradict(suspects);
  report_answer(gl, request, Answer::Verdict::Disagreed, std::move(detail));
}

void report_image(Gl& gl, const Answer& answer, PlaneId plane) {
  if (answer.verdict == Answer::Verdict::Disagreed) {
    Contradiction suspects =
        plane == PlaneId::None ? all_work_since(kNeverSet) : Contradiction{.image = gl.contents_of(plane)};
    // The machine must not depend on whether images are compared, so this is not for gl.contradict.
    suspects.doubt = contradiction_doubt(gl, answer.subject, answer.detail);
    if (gl.options().found != nullptr) gl.options().found->add(suspects);
  }
  gl.observer().on_answer(answer);
}

void report_color(Gl& gl, const Answer& answer) {
  if (answer.verdict == Answer::Verdict::Disagreed && gl.options().found != nullptr)
    gl.options().found->add({contradiction_doubt(gl, answer.subject, answer.detail),
                             {gl.machine().color.frame_start, gl.call() + 1}});
  gl.observer().on_answer(answer);
}

void answer_skipped(Gl& gl, const Request& request, std::string why) {
  report_answer(gl, request, Answer::Verdict::Skipped, std::move(why));
}

void answer_out_of_scope(Gl& gl, const Request& request) {
  report_answer(gl, request, Answer::Verdict::OutOfScope);
}

void answer_if_known(Gl& gl, const Request& request, const std::optional<Reading>& model) {
  if (model) return answer_with(gl, request, *model);
  gl.note_unchecked(request.function->name);
  answer_skipped(gl, request, "the parameter is not modelled");
}

void answer_with(Gl& gl, const Request& request, const Reading& model) {
  const size_t index = request.result_index();
  const format::ParameterInfo& output = request.function->values[index];
  Reading driver{model.kind};
  if (output.is_pointer) {
    const format::Bytes bytes = request.data(index);
    for (size_t i = 0; i < std::min(bytes.size() / format::size_of(output.type), model.numbers.size()); ++i) {
      driver.numbers.push_back(
          format::word_to_number(format::element_word(bytes, output.type, i), output.type));
    }
  } else {
    driver.numbers.push_back(request.as_number(index));
  }
  if (driver.numbers.empty()) return answer_skipped(gl, request, "the trace does not hold the answer");

  for (size_t i = 0; i < driver.numbers.size(); ++i) {
    if (agrees(model.numbers[i], model.kind, driver.numbers[i], output.type)) continue;
    // Mesa's indexed getters round a depth, where the others scale it.
    if (std::string_view(request.function->name).ends_with("i_v") &&
        agrees(model.numbers[i], Kind::Real, driver.numbers[i], output.type))
      continue;
    return report_disagreement(
        gl, request,
        fmt::format("the driver gave {}, and the model has {}", reading_text(driver), reading_text(model)),
        all_work_since(model.set_by));
  }
  report_answer(gl, request, Answer::Verdict::Agreed);
}

}  // namespace glfathom::replay
