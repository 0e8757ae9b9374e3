// What a context offers: its profile, version, extensions and limits.
#pragma once

#include <memory>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "format/events.h"
#include "raster/habits.h"
#include "replay/state/parameters.h"

namespace glfathom::replay {

// An imported trace may not say what the driver had. Then everything in the profile counts as offered,
// so that no error is reported that might not be one.
class Features {
 public:
  explicit Features(std::shared_ptr<const format::ContextInfo> info);

  const format::ContextInfo& info() const { return *info_; }
  bool is_es() const { return info_->profile == format::Profile::Es && info_->major != 1; }
  bool is_core() const { return info_->profile == format::Profile::Core; }
  bool is_legacy() const { return !is_es() && !is_core(); }  // has fixed function; ES 1 counts
  bool at_least(int desktop_version, int es_version) const;  // as major * 10 + minor
  // llvmpipe, whose choices the software pipeline makes wherever a trace does not hold the driver's.
  bool is_reference_driver() const { return info_->renderer.starts_with("llvmpipe"); }

  bool is_reference_version() const;  // of llvmpipe, for the ways in which its versions differ
  raster::Habits habits() const { return habits_; }
  bool has_known_anisotropy() const;

  bool has_extension(std::string_view name_ending) const;
  const std::vector<std::string_view>& extensions() const { return extensions_; }
  bool offers(const Availability& availability) const;
  bool offers(Parameter parameter) const { return offered_[parameter.row()]; }

  const format::Limit* find_limit(uint32_t name) const;
  int64_t limit(uint32_t name, int64_t otherwise, size_t element = 0) const;

 private:
  std::shared_ptr<const format::ContextInfo> info_;
  raster::Habits habits_ =
      is_reference_driver() ? raster::habits_of_version(info_->version) : raster::Habits::Mesa22;
  std::vector<std::string_view> extensions_;
  std::unordered_map<uint32_t, const format::Limit*> limits_;
  std::vector<bool> offered_;
};

}  // namespace glfathom::replay
