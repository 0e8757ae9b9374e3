// The arguments that the commands which replay have in common: the trace, a position, what-ifs, threads.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "cli/command.h"
#include "cli/json.h"
#include "cli/progress.h"
#include "replay/analysis/inexact_draws.h"
#include "replay/queries/loaded_frame.h"
#include "replay/session/session.h"

namespace glfathom::cli {

class PositionArguments {
 public:
  void declare(Options& options);
  bool is_given() const { return call_ || frame_ || draw_; }
  replay::Position position() const;
  std::vector<std::string> words() const;  // as they were given

 private:
  std::optional<uint64_t> call_, frame_, draw_;
};

class ReplayArguments {
 public:
  void declare(Options& options);
  void declare_what_ifs(Options& options);

  const std::string& path() const { return path_; }
  bool json() const { return json_; }
  replay::Overrides overrides() const;

  // The session shows its progress on a terminal until done() or the end of the program.
  replay::Session& open(replay::Rendering rendering = replay::Rendering::Depth, bool goes_back = false);
  // Opens the trace at the frame of a position.
  struct Place {
    replay::LoadedFrame& frame;
    replay::Moment moment;
  };
  Place load(const PositionArguments& position, replay::Rendering rendering, bool goes_back = false);
  // The draw or dispatch there. A frame alone is its last draw, or its last dispatch if it has one and that
  // is preferred.
  std::pair<replay::LoadedFrame&, const replay::Operation&> load_draw(const PositionArguments& position,
                                                                      replay::Rendering rendering,
                                                                      bool prefers_dispatch = false);
  void done() { progress_.clear(); }
  Progress& progress() { return progress_; }

 private:
  std::string path_;
  std::vector<std::string> what_ifs_;
  std::optional<uint64_t> threads_;
  bool json_ = false;
  Progress progress_;
  std::unique_ptr<replay::Session> session_;
  std::optional<replay::LoadedFrame> frame_;
};

Json json_of(const std::optional<uint64_t>& number);
Json json_of(const std::optional<replay::CallNumber>& call);
void add_exactness(Json& object, const replay::Doubt& doubt);
void add_inexact_draws(Json& object, const replay::InexactDraws& draws);
void print_inexact(const replay::Doubt& doubt);
void print_inexact_draws(const replay::InexactDraws& draws);

}  // namespace glfathom::cli
