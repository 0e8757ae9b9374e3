#include "replay/trim/trim.h"

#include <algorithm>
#include <map>

#include "format/call_builder.h"
#include "format/error.h"
#include "format/output_file.h"
#include "format/trace_writer.h"
#include "replay/gl.h"
#include "replay/trim/liveness.h"
#include "replay/trim/state_digest.h"

namespace glfathom::replay {
namespace {

using format::Function;

// A trimmed trace is written once and kept, so its size is worth some time.
constexpr int kTrimCompressionLevel = 15;

bool is_lasting(const format::Event& event) {
  return !std::holds_alternative<format::ClientMemory>(event) &&
         !std::holds_alternative<format::Snapshot>(event) &&
         !std::holds_alternative<std::shared_ptr<const format::MappedContents>>(event) &&
         !std::holds_alternative<format::DriverError>(event);
}

// Its answer would differ without the rendering that is left out, and nothing later depends on it.
bool only_reads_pixels(const format::Call& call) {
  const bool reads = call.id() == Function::glReadPixels || call.id() == Function::glReadnPixels;
  return reads && call.pointer(call.function->parameter_count() - 1).kind == format::PointerKind::Data;
}

bool makes_vertex(const format::Call& call) {
  const std::string_view name = call.function->name;
  return name.starts_with("glVertexAttrib") ? call.as_uint(0) == 0
                                            : name.starts_with("glVertex") || name.starts_with("glEval") ||
                                                  name.starts_with("glArrayElement");
}

// Writes what is needed of the calls before the range.
class PrologueWriter {
 public:
  PrologueWriter(const format::Trace& trace, format::TraceWriter& writer, const Liveness& liveness)
      : trace_(trace), writer_(writer), dead_(liveness.dead.begin()), dead_end_(liveness.dead.end()) {}

  void write_frame(FrameNumber frame) {
    const CallRange calls = trace_.frame_calls(frame);
    trace_.for_each_call(calls, [&](const format::Call& call) {
      while (dead_ != dead_end_ && dead_->end <= call.number) ++dead_;
      if (dead_ != dead_end_ && dead_->contains(call.number) && is_part_of(*dead_, call)) {
        leave_out(call, *dead_);
      } else if (call.number + 1 == calls.end || only_reads_pixels(call)) {
        write_events_of(call);
      } else {
        write(call);
      }
    });
  }

 private:
  // Another thread's calls may fall between a glBegin and its glEnd, and a list there may do anything.
  bool is_part_of(CallRange draw, const format::Call& call) {
    if (call.number == draw.begin) {
      context_ = call.context;
      is_plain_ = true;
      trace_.for_each_call(draw, [&](const format::Call& each) {
        is_plain_ &= each.context == context_ && each.id() != Function::glCallList &&
                     each.id() != Function::glCallLists;
      });
    }
    return is_plain_;
  }

  void write(format::Call call) {
    events_.clear();
    std::ranges::copy_if(call.events, std::back_inserter(events_), [](const format::Event& event) {
      return !std::holds_alternative<format::Snapshot>(event);
    });
    call.events = events_;
    writer_.write(call);
  }

  // Mapped writes and resizes ride on calls, so a call that does nothing stands in to carry them.
  void write_events_of(const format::Call& call) {
    if (std::ranges::none_of(call.events, is_lasting)) return;
    format::CallBuilder carrier(Function::glGetString);
    carrier.number(GL_VERSION);
    for (const format::Event& event : call.events) {
      if (is_lasting(event)) carrier.event(event);
    }
    writer_.write(carrier.call(call.context, call.thread, format::kSynthetic));
  }

