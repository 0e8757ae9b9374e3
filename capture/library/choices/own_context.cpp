#include "capture/library/choices/own_context.h"

#include <pthread.h>

#include <csignal>

#include "capture/library/core/call.h"

namespace glfathom::capture {

void run_on_own_context(const std::function<void()>& work) {
  void* egl_display = current_egl_display();
  void* glx_display = egl_display == nullptr ? current_glx_display() : nullptr;
  std::function<void()> job = [&] {
    outermost_call = UINTPTR_MAX;  // no GL call of this thread is the program's
    if (egl_display != nullptr) run_on_own_egl_context(egl_display, work);
    if (glx_display != nullptr) run_on_own_glx_context(glx_display, work);
  };
  const auto run_job = [](void* data) -> void* {
    (*static_cast<std::function<void()>*>(data))();
    return nullptr;
  };

  // The thread inherits this mask, so it takes none of the program's signals.
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  pthread_t thread{};
  const bool started = pthread_create(&thread, nullptr, run_job, &job) == 0;
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  if (started) pthread_join(thread, nullptr);
}

}  // namespace glfathom::capture
