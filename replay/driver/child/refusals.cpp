#include "replay/driver/child/refusals.h"

#include <fmt/core.h>

#include <algorithm>

#include "format/call_text.h"

namespace glfathom::replay::driver {

void Refusals::note_error(const format::Call& call, const Context& context, const RaisedError& error) {
  const Kind kind{format::function_info(call.function->id).name, error.code};
  const auto* recorded = format::find_event<format::DriverError>(call.events);
  const Refusal refusal{call.number, error.message, context.is_recorded_driver()};
  if (recorded != nullptr && recorded->error != GL_NO_ERROR) programs_own_.insert(kind);
  Table& table =
      recorded != nullptr && recorded->error == GL_NO_ERROR ? accepted_ : unread_[context.recorded.id];
  table.try_emplace(kind, refusal);
}

// GL keeps only the first error until it is read, so an answer says nothing of those after that one.
void Refusals::note_error_query(const format::Call& call, const Context& context) {
  const auto unread = unread_.find(context.recorded.id);
  if (unread == unread_.end() || context.inside_begin_end || !call.returned()) return;
  const uint32_t answer = call.as_uint(call.result_index());
  const auto first =
      std::ranges::min_element(unread->second, {}, [](const auto& entry) { return entry.second.first_call; });
  if (first->first.second == answer) programs_own_.insert(first->first);
  (answer == GL_NO_ERROR ? accepted_ : unknown_).merge(unread->second);
  unread_.erase(unread);
}

std::vector<std::string> Refusals::notices() const {
  Table unknown = unknown_;
  for (const auto& [context, table] : unread_) unknown.insert(table.begin(), table.end());
  // The driver that made the recording raised the same errors then.
  std::erase_if(unknown, [&](const auto& entry) {
    return entry.second.is_on_recorded_driver || programs_own_.contains(entry.first) ||
           accepted_.contains(entry.first);
  });

  std::multimap<CallNumber, std::string> texts;
  const auto describe = [&](const Table& table, const char* verdict) {
    for (const auto& [kind, refusal] : table) {
      if (kind.first.starts_with("glGet") || kind.first.starts_with("glIs")) continue;  // which draw nothing
      const std::string error = refusal.message.starts_with("GL_") ? format::printable(refusal.message)
                                                                   : format::enum_name(kind.second);
      texts.emplace(refusal.first_call, fmt::format("this driver refuses call {}, {}, {}: {}",
                                                    refusal.first_call.value, kind.first, verdict, error));
    }
  };
  describe(accepted_, "which the recording's driver accepted");
  describe(unknown, "which the recording's driver may have accepted");

  constexpr size_t kMostListed = 20;
  std::vector<std::string> notices;
  for (auto& [call, text] : texts) {
    if (notices.size() < kMostListed) notices.push_back(std::move(text));
  }
  if (texts.size() > kMostListed)
    notices.emplace_back("this driver refuses other calls too, which 'glfathom errors --driver' lists");
  return notices;
}

}  // namespace glfathom::replay::driver
