// Imports arbitrary apitrace recordings. The input's first byte says what the rest is.
#include "format/call_text.h"
#include "format/error.h"
#include "format/import/import.h"
#include "format/import/other_kinds.h"
#include "tests/fuzz/call_mutator.h"
#include "tests/fuzz/memory_file.h"
#include "tests/import/recording.h"
#include "tests/support/process.h"

namespace glfathom::fuzz {
namespace {

enum class RecordingForm : char {
  File = 'f',    // compressed, as on disk
  Stream = 's',  // what the container holds
  Calls = 'c',   // a CallList, which reaches the translation of functions that no seed calls
};

testing::Item item_of(const Field& field, const format::ParameterInfo& parameter) {
  using format::ValueType;
  const auto integer = [](uint64_t word) { return testing::Item('\4' + testing::varint(word)); };
  if (!parameter.is_pointer)
    return parameter.type == ValueType::Handle ? testing::opaque(field.word) : integer(field.word);
  if (field.kind == format::PointerKind::Null) return testing::kNull;
  if (field.kind != format::PointerKind::Data) return testing::opaque(field.word);
  if (parameter.type == ValueType::Void) return testing::blob(field.data().substr(0, 4096));
  if (parameter.type == ValueType::Char) return testing::text(field.bytes);
  if (parameter.type == ValueType::String) return testing::array({testing::text(field.bytes)});
  const format::Bytes bytes{std::as_bytes(std::span(field.bytes))};
  testing::Items items;
  for (size_t i = 0; i < std::min<size_t>(bytes.size() / size_of(parameter.type), 32); ++i)
    items.push_back(integer(element_word(bytes, parameter.type, i)));
  return testing::array(items);
}

std::string record_calls(const CallList& list) {
  testing::Recording recording;
  for (const Entry& entry : list) {
    if (entry.kind != EntryKind::Call) continue;
    const format::FunctionInfo& function = function_info(entry.function);
    testing::Items items;
    for (size_t i = 0; i < entry.fields.size(); ++i)
      items.push_back(item_of(entry.fields[i], function.values[i]));
    const testing::Item result = function.has_result ? items.back() : testing::Item("");
    if (function.has_result) items.pop_back();
    recording.call(function.name, items, result);
  }
  return recording.bytes;
}

void run_import(std::string_view input) {
  if (input.empty()) return;
  const RecordingForm form{input[0]};
  const std::string bytes =
      form == RecordingForm::Calls ? record_calls(decode(input.substr(1))) : std::string(input.substr(1));
  format::MemoryStream stream(bytes);
  const MemoryFile output;
  try {
    const auto container = form == RecordingForm::File ? open_container(stream) : nullptr;
    import_apitrace(container ? *container : stream, "the recording", output.path(),
                    {.compression_level = -5});
  } catch (const format::StreamDamage&) {
    return;  // from the container, which the product opens under its own handler
  } catch (const format::OtherKindOfFile&) {
    return;  // likewise
  } catch (const format::TraceError&) {
    return;
  }
  // What an import writes must open and read.
  const format::Trace trace(output.path());
  trace.for_each_call(trace.all_calls(), [](const format::Call&) {});
}

std::vector<format::Function> translated_functions() {
  std::vector<format::Function> functions;
  for (const format::FunctionInfo& function : format::all_functions()) {
    const std::string_view name = function.name;
    for (const char* topic :
         {"Context", "Current", "Surface", "Pbuffer", "Config", "Visual", "PixelFormat", "Window", "Share",
          "Swap", "BindAPI", "Map", "Unmap", "BindBuffer", "Pointer", "Viewport", "Draw"}) {
      if (function.canonical == function.id && name.find(topic) != std::string_view::npos)
        functions.push_back(function.id);
    }
  }
  return functions;
}

void mutate_import(std::string& input, Mutator& mutator) {
  static const std::vector<format::Function> vocabulary = translated_functions();
  if (input.empty() || RecordingForm{input[0]} != RecordingForm::Calls) return mutator.mutate_bytes(input);
  CallList list = decode(std::string_view(input).substr(1));
  mutate_calls(list, vocabulary, mutator);
  input = mutator.one_in(8) ? static_cast<char>(RecordingForm::Stream) + record_calls(list)
                            : input[0] + encode(list);
}

// A recording gives its start, and one of our own traces gives calls.
std::string import_seed(const std::string& path) {
  constexpr size_t kLongestSeed = 24 << 10;
  if (path.ends_with(".glft"))
    return static_cast<char>(RecordingForm::Calls) + encode(sample_trace(format::Trace(path)));
  const std::string file = testing::read_file(path);
  if (!path.ends_with(".trace")) return static_cast<char>(RecordingForm::File) + file.substr(0, kLongestSeed);
  format::MemoryStream stream(file);
  std::string start(kLongestSeed, '\0');
  start.resize(open_container(stream)->read(start));
  return static_cast<char>(RecordingForm::Stream) + start;
}

}  // namespace

const Target import_target{import_seed, mutate_import, run_import};

}  // namespace glfathom::fuzz
