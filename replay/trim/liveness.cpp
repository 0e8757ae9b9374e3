#include "replay/trim/liveness.h"

#include <algorithm>

#include "replay/draw/stages.h"

namespace glfathom::replay {
namespace {

using format::Function;

struct ImageKey {
  enum Owner : uint8_t { kWindow, kRenderbuffer, kTexture };
  static constexpr int kGeneratedLevels = -1;

  Owner owner;
  uint32_t id;
  int level, layer;
  uint32_t aspect;  // GL_COLOR_BUFFER_BIT and its kin
  auto operator<=>(const ImageKey&) const = default;
};

using Images = std::set<ImageKey>;

// Consecutive calls of one frame that use the same images.
struct Pass {
  FrameNumber frame;
  Images reads, writes, erases;
  bool is_essential = false;
  std::vector<CallRange> calls;   // those that can be left out
  bool has_listed_calls = false;  // which cannot
};

class PassLister : public Observer {
 public:
  explicit PassLister(CallNumber first_kept) : first_kept_(first_kept) {}

  std::vector<Pass> passes;
  FrameNumber last_storing_frame;  // of those before the kept ones

  bool wants_calls() const override { return true; }

  void before_call(Gl& gl, const format::Call& call) override {
    if (!gl.has_context()) return;
    const std::string_view name =
        format::function_info(call.id() == Function::Unknown ? Function::glFlush : call.id()).name;
    if (name.starts_with("glBlit")) {
      const bool by_name = name == "glBlitNamedFramebuffer";
      const Images to =
          images_of(gl, by_name ? gl.find<Framebuffer>(call.as_uint(1)) : gl.context().draw_framebuffer.ref,
                    gl.context().draw_window);
      add(gl,
          {.reads = images_of(
               gl, by_name ? gl.find<Framebuffer>(call.as_uint(0)) : gl.context().read_framebuffer.ref,
               gl.context().read_window),
           .writes = to},
          {call.number, call.number + 1});
    } else if (name == "glGenerateMipmap" && target_index(call.as_uint(0)) >= 0) {
      const uint32_t id =
          gl.context().bound_texture(gl.context().active_unit(), target_index(call.as_uint(0))).id;
      const Images levels{{ImageKey::kTexture, id, ImageKey::kGeneratedLevels, 0, 0}};
      Pass pass{.writes = levels, .erases = levels};
      add_rendered_parts(id, pass.reads, 0);
      if (!pass.reads.empty()) add(gl, std::move(pass), {});
    } else if (name.starts_with("glCopyTex") || name.starts_with("glCopyMultiTex") ||
               name == "glCopyPixels" || name == "glAccum" ||
               (name.starts_with("glRead") && name.ends_with("Pixels") &&
                (gl.bound_buffer(GL_PIXEL_PACK_BUFFER) || call.number >= first_kept_))) {
      add(gl,
          {.reads = images_of(gl, gl.context().read_framebuffer.ref, gl.context().read_window),
           .is_essential = true},
          {});
    } else if (name.starts_with("glCopyImage") || name.starts_with("glDispatch") ||
               name.starts_with("glGenerate") || (name.starts_with("glGet") && name.ends_with("Image"))) {
      if (name.starts_with("glDispatch")) note_stores(gl);
      add(gl, {.reads = rendered_, .is_essential = true}, {});
    }
  }

  DrawWatch before_draw(Gl& gl, const DrawStep& step) override {
    const Context& context = gl.context();
    Pass pass{.writes = images_of(gl, context.draw_framebuffer.ref, context.draw_window)};
    const raster::RasterState& state = step.draw->state;
    const bool sets_stencil = step.draw->pixels && !step.draw->pixels->stencils.empty();
    std::erase_if(pass.writes, [&](const ImageKey& image) {
      if (image.aspect == GL_COLOR_BUFFER_BIT || sets_stencil) return false;
      return image.aspect == GL_DEPTH_BUFFER_BIT ? !state.depth.test || !step.target.has_depth()
                                                 : !state.stencil.test || !step.target.has_stencil();
    });
    pass.reads = pass.writes;
    for (const TextureUnit& unit : context.units) {
      for (const Bound<Texture>& texture : unit.textures) {
        if (texture.ref && !rendered_.empty())
          add_rendered_parts(texture.ref.id, pass.reads, ImageKey::kGeneratedLevels);
      }
    }
    for (const auto& [index, unit] : context.image_units)
      add_rendered_parts(unit.texture.id, pass.reads, ImageKey::kGeneratedLevels);
    bool stores = gl[context.transform_feedback].is_capturing();
    for (const Program* program : active_programs(gl).values)
      stores |= program != nullptr &&
                (!program->executable->code || program->executable->code->storing_stages != 0);
    if (stores) note_stores(gl);
    pass.is_essential = stores || !context.active_queries.empty();
    // Pixel commands move the raster position.
    add(gl, std::move(pass),
        !step.draw->pixels ? CallRange{step.first_call, step.moment.call + 1} : CallRange());
    return {};
  }

