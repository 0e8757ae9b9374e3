#include "replay/driver/child/builds.h"

#include <fmt/core.h>

#include "format/call_text.h"

namespace glfathom::replay::driver {
namespace {

// Its first error, or else its first line. Warnings often come before.
template <typename GetLog>
std::string telling_line(const GetLog& get_log, uint32_t object) {
  constexpr size_t kLongestLog = 1 << 16, kLongestLine = 256;
  std::string log(kLongestLog, '\0');
  get_log(object, static_cast<int32_t>(log.size()), nullptr, log.data());
  log.resize(log.find('\0'));
  const size_t error = log.find("error");
  const size_t start = error == std::string::npos ? 0 : log.rfind('\n', error) + 1;
  return format::printable(log.substr(start, std::min(log.find('\n', start) - start, kLongestLine)));
}

// `succeeded_then` is the recording's verdict, where the trace holds it.
void report_failure(uint32_t object, const std::string& text, std::optional<bool> succeeded_then,
                    Context& context, Notices& notices) {
  if (succeeded_then == false) return;
  notices.add(text);
  if (!succeeded_then) context.shared->unconfirmed_failures[object] = text;
}

}  // namespace

void check_compile(const format::Call& call, uint32_t shader, Context& context, Notices& notices) {
  const OwnCalls own(context);
  context.shared->unconfirmed_failures.erase(shader);
  int32_t compiled = 0;
  gl::GetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
  if (OwnCalls::failed() || compiled != 0) return;
  const auto* recorded = format::find_event<format::ShaderStatus>(call.events);
  if (recorded == nullptr && context.is_recorded_driver()) return;
  report_failure(shader,
                 fmt::format("the shader of call {} does not compile on this driver: {}", call.number.value,
                             telling_line(gl::GetShaderInfoLog, shader)),
                 recorded != nullptr ? std::optional(recorded->compiled) : std::nullopt, context, notices);
}

bool check_link(const format::Call& call, uint32_t program, Context& context, Notices& notices) {
  const OwnCalls own(context);
  context.shared->unconfirmed_failures.erase(program);
  int32_t linked = 0;
  gl::GetProgramiv(program, GL_LINK_STATUS, &linked);
  if (OwnCalls::failed()) return false;
  if (linked != 0) return true;
  const auto* recorded = format::find_event<format::ProgramInterface>(call.events);
  report_failure(
      program,
      fmt::format("the program of call {} does not link on this driver: {}", call.number.value,
                  call.id() == Function::glProgramBinary ? "it is a binary that another driver made"
                                                         : telling_line(gl::GetProgramInfoLog, program)),
      recorded != nullptr ? std::optional(recorded->linked) : std::nullopt, context, notices);
  return false;
}

void note_status_query(const format::Call& call, uint32_t object, Context& context, Notices& notices) {
  const format::Bytes answer = call.data(2);
  if ((call.as_uint(1) != GL_COMPILE_STATUS && call.as_uint(1) != GL_LINK_STATUS) || answer.size() == 0)
    return;
  const auto failure = context.shared->unconfirmed_failures.extract(object);
  if (failure && answer.element<int32_t>(0) == GL_FALSE) notices.withdraw(failure.mapped());
}

}  // namespace glfathom::replay::driver
