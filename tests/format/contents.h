// Calls as strings that can be compared.
#pragma once

#include <random>
#include <string>
#include <vector>

#include "format/trace.h"

namespace glfathom::format {

inline std::string noise(std::mt19937_64& random, size_t size) {
  std::string bytes(size, '\0');
  for (char& byte : bytes) byte = static_cast<char>(random());
  return bytes;
}

// Everything that a call holds, as one comparable string.
inline std::string contents(const Call& call) {
  std::string text = call.function->name;
  const auto add = [&](uint64_t number) { text += ' ' + std::to_string(number); };
  for (const uint64_t number : {call.thread, call.context, uint32_t{call.flags}}) add(number);
  for (size_t i = 0; i < call.function->values.size(); ++i) {
    if (!call.function->values[i].is_pointer) {
      add(call.words[i]);
      continue;
    }
    add(static_cast<uint64_t>(call.pointer(i).kind));
    add(call.pointer(i).address);
    text += call.text(i);
  }
  for (const Event& event : call.events) {
    if (const auto* memory = std::get_if<ClientMemory>(&event))
      text += std::to_string(memory->address) + std::string(memory->data.load().text());
    if (const auto* write = std::get_if<BufferWrite>(&event))
      text += std::to_string(write->offset) + std::string(write->data.load().text());
  }
  return text;
}

inline std::vector<std::string> read_all(const Trace& trace) {
  std::vector<std::string> calls;
  trace.for_each_call(trace.all_calls(), [&](const Call& call) { calls.push_back(contents(call)); });
  return calls;
}

}  // namespace glfathom::format