  // Of the calls between glBegin and glEnd, the last to set each current value outlives the draw.
  void leave_out(const format::Call& call, CallRange draw) {
    write_events_of(call);
    const bool is_inside = call.number != draw.begin && call.number + 1 != draw.end;
    if (is_inside && !makes_vertex(call) && call.id() != Function::glPrimitiveRestartNV) {
      const std::string_view name = call.function->name;
      const bool is_material = name.starts_with("glMaterial"),
                 is_indexed =
                     is_material || name.starts_with("glMulti") || name.starts_with("glVertexAttrib");
      last_setters_[{call.id(), is_indexed ? call.words[0] : 0, is_material ? call.words[1] : 0}] =
          call.number;
    }
    if (call.number + 1 != draw.end) return;
    std::set<CallNumber> setters;
    for (const auto& [key, number] : std::exchange(last_setters_, {})) setters.insert(number);
    for (const CallNumber number : setters)
      trace_.for_each_call({number, number + 1}, [&](const format::Call& setter) { write(setter); });
  }

  const format::Trace& trace_;
  format::TraceWriter& writer_;
  std::vector<CallRange>::const_iterator dead_, dead_end_;
  uint32_t context_ = 0;
  bool is_plain_ = true;
  std::vector<format::Event> events_;
  std::map<std::tuple<Function, uint64_t, uint64_t>, CallNumber> last_setters_;
};

// The frames that only draw and set state which a later frame may well set again.
std::vector<bool> find_passing_frames(const format::Trace& trace, FrameNumber end, const Liveness& liveness) {
  std::vector<bool> passing(end.value);
  std::map<uint32_t, std::array<uint32_t, 3>> bindings;
  for (FrameNumber frame; frame < end; ++frame) {
    bool is_all_passing = !liveness.needed_frames.contains(frame) && frame + 1 != end;
    trace.for_each_call(trace.frame_calls(frame), [&](const format::Call& call) {
      is_all_passing &= is_passing(call);
      for (const format::Event& event : call.events) {
        if (const auto* binding = std::get_if<format::Binding>(&event)) {
          const std::array now{binding->context, binding->draw, binding->read};
          is_all_passing &= std::exchange(bindings[call.thread], now) == now;
        } else {
          is_all_passing &= !is_lasting(event) || std::holds_alternative<format::BufferWrite>(event);
        }
      }
    });
    passing[frame.value] = is_all_passing;
  }
  return passing;
}

// Returns the number of the range's first call in the new trace.
CallNumber write_trimmed(const format::Trace& trace, CallRange kept, const Liveness& liveness,
                         const std::vector<bool>& skipped, format::OutputFile& file) {
  format::TraceWriter writer(
      file.open_descriptor(), file.name(),
      {trace.header().command, trace.header().source + ", trimmed", trace.header().snapshots_on});
  writer.set_compression_level(kTrimCompressionLevel);
  PrologueWriter prologue(trace, writer, liveness);
  for (FrameNumber frame; frame.value < skipped.size(); ++frame) {
    if (!skipped[frame.value]) prologue.write_frame(frame);
  }
  const CallNumber start(writer.call_count());
  trace.for_each_call(kept, [&](const format::Call& call) { writer.write(call); });
  writer.finish({format::Ending::Kind::FrameLimit});
  return start;
}

uint64_t state_before(Session& session, CallNumber call) {
  Observer nobody;
  return digest_state(session.run({call, call}, nobody));
}

}  // namespace

void trim(Session& session, FrameNumber first, FrameNumber last, const std::string& output) {
  const format::Trace& trace = session.trace();
  const CallRange kept{checked_frame(trace, first).begin, checked_frame(trace, last).end};
  format::OutputFile file(output);
  if (file.is_direct())
    throw format::TraceError(output + " is a pipe or device, and trimming must read back what it writes");
  const Liveness liveness = find_dead_rendering(session, kept);
  // Leaving out whole frames is right only if the state comes out the same, which it does not for a
  // program that turns its view a little more each frame.
  const CallNumber start =
      write_trimmed(trace, kept, liveness, find_passing_frames(trace, first, liveness), file);
  Session trial(std::make_shared<const format::Trace>(file.written_path()));
  if (state_before(trial, start) != state_before(session, kept.begin))
    write_trimmed(trace, kept, liveness, std::vector<bool>(first.value), file);
  file.keep();
}

}  // namespace glfathom::replay
