// The driver's names for the trace's objects, and its locations for a program's variables.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

namespace glfathom::replay::driver {

// Always one to one over all numbers, and the identity until told otherwise. So a name that the
// program made up, or never created, cannot fall on another of its objects.
class NameMap {
 public:
  uint32_t live(uint32_t recorded) const { return look_up(live_, recorded); }

  // For a name that the driver has just handed out. Whichever unused name led to it takes the other's place.
  void assign(uint32_t recorded, uint32_t fresh) {
    const uint32_t displaced = live(recorded), unused = look_up(recorded_, fresh);
    if (displaced == fresh || recorded == 0 || fresh == 0) return;
    live_[recorded] = fresh;
    recorded_[fresh] = recorded;
    live_[unused] = displaced;
    recorded_[displaced] = unused;
  }

 private:
  using Table = std::unordered_map<uint32_t, uint32_t>;

  static uint32_t look_up(const Table& table, uint32_t name) {
    if (table.empty()) return name;
    const auto found = table.find(name);
    return found == table.end() ? name : found->second;
  }

  Table live_, recorded_;
};

class LocationMap {
 public:
  void assign(int32_t recorded, int32_t fresh) {
    if (recorded >= 0) live_[recorded] = fresh;
  }

  bool knows(int32_t recorded) const { return live_.contains(recorded); }

  // Programs reach an array's later elements by adding to the location of its first.
  int32_t live(int32_t recorded) const {
    const auto after = live_.upper_bound(recorded);
    if (after == live_.begin()) return recorded;
    const auto [known, fresh] = *std::prev(after);
    return fresh < 0 ? fresh : static_cast<int32_t>(int64_t{fresh} + recorded - known);
  }

 private:
  std::map<int32_t, int32_t> live_;
};

// Of one stage, from the recording's numbers to the driver's.
struct SubroutineMaps {
  std::map<uint32_t, uint32_t> indices;
  std::map<int32_t, int32_t> locations;
  std::map<int32_t, int32_t> listed_locations;  // for a program that never asks for a location
  // Once asked for: at each of the driver's locations that has a uniform, a subroutine that fits it.
  std::optional<std::vector<std::optional<uint32_t>>> acceptable;
};

// What the recording's driver said of a resource when the program asked by its index.
struct ListedResource {
  std::string name;
  int32_t location = -1;
};

struct ProgramLocations {
  LocationMap uniforms, uniform_blocks, storage_blocks;
  std::map<uint32_t, SubroutineMaps> subroutines;                 // by stage
  std::map<std::pair<uint32_t, int32_t>, ListedResource> listed;  // by interface and index
};

}  // namespace glfathom::replay::driver
