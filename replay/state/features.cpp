#include "replay/state/features.h"

#include <algorithm>

namespace glfathom::replay {

Features::Features(std::shared_ptr<const format::ContextInfo> info) : info_(std::move(info)) {
  for (std::string_view rest = info_->extensions; !rest.empty();) {
    const std::string_view name = rest.substr(0, rest.find(' '));
    if (!name.empty()) extensions_.push_back(name);
    rest.remove_prefix(std::min(rest.size(), name.size() + 1));
  }
  for (const format::Limit& limit : info_->limits) limits_[limit.name] = &limit;
  for (const Parameter parameter : Parameter::all())
    offered_.push_back(offers(parameter.spec().availability));
}

bool Features::at_least(int desktop_version, int es_version) const {
  const int wanted = is_es() ? es_version : desktop_version;
  // Drivers give a later version than the one asked for, which is all that an import knows.
  return wanted != kNotInEs && (extensions_.empty() || info_->major * 10 + info_->minor >= wanted);
}

// llvmpipe's filter changed after 22, and again after 25.0.
bool Features::has_known_anisotropy() const {
  return is_reference_version() ||
         (is_reference_driver() && info_->version.find("Mesa 25.0.") != std::string::npos);
}

bool Features::is_reference_version() const {
  return is_reference_driver() && info_->version.find("Mesa 22.") != std::string::npos;
}

bool Features::has_extension(std::string_view name_ending) const {
  return extensions_.empty() ||
         std::ranges::any_of(extensions_, [&](std::string_view name) { return name.ends_with(name_ending); });
}

bool Features::offers(const Availability& availability) const {
  const bool by_extension = availability.extension != nullptr && has_extension(availability.extension);
  if (is_es()) return at_least(0, availability.es_version) || (availability.core && by_extension);
  if (is_core() && !availability.core) return false;
  return availability.extension == nullptr || availability.always_on_desktop || by_extension;
}

const format::Limit* Features::find_limit(uint32_t name) const {
  const auto found = limits_.find(name);
  return found == limits_.end() ? nullptr : found->second;
}

int64_t Features::limit(uint32_t name, int64_t otherwise, size_t element) const {
  const format::Limit* found = find_limit(name);
  return found != nullptr && element < found->values.size() ? to_integer(found->values[element]) : otherwise;
}

}  // namespace glfathom::replay
