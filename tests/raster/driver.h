// Runs the rasterizer's test draws on the installed driver, through surfaceless EGL.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "tests/raster/scene.h"

namespace glfathom::raster::test {

// Throws std::runtime_error if the driver cannot do what is asked. One may exist at a time.
class DriverCanvas {
 public:
  // `fragment_body` is the GLSL inside main(), where `value` is the varying.
  explicit DriverCanvas(const CanvasFormat& format, const std::string& fragment_body = "",
                        const std::string& interpolation = "smooth");
  ~DriverCanvas();
  DriverCanvas(const DriverCanvas&) = delete;
  DriverCanvas& operator=(const DriverCanvas&) = delete;

  void clear(double depth);
  // Takes an unindexed draw from Canvas::make_draw, and returns what an occlusion query counts.
  uint64_t run(const Draw& draw);

  // As Canvas::depths() has them. Of a multisampled window, only sample 0 can be read.
  std::vector<double> depths();
  std::vector<uint8_t> stencils() const;
  Habits habits() const;

 private:
  std::vector<float> read_sample(int sample);

  CanvasFormat format_;
  void *display_ = nullptr, *surface_ = nullptr, *context_ = nullptr;
};

}  // namespace glfathom::raster::test
