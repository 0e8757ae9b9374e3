#include "replay/driver/child/answers.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace glfathom::replay::driver {
namespace {

using format::Call;
using format::PointerKind;
using format::ValueType;

// The project's measure of agreement in depth.
constexpr double kDepthTolerance = 1.0 / 65535, kShareThatMustAgree = 0.999;

bool is_recorded_output(const Call& call, const Arguments& arguments, size_t index) {
  const format::ParameterInfo& value = call.function->values[index];
  return value.is_pointer && value.is_output && arguments.has_memory(index) &&
         call.pointer(index).kind == PointerKind::Data;
}

// Times, and whether a result is ready yet, differ from run to run.
bool depends_on_time(const Call& call, const Arguments& arguments) {
  if (!std::string_view(call.function->name).starts_with("glGetQueryObject")) return false;
  // OpenGL ES cannot be asked, but there only times are read as 64 bits.
  int32_t target = std::string_view(call.function->name).ends_with("64vEXT") ? GL_TIME_ELAPSED : 0;
  gl::GetQueryObjectiv(arguments.words[0], GL_QUERY_TARGET, &target);
  return call.as_uint(1) != GL_QUERY_RESULT || target == GL_TIME_ELAPSED || target == GL_TIMESTAMP;
}

// Replay keeps it on, to see each call's error.
bool asks_about_debug_output(const Call& call) {
  return call.id() == Function::glIsEnabled &&
         (call.as_uint(0) == GL_DEBUG_OUTPUT || call.as_uint(0) == GL_DEBUG_OUTPUT_SYNCHRONOUS);
}

// A new drawable's colour is undefined. Ours starts black, and the recording's held whatever its memory did.
bool is_as_new(Color color) { return color.red == 0 && color.green == 0 && color.blue == 0; }

std::string describe_result(const Call& call, uint32_t value) {
  const format::ParameterInfo& result = call.function->values.back();
  return result.type == ValueType::Enum ? format::enum_name(value, result.group)
                                        : std::to_string(static_cast<int32_t>(value));
}

std::string result_difference(const Call& call, uint64_t result) {
  const bool is_byte = call.function->values.back().type == ValueType::Boolean;
  const uint32_t live = is_byte ? static_cast<uint8_t>(result) : static_cast<uint32_t>(result);
  const uint32_t recorded = call.as_uint(call.result_index());
  if (live == recorded) return {};
  return fmt::format("the driver gives {}, and the trace has {}", describe_result(call, live),
                     describe_result(call, recorded));
}

std::string bytes_difference(std::span<const std::byte> recorded, const std::byte* live) {
  const size_t first = std::mismatch(recorded.begin(), recorded.end(), live).first - recorded.begin();
  if (first == recorded.size()) return {};
  size_t differing = 0;
  for (size_t i = first; i < recorded.size(); ++i) differing += recorded[i] != live[i] ? 1 : 0;
  return fmt::format("{} of {} bytes differ; byte {} is {}, and the trace has {}", differing, recorded.size(),
                     first, std::to_integer<int>(live[first]), std::to_integer<int>(recorded[first]));
}

std::string depth_difference(const format::Snapshot& snapshot, const DepthImage& live) {
  const format::Bytes recorded = snapshot.depth.load();
  if (snapshot.width > static_cast<uint32_t>(live.width) ||
      snapshot.height > static_cast<uint32_t>(live.height)) {
    return fmt::format("the depth buffer is {} by {}, and the snapshot {} by {}", live.width, live.height,
                       snapshot.width, snapshot.height);
  }
  uint64_t drawn = 0, differing = 0;
  for (uint32_t y = 0; y < snapshot.height; ++y) {
    for (uint32_t x = 0; x < snapshot.width; ++x) {
      const float now = live.at(x, y), then = recorded.element<float>(size_t{y} * snapshot.width + x);
      drawn += now != 1 || then != 1 ? 1 : 0;
      differing += std::abs(now - then) > kDepthTolerance ? 1 : 0;
    }
  }
  if (differing <= drawn * (1 - kShareThatMustAgree)) return {};
  return fmt::format("depth differs from the snapshot in {} of {} drawn pixels", differing, drawn);
}

}  // namespace

uint64_t hash_of(const ColorImage& image) {
  return format::color_hash(
      {reinterpret_cast<const uint8_t*>(image.pixels.data()), image.pixels.size() * sizeof(Color)});
}

void AnswerChecker::count(const Call& call, std::string difference) {
  ++(difference.empty() ? answers_.agreed : answers_.disagreed);
  if (difference.empty() || answers_.disagreements.size() == DriverAnswers::kMostDetails) return;
  answers_.disagreements.push_back({call.number, call.function->name, std::move(difference)});
}

void AnswerChecker::prepare(const Call& call, const Arguments& arguments) {
  for (size_t i = 0; i < call.function->parameter_count(); ++i) {
    if (!is_recorded_output(call, arguments, i)) continue;
    const format::Bytes recorded = call.data(i);
    std::ranges::copy(recorded.span, arguments.memory<std::byte>(i));
  }
}

void AnswerChecker::check(const Call& call, const Arguments& arguments, uint64_t result, bool refused) {
  if (!call.returned()) return;
  if (asks_about_debug_output(call)) return skip();
  if (call.function->has_result) return count(call, result_difference(call, result));
  for (size_t i = 0; i < call.function->parameter_count(); ++i) {
    if (!call.function->values[i].is_output || !arguments.has_memory(i)) continue;
    if (refused || !is_recorded_output(call, arguments, i) || depends_on_time(call, arguments)) return skip();
    count(call, bytes_difference(call.data(i).span, arguments.memory<std::byte>(i)));
  }
}

void AnswerChecker::check(const Call& call, const format::Snapshot& snapshot, FramebufferReader& reader,
                          bool was_cleared) {
  if (snapshot.has_color_hash) {
    const ColorImage image = reader.read_color();
    const bool agrees = hash_of(image) == snapshot.color_hash;
    answers_.color_hashes_agreed += agrees ? 1 : 0;
    if (agrees || was_cleared || std::ranges::none_of(image.pixels, is_as_new)) {
      count(call, agrees ? "" : "colour differs from the snapshot's hash");
    } else {
      skip();
    }
  }
  if (snapshot.depth.size() != 0) count(call, depth_difference(snapshot, reader.read_depth()));
}

}  // namespace glfathom::replay::driver
