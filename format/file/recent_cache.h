// Keeps the most recently used values, within a budget of bytes.
#pragma once

#include <cstddef>
#include <list>
#include <memory>
#include <mutex>
#include <unordered_map>

namespace glfathom::format {

// Value has a memory_use().
template <typename Value>
class RecentCache {
 public:
  explicit RecentCache(size_t budget) : budget_(budget) {}

  // Null when it is not there.
  std::shared_ptr<const Value> find(size_t key) {
    const std::lock_guard lock(mutex_);
    const auto found = places_.find(key);
    if (found == places_.end()) return nullptr;
    entries_.splice(entries_.begin(), entries_, found->second);
    return found->second->value;
  }

  template <typename Load>
  std::shared_ptr<const Value> get(size_t key, Load&& load) {
    if (auto known = find(key)) return known;
    std::shared_ptr<const Value> value = load();
    const std::lock_guard lock(mutex_);
    if (places_.contains(key)) return value;  // another thread was quicker
    entries_.push_front({key, value});
    places_.emplace(key, entries_.begin());
    used_ += value->memory_use() + kEntrySize;
    while (used_ > budget_ && entries_.size() > 2) {
      used_ -= entries_.back().value->memory_use() + kEntrySize;
      places_.erase(entries_.back().key);
      entries_.pop_back();
    }
    return value;
  }

 private:
  static constexpr size_t kEntrySize = 256;
  struct Entry {
    size_t key;
    std::shared_ptr<const Value> value;
  };

  std::mutex mutex_;
  std::list<Entry> entries_;
  std::unordered_map<size_t, typename std::list<Entry>::iterator> places_;
  size_t budget_, used_ = 0;
};

}  // namespace glfathom::format
