#include "inspector_gui/models/mailbox.h"

#include <sys/eventfd.h>

#include <system_error>

namespace glfathom::inspector_gui {

Mailbox::Mailbox()
    : bell_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)), notifier_(bell_.number(), QSocketNotifier::Read) {
  if (bell_.number() < 0) throw std::system_error(errno, std::generic_category(), "cannot make an eventfd");
  QObject::connect(&notifier_, &QSocketNotifier::activated, [this] { run_posted(); });
}

void Mailbox::post(Action action) {
  const std::lock_guard lock(mutex_);
  actions_.push_back(std::move(action));
  eventfd_write(bell_.number(), 1);
}

Action Mailbox::take() {
  const std::lock_guard lock(mutex_);
  if (actions_.empty()) return nullptr;
  Action action = std::move(actions_.front());
  actions_.pop_front();
  return action;
}

// Only as many as have rung so far, so that busy workers cannot keep the window from its input.
void Mailbox::run_posted() {
  eventfd_t count = 0;
  for (eventfd_read(bell_.number(), &count); count > 0; --count) {
    if (const Action action = take()) action();
  }
}

}  // namespace glfathom::inspector_gui
