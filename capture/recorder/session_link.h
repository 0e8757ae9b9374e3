// A recorder's connection to the `glfathom capture` that started its program, if there is one.
#pragma once

#include <optional>
#include <string>

#include "capture/report.h"
#include "format/trace_header.h"

namespace glfathom::capture {

class SessionLink {
 public:
  explicit SessionLink(const std::string& name);
  SessionLink(const SessionLink&) = delete;
  SessionLink& operator=(const SessionLink&) = delete;
  ~SessionLink();

  std::optional<uint32_t> place() const { return place_; }
  void send(const Report& report) const;
  // Only a process's parent learns how it ended.
  format::Ending ask_ending(Report report) const;

 private:
  int socket_;
  std::optional<uint32_t> place_;
};

}  // namespace glfathom::capture
