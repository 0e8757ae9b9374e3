// The program's contexts, what each can be asked, and which is current on each thread.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "capture/library/choices/call_errors.h"
#include "capture/library/choices/framebuffer_status.h"
#include "capture/library/data/array_state.h"
#include "capture/library/data/mappings.h"
#include "capture/library/data/shader_buffers.h"
#include "capture/library/gl.h"
#include "capture/library/state/surfaces.h"
#include "format/events.h"

namespace glfathom::capture {

// What a context has, so that no query of ours is an error.
struct Features {
  bool buffers, pixel_buffers, query_buffers, indirect_draws, divisors;
  bool restart, fixed_restart, nv_restart;
  bool pack_subimage, unpack_subimage, pack_images, unpack_images, compressed_pixel_store;
  bool framebuffers, separate_framebuffers, direct_state_access;
  bool uniform_blocks, storage_blocks, program_resources, subroutines, multisample_textures, debug_output;
  uint32_t attribute_count, texture_coordinate_count;
};

struct ShareGroup {
  uint32_t id = 0;
  Mappings mappings;
};

// Only the thread on which it is current touches a context.
struct Context {
  uint32_t id = 0;  // given when it first becomes current
  std::shared_ptr<ShareGroup> share_group;
  std::shared_ptr<Context> while_current;  // a destroyed context lives until it is released
  std::shared_ptr<Surface> draw, read;

  format::Profile profile = format::Profile::Compatibility;
  int version = 0;         // such as 45
  std::string extensions;  // with a space at each end
  std::string renderer;
  Features features{};

  bool inside_begin = false;
  GLenum list_mode = 0;        // while a display list is open
  GLenum held_error = 0;       // taken from the driver by our own calls, and owed to the program
  bool reports_errors = true;  // one of KHR_no_error does not
  bool uses_debug_output = false;
  bool drawn_in_frame = false, drawn_since_binding = false, drawn_since_read = false;
  ClientArrayUse arrays;
  ShaderBuffers shader_buffers;
  AcceptedUses accepted_uses;
  RecordedFramebuffers framebuffers;
  bool has_offset_units = false;

  bool has(std::string_view extension) const;
  // `es_version` is zero for what no version of ES has.
  bool at_least(int desktop_version, int es_version) const;
};

inline constinit thread_local Context* current_context = nullptr;

void note_context_created(uint64_t handle, uint64_t shared_with);
void note_context_destroyed(uint64_t handle);
void record_binding(uint64_t handle, const std::shared_ptr<Surface>& draw,
                    const std::shared_ptr<Surface>& read);
void forget_contexts();  // in the child of a fork

void note_begin(GLenum mode);
void note_end();
void note_list_opened(GLuint list, GLenum mode);
void note_list_closed();

}  // namespace glfathom::capture
