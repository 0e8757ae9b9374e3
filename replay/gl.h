// The state as one call sees it: the machine, through the context that is current on the call's thread.
#pragma once

#include <optional>

#include "replay/observer.h"
#include "replay/run_options.h"
#include "replay/state/machine.h"

namespace glfathom::replay {

class Engine;

// A framebuffer with its completeness worked out.
struct ResolvedFramebuffer {
  uint32_t status = GL_FRAMEBUFFER_COMPLETE;
  std::string problem;
  uint32_t predicted_status =
      GL_FRAMEBUFFER_COMPLETE;       // without the driver's word; 0 when there is no telling
  bool has_optional_format = false;  // one that GL lets a driver refuse to render to
  std::shared_ptr<const raster::SamplePattern> sample_positions;
  RenderTarget target;
  Doubt doubt;
  bool color_is_8_bit = true, color_is_fixed_point = true, color_is_integer = false;
  bool reads_integers = false;

  bool is_complete() const { return status == GL_FRAMEBUFFER_COMPLETE; }
};

class Gl {
 public:
  Gl(Machine& machine, Engine& engine, Observer& observer, const RunOptions& options)
      : machine_(machine), engine_(engine), observer_(observer), options_(options) {}

  // Makes `call` the one being run. False when its thread has no context.
  bool enter(CallNumber call, uint32_t context) {
    moment_ = {call, 0};
    list_calls_ = 0;
    if (context != context_id_) [[unlikely]]
      switch_context(context);
    return context_ != nullptr;
  }
  void switch_context(uint32_t context);

  CallNumber call() const { return moment_.call; }
  bool is_within_call() const { return !running_lists_.empty(); }
  Moment next_step() { return {moment_.call, moment_.step++}; }
  Moment coming_step() const { return moment_; }
  bool is_inspected() const {
    const std::optional<Inspected>& inspected = options_.inspected;
    return inspected && (moment_ == inspected->moment ||
                         (call() == inspected->first_call && call() < inspected->moment.call));
  }
  Doubt doubt(std::string reason) const { return make_doubt(std::move(reason), call()); }
  Doubt assumption(std::string reason) const { return make_assumption(std::move(reason), call()); }

  const Machine& machine() const { return machine_; }
  Machine& machine() { return machine_; }
  bool has_context() const { return context_ != nullptr; }
  uint32_t context_id() const { return context_id_; }
  const Context& context() const { return *context_; }
  Context& context() { return *context_; }
  const ShareGroup& shared() const { return *shared_; }
  ShareGroup& shared() { return *shared_; }
  const Features& features() const { return *context_->features; }
  const ContextParameters& parameters() const { return context_->parameters; }
  Surfaces& surfaces() { return machine_.surfaces; }
  const Surfaces& surfaces() const { return machine_.surfaces; }
  Engine& engine() { return engine_; }
  raster::Renderer& renderer();
  Observer& observer() { return observer_; }
  const RunOptions& options() const { return options_; }

  void set(Parameter parameter, const Numbers& numbers, int index = 0) {
    context_->parameters.set(parameter, index, {numbers, call()});
  }
  void set_one(Parameter parameter, double number, int index = 0) { set(parameter, {number}, index); }

  template <typename T>
  const T& operator[](Ref<T> ref) const {
    return machine_[ref];
  }
  template <typename T>
  T& edit(Ref<T> ref) {
    if constexpr (std::is_same_v<T, Texture> || std::is_same_v<T, Renderbuffer> ||
                  std::is_same_v<T, Framebuffer>) {
      resolved_.reset();
    }
    if constexpr (std::is_same_v<T, Texture>) finish_drawing_to({.texture = ref});
    if constexpr (std::is_same_v<T, Renderbuffer>) finish_drawing_to({.renderbuffer = ref});
    return machine_.table<T>().edit(ref);
  }

  template <typename T>
  const Namespace<T>& names() const {
    return std::get<Namespace<T>&>(std::tie(
        shared_->buffers, shared_->textures, shared_->renderbuffers, shared_->samplers, shared_->shaders,
        shared_->programs, context_->vertex_array_names, context_->framebuffer_names, context_->query_names,
        context_->program_pipeline_names, context_->transform_feedback_names));
  }
  template <typename T>
  Namespace<T>& names() {
    return const_cast<Namespace<T>&>(std::as_const(*this).names<T>());
  }
  template <typename T>
  Ref<T> find(uint32_t name) const {
    return names<T>().find({name});
  }
  template <typename T>
  Ref<T> create(uint32_t name, T object = {}) {
    const Ref<T> ref = machine_.table<T>().add({name}, std::move(object));
    names<T>().assign(ref);
    return ref;
  }
  template <typename T>
  Ref<T> find_or_create(uint32_t name) {
    const Ref<T> ref = find<T>(name);
    return ref || name == 0 ? ref : create<T>(name);
  }
  // Frees the name. The object lasts while anything refers to it.
  template <typename T>
  void remove(uint32_t name) {
    if (const Ref<T> ref = find<T>(name)) edit(ref).deleted = true;
    names<T>().release({name});
    ++machine_.deletions;
  }

  const VertexArray& vertex_array() const { return (*this)[context_->vertex_array.ref]; }
  Ref<Buffer> bound_buffer(uint32_t target) const;

  ResolvedFramebuffer resolve(Ref<Framebuffer> framebuffer, uint32_t window) const;
  const ResolvedFramebuffer& draw_framebuffer() const;
  ResolvedFramebuffer read_framebuffer() const {
    return resolve(context_->read_framebuffer.ref, context_->read_window);
  }
  void forget_framebuffer() { resolved_.reset(); }  // after a window changed
  // For a replay that does not follow colour: the textures that are drawn to become untracked.
  void mark_rendered_color(Ref<Framebuffer> framebuffer);
  void finish_drawing_to(const ColorImageName& name);  // closes the pass of colour, if it draws to the image
  void report(const Transfer& transfer);               // once it has been made

  // Whether read-backs and snapshots are to be compared.
  bool compares_images() const { return options_.compares_images || observer_.wants_answers(); }
  ImageContents contents_of(PlaneId plane) const { return {plane, surfaces().info(plane).last_whole_clear}; }
  void contradict(const Contradiction& contradiction);
  // The contradiction, if any, that puts this call's work on the target in question.
  Doubt suspicion(const RenderTarget& target) const;
  bool is_error_denied() const;  // a later glGetError showed that the driver raised none in this call

  // The function may have raised an error that is not modelled, so the next glGetError cannot be predicted.
  void note_unchecked(const char* function);

  void finish();  // waits for the renderer
  Machine checkpoint();
  void check_cancelled() const;

  // Display lists that are running, innermost last.
  std::vector<uint32_t>& running_lists() { return running_lists_; }
  void count_list_calls(uint64_t count);

 private:
  struct CachedFramebuffer {
    Ref<Framebuffer> framebuffer;
    ResolvedFramebuffer resolved;
    bool is_color_marked = false;
  };

  Machine& machine_;
  Engine& engine_;
  Observer& observer_;
  const RunOptions& options_;
  uint32_t context_id_ = 0;
  Context* context_ = nullptr;
  ShareGroup* shared_ = nullptr;
  Moment moment_;
  std::vector<uint32_t> running_lists_;
  uint64_t list_calls_ = 0;
  mutable std::optional<CachedFramebuffer> resolved_;
};

}  // namespace glfathom::replay
