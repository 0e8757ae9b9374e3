// Keeps the most recently used values, within a budget of bytes.
#pragma once

#include <cstddef>
#include <list>
#include <memory>
#include <mutex>

namespace glfathom::format {

// Value has a memory_use(). Entries are few and large, so a list is searched.
template <typename Value>
class RecentCache {
 public:
  explicit RecentCache(size_t budget) : budget_(budget) {}

  template <typename Load>
  std::shared_ptr<const Value> get(size_t key, Load&& load) {
    {
      const std::lock_guard lock(mutex_);
      for (auto entry = entries_.begin(); entry != entries_.end(); ++entry) {
        if (entry->key != key) continue;
        entries_.splice(entries_.begin(), entries_, entry);
        return entry->value;
      }
    }
    std::shared_ptr<const Value> value = load();
    const std::lock_guard lock(mutex_);
    entries_.push_front({key, value});
    used_ += value->memory_use();
    while ((used_ > budget_ && entries_.size() > 2) || entries_.size() > kMostEntries) {
      used_ -= entries_.back().value->memory_use();
      entries_.pop_back();
    }
    return value;
  }

 private:
  static constexpr size_t kMostEntries = 256;
  struct Entry {
    size_t key;
    std::shared_ptr<const Value> value;
  };

  std::mutex mutex_;
  std::list<Entry> entries_;
  size_t budget_, used_ = 0;
};

}  // namespace glfathom::format
