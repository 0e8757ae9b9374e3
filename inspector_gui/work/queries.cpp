#include "inspector_gui/work/queries.h"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "format/call_text.h"
#include "format/error.h"
#include "format/import/import.h"
#include "replay/state/machine.h"

namespace glfathom::inspector_gui {
namespace {

using replay::CallNumber;
using replay::Moment;

class ImportedTrace {
 public:
  ImportedTrace() {
    const char* folder = std::getenv("TMPDIR");
    path = std::string(folder != nullptr && *folder != '\0' ? folder : "/tmp") + "/glfathom-import-XXXXXX";
    const int descriptor = mkstemp(path.data());
    if (descriptor < 0)
      throw format::TraceError("cannot make the temporary file " + path + ": " + std::strerror(errno));
    close(descriptor);
  }
  ImportedTrace(const ImportedTrace&) = delete;
  ~ImportedTrace() { unlink(path.c_str()); }

  std::string path;
  std::unique_ptr<format::Trace> trace;
};

class Scanner : public replay::ErrorCollector {
 public:
  bool wants_calls() const override { return true; }
  void before_call(replay::Gl&, const format::Call& call) override {
    if (first_context_ == 0) first_context_ = call.context;
    has_several_contexts |= call.thread != 0 || (call.context != 0 && call.context != first_context_);
  }

  bool has_several_contexts = false;

 private:
  uint32_t first_context_ = 0;
};

class StateCatcher : public replay::Observer {
 public:
  explicit StateCatcher(Moment moment) : moment_(moment) {}
  void after_draw(replay::Gl& gl, const replay::DrawStep& step) override {
    if (step.moment == moment_) state = replay::report_state(gl);
  }

  std::optional<replay::StateReport> state;

