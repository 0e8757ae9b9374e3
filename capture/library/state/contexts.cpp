#include "capture/library/state/contexts.h"

#include <map>
#include <utility>

#include "capture/library/core/process.h"
#include "capture/library/core/ring_writer.h"
#include "capture/library/state/context_facts.h"
#include "capture/library/state/own_calls.h"

namespace glfathom::capture {
namespace {

struct Contexts {
  std::mutex mutex;
  std::map<uint64_t, std::shared_ptr<Context>> by_handle;
  uint32_t last_id = 0, last_share_group = 0;

  std::shared_ptr<Context> create(uint64_t handle, uint64_t shared_with) {
    auto context = std::make_shared<Context>();
    const auto partner = by_handle.find(shared_with);
    context->share_group =
        partner != by_handle.end() ? partner->second->share_group : std::make_shared<ShareGroup>();
    return by_handle[handle] = context;
  }
};

// Also says whether this is the first time that the context is current.
std::pair<std::shared_ptr<Context>, bool> find_for_binding(uint64_t handle) {
  auto& contexts = immortal<Contexts>();
  const std::lock_guard lock(contexts.mutex);
  const auto found = contexts.by_handle.find(handle);
  const std::shared_ptr<Context> context =
      found != contexts.by_handle.end() ? found->second : contexts.create(handle, 0);
  const bool is_new = context->id == 0;
  if (is_new) context->id = ++contexts.last_id;
  if (context->share_group->id == 0) context->share_group->id = ++contexts.last_share_group;
  return {context, is_new};
}

}  // namespace

bool Context::has(std::string_view extension) const {
  return extensions.find(' ' + std::string(extension) + ' ') != std::string::npos;
}

bool Context::at_least(int desktop_version, int es_version) const {
  return profile == format::Profile::Es ? es_version != 0 && version >= es_version
                                        : version >= desktop_version;
}

void note_context_created(uint64_t handle, uint64_t shared_with) {
  auto& contexts = immortal<Contexts>();
  const std::lock_guard lock(contexts.mutex);
  if (handle != 0) contexts.create(handle, shared_with);
}

void note_context_destroyed(uint64_t handle) {
  auto& contexts = immortal<Contexts>();
  const std::lock_guard lock(contexts.mutex);
  contexts.by_handle.erase(handle);
}

void record_binding(uint64_t handle, const std::shared_ptr<Surface>& draw,
                    const std::shared_ptr<Surface>& read) {
  accepted_uses = nullptr;
  if (Context* released = std::exchange(current_context, nullptr)) {
    const std::shared_ptr<Context> last_owner = std::move(released->while_current);
  }
  format::Binding binding;
  if (handle != 0) {
    const auto [context, is_new] = find_for_binding(handle);
    current_context = context.get();
    accepted_uses = &context->accepted_uses;
    context->while_current = context;
    context->draw = draw;
    context->read = read;
    if (is_new) record_context_facts(*context);
    binding = {context->id, record_surface(draw.get(), is_new), 0};
    binding.read = read == draw ? binding.draw : record_surface(read.get(), false);
  }
  write_item({RecordKind::Binding}, &binding, sizeof binding);
}

void forget_contexts() {
  current_context = nullptr;
  accepted_uses = nullptr;
  std::construct_at(&immortal<Contexts>());
  forget_surfaces();
}

void note_begin(GLenum mode) {
  Context* context = current_context;
  if (context != nullptr && context->profile == format::Profile::Compatibility &&
      context->list_mode != GL_COMPILE && mode <= GL_PATCHES) {
    context->inside_begin = true;
  }
}

void note_end() {
  if (current_context != nullptr && current_context->list_mode != GL_COMPILE)
    current_context->inside_begin = false;
}

void note_list_opened(GLuint list, GLenum mode) {
  Context* context = queryable_context();
  if (context != nullptr && context->profile == format::Profile::Compatibility && context->list_mode == 0 &&
      list != 0 && (mode == GL_COMPILE || mode == GL_COMPILE_AND_EXECUTE)) {
    context->list_mode = mode;
  }
}

void note_list_closed() {
  if (current_context != nullptr) current_context->list_mode = 0;
}

}  // namespace glfathom::capture
