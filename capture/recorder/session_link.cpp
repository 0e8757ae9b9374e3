#include "capture/recorder/session_link.h"

#include <unistd.h>

namespace glfathom::capture {

SessionLink::SessionLink(const std::string& name)
    : socket_(socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0)) {
  const sockaddr_un address = session_address(name);
  uint32_t place = 0;
  if (!name.empty() && connect(socket_, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0 &&
      recv(socket_, &place, sizeof place, 0) == sizeof place) {
    place_ = place;
  }
}

SessionLink::~SessionLink() { close(socket_); }

void SessionLink::send(const Report& report) const {
  // Progress may be skipped, so that a session that is suspended does not hold up the recording.
  const int patience = report.state == Report::State::Recording ? MSG_DONTWAIT : 0;
  if (place_) ::send(socket_, &report, sizeof report, MSG_NOSIGNAL | patience);
}

format::Ending SessionLink::ask_ending(Report report) const {
  report.state = Report::State::AwaitsEnding;
  send(report);
  format::Ending ending;
  return place_ && recv(socket_, &ending, sizeof ending, 0) == sizeof ending ? ending : format::Ending{};
}

}  // namespace glfathom::capture
