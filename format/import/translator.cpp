#include "format/import/translator.h"

#include <utility>

#include "format/import/byte_stream.h"
#include "format/import/other_kinds.h"
#include "format/registry/enums.h"

namespace glfathom::format::apitrace {
namespace {

constexpr size_t kMostThreads = size_t{1} << 20;
constexpr size_t kMostOmissionsListed = 20;
constexpr uint64_t kMostWaitingBytes = uint64_t{1} << 30;

}  // namespace

Translator::ThreadState& Translator::thread_of(const RecordedCall& recorded) {
  const auto [entry, is_new] = threads_.try_emplace(recorded.thread);
  if (threads_.size() > kMostThreads) throw StreamDamage("it has too many threads");
  if (is_new) entry->second.thread.number = threads_.size() - 1;
  return entry->second;
}

void Translator::note_memcpy(RecordedCall& recorded, ThreadState& state) {
  if (recorded[1].kind == Value::Kind::Null) return;
  const std::optional<BufferWrite> place = mappings_.locate(recorded[0].bits, recorded[1].bytes.size());
  if (place && recorded[1].has_bytes()) {
    state.waiting_bytes += recorded[1].bytes.size() + sizeof(Event);
    if (state.waiting_bytes > kMostWaitingBytes)
      throw StreamDamage("a call has more than 1 GB of mapped writes");
    state.writes.emplace_back(*place, std::move(recorded.arguments[1].bytes));
  } else if (!std::exchange(has_lost_write_, true)) {
    add_omission(events_, "a memcpy that is too large, or lies outside every mapped buffer, is left out");
  }
}

void Translator::write(Call call) {
  written_events_.clear();
  windows_.announce(call.number, written_events_);
  written_events_.insert(written_events_.end(), call.events.begin(), call.events.end());
  for (const Event& event : written_events_) {
    const auto* omission = std::get_if<std::shared_ptr<const Omission>>(&event);
    if (omission != nullptr && omissions_.size() < kMostOmissionsListed)
      omissions_.push_back((*omission)->text);
  }
  call.events = written_events_;
  writer_.write(call);
}

void Translator::hold(Call call, ThreadState& state) {
  for (auto& [place, bytes] : state.writes) {
    place.data = {bytes.data(), bytes.size()};
    events_.emplace_back(place);
  }
  call.events = events_;
  backlog_.add(call);
  events_.clear();
  state.writes.clear();
  state.waiting_bytes = 0;
}

void Translator::translate(RecordedCall& recorded) {
  ThreadState& state = thread_of(recorded);
  const FunctionInfo& function = converter_.function_of(recorded);
  const bool is_known = function.id != Function::Unknown;
  if (!is_known && recorded.signature->name == "memcpy") return note_memcpy(recorded, state);

  if (!is_known && !has_bound_context()) refuse_other_api(recorded.signature->name);

  const bool is_gl = is_known && function.api == Api::Gl;
  Context* context = is_gl ? state.thread.context.get() : nullptr;
  const uint32_t context_id = state.thread.context ? state.thread.context->info.id : 0;
  if (!is_gl) windows_.observe(recorded, state.thread, events_);
  if (context != nullptr) context->arrays.rewrite(recorded, function, events_);

  const bool outputs_are_offsets = context != nullptr && (context->buffers.bound(GL_PIXEL_PACK_BUFFER) != 0 ||
                                                          context->buffers.bound(GL_QUERY_BUFFER) != 0);
  Call call = converter_.convert(recorded, function, outputs_are_offsets);
  call.thread = state.thread.number;
  call.context = context_id;

  if (context != nullptr) {
    context->buffers.observe(call);
    mappings_.observe(call, context->buffers, context->info.share_group);
  }
  if (state.thread.context) windows_.learn_from(call, *state.thread.context);
  hold(call, state);
}

void Translator::finish() { backlog_.release_all(); }

}  // namespace glfathom::format::apitrace
