#include "replay/regression/comparison.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "format/registry/enums.h"
#include "replay/calls/answers.h"
#include "replay/image/pictures.h"
#include "replay/regression/alignment.h"
#include "replay/regression/color_settings.h"

namespace glfathom::replay {
namespace {

Color unpacked(float value) {
  const auto bits = static_cast<uint32_t>(std::clamp(value, 0.0F, float{0xffffff}));
  return {static_cast<uint8_t>(bits >> 16), static_cast<uint8_t>(bits >> 8), static_cast<uint8_t>(bits)};
}

bool pixels_differ(float a, float b, bool is_color, const Tolerances& tolerances) {
  if (!is_color) return std::abs(double{a} - b) > tolerances.depth;
  const Color first = unpacked(a), second = unpacked(b);
  return std::max({std::abs(first.red - second.red), std::abs(first.green - second.green),
                   std::abs(first.blue - second.blue)}) > tolerances.color;
}

bool counts_differ(const raster::SampleCounts& a, const raster::SampleCounts& b, double tolerance) {
  const double slack = tolerance * static_cast<double>(a.passed + a.failed);
  const auto gap = [](uint64_t x, uint64_t y) {
    return static_cast<double>(std::max(x, y) - std::min(x, y));
  };
  return gap(a.passed, b.passed) > slack || gap(a.failed, b.failed) > slack;
}

std::string value_or_default(const std::string& name, const std::string& value) {
  if (!value.empty()) return value;
  const std::optional<Parameter> parameter =
      Parameter::find(Scope::Context, format::parse_enum(name).value_or(0));
  const bool depends_on_window = name == "GL_VIEWPORT" || name == "GL_SCISSOR_BOX";
  return parameter && !depends_on_window
             ? reading_text(reading_of(parameter->spec(), {parameter->initial(0)}))
             : "the default";
}

std::vector<SettingChange> setting_changes(const DrawRecord& expected, const DrawRecord& actual) {
  std::map<std::string, SettingChange> both;
  for (const SettingRecord& setting : *expected.settings)
    both[setting.name] = {setting.name, setting.value, "", setting.set_by};
  for (const SettingRecord& setting : *actual.settings) {
    SettingChange& change = both[setting.name];
    std::tie(change.name, change.actual, change.actual_set_by) =
        std::tie(setting.name, setting.value, setting.set_by);
  }
  std::vector<SettingChange> changes;
  for (auto& [name, change] : both) {
    if (change.expected == change.actual) continue;
    change.expected = value_or_default(name, change.expected);
    change.actual = value_or_default(name, change.actual);
    changes.push_back(std::move(change));
  }
  // The depth test's own settings are the likeliest cause.
  std::stable_partition(changes.begin(), changes.end(),
                        [](const SettingChange& change) { return change.name.starts_with("GL_DEPTH"); });
  const auto digest = [](uint32_t value) { return fmt::format("#{:08x}", value); };
  if (expected.vertices != actual.vertices)
    changes.push_back({"the vertex data", digest(expected.vertices), digest(actual.vertices)});
  if (expected.transform != actual.transform) {
    changes.push_back({"the transform", digest(expected.transform), digest(actual.transform),
                       expected.transform_set_by, actual.transform_set_by});
  }
  return changes;
}

std::string describe(const SettingChange& change) {
  const std::string origin =
      change.actual_set_by ? fmt::format(", set by call {}", change.actual_set_by->value) : "";
  const std::string name = describe_setting(change.name);
  if (change.line > 0) return fmt::format("{} differs from line {} on{}", name, change.line, origin);
  if (change.actual.starts_with('#') || change.expected.starts_with('#'))
    return fmt::format("{} differs{}", name, origin);
  return fmt::format("{} is {} and was {}{}", name, change.actual, change.expected, origin);
}

Difference difference_at(const FrameRecord& frame, size_t index, const std::string& what) {
  const DrawRecord& draw = frame.draws[index];
  Difference difference{frame.frame, index};
  if (draw.moment) difference.call = draw.moment->call;
  difference.reason = fmt::format("draw {} ({}) {}", index, draw.shape, what);
  difference.is_exact = draw.is_exact;
  return difference;
}

size_t first_differing_line(const FrameRecord& expected, const FrameRecord& actual,
                            const SettingChange& change) {
  if (!change.name.starts_with("shader.") || !expected.shaders || !actual.shaders) return 0;
  const auto before = expected.shaders->find(change.expected), now = actual.shaders->find(change.actual);
  if (before == expected.shaders->end() || now == actual.shaders->end() || before->second == now->second)
    return 0;
  return std::ranges::mismatch(before->second, now->second).in2 - now->second.begin() + 1;
}

Difference changed_draw(const FrameRecord& expected, const FrameRecord& actual, size_t old_index,
                        size_t index) {
  const DrawRecord &before = expected.draws[old_index], &now = actual.draws[index];
  Difference difference =
      difference_at(actual, index,
                    before.samples == now.samples
                        ? (before.color != now.color ? "wrote other colours" : "wrote other depths")
                        : fmt::format("passed {} and failed {} samples, where it passed {} and failed {}",
                                      now.samples.passed, now.samples.failed, before.samples.passed,
                                      before.samples.failed));
  difference.expected_draw = old_index;
  difference.settings = setting_changes(before, now);
  difference.is_of_color = before.color != now.color;
  std::tie(difference.expected_moment, difference.moment) = std::tie(before.moment, now.moment);
  for (size_t i = 0; i < difference.settings.size(); ++i) {
    difference.settings[i].line = first_differing_line(expected, actual, difference.settings[i]);
    difference.reason += (i == 0 ? ": " : "; ") + describe(difference.settings[i]);
    if (!difference.cause_call) difference.cause_call = difference.settings[i].actual_set_by;
  }
  if (difference.settings.empty())
    difference.reason +=
        fmt::format(", with the same state, so the {} that it met or its data differs",
                    before.samples == now.samples && difference.is_of_color ? "colour" : "depth");
  return difference;
}

// Each draw's colours are known, so the first whose differ is to blame, unless one was added or removed
// before it.
std::optional<Difference> first_other_color(const FrameRecord& expected, const FrameRecord& actual) {
  for (const DrawPair& pair : align_draws(expected.draws, actual.draws)) {
    if (!pair.expected || !pair.actual) return std::nullopt;
    const DrawRecord &before = expected.draws[*pair.expected], &now = actual.draws[*pair.actual];
    if (before.color != now.color || before.samples != now.samples)
      return changed_draw(expected, actual, *pair.expected, *pair.actual);
  }
  return std::nullopt;
}

Difference unpaired_draw(const FrameRecord& expected, const FrameRecord& actual, const DrawPair& pair,
                         size_t next_actual) {
  if (pair.actual) return difference_at(actual, *pair.actual, "is new");
  Difference difference = difference_at(expected, pair.expected.value(), "of the expected frame is missing");
  difference.expected_draw = pair.expected;
  // It is shown where it would have been.
  difference.draw =
      actual.draws.empty() ? std::nullopt : std::optional(std::min(next_actual, actual.draws.size() - 1));
  const std::optional<Moment> moment = difference.draw ? actual.draws[*difference.draw].moment : std::nullopt;
  difference.call = moment ? std::optional(moment->call) : std::nullopt;
  return difference;
}

std::optional<Difference> compare_errors(const FrameRecord& expected, const FrameRecord& actual) {
  const auto [old_error, new_error] =
      std::ranges::mismatch(expected.errors, actual.errors, [](const ErrorEntry& a, const ErrorEntry& b) {
        return a.function == b.function && a.error == b.error;
      });
  if (old_error == expected.errors.end() && new_error == actual.errors.end()) return std::nullopt;
  if (new_error == actual.errors.end() || actual.errors.size() < expected.errors.size()) {
    return Difference{.frame = actual.frame,
                      .reason = fmt::format("{} no longer raises {}", old_error->function, old_error->error)};
  }
  Difference difference{.frame = actual.frame,
                        .call = new_error->call,
                        .cause_call = new_error->call,
                        .reason = fmt::format("{} now raises {}", new_error->function, new_error->error)};
  const CallNumber call = new_error->call.value_or(CallNumber());
  const auto next = std::ranges::find_if(
      actual.draws, [&](const DrawRecord& draw) { return draw.moment && draw.moment->call >= call; });
  if (next != actual.draws.end()) difference.draw = next - actual.draws.begin();
  return difference;
}

}  // namespace

std::string compare_images(const ImageRecord& expected, const ImageRecord& actual,
                           const Tolerances& tolerances) {
  const char* what = actual.is_color ? "colour" : "depth";
  if (expected.width != actual.width || expected.height != actual.height ||
      expected.is_color != actual.is_color) {
    return fmt::format("the {} buffer is {}x{} and was {}x{}", what, actual.width, actual.height,
                       expected.width, expected.height);
  }
  if (expected.digest == actual.digest) return "";
  const DepthImage sampled = with_stride(actual, expected.stride).pixels;
  uint64_t differing = 0;
  for (size_t i = 0; i < sampled.pixels.size(); ++i)
    differing +=
        pixels_differ(expected.pixels.pixels[i], sampled.pixels[i], actual.is_color, tolerances) ? 1 : 0;
  if (tolerances.allow_image_change(actual.is_color) &&
      static_cast<double>(differing) <= tolerances.pixels * static_cast<double>(sampled.pixels.size()))
    return "";
  if (differing == 0) return fmt::format("the {} differs, between the sampled pixels", what);
  return fmt::format("the {} differs in {} of {} {}pixels", what, differing, sampled.pixels.size(),
                     expected.stride > 1 ? "sampled " : "");
}

Pictures pictures_of(const ImageRecord& expected, const ImageRecord& actual, const Tolerances& tolerances) {
  const DepthImage &before = expected.pixels, now = with_stride(actual, expected.stride).pixels;
  // Clears go to an end of the range, and the corner of a picture is seldom drawn to.
  const float background = !before.empty() && before.pixels[0] == 0 ? 0 : 1;
  const DepthRange a = drawn_range(before, background), b = drawn_range(now, background);
  const auto picture = [&](const DepthImage& image, bool is_color) {
    if (!is_color)
      return depth_picture(image, background,
                           {std::min(a.nearest, b.nearest), std::max(a.farthest, b.farthest)});
    ColorImage colors(image.width, image.height);
    std::ranges::transform(image.pixels, colors.pixels.begin(), unpacked);
    return colors;
  };
  Pictures pictures{picture(before, expected.is_color), picture(now, actual.is_color)};
  pictures.difference = pictures.actual;
  for (int y = 0; y < now.height; ++y) {
    for (int x = 0; x < now.width; ++x) {
      Color& pixel = pictures.difference.at(x, y);
      const bool differs =
          !before.contains(x, y) || pixels_differ(before.at(x, y), now.at(x, y), actual.is_color, tolerances);
      pixel = differs ? kFailedColor : dimmed(pixel);
    }
  }
  return pictures;
}

std::optional<Difference> Comparison::compare_draws(const FrameRecord& expected, const FrameRecord& actual,
                                                    bool images_differ) {
  std::optional<Difference> by_state, by_counts, unpaired, by_depth;
  size_t next_actual = 0;
  for (const DrawPair& pair : align_draws(expected.draws, actual.draws)) {
    if (pair.actual) next_actual = *pair.actual + 1;
    if (!pair.expected || !pair.actual) {
      ++(pair.actual ? added_ : removed_);
      if (!unpaired) unpaired = unpaired_draw(expected, actual, pair, next_actual);
      continue;
    }
    if (by_state) continue;
    const DrawRecord &before = expected.draws[*pair.expected], &now = actual.draws[*pair.actual];
    const bool counts = counts_differ(before.samples, now.samples, tolerances_.counts);
    if (!counts && (!images_differ || by_depth || now.samples.passed == 0)) continue;
    Difference difference = changed_draw(expected, actual, *pair.expected, *pair.actual);
    if (difference.settings.empty()) {
      // An earlier draw with other state and the same counts explains it, and so does an earlier new draw.
      if (counts && by_depth) by_state = by_depth;
      if (counts && !by_counts && !unpaired) by_counts = std::move(difference);
    } else {
      (counts ? by_state : by_depth) = std::move(difference);
    }
  }
  if (by_counts && (!by_state || by_counts->draw < by_state->draw)) return by_counts;
  if (!by_state && unpaired && !other_) other_ = unpaired;
  return by_state ? by_state : by_depth;
}

void Comparison::add(const std::optional<FrameRecord>& expected, const std::optional<FrameRecord>& actual) {
  if (changed_ || (!expected && !actual)) return;
  if (!expected || !actual) {
    const FrameNumber frame = expected ? expected->frame : actual->frame;
    if (!other_)
      other_ = Difference{.frame = frame,
                          .reason = expected ? "the trace ends before this frame"
                                             : "the expected run ends before this frame"};
    return;
  }
  std::string image_reason;
  size_t image = 0;
  for (; image < std::min(expected->images.size(), actual->images.size()); ++image) {
    image_reason = compare_images(expected->images[image], actual->images[image], tolerances_);
    if (!image_reason.empty()) break;
  }
  const bool had_other = other_.has_value();
  const bool color_differs = !image_reason.empty() && actual->images[image].is_color && actual->shaders;
  changed_ = compare_draws(*expected, *actual, !image_reason.empty() && !color_differs);
  if (const std::optional<Difference> first =
          color_differs ? first_other_color(*expected, *actual) : std::nullopt)
    changed_ = first;
  if (!changed_ && !other_) other_ = compare_errors(*expected, *actual);
  if (!changed_ && !other_ && !image_reason.empty())
    other_ = Difference{.frame = actual->frame, .reason = image_reason};
  if (!changed_ && !other_ && expected->images.size() != actual->images.size()) {
    other_ = Difference{.frame = actual->frame,
                        .reason = fmt::format("it writes {} buffers, where it wrote {}",
                                              actual->images.size(), expected->images.size())};
  }

  std::optional<Difference>& found = changed_ ? changed_ : other_;
  if (!found || (!changed_ && had_other) || expected->images.empty() || actual->images.empty()) return;
  if (image_reason.empty()) image = 0;
  found->pictures = pictures_of(expected->images[image], actual->images[image], tolerances_);
}

}  // namespace glfathom::replay
