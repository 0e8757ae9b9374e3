#include "replay/driver/child/context.h"

#include <utility>

namespace glfathom::replay::driver {
namespace {

// Of the first "1.2" or "1_2" in the text.
Version parse_version(std::string_view text) {
  const size_t digit = text.find_first_of("0123456789");
  if (digit == std::string_view::npos || digit + 2 >= text.size()) return {};
  return {text[digit] - '0', text[digit + 2] - '0'};
}

// Drivers start an error's message with its name.
uint32_t error_named_in(const std::string& message) {
  if (!message.starts_with("GL_")) return 0;
  return format::parse_enum(message.substr(0, message.find(' '))).value_or(0);
}

std::string text_of(const char* text) { return text != nullptr ? text : ""; }

}  // namespace

void Context::learn_features() {
  const OwnCalls own(*this);
  version_ = parse_version(get_string(GL_VERSION));
  is_recorded_driver_ =
      recorded.renderer == get_string(GL_RENDERER) && recorded.version == get_string(GL_VERSION);
  extensions_ = " ";
  if (version_.major < 3) extensions_ += get_string(GL_EXTENSIONS) + ' ';
  for (int i = 0, count = get_integer(GL_NUM_EXTENSIONS); i < count; ++i) {
    extensions_ += text_of(gl::GetStringi(GL_EXTENSIONS, i)) + ' ';
  }
}

bool Context::has_extension(std::string_view name) const {
  return extensions_.find(' ' + std::string(name) + ' ') != std::string::npos;
}

bool Context::provides(Function function) const {
  for (std::string_view rest = providers_of(function); !rest.empty();) {
    const std::string_view name = rest.substr(0, rest.find(' '));
    rest.remove_prefix(name.size() + 1);
    if (name == "GL_VERSION_ES_CM_1_0") {
      if (is_es() && version_.major == 1) return true;
      continue;
    }
    const bool is_version = name.starts_with(is_es() ? "GL_ES_VERSION_" : "GL_VERSION_");
    if (is_version ? parse_version(name) <= version_ : has_extension(name)) return true;
  }
  return false;
}

NameMap* Context::names(format::ObjectClass kind) {
  using enum format::ObjectClass;
  switch (kind) {
    case Buffer: return &shared->buffers;
    case Program:
    case Shader: return &shared->programs;
    case Renderbuffer: return &shared->renderbuffers;
    case Sampler: return &shared->samplers;
    case Texture: return &shared->textures;
    case Framebuffer: return &framebuffers;
    case ProgramPipeline: return &pipelines;
    case Query: return &queries;
    case TransformFeedback: return &transform_feedbacks;
    case VertexArray: return &vertex_arrays;
    default: return nullptr;
  }
}

uint32_t Context::keep_error() {
  const uint32_t error = inside_begin_end ? GL_NO_ERROR : gl::GetError();
  if (kept_error_ == GL_NO_ERROR) kept_error_ = error;
  if (error != GL_NO_ERROR) unreported_error_ = error;
  return error;
}

uint32_t Context::take_error() {
  if (inside_begin_end) return gl::GetError();  // which is itself an error
  keep_error();
  return std::exchange(kept_error_, GL_NO_ERROR);
}

void Context::on_message(uint32_t source, uint32_t type, uint32_t, uint32_t, int32_t, const char* text,
                         const void* self) {
  Context& context = *static_cast<Context*>(const_cast<void*>(self));
  if (source != GL_DEBUG_SOURCE_API || type != GL_DEBUG_TYPE_ERROR) return;
  if (context.own_call_depth_ == 0 && context.message_.empty()) context.message_ = text;
}

// glGetError is forbidden between glBegin and glEnd, so only debug output can place an error there.
void Context::watch_errors() {
  has_messages_ = has({4, 3}, {3, 2}) || (!is_es() && has_extension("GL_KHR_debug"));
  if (!has_messages_ || inside_begin_end || list_mode != 0) return;
  const OwnCalls own(*this);
  gl::Enable(GL_DEBUG_OUTPUT);
  gl::Enable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
  gl::DebugMessageCallback(reinterpret_cast<const void*>(&on_message), this);
  gl::DebugMessageControl(GL_DEBUG_SOURCE_API, GL_DEBUG_TYPE_ERROR, GL_DONT_CARE, 0, nullptr, GL_TRUE);
}

RaisedError Context::take_raised_error() {
  RaisedError raised{error_named_in(message_), std::exchange(message_, {})};
  if (raised.code == 0) keep_error();
  const uint32_t flagged = std::exchange(unreported_error_, GL_NO_ERROR);
  if (raised.code == 0) raised.code = has_messages_ && inside_begin_end ? GL_INVALID_OPERATION : flagged;
  return raised;
}

OwnCalls::OwnCalls(Context& context) : context_(context) {
  if (context_.own_call_depth_++ == 0) context_.keep_error();
}

OwnCalls::~OwnCalls() {
  if (!context_.inside_begin_end) gl::GetError();
  --context_.own_call_depth_;
}

}  // namespace glfathom::replay::driver
