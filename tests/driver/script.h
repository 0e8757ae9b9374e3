// Writes a trace call by call, so that a test can give it names, addresses and faults that no capture
// of this machine's driver would have.
#pragma once

#include <gtest/gtest.h>

#include <string>
#include <utility>
#include <vector>

#include "format/call_builder.h"
#include "format/registry/enums.h"
#include "format/trace_writer.h"
#include "replay/driver/driver_replay.h"
#include "tests/support/process.h"

namespace glfathom::replay {

using enum format::Function;
using Floats = std::vector<float>;
using Names = std::vector<uint32_t>;

inline constexpr int kSide = 8;
inline constexpr Color kRed{255, 0, 0}, kGreen{0, 255, 0}, kBlue{0, 0, 255}, kBlack{0, 0, 0};
inline const Floats kCoveringTriangle{-1, -1, 3, -1, -1, 3};

inline void PrintTo(Color color, std::ostream* out) {
  *out << +color.red << ',' << +color.green << ',' << +color.blue;
}

class Script : public ::testing::Test {
 protected:
  struct Source {
    std::string text;
  };

  // Makes a context current, on a drawable of the same number.
  void start(const format::ContextInfo& info = {1, 1},
             format::Drawable drawable = {1, kSide, kSide, 0, 24, 8}) {
    drawable.id = info.id;
    attach(std::make_shared<const format::ContextInfo>(info));
    attach(drawable);
    attach(format::Binding{info.id, info.id, info.id});
    call(eglMakeCurrent);
    context_ = info.id;
  }

  // To the next call.
  void attach(const format::Event& event) { events_.push_back(event); }
  template <typename Element>
  static format::Data bytes(const std::vector<Element>& elements) {
    return {elements.data(), elements.size() * sizeof(Element)};
  }

  template <typename... Values>
  CallNumber call(format::Function function, const Values&... values) {
    format::CallBuilder builder(function);
    (add(builder, values), ...);
    for (const format::Event& event : events_) builder.event(event);
    events_.clear();
    writer_.write(builder.call(context_, thread_));
    return CallNumber(writer_.call_count() - 1);
  }

  // Covers the drawable at window depth `depth`, and gives the number of its glBegin.
  CallNumber cover(Color color, float depth) {
    call(glColor3ub, color.red, color.green, color.blue);
    const CallNumber begin = call(glBegin, GL_TRIANGLES);
    for (size_t i = 0; i < 6; i += 2)
      call(glVertex3f, kCoveringTriangle[i], kCoveringTriangle[i + 1], 2 * depth - 1);
    call(glEnd);
    return begin;
  }

  // One call that is within every limit, and draws 2^24 times.
  CallNumber draw_for_minutes() {
    constexpr int kLevels = 24;
    for (int list = 1; list <= kLevels + 1; ++list) {
      call(glNewList, list, GL_COMPILE);
      if (list == 1) call(glRectf, -1, -1, 1, 1);
      if (list == 1) call(glClear, GL_COLOR_BUFFER_BIT);
      for (int twice = 0; list > 1 && twice < 2; ++twice) call(glCallList, list - 1);
      call(glEndList);
    }
    return call(glCallList, kLevels + 1);
  }

  CallNumber clear() { return call(glClear, GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT); }

  // Ends the trace.
  const std::string& finished_path() {
    if (!std::exchange(finished_, true)) writer_.finish({});
    return path_;
  }

  DriverSession& session() {
    if (!session_) session_.emplace(finished_path());
    return *session_;
  }

  DriverResult images(std::optional<Moment> stop = {}, const Overrides& overrides = {}) {
    return session().run({.stop = stop, .overrides = overrides, .read_color = true, .read_depth = true});
  }

  Color centre(std::optional<Moment> stop = {}, const Overrides& overrides = {}) {
    const ColorImage image = images(stop, overrides).color;
    Color color = image.pixels.at(image.height / 2 * image.width + image.width / 2);
    color.alpha = 255;
    return color;
  }

  std::string failure(DriverError::Kind kind, const DriverMonitor& monitor = {}) {
    try {
      session().run({}, monitor);
    } catch (const DriverError& error) {
      EXPECT_EQ(error.kind(), kind) << error.what();
      return error.what();
    }
    return "no failure";
  }

  uint32_t context_ = 0, thread_ = 0;

 private:
  static void add(format::CallBuilder& builder, double number) { builder.number(number); }
  static void add(format::CallBuilder& builder, const char* text) { builder.text(text); }
  static void add(format::CallBuilder& builder, const Source& source) { builder.strings({&source.text, 1}); }
  template <typename Element>
  static void add(format::CallBuilder& builder, const std::vector<Element>& elements) {
    builder.data(elements.data(), elements.size() * sizeof(Element));
  }

  std::string path_ = testing::scratch_path("script.glft");
  format::TraceWriter writer_{path_, {}};
  bool finished_ = false;
  std::vector<format::Event> events_;
  std::optional<DriverSession> session_;
};

}  // namespace glfathom::replay
