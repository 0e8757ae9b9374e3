#include "replay/queries/passes.h"

#include <fmt/format.h>

#include "replay/analysis/frame_events.h"

namespace glfathom::replay {
namespace {

bool has(const std::vector<std::string>& names, const std::string& name) {
  return std::ranges::find(names, name) != names.end();
}

void add_new(std::vector<std::string>& names, const std::string& name) {
  if (!name.empty() && !has(names, name)) names.push_back(name);
}

bool continues(const FrameOperations& operations, const Operation& last, const Operation& next) {
  const auto renders = [](const Operation& operation) { return operation.kind <= Operation::Kind::Clear; };
  if (last.context != next.context || renders(last) != renders(next)) return false;
  if (renders(next)) return last.target == next.target && last.buffers == next.buffers;
  if (last.kind != next.kind) return false;
  if (last.moment.call == next.moment.call) return true;
  const auto name_of_first = [&](const Operation& operation) {
    return operation.writes.empty() ? "" : operations.resources[operation.writes[0]].name;
  };
  return name_of_first(last) == name_of_first(next) &&
         (!next.transfer || (last.transfer && last.transfer->kind == next.transfer->kind));
}

// The groups that all its draws share, and then those just inside them.
std::string group_label(const FrameOperations& operations, const Pass& pass) {
  constexpr size_t kMostInnerGroups = 3;
  std::vector<const std::vector<std::string>*> stacks;
  for (const Operation& operation : std::span(operations.list).subspan(pass.first, pass.end - pass.first)) {
    const std::vector<std::string>& stack = operations.groups[operation.group];
    if (!operation.is_upload() && !stack.empty() && (stacks.empty() || stacks.back() != &stack))
      stacks.push_back(&stack);
  }
  if (stacks.empty()) return "";
  std::span<const std::string> shared = *stacks[0];
  for (const auto* stack : stacks)
    shared = shared.first(std::ranges::mismatch(shared, *stack).in1 - shared.begin());
  std::vector<std::string> inner;
  for (const auto* stack : stacks)
    add_new(inner, stack->size() > shared.size() ? (*stack)[shared.size()] : "");
  if (inner.size() > kMostInnerGroups)
    inner.assign({inner[0], inner[1], fmt::format("{} more", inner.size() - 2)});
  return fmt::format("{}{}{}", fmt::join(shared, " / "), shared.empty() || inner.empty() ? "" : " / ",
                     fmt::join(inner, ", "));
}

std::string what_it_writes(const FrameOperations& operations, const Pass& pass) {
  const Operation& first = operations.list[pass.first];
  if (first.transfer)
    return fmt::format("{} {} {}", pass.kind, first.transfer->kind == Transfer::Kind::Mipmap ? "of" : "to",
                       some_of(pass.writes));
  if (first.kind == Operation::Kind::Dispatch)
    return pass.writes.empty() ? "compute" : "compute to " + some_of(pass.writes);
  bool has_color = false, has_depth = false, has_stencil = false;
  for (const Operation& operation : std::span(operations.list).subspan(pass.first, pass.end - pass.first)) {
    for (const ColorBuffer& buffer : first.buffers)
      has_color |= operations.has(operation.writes, {buffer.image});
    has_depth |= operations.has(operation.writes, {.plane = first.target.depth}) && first.target.has_depth();
    has_stencil |=
        operations.has(operation.writes, {.plane = first.target.stencil}) && first.target.has_stencil();
  }
  const std::string color = first.buffers.size() > 1 && first.target.framebuffer != 0
                                ? fmt::format("{} colours", first.buffers.size())
                                : "colour";
  const std::string images = has_color             ? color + (has_depth ? " and depth" : "")
                             : has_depth           ? "depth only"
                             : has_stencil         ? "stencil only"
                             : pass.writes.empty() ? "nothing written"
                                                   : "stores only";
  return (pass.draws == 0 ? "clear of " : "") + images +
         (first.target.framebuffer == 0 ? " in the window" : "");
}

void find_readers(std::vector<Pass>& passes, const std::vector<std::vector<std::string>>& replaced) {
  std::map<std::string, std::vector<size_t>> writers;
  for (size_t i = 0; i < passes.size(); ++i) {
    for (const std::string& name : passes[i].reads) {
      for (const size_t writer : writers[name]) {
        if (passes[writer].read_by.empty() || passes[writer].read_by.back() != i)
          passes[writer].read_by.push_back(i);
      }
    }
    for (const std::string& name : replaced[i]) writers[name].clear();
    for (const std::string& name : passes[i].writes) writers[name].push_back(i);
  }
}

void name_pass(const FrameOperations& operations, Pass& pass) {
  constexpr size_t kMostReaders = 4;
  const Operation& first = operations.list[pass.first];
  pass.description = what_it_writes(operations, pass);
  if (pass.width > 0) pass.description += fmt::format(", {}x{}", pass.width, pass.height);
  if (first.target.extent.samples > 1)
    pass.description += fmt::format(", {} samples", first.target.extent.samples);
  std::vector<std::string> readers;
  for (size_t i = 0; i < std::min(pass.read_by.size(), kMostReaders); ++i)
    readers.push_back(std::to_string(pass.read_by[i]));
  if (pass.read_by.size() > kMostReaders)
    readers.push_back(fmt::format("{} more", pass.read_by.size() - kMostReaders));
  if (!readers.empty())
    pass.description += fmt::format(", read by pass{} {}", readers.size() > 1 ? "es" : "", some_of(readers));

  pass.label = group_label(operations, pass);
  const auto framebuffer = operations.framebuffer_labels.find({first.context, first.target.framebuffer});
  if (pass.label.empty() && framebuffer != operations.framebuffer_labels.end())
    pass.label = framebuffer->second;
  for (const Resource& resource : operations.resources) {
    if (pass.label.empty() && has(pass.writes, resource.name)) pass.label = resource.label;
  }
  if (pass.label.empty()) pass.label = pass.description;
}

}  // namespace

const char* transfer_name(Transfer::Kind kind) {
  constexpr const char* kNames[] = {"upload", "blit", "resolve", "copy", "mipmaps", "accumulation"};
  return kNames[static_cast<size_t>(kind)];
}

std::vector<Pass> group_passes(const FrameOperations& operations) {
  std::vector<Pass> passes;
  std::vector<std::vector<std::string>> replaced;
  for (size_t i = 0; i < operations.list.size(); ++i) {
    const Operation& operation = operations.list[i];
    if (operation.is_upload()) continue;
    if (passes.empty() || !continues(operations, operations.list[passes.back().end - 1], operation)) {
      const std::optional<Transfer>& transfer = operation.transfer;
      passes.push_back(
          {.first = i,
           .first_call = operation.first_call,
           .kind = transfer                                      ? transfer_name(transfer->kind)
                   : operation.kind == Operation::Kind::Dispatch ? "compute"
                                                                 : "draws",
           .target = operation.kind <= Operation::Kind::Clear ? describe_target(operation.target) : "",
           .width = transfer ? transfer->box.width : operation.target.extent.width,
           .height = transfer ? transfer->box.height : operation.target.extent.height});
      replaced.emplace_back();
    }
    Pass& pass = passes.back();
    pass.end = i + 1;
    pass.last_call = operation.moment.call;
    if (operation.kind == Operation::Kind::Draw && pass.draws++ == 0) pass.first_draw = operation.draw;
    for (const uint32_t read : operation.reads) {
      if (!has(pass.writes, operations.resources[read].name))
        add_new(pass.reads, operations.resources[read].name);
    }
    for (const uint32_t written : operation.writes) {
      const Resource& resource = operations.resources[written];
      add_new(pass.writes, resource.name);
      const bool is_one_part = resource.image.color.level > 0 && resource.image.color.texture;
      const bool is_layer = std::ranges::any_of(operation.buffers, &ColorBuffer::first_layer) ||
                            operation.target.depth_layer > 0;
      if (operation.may_replace_all && !is_one_part && !is_layer) add_new(replaced.back(), resource.name);
    }
  }
  find_readers(passes, replaced);
  for (Pass& pass : passes) name_pass(operations, pass);
  return passes;
}

}  // namespace glfathom::replay
