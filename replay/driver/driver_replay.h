// Replays a trace on the installed GL driver. The driver runs in a child process, so its crash is only
// an error here, and this library links no GL.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "replay/image/image.h"
#include "replay/overrides.h"
#include "replay/position.h"

namespace glfathom::replay {

// The text is a sentence for the user.
class DriverError : public std::runtime_error {
 public:
  enum class Kind : uint8_t {
    NoDriver,   // EGL or a usable driver is not installed
    NoContext,  // the driver lacks the version, profile or drawable that the trace needs
    Crashed,    // the child process died, or was stuck and was killed; the text names the call
    BadTrace,   // unreadable, over a limit, or it holds less data than a call would read
    Cancelled,
  };

  DriverError(Kind kind, const std::string& text) : std::runtime_error(text), kind_(kind) {}
  Kind kind() const { return kind_; }

 private:
  Kind kind_;
};

// One level of a texture, with all its layers and faces.
struct DriverTexture {
  enum class Kind : uint8_t { Color, Depth, Signed, Unsigned };

  uint32_t name = 0;
  int level = 0;
  Kind kind = Kind::Color;
  uint32_t texels = 0;
};

struct DriverRequest {
  // Stops after this moment; with none, runs the whole trace. At a swap, the images are read before it,
  // so a frame's end is its last call. Inside glBegin/glEnd, they are read after the glEnd.
  std::optional<Moment> stop;
  Overrides overrides;

  // From the draw framebuffer of the stop call's context. With no stop, from the end of the last frame.
  bool read_color = false, read_depth = false;

  // Each of these covers every call from the start of the trace.
  bool collect_errors = false;
  bool check_answers = false;  // holds the driver against the recorded snapshots and read-backs
  bool hash_frames = false;    // fills DriverResult::frames, or feeds `on_frame`
  bool read_frame_depth = false, read_frame_color = false;  // as hash_frames, with those images too

  std::vector<DriverTexture> textures;  // read at the stop, with glGetTextureImage
};

struct DriverCallError {
  CallNumber call;
  std::string function;
  uint32_t error = 0;   // such as GL_INVALID_ENUM
  std::string message;  // the driver's own, where it gives one
};

struct DriverDisagreement {
  CallNumber call;
  std::string function, detail;
};

struct DriverAnswers {
  static constexpr size_t kMostDetails = 1000;

  uint64_t agreed = 0, disagreed = 0, skipped = 0;
  uint64_t color_hashes_agreed = 0;  // the share of `agreed` that snapshots' colour hashes make up
  std::vector<DriverDisagreement> disagreements;  // the first kMostDetails
};

// The drawable just before the call that ends the frame.
struct DriverFrame {
  FrameNumber frame;
  CallNumber call;
  uint64_t color_hash = 0;
  ColorImage color;
  DepthImage depth;
};

struct DriverResult {
  ColorImage color;  // empty when it was not asked for, or the framebuffer has no such buffer
  DepthImage depth;  // likewise; of sample 0
  std::vector<DriverCallError> errors;
  DriverAnswers answers;
  std::vector<DriverFrame> frames;
  std::vector<std::string> notices;  // sentences, such as which functions the driver lacks
  std::string renderer;              // the driver's GL_RENDERER and GL_VERSION
  // For each that was asked for, four words a texel, or one for depth. Empty where the driver refused.
  std::vector<std::vector<uint32_t>> textures;
};

// The functions are called on the thread that waits for the result.
struct DriverMonitor {
  const std::atomic<bool>* cancel = nullptr;
  std::function<void(CallNumber reached, CallNumber last)> on_progress;
  std::function<void(DriverFrame)> on_frame;  // when set, DriverResult::frames stays empty
};

// Keeps the child alive between requests. One that asks only for images, at a later position and with
// the same overrides so far, continues from the last; any other starts again. For one thread at a time.
class DriverSession {
 public:
  // `device` is the user's choice of an EGL device. When it is empty, GLFATHOM_DEVICE makes the choice.
  explicit DriverSession(std::string trace_path, std::string device = "");
  ~DriverSession();

  // Throws DriverError, after which the session is still usable.
  DriverResult run(const DriverRequest& request, const DriverMonitor& monitor = {});

 private:
  class Child;

  std::string trace_path_, device_;
  std::unique_ptr<Child> child_;
};

}  // namespace glfathom::replay
