// Display lists. Calls are kept as recorded, so each raises its errors when the list runs.
#include "replay/calls/answers.h"
#include "replay/calls/setters.h"
#include "replay/draw/submit.h"
#include "replay/limits.h"

namespace glfathom::replay {
namespace {

std::shared_ptr<const CompiledState> capture_client_state(const Gl& gl) {
  const Context& context = gl.context();
  CompiledState state{
      gl.vertex_array(), {}, context.pixel_store(false), context.bound_buffer(GL_PIXEL_UNPACK_BUFFER)};
  const auto keep = [&](Ref<Buffer> buffer) {
    if (buffer) state.buffers.try_emplace(buffer.id, gl[buffer]);
  };
  for (const ArrayAttribute& attribute : state.arrays.attributes) {
    if (attribute.enabled) keep(state.arrays.bindings[attribute.binding].buffer);
  }
  keep(state.arrays.elements.ref);
  keep(state.unpack_buffer);
  return std::make_shared<const CompiledState>(std::move(state));
}

bool names_proxy_texture(const format::Call& call) {
  return call.function->parameter_count() > 0 &&
         std::string_view(call.function->name).find("TexImage") != std::string_view::npos &&
         name_of(call.as_uint(0)).starts_with("GL_PROXY");
}

void check_expansion(const Gl& gl, const DisplayList& list) {
  check_expansion(list.outline, gl.parameters().as_enum(GL_LIST_BASE), [&](uint32_t name) {
    const auto found = gl.shared().lists.find(name);
    return found == gl.shared().lists.end() || !found->second ? nullptr : &found->second->outline;
  });
}

void run_list(Gl& gl, uint32_t name) {
  const auto found = gl.shared().lists.find(name);
  std::vector<uint32_t>& running = gl.running_lists();
  if (found == gl.shared().lists.end() || !found->second || running.size() >= kMaxListNesting) return;
  const std::shared_ptr<const DisplayList> list = found->second;
  if (running.empty() && list->outline.calls_lists()) check_expansion(gl, *list);
  gl.count_list_calls(list->calls.size() + 1);
  running.push_back(name);
  if (list->doubt && !gl.context().primitive) {
    gl.context().raster_position_doubt = list->doubt;
    submit_unmodelled_draw(gl, "glBitmap", list->doubt);
  }
  auto next_state = list->compiled_state.begin();
  for (size_t i = 0; i < list->calls.size(); ++i) {
    const bool has_state = next_state != list->compiled_state.end() && next_state->first == i;
    execute(gl, list->calls[i], has_state ? (next_state++)->second.get() : nullptr);
  }
  running.pop_back();
}

Refusal validate_new_list(const Gl& gl, const Request& request) {
  if (request.as_uint(0) == 0) return invalid_value("a display list cannot be named 0");
  GLFATHOM_CHECK(
      require_one_of(request.as_uint(1), {GL_COMPILE, GL_COMPILE_AND_EXECUTE}, "a mode for a display list"));
  const std::optional<OpenList>& open = gl.context().open_list;
  return open ? invalid_operation("display list " + std::to_string(open->name) +
                                  " is still open; glEndList is missing")
              : Refusal{};
}

void end_list(Gl& gl, const Request&) {
  OpenList open = std::exchange(gl.context().open_list, std::nullopt).value();
  open.list.outline.size = open.list.calls.size();
  gl.shared().lists[open.name] = std::make_shared<const DisplayList>(std::move(open.list));
}

Refusal validate_call_lists(const Gl&, const Request& request) {
  const uint32_t type = request.as_uint(1);
  if (type < GL_BYTE || type > GL_4_BYTES) return not_a(type, "a type of list name");
  return require_not_negative(request.as_int(0), "the number of lists");
}

void call_lists(Gl& gl, const Request& request) {
  const uint32_t base = gl.parameters().as_enum(GL_LIST_BASE);
  for (const uint32_t offset : list_offsets(request)) run_list(gl, base + offset);
}

void fill_lists(Gl& gl, uint32_t first, uint32_t count, const std::shared_ptr<const DisplayList>& list) {
  if (first == 0) return;
  check_limit(gl.shared().lists.size() + count, kMaxLists, "the number of display lists");
  for (uint32_t i = 0; i < count; ++i) gl.shared().lists[first + i] = list;
}

void make_font_lists(Gl& gl, const Request& request) {
  auto glyph = std::make_shared<DisplayList>();
  glyph->doubt = gl.doubt(std::string("the trace lacks the glyphs that ") + request.function->name + " made");
  fill_lists(gl, request.as_uint(3), std::max(request.as_int(2), 0), glyph);
}

void delete_lists(Gl& gl, const Request& request) {
  auto& lists = gl.shared().lists;
  const uint64_t end = uint64_t{request.as_uint(0)} + request.as_uint(1);
  lists.erase(lists.lower_bound(request.as_uint(0)), end > UINT32_MAX ? lists.end() : lists.lower_bound(end));
}

Refusal validate_list_range(const Gl&, const Request& request) {
  return require_not_negative(request.as_int(request.last()), "the range");
}

}  // namespace

bool compile(Gl& gl, const format::Call& call, uint8_t traits) {
  OpenList& open = gl.context().open_list.value();
  const bool reads_client_state = (traits & kReadsClientState) != 0;
  if ((traits & kNotCompiled) != 0 || call.function->api != format::Api::Gl ||
      (reads_client_state && names_proxy_texture(call))) {
    open.unchanged_state = nullptr;
    return false;
  }
  if (reads_client_state) {
    if (!open.unchanged_state) open.unchanged_state = capture_client_state(gl);
    open.list.compiled_state.emplace_back(open.list.calls.size(), open.unchanged_state);
  }
  open.list.calls.append(call);
  open.list.outline.add_callees(call);
  return true;
}

void add_display_list_handlers(HandlerTable& table) {
  table.add("glNewList", {validate_new_list, [](Gl& gl, const Request& request) {
                            gl.context().open_list = {request.as_uint(0), request.as_uint(1)};
                          }});
  table.add("glEndList", {[](const Gl& gl, const Request&) {
                            return gl.context().open_list ? Refusal{}
                                                          : invalid_operation("no display list is open");
                          },
                          end_list});
  table.add("glCallList",
            {[](const Gl&, const Request& request) {
               return request.as_uint(0) == 0 ? invalid_value("a display list cannot be named 0") : Refusal{};
             },
             [](Gl& gl, const Request& request) { run_list(gl, request.as_uint(0)); }});
  table.add("glCallLists", {validate_call_lists, call_lists});
  table.add("glListBase", {.apply = store<GL_LIST_BASE>});
  table.add("glGenLists", {validate_list_range,
                           [](Gl& gl, const Request& request) {
                             fill_lists(gl, request.as_uint(1), request.as_uint(0), nullptr);
                           },
                           answer_out_of_scope});
  table.add("glDeleteLists", {validate_list_range, delete_lists});
  table.add("glIsList", {.answer = [](Gl& gl, const Request& request) {
              answer_with(gl, request, gl.shared().lists.contains(request.as_uint(0)));
            }});
  table.add("glXUseXFont wglUseFont*", {.apply = make_font_lists});
}

}  // namespace glfathom::replay
