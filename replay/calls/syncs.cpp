// Sync objects. Replay needs no waiting, so only their errors are modelled.
#include "replay/calls/answers.h"
#include "replay/calls/setters.h"

namespace glfathom::replay {
namespace {

Refusal validate_sync(const Gl& gl, const Request& request) {
  return gl.shared().syncs.contains(request.words[0]) ? Refusal{}
                                                      : invalid_value("there is no such sync object");
}

Refusal validate_fence(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_enum<GL_SYNC_GPU_COMMANDS_COMPLETE>(gl, request));
  return require_below(request.as_uint(1), 1, "the flags");
}

Refusal validate_client_wait(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(require_below(request.as_uint(1), GL_SYNC_FLUSH_COMMANDS_BIT + 1, "the flags"));
  return validate_sync(gl, request);
}

Refusal validate_wait(const Gl& gl, const Request& request) {
  if (request.as_uint(1) != 0 || request.words[2] != UINT64_MAX)
    return invalid_value("the flags must be 0, and the timeout GL_TIMEOUT_IGNORED");
  return validate_sync(gl, request);
}

Refusal validate_get_sync(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_sync(gl, request));
  GLFATHOM_CHECK(require_one_of(request.as_uint(1),
                                {GL_OBJECT_TYPE, GL_SYNC_CONDITION, GL_SYNC_STATUS, GL_SYNC_FLAGS},
                                "a parameter of a sync object"));
  return require_not_negative(request.as_int(2), "the size");
}

}  // namespace

void add_sync_handlers(HandlerTable& table) {
  table.add(
      "glFenceSync",
      {validate_fence, [](Gl& gl, const Request& request) { gl.shared().syncs.insert(request.words[2]); },
       answer_out_of_scope});
  table.add("glDeleteSync",
            {[](const Gl& gl, const Request& request) {
               return request.words[0] == 0 ? Refusal{} : validate_sync(gl, request);
             },
             [](Gl& gl, const Request& request) { gl.shared().syncs.erase(request.words[0]); }});
  table.add("glIsSync", {.answer = [](Gl& gl, const Request& request) {
              answer_with(gl, request, gl.shared().syncs.contains(request.words[0]));
            }});
  table.add("glClientWaitSync", {validate_client_wait, nullptr, answer_out_of_scope});
  table.add("glWaitSync", {validate_wait});
  table.add("glGetSynciv", {validate_get_sync, nullptr, answer_out_of_scope});
}

}  // namespace glfathom::replay
