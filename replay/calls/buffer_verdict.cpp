#include "replay/calls/buffer_verdict.h"

#include <fmt/core.h>

#include <cmath>

namespace glfathom::replay {
namespace {

// GLSL asks little of sin, exp and their kin: Vulkan's bound on sine, 2^-11, is the loosest in use.
constexpr double kComputedTolerance = 0x1p-11;

// A small integer reads as a subnormal number, and must be equal.
template <typename Real>
bool is_rounded_alike(Real model, Real driver) {
  const auto is_real = [](Real value) { return value == 0 || std::isnormal(value); };
  if (std::isnan(model) && std::isnan(driver)) return true;
  return is_real(model) && is_real(driver) &&
         std::abs(model - driver) <= kComputedTolerance * std::fmax(1, std::abs(driver));
}

// The offset of the first word that differs by more than rounding.
std::optional<size_t> first_difference(const format::Bytes& model, const format::Bytes& driver) {
  const size_t words = driver.count<uint32_t>();
  for (size_t i = 0; i < words; ++i) {
    if (model.element<uint32_t>(i) == driver.element<uint32_t>(i) ||
        is_rounded_alike(model.element<float>(i), driver.element<float>(i)))
      continue;
    // The low half of a double, if it is one of ordinary size.
    const double whole = std::abs(driver.element<double>(i / 2));
    if (i % 2 != 0 || i + 1 == words || !(whole > 0x1p-40 && whole < 0x1p40) ||
        std::abs(model.element<double>(i / 2) - driver.element<double>(i / 2)) > whole * 0x1p-40)
      return i * 4;
  }
  return model.text().substr(words * 4) == driver.text().substr(words * 4) ? std::nullopt
                                                                           : std::optional(words * 4);
}

}  // namespace

void answer_buffer_contents(Gl& gl, const Request& request, const Buffer& buffer, uint64_t offset,
                            const format::Bytes& driver) {
  using enum Answer::Verdict;
  if (is_unusable(buffer.doubt)) return answer_skipped(gl, request, describe(buffer.doubt));
  if (buffer.contents.is_pending() && !gl.compares_images()) return;
  const format::Bytes model = buffer.contents.range(offset, driver.size());
  if (driver.text() == model.text()) return report_answer(gl, request, Agreed);

  Dependencies needs;
  buffer.contents.add_needs(needs);
  Caveats caveats = needs.meet();
  add_doubt(caveats.doubt, buffer.doubt);
  if (caveats.doubt) return answer_skipped(gl, request, "inexact: " + describe(caveats.doubt));
  if (buffer.holds_pixels)
    return answer_skipped(gl, request,
                          "it differs, and holds pixels or a count of them, which need only be near");
  if (!caveats.is_computed || model.size() != driver.size())
    return report_disagreement(gl, request, "the buffer's contents differ", all_work_since(kNeverSet));
  const std::optional<size_t> difference = first_difference(model, driver);
  if (!difference)
    return report_answer(gl, request, Agreed, "what shaders computed differs only by rounding");
  if (caveats.order) return answer_skipped(gl, request, "it differs, and " + describe(caveats.order));
  report_disagreement(gl, request,
                      fmt::format("what shaders wrote differs at byte {}: the driver gave {:#010x}, and the "
                                  "model has {:#010x}",
                                  offset + *difference, driver.element<uint32_t>(*difference / 4),
                                  model.element<uint32_t>(*difference / 4)),
                      all_work_since(buffer.computed_by));
}

}  // namespace glfathom::replay
