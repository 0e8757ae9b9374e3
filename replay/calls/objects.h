// Handlers that are the same for every kind of object: glGen*, glCreate*, glDelete* and glIs*.
#pragma once

#include "replay/calls/answers.h"

namespace glfathom::replay {

// Calls `visit` with each name in the call's last array that is not zero.
template <typename Visitor>
void for_each_name(const Request& request, Visitor&& visit) {
  const format::Bytes names = request.data(request.last());
  for (size_t i = 0; i < std::min<size_t>(names.count<uint32_t>(), request.as_uint(request.last() - 1));
       ++i) {
    if (const auto name = names.element<uint32_t>(i); name != 0) visit(name);
  }
}

inline Refusal validate_name_count(const Gl&, const Request& request) {
  return require_not_negative(request.as_int(request.last() - 1), "the number of names");
}

template <typename T>
Handler generating() {
  return {validate_name_count,
          [](Gl& gl, const Request& request) {
            for_each_name(request, [&](uint32_t name) { gl.names<T>().reserve({name}); });
          },
          answer_out_of_scope};
}

template <typename T>
Handler creating() {
  return {validate_name_count,
          [](Gl& gl, const Request& request) {
            for_each_name(request, [&](uint32_t name) { gl.create<T>(name); });
          },
          answer_out_of_scope};
}

// `Unbind` takes the object off whatever the current context has it bound to.
template <typename T, void (*Unbind)(Gl&, Ref<T>)>
Handler deleting() {
  return {validate_name_count, [](Gl& gl, const Request& request) {
            for_each_name(request, [&](uint32_t name) {
              if (const Ref<T> ref = gl.find<T>(name)) Unbind(gl, ref);
              gl.remove<T>(name);
            });
          }};
}

template <typename T>
Handler asking_existence() {
  return {.answer = [](Gl& gl, const Request& request) {
    answer_with(gl, request, bool{gl.find<T>(request.as_uint(0))});
  }};
}

template <typename T>
void unbind_if(Gl& gl, Bound<T>& binding, Ref<T> doomed) {
  if (binding.ref == doomed) binding = {{}, gl.call()};
}

// A core profile binds only names that glGen* gave.
template <typename T>
Refusal require_generated(const Gl& gl, uint32_t name, std::string_view kind, bool always = false) {
  if (name == 0 || (!always && !gl.features().is_core()) || gl.names<T>().is_reserved({name})) return {};
  return no_such(kind, name);
}

// EXT_direct_state_access makes an object on first use. The core functions want one that exists.
inline bool creates_on_use(const Request& request) {
  return std::string_view(request.function->name).ends_with("EXT");
}

template <typename T>
Refusal require_object(const Gl& gl, const Request& request, uint32_t name, std::string_view kind) {
  return gl.find<T>(name) || (name != 0 && creates_on_use(request)) ? Refusal{} : no_such(kind, name);
}

// For validation, an object that is about to be made stands in as a new one.
template <typename T>
const T& existing_or_new(const Gl& gl, Ref<T> ref) {
  static const T kNew;
  return ref ? gl[ref] : kNew;
}

}  // namespace glfathom::replay
