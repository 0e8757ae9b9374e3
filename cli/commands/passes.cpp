#include <fmt/format.h>
#include <set>

#include "cli/commands.h"
#include "cli/printing.h"
#include "cli/replay_arguments.h"
#include "cli/values.h"

namespace glfathom::cli {
namespace {

Json pass_json(const replay::Pass& pass, size_t number) {
  Json readers = Json::array();
  for (const size_t reader : pass.read_by) readers.push(reader);
  return Json::object({{"pass", number},
                       {"kind", pass.kind},
                       {"first_call", pass.first_call.value},
                       {"last_call", pass.last_call.value},
                       {"draws", pass.draws},
                       {"first_draw", json_of(pass.first_draw)},
                       {"label", pass.label},
                       {"description", pass.description},
                       {"target", pass.target},
                       {"width", pass.width},
                       {"height", pass.height},
                       {"reads", json_of_names(pass.reads)},
                       {"writes", json_of_names(pass.writes)},
                       {"read_by", readers}});
}

// What the frame itself writes comes first. There may be hundreds of other textures and buffers.
std::string resources_text(std::vector<std::string> names, const std::set<std::string>& written) {
  constexpr int64_t kMostOthers = 3;
  std::stable_partition(names.begin(), names.end(),
                        [&](const std::string& name) { return written.contains(name); });
  for (const std::string kind : {"texture", "buffer"}) {
    const auto is_other = [&](const std::string& name) {
      return name.starts_with(kind) && !written.contains(name);
    };
    if (std::ranges::count_if(names, is_other) <= kMostOthers) continue;
    const size_t count = std::erase_if(names, is_other);
    names.push_back(counted(
        count, std::ranges::any_of(names, [&](const std::string& name) { return name.starts_with(kind); })
                   ? "other " + kind
                   : kind));
  }
  return replay::some_of(names);
}

void print_pass(const replay::Pass& pass, size_t number, const std::set<std::string>& written) {
  const std::string draws =
      !pass.first_draw  ? ""
      : pass.draws == 1 ? fmt::format("draw {}", *pass.first_draw)
                        : fmt::format("draws {}-{}", *pass.first_draw, *pass.first_draw + pass.draws - 1);
  const std::string calls =
      std::to_string(pass.first_call.value) +
      (pass.last_call == pass.first_call ? "" : fmt::format("-{}", pass.last_call.value));
  print_line(fmt::format("{:>4}  {:<17} {:<13} {}{}", number, calls, draws, pass.label,
                         pass.label == pass.description ? "" : ": " + pass.description));
  if (!pass.reads.empty()) print_line(fmt::format("{:40}reads {}", "", resources_text(pass.reads, written)));
  if (!pass.writes.empty())
    print_line(fmt::format("{:40}writes {}{}", "", replay::some_of(pass.writes),
                           pass.target.starts_with("frame") ? ", in " + pass.target : ""));
}

class PassesCommand : public Command {
 public:
  Help help() const override {
    return {"passes",
            "List a frame's passes, with what each reads and writes",
            {"glfathom passes game.glft --frame 3"}};
  }

  void declare(Options& options) override {
    arguments_.declare(options);
    position_.declare(options);

    arguments_.declare_what_ifs(options);
  }

  int run() override {
    const replay::LoadedFrame& frame = arguments_.load(position_, replay::Rendering::Depth).frame;
    const std::vector<replay::Pass>& passes = frame.passes();
    arguments_.done();
    if (arguments_.json()) {
      Json list = Json::array();
      for (size_t i = 0; i < passes.size(); ++i) list.push(pass_json(passes[i], i));
      Json::object({{"frame", frame.number().value}, {"passes", list}}).print();
      return kExitFine;
    }
    fmt::print("Frame {} has {} pass{}.\n", frame.number().value, passes.size(),
               passes.size() == 1 ? "" : "es");
    if (!passes.empty()) fmt::print("\npass  {:<31} what it is\n", "calls");
    std::set<std::string> written;
    for (const replay::Pass& pass : passes) written.insert(pass.writes.begin(), pass.writes.end());
    for (size_t i = 0; i < passes.size(); ++i) print_pass(passes[i], i, written);
    return kExitFine;
  }

 private:
  ReplayArguments arguments_;
  PositionArguments position_;
};

}  // namespace

std::unique_ptr<Command> make_passes_command() { return std::make_unique<PassesCommand>(); }

}  // namespace glfathom::cli
