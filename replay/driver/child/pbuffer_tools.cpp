#include "replay/driver/child/pbuffer_tools.h"

#include "replay/driver/child/gl.h"

namespace glfathom::replay::driver {

// One context sees another's drawing only once that has finished (OpenGL 4.6, section 5.3).
void PbufferTools::run(const Surface& surface, Egl::Handle draw, Egl::Handle read,
                       const std::function<void()>& work) {
  const Egl::Config& config = egl_.choose_config(surface.recorded);
  const auto [context, is_new] = contexts_.try_emplace(config.handle);
  if (is_new) context->second = egl_.create_context({}, {1, 4}, config, nullptr);
  if (context->second == nullptr) return;
  if (egl_.has_current_context()) gl::Finish();
  if (egl_.make_current(context->second, false, draw, read)) {
    work();
    gl::Finish();
  }
  rebind_();
}

void PbufferTools::clear(const Surface& surface, Egl::Handle pbuffer) {
  run(surface, pbuffer, pbuffer, [] { gl::Clear(GL_COLOR_BUFFER_BIT); });
}

void PbufferTools::copy(const Surface& surface, Egl::Handle from, Egl::Handle to, uint32_t mask,
                        const PixelBox& box) {
  const int32_t right = box.x + box.width, top = box.y + box.height;
  run(surface, to, from,
      [&] { gl::BlitFramebuffer(box.x, box.y, right, top, box.x, box.y, right, top, mask, GL_NEAREST); });
}

FloatPixels PbufferTools::read(const Surface& surface, Egl::Handle pbuffer, const PixelBox& box) {
  FloatPixels pixels(static_cast<size_t>(box.width) * box.height);
  run(surface, pbuffer, pbuffer,
      [&] { gl::ReadPixels(box.x, box.y, box.width, box.height, GL_RGBA, GL_FLOAT, pixels.data()); });
  return pixels;
}

void PbufferTools::write(const Surface& surface, Egl::Handle pbuffer, const PixelBox& box,
                         const FloatPixels& pixels, std::array<uint8_t, 4> channels) {
  run(surface, pbuffer, pbuffer, [&] {
    gl::Disable(GL_DITHER);
    gl::Viewport(0, 0, surface.whole().width, surface.whole().height);
    gl::WindowPos2i(box.x, box.y);
    gl::ColorMask(channels[0], channels[1], channels[2], channels[3]);
    gl::DrawPixels(box.width, box.height, GL_RGBA, GL_FLOAT, pixels.data());
    gl::ColorMask(1, 1, 1, 1);
  });
}

}  // namespace glfathom::replay::driver
