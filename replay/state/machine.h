// Everything that GL holds for a process between two calls. It is a value whose bulk data is shared
// between copies, so a checkpoint is cheap.
#pragma once

#include <map>
#include <memory>
#include <set>
#include <tuple>

#include "replay/state/color_work.h"
#include "replay/state/context.h"
#include "replay/surfaces/surfaces.h"

namespace glfathom::replay {

struct ShareGroup {
  Namespace<Buffer> buffers;
  Namespace<Texture> textures;
  Namespace<Renderbuffer> renderbuffers;
  Namespace<Sampler> samplers;
  Namespace<Shader> shaders;
  Namespace<Program> programs, assembly_programs;
  std::map<uint32_t, std::shared_ptr<const DisplayList>> lists;  // null for a list that is only reserved
  std::set<uint64_t> syncs;
};

struct Machine {
  CallNumber next_call;
  format::FrameNumber frame;
  uint64_t draws_in_frame = 0;
  uint32_t last_context = 0;  // that of the latest call that had one

  std::map<uint32_t, Context> contexts;
  std::map<uint32_t, ShareGroup> share_groups;
  std::map<uint32_t, Window> windows;
  std::tuple<ObjectTable<Buffer>, ObjectTable<Texture>, ObjectTable<Renderbuffer>, ObjectTable<Sampler>,
             ObjectTable<Shader>, ObjectTable<Program>, ObjectTable<ProgramPipeline>,
             ObjectTable<VertexArray>, ObjectTable<Framebuffer>, ObjectTable<Query>,
             ObjectTable<TransformFeedback>>
      tables;
  std::map<size_t, std::shared_ptr<const Executable>> program_binaries;  // by hash, as the driver gave them
  Surfaces surfaces;
  ColorWork color;
  size_t deletions = 0;  // since the last collection
  Doubt contradiction;   // the first answer that showed the state to be wrong

  template <typename T>
  ObjectTable<T>& table() {
    return std::get<ObjectTable<T>>(tables);
  }
  template <typename T>
  const ObjectTable<T>& table() const {
    return std::get<ObjectTable<T>>(tables);
  }
  template <typename T>
  const T& operator[](Ref<T> ref) const {
    return table<T>()[ref];
  }

  void add_context(std::shared_ptr<const format::ContextInfo> info);
  void update_window(const format::Drawable& drawable, CallNumber call);
  void note_swap();
  void bind(const format::Binding& binding);

  // Frees deleted objects that nothing refers to, and the depth and stencil planes that nothing owns.
  void collect_garbage(raster::Renderer& renderer);

  size_t object_count() const {
    return std::apply([](const auto&... each) { return (each.size() + ...); }, tables);
  }

  // The image behind an attachment; an empty one when nothing is attached.
  const Level& attached_level(const Attachment& attachment) const;
  const Level& level_of(const ColorImageName& name) const;
  void set_color(const ColorImageName& name, Texels::Shared texels, CallNumber call, bool is_rendered = true);

  // Bulk data, by address, for a checkpoint budget in which shared data counts once.
  void list_memory(std::map<const void*, size_t>& sizes) const;
};

}  // namespace glfathom::replay
