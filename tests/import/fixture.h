// Imports a recording that a test writes call by call.
#pragma once

#include <gtest/gtest.h>

#include "format/import/import.h"
#include "format/registry/enums.h"
#include "format/trace.h"
#include "tests/import/recording.h"
#include "tests/support/process.h"

namespace glfathom::testing {

using format::CallNumber;
using format::Drawable;
using ContextInfo = std::shared_ptr<const format::ContextInfo>;
using namespace std::string_literals;

class Import : public ::testing::Test {
 protected:
  void bind_window(int width = 30, int height = 20) {
    recording_.call("glXMakeCurrent", {1, 7, opaque(0x100)}, 1);
    recording_.fake("glViewport", {0, 0, width, height});
  }

  format::ImportSummary convert(const std::string& bytes) {
    format::MemoryStream stream(bytes);
    return format::import_apitrace(stream, "x.trace", path_, {.compression_level = 1});
  }

  const format::Trace& trace() {
    if (!trace_) {
      notices_ = convert(recording_.bytes).notices;
      trace_.emplace(path_);
      block_ = trace_->block_of(CallNumber(0));
    }
    return *trace_;
  }

  format::Call call(size_t number) {
    EXPECT_LT(number, trace().call_count());
    return (*block_)[std::min(number, block_->size() - 1)];
  }

  template <typename Event>
  std::vector<Event> events(size_t number) {
    std::vector<Event> found;
    for (const format::Event& event : call(number).events) {
      if (const auto* wanted = std::get_if<Event>(&event)) found.push_back(*wanted);
    }
    return found;
  }

  // A little of everything that import treats specially.
  void record_medley() {
    recording_.call("glXChooseVisual", {1, 0, array({4, 12, 1, 0})},
                    recording_.structure({{"visualid", 33}}));
    bind_window();
    recording_.call("glBindBuffer", {GL_ARRAY_BUFFER, 5});
    recording_.call("glMapBufferRange", {GL_ARRAY_BUFFER, 16, 64, 2}, opaque(0x9000));
    recording_.fake("memcpy", {opaque(0x9004), blob("abc"), 3});
    recording_.call("glUnmapBuffer", {GL_ARRAY_BUFFER}, 1);
    recording_.fake("glVertexPointer", {2, GL_SHORT, 8, blob("0123456789ab")});
    recording_.fake("glColorPointer", {4, GL_UNSIGNED_BYTE, 8, blob("456789abcdef")});
    recording_.call("glDrawArrays", {GL_POINTS, 0, 2});
    recording_.call("glMultiDrawElements", {GL_POINTS, array({2}), GL_UNSIGNED_BYTE, array({blob("xy")}), 1});
    recording_.call("glShaderSource", {1, 2, array({text("a"), text("bc")}), kNull});
    recording_.call("glInventedACME", {-3, text("hello")}, 4);
  }

  Recording recording_;
  std::string path_ = scratch_path("imported.glft");
  std::optional<format::Trace> trace_;
  std::shared_ptr<const format::CallBlock> block_;
  Words notices_;
};

}  // namespace glfathom::testing
