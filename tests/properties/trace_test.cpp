// Calls as programs make them: a few functions, whose values repeat, creep and jump. Those are the patterns
// that a column's coding tells apart.
#include "tests/fuzz/call_list.h"
#include "tests/properties/property.h"
#include "tests/support/process.h"

namespace glfathom::fuzz {
namespace {

using format::PointerKind;
using testing::pick;

uint64_t next_word(uint64_t previous, format::ValueType type) {
  const int choice = pick(0, 4);
  const uint64_t word = choice == 0   ? previous
                        : choice == 1 ? previous + pick(-3, 4)
                                      : *rc::gen::arbitrary<uint64_t>();
  return element_word(format::Bytes{std::as_bytes(std::span(&word, 1))}, type, 0);
}

void change(Field& field, const format::ParameterInfo& parameter) {
  if (!parameter.is_pointer) {
    field.word = next_word(field.word, parameter.type);
  } else if (const int kind = pick(-2, 4); kind == static_cast<int>(PointerKind::Data)) {
    field = {static_cast<uint64_t>(pick(0, 600)), PointerKind::Data, *rc::gen::arbitrary<std::string>()};
  } else if (kind >= 0) {
    field = {kind == 0 ? 0 : next_word(field.word, format::ValueType::Handle),
             static_cast<PointerKind>(kind)};
  }
}

CallList any_calls() {
  CallList latest(pick(1, 5)), calls;
  for (Entry& entry : latest) {
    entry.function = static_cast<format::Function>(pick(0, format::kFunctionCount));
    entry.fields.resize(function_info(entry.function).values.size());
  }
  for (int runs = pick(0, 30); runs > 0; --runs) {
    Entry& entry = latest[pick(0, static_cast<int>(latest.size()))];
    for (size_t i = 0; i < entry.fields.size(); ++i)
      change(entry.fields[i], function_info(entry.function).values[i]);
    calls.insert(calls.end(), std::max(pick(-40, 40), 1), entry);
  }
  return calls;
}

RC_GTEST_PROP(Property, WritingThenReadingIsTheIdentity, ()) {
  const CallList written = any_calls();
  const std::string path = testing::scratch_path("identity.glft");
  write_trace(written, path, pick(-1, 10));
  const format::Trace trace(path);
  RC_ASSERT(trace.call_count() == written.size());
  trace.for_each_call(trace.all_calls(), [&](const format::Call& call) {
    const Entry& entry = written[call.number.value];
    RC_ASSERT(call.function == &function_info(entry.function));
    for (size_t i = 0; i < entry.fields.size(); ++i) {
      const Field& field = entry.fields[i];
      const bool is_pointer = call.function->values[i].is_pointer;
      if (is_pointer) RC_ASSERT(call.pointer(i).kind == field.kind);
      if (field.kind == PointerKind::Data) {
        RC_ASSERT(call.text(i) == field.data());
      } else {
        RC_ASSERT((is_pointer ? call.pointer(i).address : call.words[i]) == field.word);
      }
    }
  });
}

}  // namespace
}  // namespace glfathom::fuzz
