#include "replay/driver/child/executor.h"

#include <fmt/core.h>

#include "replay/driver/child/builds.h"
#include "replay/driver/child/programs.h"
#include "replay/driver/child/subroutines.h"

namespace glfathom::replay::driver {
namespace {

using format::Call;
using format::ObjectClass;

constexpr uint64_t kPatienceNanoseconds = 10'000'000'000;

ObjectClass class_named_by(uint32_t type) {
  switch (type) {
    case GL_BUFFER:
    case GL_BUFFER_OBJECT_EXT: return ObjectClass::Buffer;
    case GL_PROGRAM:
    case GL_PROGRAM_OBJECT_EXT:
    case GL_SHADER:
    case GL_SHADER_OBJECT_EXT: return ObjectClass::Program;
    case GL_VERTEX_ARRAY:
    case GL_VERTEX_ARRAY_OBJECT_EXT: return ObjectClass::VertexArray;
    case GL_QUERY:
    case GL_QUERY_OBJECT_EXT: return ObjectClass::Query;
    case GL_PROGRAM_PIPELINE:
    case GL_PROGRAM_PIPELINE_OBJECT_EXT: return ObjectClass::ProgramPipeline;
    case GL_TRANSFORM_FEEDBACK: return ObjectClass::TransformFeedback;
    case GL_SAMPLER: return ObjectClass::Sampler;
    case GL_RENDERBUFFER: return ObjectClass::Renderbuffer;
    case GL_FRAMEBUFFER: return ObjectClass::Framebuffer;
    default: return ObjectClass::Texture;
  }
}

// A program that saw a fence signalled may go on to write memory that the driver had been reading.
bool saw_signal(const Call& call) {
  if (call.id() == Function::glGetSynciv) {
    return call.as_uint(1) == GL_SYNC_STATUS && call.data(4).element<int32_t>(0) == GL_SIGNALED;
  }
  const uint32_t status = call.as_uint(call.result_index());
  return status == GL_ALREADY_SIGNALED || status == GL_CONDITION_SATISFIED;
}

void check_completeness(const Call& call, uint32_t status, Notices& notices) {
  if (call.as_uint(call.result_index()) != GL_FRAMEBUFFER_COMPLETE || status == GL_FRAMEBUFFER_COMPLETE)
    return;
  const std::string reason = format::enum_name(status, call.function->values.back().group);
  notices.add_once(
      reason, fmt::format("the framebuffer of call {} was complete when recorded, and on this driver is {}",
                          call.number.value, reason));
}

}  // namespace

Bracket scan_bracket(const format::Trace& trace, const Call& begin) {
  Bracket bracket{begin.number};
  for (CallNumber next = begin.number + 1; next.value < trace.call_count();) {
    const auto block = trace.block_of(next);
    for (size_t i = next - block->first_call(); i < block->size(); ++i, ++next) {
      const Call call = (*block)[i];
      if (call.context != begin.context) continue;
      bracket.last = next;
      if (call.id() == Function::glEnd || call.id() == Function::glEndList) return bracket;
      if (call.id() == Function::glArrayElement)
        bracket.elements.add(format::IndexRange::run(call.as_int(0), 1));
    }
  }
  return bracket;
}

void Executor::rename_by_type(size_t name, size_t type, Context& context) {
  auto& words = arguments_.words;
  words[name] = context.names(class_named_by(words[type]))->live(words[name]);
}

// With its own count the call would fail, and nothing would be drawn to the image.
void Executor::fit_samples(const Call& call, Context& context) {
  constexpr int32_t kMostOfAnyDriver = 32;
  const size_t index = NamedArguments(call).find("samples").value();
  const OwnCalls own(context);
  const int32_t wanted = call.as_int(index), most = get_integer(GL_MAX_SAMPLES);
  const auto limit = std::ranges::find(context.recorded.limits, GL_MAX_SAMPLES, &format::Limit::name);
  const bool is_known = limit != context.recorded.limits.end() && !limit->values.empty();
  if (most == 0 || wanted <= most || context.is_recorded_driver() ||
      wanted > (is_known ? limit->values[0] : kMostOfAnyDriver))
    return;
  arguments_.words[index] = most;
  notices_.add_once("samples", fmt::format("call {}, {}, asks for {} samples, and this driver has only {}",
                                           call.number.value, call.function->name, wanted, most));
}

// False for a block that this driver has optimised away, which needs no binding.
bool Executor::binds_active_block(const Call& call, Context& context) {
  const bool is_storage = call.id() == Function::glShaderStorageBlockBinding;
  const uint32_t program = arguments_.words[0];
  const ProgramLocations& locations = context.shared->locations[program];
  if ((is_storage ? locations.storage_blocks : locations.uniform_blocks).knows(call.as_int(1)))
    return static_cast<uint32_t>(arguments_.words[1]) != GL_INVALID_INDEX;
  if (call.as_int(1) < 0 || context.is_recorded_driver()) return true;
  const OwnCalls own(context);
  int32_t blocks = 0;
  if (is_storage) gl::GetProgramInterfaceiv(program, GL_SHADER_STORAGE_BLOCK, GL_ACTIVE_RESOURCES, &blocks);
  if (!is_storage) gl::GetProgramiv(program, GL_ACTIVE_UNIFORM_BLOCKS, &blocks);
  if (blocks > 1) {
    notices_.add_once(
        call.function->name,
        fmt::format("the trace has no name for block index {} at call {}, so on this driver the call may "
                    "bind the wrong block",
                    call.as_int(1), call.number.value));
  }
  return true;
}

// A pbuffer has one colour buffer, in which FrontBuffers puts whichever is selected.
uint32_t Executor::color_buffer(uint32_t recorded, const Context& context) {
  const bool is_front = recorded == GL_FRONT || recorded == GL_FRONT_LEFT;
  const bool is_back = recorded == GL_BACK || recorded == GL_BACK_LEFT;
  if (context.is_es() || (!is_front && !is_back)) return recorded;
  return context.has_back_buffer ? GL_BACK_LEFT : GL_FRONT_LEFT;
}

void Executor::prepare(const Call& call, const Plan& plan, Context& context) {
  auto& words = arguments_.words;
  if (plan.takes_samples && adapts_) fit_samples(call, context);
  if (plan.enables_arrays) ClientArrays::note_enabling(call, context);
  if (plan.reads_arrays && arguments_.shortfall.kind != Shortfall::Kind::Unsafe) {
    ClientArrays& arrays = arrays_[context.recorded.id];
    if (call.id() == Function::glArrayElement && context.inside_begin_end) {
      arrays.before_element(call, arguments_.shortfall);
    } else if (!context.inside_begin_end || get_integer(GL_UNPACK_ALIGNMENT) != 0) {
      // The query answers only if the driver refused the glBegin, and then this draw will run.
      context.inside_begin_end = false;
      arrays.before_draw(call, arguments_, context);
    }
  }
  switch (call.id()) {
    case Function::glBegin:
      if (context.arrays.any && !context.inside_begin_end && context.list_mode != GL_COMPILE) {
        ClientArrays& arrays = arrays_[context.recorded.id];
        if (arrays.find_enabled(context)) arrays.before_begin(scan_bracket(trace_, call).elements, context);
      }
      return;
    case Function::glDrawBuffer:
    case Function::glReadBuffer: words[0] = color_buffer(words[0], context); return;
    case Function::glNamedFramebufferDrawBuffer:
    case Function::glNamedFramebufferReadBuffer:
    case Function::glFramebufferDrawBufferEXT:
    case Function::glFramebufferReadBufferEXT: words[1] = color_buffer(words[1], context); return;
    case Function::glDrawBuffers:
    case Function::glNamedFramebufferDrawBuffers: {
      const size_t list = call.function->parameter_count() - 1;
      const size_t count = arguments_.writable(list).size() / sizeof(uint32_t);
      for (uint32_t& buffer : std::span(arguments_.memory<uint32_t>(list), count)) {
        if (buffer != GL_FRONT && (buffer != GL_BACK || count == 1)) buffer = color_buffer(buffer, context);
      }
      return;
    }
    case Function::glUniformSubroutinesuiv:
      return convert_subroutine_choice(call, arguments_, subroutine_indices_, context, notices_);
    case Function::glObjectLabel:
    case Function::glGetObjectLabel:
    case Function::glLabelObjectEXT:
    case Function::glGetObjectLabelEXT: return rename_by_type(1, 0, context);
    case Function::glCopyImageSubData:
    case Function::glCopyImageSubDataNV: rename_by_type(0, 1, context); return rename_by_type(6, 7, context);
    default: return;
  }
}

void Executor::learn_names(const Call& call, const Plan& plan, uint64_t result, Context& context) {
  if (call.function->has_result) {
    const bool is_program = matches("glCreate@(Program|Shader)?(Program*|ObjectARB)", call.function->name);
    if (is_program) context.shared->programs.assign(call.as_uint(call.result_index()), result);
    return;
  }
  for (const Conversion& conversion : plan.conversions) {
    NameMap* names = context.names(conversion.names);
    const size_t index = conversion.index;
    if (names == nullptr || conversion.pointer.kind != PointerRule::Kind::Output ||
        !arguments_.has_memory(index))
      continue;
    const format::Bytes recorded = call.data(index);
    const size_t count = std::min<size_t>(recorded.size(), conversion.pointer.size(call)) / sizeof(uint32_t);
    for (size_t i = 0; i < count; ++i)
      names->assign(recorded.element<uint32_t>(i), arguments_.memory<uint32_t>(index)[i]);
  }
}

void Executor::finish(const Call& call, uint64_t result, Context& context) {
  const auto& words = arguments_.words;
  switch (call.id()) {
    case Function::glBegin:
      if (context.list_mode != GL_COMPILE && context.is_compatibility() && call.as_uint(0) <= GL_PATCHES) {
        context.inside_begin_end = true;
      }
      return;
    case Function::glEnd:
      if (context.list_mode != GL_COMPILE) context.inside_begin_end = false;
      if (context.arrays.any) arrays_[context.recorded.id].restore(context);
      return;
    case Function::glNewList:
    case Function::glEndList:
      if (!context.inside_begin_end && context.is_compatibility()) {
        context.list_mode = get_integer(GL_LIST_INDEX) != 0 ? get_integer(GL_LIST_MODE) : 0;
      }
      return;
    case Function::glCompileShader:
    case Function::glCompileShaderIncludeARB:
    case Function::glSpecializeShader: return check_compile(call, words[0], context, notices_);
    case Function::glLinkProgram:
    case Function::glProgramBinary:
    case Function::glCreateShaderProgramv: {
      const uint32_t program = call.function->has_result ? result : words[0];
      if (check_link(call, program, context, notices_)) note_link(call, program, context);
      return;
    }
    case Function::glGetShaderiv:
    case Function::glGetProgramiv:
    case Function::glGetObjectParameterivARB: return note_status_query(call, words[0], context, notices_);
    case Function::glGetAttribLocation:
    case Function::glGetUniformLocation:
    case Function::glGetUniformBlockIndex:
    case Function::glGetSubroutineIndex:
    case Function::glGetSubroutineUniformLocation:
    case Function::glGetProgramResourceIndex:
    case Function::glGetProgramResourceLocation: return note_location(call, words[0], result, context);
    case Function::glGetActiveUniform:
    case Function::glGetActiveUniformName:
    case Function::glGetActiveUniformBlockName:
    case Function::glGetActiveSubroutineName:
    case Function::glGetActiveSubroutineUniformName:
    case Function::glGetProgramResourceName:
    case Function::glGetProgramResourceiv: return note_listing(call, words[0], context);
    case Function::glCheckFramebufferStatus:
    case Function::glCheckNamedFramebufferStatus:
    case Function::glCheckNamedFramebufferStatusEXT: return check_completeness(call, result, notices_);
    case Function::glFenceSync: context.shared->syncs[call.words[call.result_index()]] = result; return;
    case Function::glDeleteSync: context.shared->syncs.erase(call.words[0]); return;
    case Function::glClientWaitSync:
    case Function::glGetSynciv:
      if (saw_signal(call)) {
        const OwnCalls own(context);
        gl::ClientWaitSync(reinterpret_cast<const void*>(words[0]), GL_SYNC_FLUSH_COMMANDS_BIT,
                           kPatienceNanoseconds);
      }
      return;
    case Function::glDisable:
      if (call.as_uint(0) != GL_DEBUG_OUTPUT && call.as_uint(0) != GL_DEBUG_OUTPUT_SYNCHRONOUS) return;
      [[fallthrough]];
    case Function::glDebugMessageControl: context.watch_errors(); return;
    default: return;
  }
}

void Executor::report_shortfall(const Call& call, const Context& context) {
  const auto& [kind, what, needed, held] = arguments_.shortfall;
  const char* name = call.function->name;
  if (kind == Shortfall::Kind::Unsafe) {
    // A query changes nothing, so nobody need know.
    if (std::string_view(name).starts_with("glGet")) return;
    return notices_.add_once(
        name,
        fmt::format(
            "{} is left out at call {}, since the trace cannot be shown to hold all that it would read of {}",
            name, call.number.value, what));
  }
  if (kind == Shortfall::Kind::TooLittle && context.list_mode == 0 && call.returned()) {
    throw DriverError(
        DriverError::Kind::BadTrace,
        fmt::format("the trace holds too little data for call {}: {} reads {} bytes of {}, and there are {}",
                    call.number.value, name, needed, what, held));
  }
  notices_.add_once(
      name, fmt::format("the trace lacks data that {} reads of {} at call {}, so zeros stand in", name, what,
                        call.number.value));
}

void Executor::execute_converted(const Call& call, const Plan& plan, Context& context) {
  arguments_.convert(call, plan, context);
  prepare(call, plan, context);
  if (plan.binds_block && !binds_active_block(call, context)) return;
  const Shortfall::Kind shortfall = arguments_.shortfall.kind;
  const bool is_checked = checker_ != nullptr && plan.is_read_back;
  const bool is_error_query = call.id() == Function::glGetError;
  const bool needs_verdict =
      !is_error_query && (is_checked || plan.creates_names || shortfall != Shortfall::Kind::None);

  uint64_t result = 0;
  bool refused = false;
  if (shortfall != Shortfall::Kind::Unsafe) {
    if (is_checked) AnswerChecker::prepare(call, arguments_);
    if (needs_verdict) context.keep_error();
    result = is_error_query ? context.take_error() : plan.invoke(plan.entry, arguments_.words.data());
    refused = needs_verdict && (context.inside_begin_end ? call.id() != Function::glArrayElement
                                                         : context.keep_error() != GL_NO_ERROR);
    if (plan.creates_names && !refused) learn_names(call, plan, result, context);
    finish(call, result, context);
  }
  if (plan.reads_arrays && !context.inside_begin_end) arrays_[context.recorded.id].restore(context);
  if (shortfall != Shortfall::Kind::None && !refused) report_shortfall(call, context);
  if (!is_checked) return;
  if (shortfall == Shortfall::Kind::Unsafe) return checker_->skip();
  const OwnCalls own(context);
  checker_->check(call, arguments_, result, refused);
}

}  // namespace glfathom::replay::driver
