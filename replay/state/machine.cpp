#include "replay/state/machine.h"

#include <fmt/core.h>

#include <unordered_set>

#include "replay/limits.h"
#include "replay/state/texture_views.h"

namespace glfathom::replay {
namespace {

template <typename T>
class Marks {
 public:
  void add(Ref<T> ref) { ids_.insert(ref.id); }
  void sweep(Machine& machine) const {
    machine.table<T>().erase_if(
        [&](uint32_t id, const T& object) { return object.deleted && !ids_.contains(id); });
  }

 private:
  std::unordered_set<uint32_t> ids_;
};

class Collector {
 public:
  template <typename T>
  void mark(Ref<T> ref) {
    std::get<Marks<T>>(marks_).add(ref);
  }
  template <typename... T>
  void sweep(Machine& machine) const {
    (std::get<Marks<T>>(marks_).sweep(machine), ...);
  }

  void mark(const VertexArray& arrays) {
    for (const ArrayBinding& binding : arrays.bindings) mark(binding.buffer);
    mark(arrays.elements.ref);
  }

  void mark(const std::vector<TextureUnit>& units) {
    for (const TextureUnit& unit : units) {
      for (const Bound<Texture>& texture : unit.textures) mark(texture.ref);
      mark(unit.sampler.ref);
    }
  }

  void mark(const Context& context) {
    for (const auto& [target, buffer] : context.buffers) mark(buffer.ref);
    for (const auto& [place, range] : context.indexed_buffers) mark(range.buffer.ref);
    for (const auto& [index, unit] : context.image_units) mark(unit.texture);
    for (const AssemblyState& state : context.assembly.values) mark(state.bound.ref);
    for (const auto& [place, query] : context.active_queries) mark(query);
    mark(context.units);
    mark(context.renderbuffer.ref);
    mark(context.program.ref);
    for (const AttributeFrame& frame : context.attribute_stack) mark(frame.units);
    for (const ClientAttributeFrame& frame : context.client_attribute_stack) {
      mark(frame.arrays);
      mark(frame.array_object);
      for (const auto* buffer : {&frame.array_buffer, &frame.pack_buffer, &frame.unpack_buffer})
        mark(buffer->ref);
    }
  }

