#include "replay/driver/child/replayer.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "format/call_text.h"
#include "replay/driver/child/accumulation.h"
#include "replay/driver/child/buffers.h"
#include "replay/limits.h"

namespace glfathom::replay::driver {
namespace {

using format::Call;

bool reports_frames(const DriverRequest& request) {
  return request.hash_frames || request.read_frame_color || request.read_frame_depth;
}

bool covers_whole_run(const DriverRequest& request) {
  return request.collect_errors || request.check_answers || reports_frames(request);
}

bool needs_steps(const DriverRequest& request) {
  return !request.overrides.empty() || (request.stop && request.stop->step != Moment::kWholeCall);
}

Overrides begun_before(Overrides overrides, Moment moment) {
  std::erase_if(overrides, [&](const Override& what_if) { return moment < what_if.first; });
  return overrides;
}

bool can_read(const Context* context) {
  return context != nullptr && !context->inside_begin_end && context->list_mode == 0;
}

}  // namespace

Replayer::Replayer(const format::Trace& trace, const std::string& device, Status& status,
                   const DriverRequest& first, bool keeps_front_buffers)
    : trace_(trace),
      status_(status),
      request_(first),
      windows_(notices_, {.device = device,
                          .is_import = trace.header().source == "apitrace",
                          .starts_black = first.check_answers}),
      front_buffers_(windows_, notices_, keeps_front_buffers),
      executor_(trace, notices_, first.check_answers ? &checker_ : nullptr, !first.collect_errors) {
  if (needs_steps(first)) stepper_.emplace(trace, executor_);
  if (reports_frames(first)) find_next_frame_end();
}

bool Replayer::can_continue(const DriverRequest& request) const {
  if (spent_ || !request.stop || covers_whole_run(request) || covers_whole_run(request_)) return false;
  if (needs_steps(request) && !stepper_) return false;
  if (!reached_) return true;
  const Moment played = inside_next_ ? *reached_ : Moment{next_ - 1};
  return *request.stop >= *reached_ &&
         begun_before(request.overrides, played) == begun_before(request_.overrides, played);
}

void Replayer::read_images(Context& context, uint32_t framebuffer, ColorImage* color, DepthImage* depth) {
  const uint32_t read = context.read;
  windows_.read_from(context.draw);
  {
    FramebufferReader reader(context, framebuffer, windows_.drawable(context.draw));
    if (color != nullptr) *color = reader.read_color();
    if (depth != nullptr) *depth = reader.read_depth();
  }
  windows_.read_from(read);
}

void Replayer::check_snapshot(const Call& call, const format::Snapshot& snapshot) {
  Context* context = windows_.activate(call.context);
  if (!can_read(context)) return checker_.skip();
  const uint32_t read = context->read;
  if (snapshot.framebuffer == 0) {
    windows_.read_from(snapshot.drawable);
    front_buffers_.make_back_resident(snapshot.drawable);
  }
  {
    FramebufferReader reader(*context, context->framebuffers.live(snapshot.framebuffer),
                             windows_.drawable(context->read));
    const Surface* surface = snapshot.framebuffer == 0 ? windows_.surface(context->read) : nullptr;
    checker_.check(call, snapshot, reader, surface == nullptr || surface->was_cleared);
  }
  windows_.read_from(read);
}

void Replayer::apply_events(const Call& call) {
  for (const format::Event& event : call.events) {
    if (const auto* write = std::get_if<format::BufferWrite>(&event)) {
      Context* context = windows_.activate(call.context);
      if (context == nullptr || context->inside_begin_end || !write_buffer(*context, *write)) {
        notices_.add_once(
            "write", fmt::format("what the program wrote to buffer {} before call {} could not be stored",
                                 write->buffer, call.number.value));
      }
    } else if (const auto* info = std::get_if<std::shared_ptr<const format::ContextInfo>>(&event)) {
      windows_.describe(**info);
    } else if (const auto* drawable = std::get_if<format::Drawable>(&event)) {
      if (format::is_swap(call.id())) {
        resized_.push_back(*drawable);
      } else {
        windows_.describe(*drawable, call.number);
      }
    } else if (const auto* binding = std::get_if<format::Binding>(&event)) {
      windows_.bind(*binding, call);
    } else if (const auto* snapshot = std::get_if<format::Snapshot>(&event)) {
      if (request_.check_answers) check_snapshot(call, *snapshot);
    }
  }
}

void Replayer::find_next_frame_end() {
  frame_end_.reset();
  if (frame_.value < trace_.frame_count()) frame_end_ = trace_.frame_calls(frame_).end - 1;
}

void Replayer::report_frame(const Call& call) {
  DriverFrame frame{frame_, call.number};
  Context* context = windows_.activate(call.context);
  if (can_read(context)) {
    if (format::is_swap(call.id())) {
      front_buffers_.make_back_resident(context->draw);
    } else {
      front_buffers_.make_drawn_resident(*context);
    }
    read_images(*context, context->draw != 0 ? 0 : draw_framebuffer(*context), &frame.color,
                request_.read_frame_depth ? &frame.depth : nullptr);
  }
  frame.color_hash = hash_of(frame.color);
  if (!request_.read_frame_color) frame.color = {};
  on_frame_(std::move(frame));
  ++frame_;
  find_next_frame_end();
}

void Replayer::play_window_call(const Call& call) {
  if (call.function->id == Function::Unknown) {
    const std::string name = format::printable(call.function->name);
    if (name.starts_with("gl") && !name.starts_with("glX"))
      notices_.add(name + " is not a known function, and is left out");
  } else if (format::is_swap(call.id()) || call.id() == Function::glXCopySubBufferMESA) {
    // The back buffer keeps the frame, which can still be read afterwards.
    const Context* context = windows_.activate(call.context);
    if (context == nullptr || context->inside_begin_end) return;
    gl::Flush();
    const auto side = [&](size_t index) {
      return std::clamp<int32_t>(call.as_int(index), -kMaxSurfaceSide, kMaxSurfaceSide);
    };
    std::optional<PixelBox> part;
    if (!format::is_swap(call.id())) part = {side(2), side(3), side(4), side(5)};
    front_buffers_.present(context->draw, part);
  } else if (matches("@(egl|glX|wgl)BindTexImage*", call.function->name)) {
    notices_.add_once(
        call.function->name,
        fmt::format("{} is left out from call {} on, so the texture lacks the drawable's pixels",
                    call.function->name, call.number.value));
  } else if (call.id() == Function::glXUseXFont) {
    notices_.add("the glyphs of glXUseXFont are not in the trace, so text drawn with them is missing");
  } else {
    windows_.observe(call);
  }
}

bool Replayer::note_error(const Call& call, Context& context, bool was_inside_begin_end) {
  const RaisedError error = context.take_raised_error();
  if (error.code == GL_NO_ERROR) return false;
  if (call.id() == Function::glBegin && !was_inside_begin_end) context.inside_begin_end = false;
  if (request_.collect_errors) {
    errors_.push_back({call.number, call.function->name, error.code, format::printable(error.message)});
  } else {
    refusals_.note_error(call, context, error);
  }
  return true;
}

void Replayer::play_gl_call(const Call& call, Context& context, Moment stop) {
  const bool was_inside = context.inside_begin_end;
  const Plan& plan = executor_.plan(call, context);
  if (plan.is_limited) limits_.check(call, context);
  if (front_buffers_.are_kept()) front_buffers_.before(call, plan, context);
  if (plan.role == Role::Clear && request_.check_answers && clears_all_color(call, context)) {
    if (Surface* surface = windows_.surface(context.draw)) surface->was_cleared |= surface->resident == kBack;
  }
  const bool is_done = plan.may_accumulate && accumulate(call, context, windows_, notices_);
  if (!is_done && stepper_) {
    inside_next_ = !stepper_->execute(call, context, request_.overrides, stop);
  } else if (!is_done) {
    executor_.execute(call, plan, context);
  }
  if (plan.reads_color) front_buffers_.after();
  const bool was_refused = context.may_have_raised_error() && note_error(call, context, was_inside);
  if (plan.selects_buffers && !was_refused) front_buffers_.note_selection(call, context);
  if (call.id() == Function::glGetError) refusals_.note_error_query(call, context);
}

bool Replayer::play(const Call& call, Moment stop) {
  if (!resized_.empty()) [[unlikely]] {
    for (const format::Drawable& drawable : std::exchange(resized_, {}))
      windows_.describe(drawable, call.number);
  }
  if (!call.events.empty() && !inside_next_) apply_events(call);
  if (frame_end_ == call.number) [[unlikely]]
    report_frame(call);
  if (call.function->api != format::Api::Gl || call.function->id == Function::Unknown) [[unlikely]] {
    play_window_call(call);
    return true;
  }
  Context* context = windows_.activate(call.context);
  if (context != nullptr) play_gl_call(call, *context, stop);
  return !inside_next_;
}

// Goes past the stop to the end of an open glBegin, since nothing can be read before that.
void Replayer::play_to(Moment stop) {
  const auto is_unfinished = [&] {
    const Context* context = windows_.current();
    return next_.value < trace_.call_count() &&
           (next_ <= stop.call || (context != nullptr && context->inside_begin_end));
  };
  status_.last_call = stop.call.value;
  while (is_unfinished()) {
    const auto block = trace_.block_of(next_);
    for (size_t i = next_ - block->first_call(); i < block->size() && (next_ <= stop.call || is_unfinished());
         ++i, ++next_) {
      if (status_.cancel.load(std::memory_order_relaxed) && !inside_next_) [[unlikely]] {
        if (next_.value > 0) reached_ = Moment{next_ - 1};
        throw DriverError(DriverError::Kind::Cancelled, "driver replay was cancelled");
      }
      const Call call = (*block)[i];
      status_.call.store(next_.value, std::memory_order_relaxed);
      status_.function.store(call.function->id, std::memory_order_relaxed);
      if (!play(call, next_ <= stop.call ? stop : Moment{next_})) return;
    }
  }
}

void Replayer::read_final_images(DriverResult& result) {
  Context* context = windows_.current();
  if (context == nullptr || (!request_.read_color && !request_.read_depth && request_.textures.empty()))
    return;
  spent_ = !can_read(context);
  if (std::exchange(context->inside_begin_end, false)) gl::End();
  if (std::exchange(context->list_mode, 0) != 0) gl::EndList();
  for (const DriverTexture& texture : request_.textures)
    result.textures.push_back(FramebufferReader(*context, 0, nullptr).read_texture(texture));
  // What a swap shows is the drawable, whichever framebuffer is bound.
  const bool at_swap = !inside_next_ && format::is_swap(status_.function) && context->draw != 0;
  if (!at_swap) front_buffers_.make_drawn_resident(*context);
  read_images(*context, at_swap ? 0 : draw_framebuffer(*context),
              request_.read_color ? &result.color : nullptr, request_.read_depth ? &result.depth : nullptr);
}

DriverResult Replayer::run(const DriverRequest& request, const std::function<void(DriverFrame)>& on_frame) {
  request_ = request;
  on_frame_ = on_frame;
  DriverResult result;
  if (trace_.call_count() == 0) return result;
  const Moment end{trace_.all_calls().end - 1};
  const Moment last_frame_end =
      trace_.frame_count() == 0 ? end
                                : Moment{trace_.frame_calls(FrameNumber(trace_.frame_count() - 1)).end - 1};
  const Moment stop = request.stop.value_or(last_frame_end);
  play_to(stop);
  reached_ = stop;
  read_final_images(result);
  if (!request.stop && !std::exchange(spent_, true)) play_to(end);
  if (can_read(windows_.current())) gl::Finish();

  result.errors = std::move(errors_);
  result.answers = checker_.answers();
  result.notices = notices_.texts();
  std::ranges::move(refusals_.notices(), std::back_inserter(result.notices));
  result.renderer = windows_.renderer();
  return result;
}

}  // namespace glfathom::replay::driver
