#include <fmt/core.h>

#include "cli/blocks.h"
#include "cli/commands.h"
#include "cli/printing.h"
#include "cli/replay_arguments.h"
#include "cli/values.h"
#include "format/registry/enums.h"
#include "replay/analysis/frame_events.h"
#include "replay/analysis/state_report.h"
#include "replay/queries/images.h"

namespace glfathom::cli {
namespace {

std::string error_name(uint32_t error) {
  return error == GL_NO_ERROR ? "GL_NO_ERROR" : format::enum_name(error);
}

struct Objects {
  std::vector<replay::AttachmentSummary> attachments;
  std::vector<replay::DecodedBlock> blocks;
};

void print_json(const replay::StateReport& report, const Objects& objects, replay::CallNumber call) {
  Json state = Json::object(), shaders = Json::array();
  for (const replay::StateEntry& entry : report.entries) {
    Json numbers = Json::array();
    for (const double number : entry.numbers) numbers.push(number);
    Json object = Json::object({{"value", entry.text},
                                {"numbers", numbers},
                                {"default", entry.is_default},
                                {"set_by", json_of(entry.set_by)},
                                {"group", entry.group}});
    state.set(entry.name,
              entry.columns > 1 ? object.set("rows", json_of_rows(entry.numbers, entry.columns)) : object);
  }
  for (const replay::ShaderText& shader : report.shaders)
    shaders.push(Json::object({{"stage", shader.stage}, {"source", shader.source}}));
  Json attachments = Json::array();
  for (const replay::AttachmentSummary& attachment : objects.attachments)
    attachments.push(Json::object({{"point", attachment.point},
                                   {"image", attachment.image},
                                   {"format", attachment.format},
                                   {"width", attachment.width},
                                   {"height", attachment.height},
                                   {"samples", attachment.samples},
                                   {"set_by", json_of(attachment.attached_by)}}));
  Json::object({{"call", call.value},
                {"error_flag", error_name(report.pending_error)},
                {"error_call", json_of(report.pending_error_call)},
                {"state", state},
                {"shaders", shaders},
                {"attachments", attachments},
                {"blocks", blocks_json(objects.blocks)}})
      .print();
}

void print_text(const replay::StateReport& report, const Objects& objects, replay::CallNumber call,
                bool all) {
  fmt::print("After call {}. A star marks a value that differs from the default.\n", call.value);
  fmt::print(
      "Error flag: {}{}\n", error_name(report.pending_error),
      report.pending_error_call ? fmt::format(", from call {}", report.pending_error_call->value) : "");
  std::string group;
  for (const replay::StateEntry& entry : report.entries) {
    if (!all && entry.is_default && !entry.always_shown) continue;
    if (entry.group != group) fmt::print("\n{}\n", group = entry.group);
    const std::string origin = entry.set_by ? fmt::format("  (call {})", entry.set_by->value) : "";
    const std::vector<std::string> lines =
        entry.columns > 1 ? matrix_lines(entry.numbers, entry.columns) : std::vector{entry.text};
    print_line(fmt::format("{} {:<36} {}{}", entry.is_default ? ' ' : '*', entry.name, lines[0], origin));
    for (const std::string& line : std::span(lines).subspan(1)) fmt::print("{:39}{}\n", "", line);
  }
  if (!objects.attachments.empty()) fmt::print("\nAttachments\n");
  for (const replay::AttachmentSummary& attachment : objects.attachments)
    print_line(fmt::format(
        "  {:<36} {}: {}x{} {}{}{}", attachment.point, attachment.image, attachment.width, attachment.height,
        attachment.format, attachment.samples > 1 ? fmt::format(", {} samples", attachment.samples) : "",
        attachment.attached_by ? fmt::format("  (call {})", attachment.attached_by->value) : ""));
  print_blocks(objects.blocks, all);
}

class StateCommand : public Command {
 public:
  Help help() const override {
    return {"state",
            "Show GL state, each value with the call that set it",
            {"glfathom state gears.glft --frame 3 --draw 14", "glfathom state gears.glft --call 40 --all"}};
  }

  void declare(Options& options) override {
    arguments_.declare(options);
    position_.declare(options);
    options.flag("--all", all_, "Also list the defaults that do not bear on depth");
  }

  int run() override {
    replay::Session& session = arguments_.open();
    replay::Scene scene(session, locate(session, position_.position()));
    const replay::StateReport report = report_state(scene);
    Objects objects;
    scene.with_state([&](const replay::Gl& gl) { objects = {list_attachments(gl), decode_blocks(gl)}; });
    const replay::CallNumber call = scene.moment().call;
    arguments_.done();
    if (report.entries.empty())
      throw UsageError(
          fmt::format("no GL context has been made current by call {}, so there is no state", call.value));
    arguments_.json() ? print_json(report, objects, call) : print_text(report, objects, call, all_);
    return kExitFine;
  }

 private:
  ReplayArguments arguments_;
  PositionArguments position_;
  bool all_ = false;
};

}  // namespace

std::unique_ptr<Command> make_state_command() { return std::make_unique<StateCommand>(); }

}  // namespace glfathom::cli
