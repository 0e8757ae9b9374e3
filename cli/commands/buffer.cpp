#include <fmt/format.h>

#include "cli/blocks.h"
#include "cli/commands.h"
#include "cli/file_guard.h"
#include "cli/printing.h"
#include "cli/replay_arguments.h"
#include "cli/values.h"
#include "format/output_file.h"

namespace glfathom::cli {
namespace {

Json buffer_json(const replay::BufferSummary& buffer) {
  return Json::object({{"name", buffer.buffer.name.value},
                       {"label", buffer.label},
                       {"size", buffer.size},
                       {"usage", buffer.usage},
                       {"bindings", json_of_names(buffer.bindings)},
                       {"written_by", json_of(buffer.written_by)}});
}

void print_buffer(const replay::BufferSummary& buffer) {
  print_line(fmt::format(
      "buffer {}{}: {}, {}, {}{}{}", buffer.buffer.name.value,
      buffer.label.empty() ? "" : " (" + buffer.label + ")", counted(buffer.size, "byte"), buffer.usage,
      buffer.written_by ? fmt::format("last written by call {}", buffer.written_by->value) : "never written",
      buffer.bindings.empty() ? "" : "; bound as ", fmt::join(buffer.bindings, ", ")));
}

class BufferCommand : public Command {
 public:
  Help help() const override {
    return {"buffer",
            "List the buffers and decode the blocks in use, or save one",
            {"glfathom buffer game.glft --frame 3 --draw 14",
             "glfathom buffer game.glft --frame 3 --name 2 -o mesh.bin"}};
  }

  void declare(Options& options) override {
    arguments_.declare(options);
    position_.declare(options);
    options.number({"--name", "N", "The buffer with this name, and only the blocks in it"}, name_);
    options.text({"-o,--output", "OUT", "Save its bytes"}, path_);
    options.flag("--all", lists_all_, "List every value of a long block");
    arguments_.declare_what_ifs(options);
  }

  int run() override {
    FileGuard({arguments_.path()}).will_write("-o", path_);
    if (!name_ && !path_.empty()) throw UsageError("choose a buffer with --name; without it they are listed");
    const auto [frame, moment] = arguments_.load(position_, replay::Rendering::Depth);
    bool has_context = false;
    frame.look_after(moment, [&](replay::Gl& gl) {
      has_context = true;
      show(gl, name_ ? std::vector{find_buffer(gl, small_number(*name_))} : list_buffers(gl));
    });
    if (!has_context)
      throw UsageError(fmt::format("no GL context has been made current by call {}, so there is no buffer",
                                   moment.call.value));
    return kExitFine;
  }

 private:
  void show(const replay::Gl& gl, const std::vector<replay::BufferSummary>& buffers) {
    std::vector<replay::DecodedBlock> blocks = decode_blocks(gl);
    if (name_)
      std::erase_if(blocks,
                    [&](const replay::DecodedBlock& block) { return block.buffer != buffers[0].buffer; });
    const replay::BufferBytes saved =
        path_.empty() ? replay::BufferBytes() : read_buffer_object(gl, buffers[0].buffer);
    arguments_.done();
    if (!path_.empty())
      format::write_file(
          path_, std::string(reinterpret_cast<const char*>(saved.bytes.span.data()), saved.bytes.size()));
    if (arguments_.json()) {
      Json list = Json::array();
      for (const replay::BufferSummary& buffer : buffers) list.push(buffer_json(buffer));
      Json report =
          Json::object({{"call", gl.call().value}, {"buffers", list}, {"blocks", blocks_json(blocks)}});
      if (!path_.empty()) add_exactness(report, saved.doubt);
      return report.print();
    }
    if (!name_) fmt::print("After call {}: {}.\n", gl.call().value, counted(buffers.size(), "buffer"));
    std::ranges::for_each(buffers, print_buffer);
    print_inexact(saved.doubt);
    if (!path_.empty()) print_line("Saved it as " + path_ + '.');
    print_blocks(blocks, lists_all_);
  }

  ReplayArguments arguments_;
  PositionArguments position_;
  std::optional<uint64_t> name_;
  std::string path_;
  bool lists_all_ = false;
};

}  // namespace

std::unique_ptr<Command> make_buffer_command() { return std::make_unique<BufferCommand>(); }

}  // namespace glfathom::cli