 private:
  Moment moment_;
};

Moment telling_draw(const replay::FrameEvents& events) {
  const auto interest = [](const replay::DrawEvent& draw) {
    const auto [passed, failed] = draw.statistics.samples;
    return std::tuple(draw.step.target.framebuffer == 0 && passed > 0 && failed > 0, std::min(passed, failed),
                      draw.depth.test, passed + failed);
  };
  return std::ranges::max_element(events.draws, {}, interest)->step.moment;
}

// Programs often start with a loading screen, so a few frames are searched for a depth test.
Moment useful_moment(replay::Session& session) {
  constexpr uint64_t kFramesSearched = 30, kCallsSearched = 500'000;
  const format::Trace& trace = session.trace();
  const uint64_t frames =
      std::min(kFramesSearched, trace.frame_count() + (trace.has_unfinished_frame() ? 1 : 0));
  std::optional<replay::FrameNumber> chosen;
  for (replay::FrameNumber frame; frame.value < frames; ++frame) {
    const replay::FrameEvents events = list_frame(session, frame);
    const bool tests_depth =
        std::ranges::any_of(events.draws, [](const replay::DrawEvent& draw) { return draw.depth.test; });
    if (tests_depth || (!chosen && !events.draws.empty())) chosen = frame;
    if (tests_depth || events.calls.end.value > kCallsSearched) break;
  }
  return chosen ? telling_draw(list_frame(session, *chosen, true)) : Moment{trace.frame_calls({}).end - 1};
}

}  // namespace

OpenedTrace open_trace(const std::string& path, Job& job) {
  OpenedTrace opened;
  if (format::is_apitrace_file(path)) {
    const auto imported = std::make_shared<ImportedTrace>();
    const auto on_progress = [&](double share) {
      job.check_cancelled();
      job.set_progress(share);
    };
    opened.notices = format::import_apitrace(path, imported->path, {1, on_progress}).notices;
    imported->trace = std::make_unique<format::Trace>(imported->path);
    opened.trace = {imported, imported->trace.get()};
  } else {
    opened.trace = std::make_shared<format::Trace>(path);
  }
  if (opened.trace->call_count() == 0) throw format::TraceError(path + " holds no calls");
  if (!opened.trace->complete()) opened.notices.push_back(opened.trace->notice());
  return opened;
}

Moment opening_moment(replay::Session& session, const replay::Position& position) {
  if (position.call || position.frame || position.draw) return locate(session, position);
  try {
    return useful_moment(session);
  } catch (const std::runtime_error&) {
    return {};  // The scan meets the same damage and reports it.
  }
}

std::span<const replay::ErrorRecord> Scan::errors_in(replay::CallRange calls) const {
  const auto from = [&](CallNumber call) {
    return std::ranges::lower_bound(errors.errors, call, {},
                                    [](const replay::ErrorRecord& record) { return record.error.call; });
  };
  return {from(calls.begin), from(calls.end)};
}

Scan scan_trace(replay::Session& session) {
  return session.run_audited(false, [&](const replay::RunOptions& options) {
    Scanner scanner;
    Scan scan;
    try {
      session.run(session.trace().all_calls(), scanner, options);
    } catch (const std::runtime_error& error) {
      scan.failure = error.what();
    }
    scan.errors = scanner.take();
    scan.has_several_contexts = scanner.has_several_contexts;
    return scan;
  });
}

std::string brief_call_text(const format::Call& call) {
  std::string text = format::printable(call.function->name) + '(';
  for (size_t i = 0; i < call.function->parameter_count(); ++i)
    text += (i > 0 ? ", " : "") + value_text(call, i);
  const bool has_result = call.function->has_result && call.returned();
  return text + (has_result ? ") = " + value_text(call, call.result_index()) : ")");
}

std::optional<CallNumber> find_call(const format::Trace& trace, const std::string& words, CallNumber from,
                                    bool forwards, Job& job) {
  const uint64_t count = trace.call_count();
  const auto text_of = words.find(" = ") == std::string::npos ? brief_call_text : format::call_text;
  std::shared_ptr<const format::CallBlock> block;
  for (uint64_t distance = 1; distance <= count; ++distance) {
    const CallNumber call((from.value + (forwards ? distance : count - distance)) % count);
    if (!block || call < block->first_call() || call >= block->first_call() + block->size()) {
      job.check_cancelled();
      job.set_progress(static_cast<double>(distance) / static_cast<double>(count));
      block = trace.block_of(call);
    }
    if (strcasestr(text_of((*block)[call - block->first_call()]).c_str(), words.c_str()) != nullptr)
      return call;
  }
  return std::nullopt;
}

std::optional<replay::StateReport> state_of_draw_before(replay::Session& session,
                                                        const replay::FrameEvents& frame, Moment moment) {
  const auto state_of = [&](const replay::FrameEvents& events, const replay::DrawEvent& draw) {
    StateCatcher catcher(draw.step.moment);
    session.watch({events.calls.begin, draw.step.moment.call + 1}, catcher);
    return std::move(catcher.state);
  };
  const auto after = std::ranges::lower_bound(frame.draws, moment, {},
                                              [](const replay::DrawEvent& draw) { return draw.step.moment; });
  if (after != frame.draws.begin()) return state_of(frame, after[-1]);
  if (frame.frame.value == 0) return std::nullopt;
  const replay::FrameEvents earlier = list_frame(session, frame.frame - 1);
  return earlier.draws.empty() ? std::nullopt : state_of(earlier, earlier.draws.back());
}

replay::PixelHistory frame_history(replay::Session& session, Moment moment,
                                   const replay::RenderTarget& target, Pixel pixel, int layer) {
  const format::Trace& trace = session.trace();
  replay::Scene at_end(session, {trace.frame_calls(trace.frame_of(moment.call)).end - 1});
  if (at_end.target() == target ||
      std::ranges::count(at_end.depth_targets(), target, &replay::NamedTarget::target) > 0) {
    return pixel_history(at_end, target, pixel.x, pixel.y, layer);
  }
  replay::Scene here(session, moment);
  return pixel_history(here, target, pixel.x, pixel.y, layer);
}

}  // namespace glfathom::inspector_gui
