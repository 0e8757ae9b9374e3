#include "replay/analysis/summary.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>

namespace glfathom::replay {

namespace {

void count_unsized(const format::Call& call, TraceSummary& summary) {
  for (size_t i = 0; i < call.function->values.size(); ++i) {
    if (call.function->values[i].is_pointer && call.pointer(i).kind == format::PointerKind::Unsized)
      ++summary.unsized_pointers[call.function->name];
  }
}

void note_events(std::span<const format::Event> events, TraceSummary& summary) {
  for (const format::Event& event : events) {
    if (const auto* context = std::get_if<std::shared_ptr<const format::ContextInfo>>(&event))
      summary.contexts.push_back(*context);
    if (const auto* drawable = std::get_if<format::Drawable>(&event))
      summary.drawables[drawable->id] = *drawable;
    if (const auto* omission = std::get_if<std::shared_ptr<const format::Omission>>(&event))
      summary.omissions.insert((*omission)->text);
    if (std::holds_alternative<format::Snapshot>(event)) ++summary.snapshots;
  }
}

}  // namespace

TraceSummary summarise(const format::Trace& trace) {
  constexpr size_t kMostListed = 1000;
  TraceSummary summary;
  uint32_t threads = 0;
  for (format::CallNumber next; next < trace.all_calls().end;) {
    const std::shared_ptr<const format::CallBlock> block = trace.block_of(next);
    const bool has_unsized = block->has_unsized_pointers();
    for (size_t i = 0; i < block->size(); ++i) {
      const format::Call call = (*block)[i];
      threads = std::max(threads, call.thread + 1);
      if (!call.returned() && summary.unreturned_calls.size() < kMostListed)
        summary.unreturned_calls.emplace_back(next + i, std::string(call.function->name));
      if (has_unsized) count_unsized(call, summary);
      if (!call.events.empty()) note_events(call.events, summary);
    }
    next = next + block->size();
  }
  summary.threads = threads;
  return summary;
}

std::string describe(const format::ContextInfo& context) {
  if (context.profile == format::Profile::Es)
    return fmt::format("OpenGL ES {}.{}", context.major, context.minor);
  return fmt::format("OpenGL {}.{} {}", context.major, context.minor,
                     context.profile == format::Profile::Core ? "core" : "compatibility");
}

std::string describe(const format::Drawable& drawable) {
  return fmt::format(
      "{}x{}, {}, {} stencil bits{}", drawable.width, drawable.height,
      drawable.depth_bits == 0 ? "no depth buffer" : fmt::format("{} depth bits", drawable.depth_bits),
      drawable.stencil_bits, drawable.samples > 1 ? fmt::format(", {} samples", drawable.samples) : "");
}

std::string describe(format::Ending ending) {
  switch (ending.kind) {
    case format::Ending::Kind::Exit: return fmt::format("the program exited with status {}", ending.code);
    case format::Ending::Kind::Signal:
      return fmt::format("the program was ended by signal {} ({})", ending.code, strsignal(ending.code));
    case format::Ending::Kind::FrameLimit: return "the capture reached its frame limit";
    case format::Ending::Kind::CutOff: return "the file is cut off";
    default: return "not recorded";
  }
}

}  // namespace glfathom::replay
