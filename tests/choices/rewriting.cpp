#include "tests/choices/rewriting.h"

#include <cstring>

#include "format/call_builder.h"
#include "format/trace_writer.h"
#include "tests/support/process.h"

namespace glfathom::testing {
namespace {

template <typename Kind>
using Shared = std::shared_ptr<const Kind>;

format::Snapshot* first_snapshot(std::vector<format::Event>& events) {
  for (format::Event& event : events) {
    if (auto* snapshot = std::get_if<format::Snapshot>(&event)) return snapshot;
  }
  return nullptr;
}

EditedCall copy_for_editing(const format::Call& call) {
  EditedCall edited{call, {}, {}, {call.events.begin(), call.events.end()}};
  for (size_t i = 0; i < call.function->values.size(); ++i) {
    edited.words.push_back(call.words[i]);
    edited.data.emplace_back(call.function->values[i].is_pointer ? call.data(i).text() : "");
  }
  if (const format::Snapshot* snapshot = first_snapshot(edited.events))
    edited.snapshot_depth = snapshot->depth.load().text();
  return edited;
}

void write_edited(format::TraceWriter& writer, EditedCall& edited) {
  const format::Call& call = edited.original;
  format::CallBuilder builder(*call.function);
  for (size_t i = 0; i < edited.words.size(); ++i) {
    if (!call.function->values[i].is_pointer) {
      builder.word(edited.words[i]);
    } else if (call.pointer(i).kind == format::PointerKind::Data) {
      builder.text(edited.data[i]);
    } else {
      builder.pointer(call.pointer(i));
    }
  }
  if (format::Snapshot* snapshot = first_snapshot(edited.events))
    snapshot->depth = builder.keep(edited.snapshot_depth.data(), edited.snapshot_depth.size());
  for (const format::Event& event : edited.events) builder.event(event);
  writer.write(builder.call(call.context, call.thread, call.flags));
}

bool is_new_in_version_2(const format::Event& event) {
  return std::holds_alternative<Shared<format::ShaderStatus>>(event) ||
         std::holds_alternative<format::DriverError>(event) ||
         std::holds_alternative<format::ImageFormat>(event) ||
         std::holds_alternative<Shared<format::FramebufferStatus>>(event) ||
         std::holds_alternative<Shared<format::OffsetUnits>>(event);
}

}  // namespace

void EditedCall::set_answer(uint32_t word) {
  if (original.function->has_result) {
    words.back() = word;
  } else {
    std::memcpy(data.back().data(), &word, std::min(sizeof word, data.back().size()));
  }
}

uint32_t EditedCall::answer() const {
  if (original.function->has_result) return words.back();
  uint32_t word = 0;
  std::memcpy(&word, data.back().data(), std::min(sizeof word, data.back().size()));
  return word;
}

std::string rewritten(const std::string& path, const std::function<void(EditedCall&)>& edit) {
  static int count = 0;
  std::string copy = scratch_path("rewritten-" + std::to_string(++count) + ".glft");
  const format::Trace trace(path);
  format::TraceWriter writer(copy, trace.header());
  trace.for_each_call(trace.all_calls(), [&](const format::Call& call) {
    EditedCall edited = copy_for_editing(call);
    edit(edited);
    write_edited(writer, edited);
  });
  writer.finish(trace.ending());
  return copy;
}

std::string without_choices(const std::string& path, const std::string& renderer) {
  return rewritten(path, [&](EditedCall& call) {
    std::erase_if(call.events, is_new_in_version_2);
    for (format::Event& event : call.events) {
      if (auto* program = std::get_if<Shared<format::ProgramInterface>>(&event)) {
        const format::ProgramInterface& whole = **program;
        *program = std::make_shared<const format::ProgramInterface>(
            format::ProgramInterface{whole.program, whole.linked, whole.attributes, whole.uniforms,
                                     whole.uniform_blocks, whole.storage_blocks});
      } else if (auto* context = std::get_if<Shared<format::ContextInfo>>(&event);
                 context != nullptr && !renderer.empty()) {
        format::ContextInfo renamed = **context;
        renamed.renderer = renderer;
        *context = std::make_shared<const format::ContextInfo>(std::move(renamed));
      }
    }
  });
}

std::string as_imported(const std::string& path) {
  return rewritten(without_choices(path), [](EditedCall& call) {
    std::erase_if(call.events, [](const format::Event& event) {
      return std::holds_alternative<Shared<format::ProgramInterface>>(event);
    });
  });
}

}  // namespace glfathom::testing
