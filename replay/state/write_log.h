// Which call last wrote each byte of a buffer.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "format/numbers.h"

namespace glfathom::replay {

class WriteLog {
 public:
  void note(uint64_t offset, uint64_t size, format::CallNumber call);
  void note_whole(format::CallNumber call);

  // The latest for any of these bytes.
  std::optional<format::CallNumber> writer(uint64_t offset = 0, uint64_t size = UINT64_MAX) const;

 private:
  struct Write {
    uint64_t first = 0, end = 0;
    format::CallNumber call;
  };

  void settle();

  std::optional<format::CallNumber> whole_;
  std::shared_ptr<const std::vector<Write>> settled_;  // in order of place, and apart; copies share it
  std::vector<Write> recent_;                          // in order of time
};

}  // namespace glfathom::replay
