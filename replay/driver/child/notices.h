// What the user should know about a replay, each thing said once.
#pragma once

#include <algorithm>
#include <set>
#include <string>
#include <vector>

namespace glfathom::replay::driver {

class Notices {
 public:
  void add(const std::string& text) {
    if (texts_.size() < kMost && std::ranges::find(texts_, text) == texts_.end()) texts_.push_back(text);
  }
  // Only the first about each subject is kept.
  void add_once(const std::string& subject, const std::string& text) {
    if (texts_.size() < kMost && subjects_.insert(subject).second) add(text);
  }
  void withdraw(const std::string& text) { std::erase(texts_, text); }
  const std::vector<std::string>& texts() const { return texts_; }

 private:
  static constexpr size_t kMost = 100;

  std::vector<std::string> texts_;
  std::set<std::string> subjects_;
};

}  // namespace glfathom::replay::driver
