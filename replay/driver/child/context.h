// One of the driver's contexts, with what replay must remember about it. All other state is asked of the
// driver when needed, which stays right through refused calls, attribute stacks and display lists.
#pragma once

#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "replay/driver/child/egl.h"
#include "replay/driver/child/gl.h"
#include "replay/driver/child/names.h"
#include "replay/driver/child/surface.h"

namespace glfathom::replay::driver {

struct ShareGroup {
  uint32_t id = 0;
  NameMap buffers, programs, renderbuffers, samplers, textures;
  std::unordered_map<uint64_t, uint64_t> syncs;
  std::unordered_map<uint32_t, ProgramLocations> locations;  // by the driver's name for the program
  bool locations_differ = false;
  // The notice for each shader or program that failed, until the trace shows how it fared when recorded.
  std::unordered_map<uint32_t, std::string> unconfirmed_failures;
};

// Which vertex arrays are worth asking the driver about before a draw.
struct ArraysInUse {
  bool any = false;
  uint32_t texture_units = 1, attributes = 0;  // counts, from the first
};

// Which colour buffers of a double-buffered drawable the program has selected. The driver cannot be asked,
// since its pbuffer has only one.
struct SelectedBuffers {
  std::array<bool, 2> draws{true, false};  // by ColorBuffer
  ColorBuffer reads = kBack;
};

struct RaisedError {
  uint32_t code = 0;
  std::string message;
};

class Context {
 public:
  format::ContextInfo recorded;
  Egl::Handle handle = nullptr;
  uint32_t draw = 0, read = 0;   // drawables
  bool has_back_buffer = false;  // as the driver's pbuffers are
  std::shared_ptr<ShareGroup> shared;
  NameMap framebuffers, pipelines, queries, transform_feedbacks, vertex_arrays;

  bool inside_begin_end = false;
  uint32_t list_mode = 0;  // of the display list that is open
  ArraysInUse arrays;
  SelectedBuffers buffers;
  std::vector<std::pair<uint32_t, SelectedBuffers>> pushed_buffers;  // with glPushAttrib's mask
  std::vector<std::vector<uint32_t>> retained;  // memory that GL may write feedback or selection records to

  // All that follow need the context to be current.
  void learn_features();
  Version version() const { return version_; }
  // The same renderer and release as made the recording, which therefore makes the same choices.
  bool is_recorded_driver() const { return is_recorded_driver_; }
  bool is_es() const { return recorded.profile == format::Profile::Es; }
  bool is_compatibility() const { return recorded.profile == format::Profile::Compatibility; }
  bool has(Version desktop, Version es) const { return version_ >= (is_es() ? es : desktop); }
  bool has_extension(std::string_view name) const;
  bool provides(Function function) const;

  NameMap* names(format::ObjectClass kind);  // null for a kind whose names are kept as recorded

  // Gives the driver's error flag, and keeps it for the program.
  uint32_t keep_error();
  // What the program's glGetError would give now.
  uint32_t take_error();
  // From now on, take_raised_error() gives each call's error without hiding it from take_error().
  void watch_errors();
  bool may_have_raised_error() const { return !has_messages_ || !message_.empty(); }
  RaisedError take_raised_error();

 private:
  friend class OwnCalls;

  static void on_message(uint32_t source, uint32_t type, uint32_t id, uint32_t severity, int32_t length,
                         const char* text, const void* self);

  Version version_;
  std::string extensions_;
  uint32_t kept_error_ = 0, unreported_error_ = 0;
  bool is_recorded_driver_ = false, has_messages_ = false;
  int own_call_depth_ = 0;
  std::string message_;
};

// While it lives, GL errors are replay's own and the program's error flag is set aside.
class OwnCalls {
 public:
  explicit OwnCalls(Context& context);
  OwnCalls(const OwnCalls&) = delete;
  OwnCalls& operator=(const OwnCalls&) = delete;
  ~OwnCalls();

  static bool failed() { return gl::GetError() != GL_NO_ERROR; }  // since it was last asked

 private:
  Context& context_;
};

}  // namespace glfathom::replay::driver
