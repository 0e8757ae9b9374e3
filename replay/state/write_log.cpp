#include "replay/state/write_log.h"

#include <algorithm>
#include <queue>

namespace glfathom::replay {

void WriteLog::note(uint64_t offset, uint64_t size, format::CallNumber call) {
  constexpr size_t kFewWrites = 64;
  const Write write{offset, offset + std::min(size, UINT64_MAX - offset), call};
  if (!recent_.empty() && recent_.back().first == write.first && recent_.back().end == write.end)
    recent_.pop_back();
  if (size > 0) recent_.push_back(write);
  if (recent_.size() > kFewWrites + (settled_ ? settled_->size() : 0)) settle();
}

void WriteLog::note_whole(format::CallNumber call) {
  whole_ = call;
  settled_ = nullptr;
  recent_.clear();
}

// Sweeps along the buffer, with the writes that have begun in a heap, the latest on top.
void WriteLog::settle() {
  if (settled_) recent_.insert(recent_.end(), settled_->begin(), settled_->end());
  std::ranges::sort(recent_, {}, &Write::first);
  const auto is_earlier = [](const Write& a, const Write& b) { return a.call < b.call; };
  std::priority_queue<Write, std::vector<Write>, decltype(is_earlier)> open(is_earlier);
  std::vector<Write> apart;
  uint64_t at = 0;
  for (auto next = recent_.begin(); next != recent_.end() || !open.empty();) {
    if (open.empty()) at = next->first;
    while (next != recent_.end() && next->first <= at) open.push(*next++);
    const Write top = open.top();
    const uint64_t end = std::min(top.end, next != recent_.end() ? next->first : UINT64_MAX);
    if (!apart.empty() && apart.back().end == at && apart.back().call == top.call) {
      apart.back().end = end;
    } else {
      apart.push_back({at, end, top.call});
    }
    for (at = end; !open.empty() && open.top().end <= at;) open.pop();
  }
  settled_ = std::make_shared<const std::vector<Write>>(std::move(apart));
  recent_.clear();
}

std::optional<format::CallNumber> WriteLog::writer(uint64_t offset, uint64_t size) const {
  const uint64_t end = offset + std::min(size, UINT64_MAX - offset);
  for (auto write = recent_.rbegin(); write != recent_.rend(); ++write) {
    if (write->first < end && offset < write->end) return write->call;
  }
  std::optional<format::CallNumber> latest = whole_;
  if (!settled_) return latest;
  for (auto write = std::ranges::upper_bound(*settled_, offset, {}, &Write::end);
       write != settled_->end() && write->first < end; ++write)
    latest = std::max(latest.value_or(write->call), write->call);
  return latest;
}

}  // namespace glfathom::replay