 private:
  std::tuple<Marks<Buffer>, Marks<Texture>, Marks<Renderbuffer>, Marks<Sampler>, Marks<Shader>,
             Marks<Program>, Marks<ProgramPipeline>, Marks<VertexArray>, Marks<Framebuffer>, Marks<Query>,
             Marks<TransformFeedback>>
      marks_;
};

raster::DepthFormat window_depth_format(int bits) {
  return bits <= 16   ? raster::DepthFormat::Unorm16
         : bits <= 24 ? raster::DepthFormat::Unorm24
                      : raster::DepthFormat::Unorm32;
}

bool is_within_limits(const format::Drawable& drawable) {
  return is_surface_within_limits(drawable.width, drawable.height, 1, std::max<int>(drawable.samples, 1));
}

Doubt window_doubt(const format::Drawable& drawable, CallNumber call) {
  if (!is_within_limits(drawable)) {
    return make_doubt(fmt::format("its window of {}x{} with {} samples is over glfathom's limits",
                                  drawable.width, drawable.height, drawable.samples),
                      call);
  }
  if (drawable.size_is_guess) {
    return make_assumption(fmt::format("the recording does not give the window's size, and {}x{} is a guess",
                                       drawable.width, drawable.height),
                           call);
  }
  if (!drawable.format_is_guess) return nullptr;
  return make_assumption(
      fmt::format("the recording does not give the window's format, and {} depth bits are a guess",
                  drawable.depth_bits),
      call);
}

Level window_buffer(const format::Drawable& drawable, const InternalFormat& format, int samples,
                    CallNumber call) {
  const raster::Extent extent = window_extent(drawable);
  return {.format = &format,
          .requested_format = format.name,
          .width = extent.width,
          .height = extent.height,
          .depth = 1,
          .samples = samples > 1 ? samples : 0,
          .color = Texels::blank(format, extent.width, extent.height, samples),
          .set_by = call};
}

void add_color_buffers(Window& window, CallNumber call) {
  const format::Drawable& drawable = window.drawable;
  const uint32_t name = drawable.alpha_bits > 0 ? (drawable.srgb_capable ? GL_SRGB8_ALPHA8 : GL_RGBA8)
                        : drawable.srgb_capable ? GL_SRGB8
                                                : GL_RGB8;
  std::array<uint8_t, 4> bits{drawable.red_bits, drawable.green_bits, drawable.blue_bits,
                              drawable.alpha_bits};
  for (uint8_t& width : bits) width = std::min<uint8_t>(width, 16);
  // Windows of 16 bits a channel hold floats.
  const InternalFormat& format =
      resized_format(*find_internal_format(name), bits, bits[0] == 16 ? Numeric::Float : Numeric::Unorm);
  window.color[kFrontBuffer] = window.color[kBackBuffer] =
      window_buffer(drawable, format, window_extent(drawable).samples, call);
  if (drawable.accum_bits > 0)
    window.color[kAccumulationBuffer] =
        window_buffer(drawable, *find_internal_format(GL_RGBA16_SNORM), 1, call);
}

PlaneId any_plane(const Window& window) {
  return window.depth_plane != PlaneId::None ? window.depth_plane : window.stencil_plane;
}

// Mesa learns a window's size when it first draws to it, and after each swap.
std::optional<Growth> growth_of(const Machine& machine, const Window& window, raster::Extent size,
                                CallNumber call) {
  const PlaneInfo* old = machine.surfaces.find(any_plane(window));
  if (old == nullptr) return std::nullopt;
  const int width = old->growth ? old->growth->old_width : old->extent.width;
  const int height = old->growth ? old->growth->old_height : old->extent.height;
  if (size.width <= width && size.height <= height) return std::nullopt;
  const std::string reason = fmt::format(
      "the window grew from {}x{} in this frame, and depth in the new part is undefined until the next",
      width, height);
  return Growth{width, height, make_doubt(reason, call), window.was_swapped && machine.draws_in_frame == 0};
}

}  // namespace

raster::Extent window_extent(const format::Drawable& drawable) {
  const bool fits = is_within_limits(drawable);
  const auto side = [&](uint32_t size) {
    return static_cast<int>(fits ? size : std::min<uint32_t>(size, kStandInSide));
  };
  return {side(drawable.width), side(drawable.height), 1,
          std::clamp<int>(drawable.samples, 1, fits ? kMaxSamples : kStandInSamples)};
}

void Machine::add_context(std::shared_ptr<const format::ContextInfo> info) {
  const uint32_t id = info->id;
  if (id == 0 || contexts.contains(id)) return;
  check_limit(contexts.size() + 1, kMaxContexts, "the number of contexts");
  share_groups.try_emplace(info->share_group);
  Context& context = contexts.emplace(id, Context(std::move(info))).first->second;
  context.vertex_array.ref = context.default_vertex_array = table<VertexArray>().add({}, {});
  context.transform_feedback = context.default_transform_feedback = table<TransformFeedback>().add({}, {});
  for (int i = 0; i < kTextureTargetCount; ++i) {
    context.default_textures[i] =
        table<Texture>().add({}, make_texture(kTextureTargets[i], *context.features));
  }
}

void Machine::update_window(const format::Drawable& drawable, CallNumber call) {
  if (drawable.id == 0) return;
  Window& window = windows[drawable.id];
  if (window.drawable == drawable) return;
  const raster::Extent extent = window_extent(drawable);
  const std::optional<Growth> growth = growth_of(*this, window, extent, call);
  window = {
      drawable, {}, {}, call, window.was_swapped, window.sample_positions, window_doubt(drawable, call)};
  add_color_buffers(window, call);
  if (drawable.depth_bits > 0)
    window.depth_plane = surfaces.add_depth(window_depth_format(drawable.depth_bits), extent, call);
  if (drawable.stencil_bits > 0) window.stencil_plane = surfaces.add_stencil(extent, call);
  for (const PlaneId plane : {window.depth_plane, window.stencil_plane}) {
    surfaces.set_lasting_doubt(plane, window.doubt);
    surfaces.set_growth(plane, growth);
  }
  ++deletions;
}

// A window that is neither current nor drawn to is not the one that was swapped.
void Machine::note_swap() {
  draws_in_frame = 0;
  color.frame_start = next_call;
  const auto context = contexts.find(last_context);
  for (auto& [id, window] : windows) {
    const PlaneInfo* info = surfaces.find(any_plane(window));
    const bool is_current = context != contexts.end() && context->second.draw_window == id;
    // The back buffer is undefined now, and llvmpipe leaves it as it was.
    if (is_current && window.drawable.double_buffered) window.color[kFrontBuffer] = window.color[kBackBuffer];
    if (info == nullptr || (!is_current && !info->written)) continue;
    window.was_swapped = true;
    if (!info->growth) continue;
    for (const PlaneId plane : {window.depth_plane, window.stencil_plane})
      surfaces.set_growth(plane, std::nullopt);
  }
}

void Machine::bind(const format::Binding& binding) {
  const auto found = contexts.find(binding.context);
  if (found == contexts.end()) return;
  Context& context = found->second;
  last_context = binding.context;
  context.draw_window = windows.contains(binding.draw) ? binding.draw : 0;
  context.read_window = windows.contains(binding.read) ? binding.read : 0;
  if (context.draw_window == 0 || context.had_window) return;

  context.had_window = true;
  const format::Drawable& drawable = windows.at(binding.draw).drawable;
  const Value whole{{0, 0, static_cast<double>(drawable.width), static_cast<double>(drawable.height)}};
  for (int index = 0; index < kViewports; ++index) {
    context.parameters.set(of_viewport<GL_VIEWPORT>(index), index, whole);
    context.parameters.set(of_viewport<GL_SCISSOR_BOX>(index), index, whole);
  }

  if (!drawable.double_buffered && !context.features->is_es())
    context.window_buffers = {{GL_FRONT}, GL_FRONT};
}

void Machine::collect_garbage(raster::Renderer& renderer) {
  deletions = 0;
  Collector collector;
  for (const auto& [id, context] : contexts) collector.mark(context);
  // Containers go first, so that what only they held goes in the same pass.
  collector.sweep<VertexArray, Framebuffer, ProgramPipeline, TransformFeedback, Query, Sampler>(*this);
  table<VertexArray>().for_each([&](uint32_t, const VertexArray& arrays) { collector.mark(arrays); });
  table<Framebuffer>().for_each([&](uint32_t, const Framebuffer& framebuffer) {
    for (const Attachment& attachment : framebuffer.attachments) {
      collector.mark(attachment.texture);
      collector.mark(attachment.renderbuffer);
    }
  });
  table<ProgramPipeline>().for_each([&](uint32_t, const ProgramPipeline& pipeline) {
    for (const Ref<Program> program : pipeline.stages) collector.mark(program);
    collector.mark(pipeline.active);
  });
  table<TransformFeedback>().for_each([&](uint32_t, const TransformFeedback& feedback) {
    for (const auto& [index, range] : feedback.buffers) collector.mark(range.buffer.ref);
  });
  collector.sweep<Texture, Renderbuffer, Program>(*this);

  std::set<PlaneId> planes;
  const auto keep_planes = [&](const auto& owner) {
    planes.insert({owner.depth_plane, owner.stencil_plane});
  };
  table<Texture>().for_each([&](uint32_t, const Texture& texture) {
    collector.mark(texture.buffer.buffer.ref);
    for (const Level& level : texture.levels) keep_planes(level);
  });
  table<Renderbuffer>().for_each(
      [&](uint32_t, const Renderbuffer& renderbuffer) { keep_planes(renderbuffer.storage); });
  for (const auto& [id, window] : windows) keep_planes(window);
  table<Program>().for_each([&](uint32_t, const Program& program) {
    for (const Ref<Shader> shader : program.shaders) collector.mark(shader);
  });
  collector.sweep<Buffer, Shader>(*this);
  surfaces.keep_only(planes, renderer);
  std::erase_if(color.planes, [&](const auto& entry) { return !planes.contains(entry.first); });
}

const Level& Machine::attached_level(const Attachment& attachment) const {
  static const Level kNothing;
  if (attachment.renderbuffer) return (*this)[attachment.renderbuffer].storage;
  return attachment.texture ? (*this)[attachment.texture].level(attachment.level) : kNothing;
}

const Level& Machine::level_of(const ColorImageName& name) const {
  return name.window != 0 ? windows.at(name.window).color[name.level]
                          : attached_level({name.texture, name.renderbuffer, name.level});
}

void Machine::set_color(const ColorImageName& name, Texels::Shared texels, CallNumber call,
                        bool is_rendered) {
  Level& level = name.texture        ? table<Texture>().edit(name.texture).levels[name.level]
                 : name.renderbuffer ? table<Renderbuffer>().edit(name.renderbuffer).storage
                                     : windows.at(name.window).color[name.level];
  level.color = std::move(texels);
  level.is_rendered = is_rendered;
  level.set_by = call;
  if (name.texture) share_with_views(*this, name.texture, name.level, call);
}

void Machine::list_memory(std::map<const void*, size_t>& sizes) const {
  constexpr size_t kBytesForContext = size_t{48} << 10, kBytesForObject = 128;
  sizes[this] = contexts.size() * kBytesForContext + object_count() * kBytesForObject;
  table<Buffer>().for_each(
      [&](uint32_t, const Buffer& buffer) { sizes[buffer.contents.memory().address] = buffer.size(); });
  for (const auto& [id, group] : share_groups) {
    for (const auto& [name, list] : group.lists) {
      if (list) sizes[list.get()] = list->calls.memory_use();
    }
  }
  surfaces.list_memory(sizes);
  if (!color.is_followed) return;
  // Rendered colour counts whether or not its job has run, since it may at any time.
  const auto add_color = [&](const Level& level) {
    if (level.color && level.color->rendered_bytes() > 0)
      sizes[level.color.get()] = level.color->rendered_bytes();
  };
  table<Texture>().for_each(
      [&](uint32_t, const Texture& texture) { std::ranges::for_each(texture.levels, add_color); });
  table<Renderbuffer>().for_each(
      [&](uint32_t, const Renderbuffer& renderbuffer) { add_color(renderbuffer.storage); });
  for (const auto& [id, window] : windows) std::ranges::for_each(window.color, add_color);
}

}  // namespace glfathom::replay
