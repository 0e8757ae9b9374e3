// Replays a trace of piglit's shader_runner, and holds the colours that our shaders compute against those
// that its probes read from the driver. Prints the counts, and a line for each fault.
//
//   color_probes TRACE

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <map>

#include "replay/calls/pixel_transfer.h"
#include "replay/session/session.h"
#include "tests/shader/piglit/canvas.h"

namespace glfathom::replay {
namespace {

using raster::piglit::Canvas;

constexpr double kTolerance = 3.0 / 256;  // piglit's, for 8 bits

// It writes the last fragment's colour, so a test that blends, or hides one surface behind another, fails.
class ColorProbes : public Observer {
 public:
  bool wants_calls() const override { return true; }
  bool wants_answers() const override { return true; }

  void before_call(Gl& gl, const format::Call& call) override {
    if (call.id() == format::Function::glReadPixels) probe(gl, call);
    if (call.id() == format::Function::glBlitFramebuffer) resolve(gl);
  }

  void before_clear(Gl& gl, const ClearStep& step) override {
    if ((step.mask & GL_COLOR_BUFFER_BIT) == 0) return;
    raster::Vec4 color{};
    std::copy_n(gl.parameters().numbers(GL_COLOR_CLEAR_VALUE).begin(), color.size(), color.begin());
    canvas_of(step.target).clear(color, step.clear.scissor);
  }

  DrawWatch before_draw(Gl&, const DrawStep& unfinished) override {
    const DrawStep step = unfinished.completed();
    if (step.doubt) fault("an inexact draw: " + describe(step.doubt));
    if (step.suppressed == nullptr && step.draw->shading) canvas_of(step.target).draw(*step.draw);
    return {};
  }

  void on_answer(const Answer& answer) override {
    const bool is_result = answer.subject.find("Buffer") != std::string::npos ||
                           answer.subject.starts_with("glGetQueryObject") ||
                           answer.subject.starts_with("glReadPixels");
    if (answer.verdict == Answer::Verdict::Disagreed ||
        (is_result && answer.verdict == Answer::Verdict::Skipped))
      fault(answer.subject + ": " + answer.detail);
    if (is_result && answer.verdict == Answer::Verdict::Agreed) ++agreed;
  }

  uint64_t agreed = 0;

 private:
  static void fault(const std::string& text) { fmt::print("fault {}\n", text); }

  Canvas& canvas_of(const RenderTarget& target) {
    std::shared_ptr<Canvas>& canvas = canvases_[target.framebuffer];
    const auto size_of = [](const raster::Extent& extent) { return std::pair(extent.width, extent.height); };
    if (!canvas || size_of(canvas->extent()) != size_of(target.extent))
      canvas = std::make_shared<Canvas>(target.extent, target.framebuffer == 0);
    return *canvas;
  }

  // shader_runner blits only whole framebuffers, and then probes the copy.
  void resolve(const Gl& gl) {
    canvases_[gl.draw_framebuffer().target.framebuffer] = canvases_[gl.read_framebuffer().target.framebuffer];
  }

  void probe(const Gl& gl, const format::Call& call) {
    const ClientFormat* format = find_client_format(call.as_uint(4));
    const ClientType* type = find_client_type(call.as_uint(5));
    if (format == nullptr || type == nullptr || !format->is_color()) return;
    const ResolvedFramebuffer framebuffer = gl.read_framebuffer();
    const PixelLayout layout(*format, *type, {.alignment = gl.parameters().as_int(GL_PACK_ALIGNMENT)},
                             {call.as_int(2), call.as_int(3)});
    const Canvas& canvas = canvas_of(framebuffer.target);
    const format::Bytes bytes = call.data(6);
    for (int y = 0; y < layout.size().height; ++y) {
      for (int x = 0; x < layout.size().width; ++x) {
        raster::Vec4 model = canvas.pixel(call.as_int(0) + x, call.as_int(1) + y);
        if (framebuffer.color_is_fixed_point) model = raster::piglit::to_8_bits(model);
        const std::array<double, 4> driver = layout.read_rgba(bytes, x, y, 0);
        for (int i = 0; i < format->components; ++i) {
          if (std::abs(model[i] - driver[i]) <= kTolerance) continue;
          return fault(fmt::format("call {} read {:.3f} in channel {} at {},{}, and the model has {:.3f}",
                                   call.number.value, driver[i], i, call.as_int(0) + x, call.as_int(1) + y,
                                   model[i]));
        }
      }
    }
    ++agreed;
  }

  std::map<uint32_t, std::shared_ptr<Canvas>> canvases_;  // by framebuffer
};

}  // namespace
}  // namespace glfathom::replay

int main(int argc, char** argv) {
  using namespace glfathom;
  try {
    if (argc != 2) throw std::invalid_argument("usage: color_probes TRACE");
    replay::Session session(std::make_shared<const format::Trace>(argv[1]), 1);
    session.options().shades_color = true;
    replay::ColorProbes probes;
    session.watch(session.trace().all_calls(), probes);
    fmt::print("agreed {}\n", probes.agreed);
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  }
}