  void before_clear(Gl& gl, const ClearStep& step) override {
    const Ref<Framebuffer> ref = gl.find<Framebuffer>(step.target.framebuffer);
    Pass pass{.writes = images_of(gl, ref, step.target.window)};
    std::erase_if(pass.writes, [&](const ImageKey& image) { return (image.aspect & step.mask) == 0; });
    const bool one_color_buffer =
        std::ranges::count(pass.writes, uint32_t{GL_COLOR_BUFFER_BIT}, &ImageKey::aspect) == 1;
    for (const ImageKey& image : pass.writes) {
      const bool all_bits =
          image.aspect == GL_DEPTH_BUFFER_BIT ? step.clear.depth.has_value()
          : image.aspect == GL_STENCIL_BUFFER_BIT
              ? step.clear.stencil && step.clear.stencil_write_mask == 0xff
              : one_color_buffer && gl.parameters().numbers(GL_COLOR_WRITEMASK) == Numbers{1, 1, 1, 1};
      if (all_bits && !step.clear.scissor && !gl.context().condition &&
          fills_attachments(gl, ref, step.target))
        pass.erases.insert(image);
    }
    add(gl, std::move(pass), {step.moment.call, step.moment.call + 1});
  }

  // What a frame shows is a use of the window, even if it drew nothing.
  void on_frame_end(Gl& gl, FrameNumber) override {
    if (gl.has_context() && gl.call() >= first_kept_)
      add(gl, {.reads = images_of(gl, {}, gl.context().draw_window)}, {});
  }

 private:
  void note_stores(const Gl& gl) {
    if (gl.call() < first_kept_) last_storing_frame = gl.machine().frame;
  }

  static bool fills_attachments(const Gl& gl, Ref<Framebuffer> ref, const RenderTarget& target) {
    return !ref || std::ranges::all_of(gl[ref].attachments, [&](const Attachment& attachment) {
      const Level& level = gl.machine().attached_level(attachment);
      return !attachment.is_attached() || (level.width == target.extent.width &&
                                           level.height == target.extent.height && !attachment.layered);
    });
  }

  static Images images_of(const Gl& gl, Ref<Framebuffer> ref, uint32_t window) {
    Images images;
    for (int point = 0; point <= kStencilAttachment; ++point) {
      const uint32_t aspect = point == kDepthAttachment     ? GL_DEPTH_BUFFER_BIT
                              : point == kStencilAttachment ? GL_STENCIL_BUFFER_BIT
                                                            : GL_COLOR_BUFFER_BIT;
      if (!ref) {
        images.insert({ImageKey::kWindow, window, 0, 0, aspect});
      } else if (const Attachment& attachment = gl[ref].attachments[point]; attachment.texture) {
        images.insert(
            {ImageKey::kTexture, attachment.texture.id, attachment.level, attachment.layer, aspect});
      } else if (attachment.renderbuffer) {
        images.insert({ImageKey::kRenderbuffer, attachment.renderbuffer.id, 0, 0, aspect});
      }
    }
    return images;
  }

  void add_rendered_parts(uint32_t texture, Images& images, int lowest_level) const {
    auto part = rendered_.lower_bound({ImageKey::kTexture, texture, lowest_level, 0, 0});
    for (; part != rendered_.end() && part->id == texture; ++part) images.insert(*part);
  }

  void add(Gl& gl, Pass pass, CallRange calls) {
    pass.frame = gl.machine().frame;
    pass.is_essential |= gl.call() >= first_kept_;
    rendered_.insert(pass.writes.begin(), pass.writes.end());
    const auto key = [](const Pass& each) {
      return std::tie(each.frame, each.reads, each.writes, each.erases, each.is_essential);
    };
    if (passes.empty() || key(passes.back()) != key(pass)) passes.push_back(std::move(pass));
    // A display list may set state too, and a call that is being compiled is part of one.
    if (!gl.running_lists().empty() || gl.context().open_list) {
      passes.back().has_listed_calls = true;
    } else if (calls.begin != calls.end) {
      passes.back().calls.push_back(calls);
    }
  }

  CallNumber first_kept_;
  Images rendered_;
};

}  // namespace

Liveness find_dead_rendering(Session& session, CallRange kept) {
  PassLister lister(kept.begin);
  session.run({CallNumber(0), kept.end}, lister);

  Liveness liveness;
  // What shaders stored may rest on state that any earlier frame set, and a later one sets again.
  for (FrameNumber frame; frame < lister.last_storing_frame; ++frame) liveness.needed_frames.insert(frame);
  // Dead draws in display lists still run. Without their clears they would look like a bug.
  Images live, drawn_to;
  for (auto pass = lister.passes.rbegin(); pass != lister.passes.rend(); ++pass) {
    if (!pass->is_essential &&
        std::ranges::none_of(pass->writes, [&](const ImageKey& image) { return live.contains(image); })) {
      if (std::erase_if(drawn_to, [&](const ImageKey& image) { return pass->erases.contains(image); }) == 0)
        liveness.dead.insert(liveness.dead.end(), pass->calls.rbegin(), pass->calls.rend());
      if (pass->has_listed_calls) drawn_to.insert(pass->reads.begin(), pass->reads.end());
      continue;
    }
    liveness.needed_frames.insert(pass->frame);
    for (const ImageKey& image : pass->erases) live.erase(image);
    live.insert(pass->reads.begin(), pass->reads.end());
  }
  std::ranges::reverse(liveness.dead);
  return liveness;
}

}  // namespace glfathom::replay
