// GL errors, each at the call that raised it and tied to the glGetError that read it.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "replay/observer.h"
#include "replay/session/session.h"

namespace glfathom::replay {

struct ErrorRecord {
  GlError error;
  FrameNumber frame;
  std::optional<CallNumber> hidden_by;  // the earlier error that the flag still held, so this one was lost
  std::optional<CallNumber> read_by;
  // The program's glGetError returned it, and the model does not explain it. `error.call` is then the
  // first call that could have raised it.
  bool from_driver = false;
};

struct ErrorReport {
  static constexpr size_t kMostListed = 1'000'000;

  std::vector<ErrorRecord> errors;  // the first kMostListed, in order of their calls
  uint64_t count = 0;
};

// An observer, so that one pass over a trace can serve other purposes too.
class ErrorCollector : public Observer {
 public:
  void on_error(Gl& gl, const GlError& error) override;
  void on_error_read(Gl& gl, const format::Call& get_error) override;
  ErrorReport take();

 private:
  void add(ErrorRecord record);

  ErrorReport report_;
};

ErrorReport find_errors(Session& session);

}  // namespace glfathom::replay
