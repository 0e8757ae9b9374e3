#include "tests/fuzz/call_list.h"

#include <algorithm>
#include <map>

#include "format/call_builder.h"
#include "format/trace_writer.h"

namespace glfathom::fuzz {
namespace {

using format::PointerKind;

constexpr size_t kLargestData = size_t{1} << 20, kLongestKeptData = 1024;
constexpr size_t kFixedEventFields = 8;  // a context's limits and a program's variables come after these

void put_number(std::string& out, uint64_t number) {
  for (; number >= 0x80; number >>= 7) out += static_cast<char>(number | 0x80);
  out += static_cast<char>(number);
}

uint64_t take_number(std::string_view& rest) {
  uint64_t number = 0;
  for (int shift = 0; shift < 64 && !rest.empty(); shift += 7) {
    const auto byte = static_cast<uint8_t>(rest.front());
    rest.remove_prefix(1);
    number |= uint64_t{byte & 0x7fU} << shift;
    if (byte < 0x80) break;
  }
  return number;
}

Field data_field(const format::Data& data, size_t most_kept = kLongestKeptData) {
  Field field;
  field.set_data(data.load().text(), most_kept);
  return field;
}

template <typename Program>
auto variable_lists(Program& program) {
  return std::array{&program.attributes, &program.uniforms, &program.uniform_blocks, &program.storage_blocks};
}

struct EventSampler {
  CallList& list;

  std::vector<Field>& add(EntryKind kind, std::vector<Field> fields) const {
    fields.resize(kFixedEventFields);
    return list.emplace_back(Entry{kind, {}, std::move(fields)}).fields;
  }
  void operator()(const format::ClientMemory& memory) const {
    add(EntryKind::Memory, {data_field(memory.data), {memory.address}});
  }
  void operator()(const format::BufferWrite& write) const {
    add(EntryKind::Write, {data_field(write.data), {write.buffer}, {write.offset}});
  }
  void operator()(const std::shared_ptr<const format::ContextInfo>& info) const {
    auto& fields = add(EntryKind::Context, {{info->id},
                                            {info->share_group},
                                            {static_cast<uint64_t>(info->profile)},
                                            {info->major},
                                            {info->minor},
                                            {info->flags}});
    for (const format::Limit& limit : info->limits) {
      for (const double value : limit.values)
        fields.push_back(
            {format::number_to_word(value, format::ValueType::Int64), {}, std::to_string(limit.name)});
    }
  }
  void operator()(const format::Drawable& drawable) const {
    add(EntryKind::Drawable, {{drawable.id},
                              {drawable.width},
                              {drawable.height},
                              {drawable.samples},
                              {drawable.depth_bits},
                              {drawable.stencil_bits},
                              {drawable.double_buffered ? 1U : 0U}});
  }
  void operator()(const format::Binding& binding) const {
    add(EntryKind::Binding, {{binding.context}, {binding.draw}, {binding.read}});
  }
  void operator()(const format::Snapshot& snapshot) const {
    add(EntryKind::Snapshot, {data_field(snapshot.depth, 64),
                              {snapshot.framebuffer},
                              {snapshot.drawable},
                              {snapshot.width},
                              {snapshot.height}});
  }
  void operator()(const std::shared_ptr<const format::ProgramInterface>& program) const {
    auto& fields = add(EntryKind::Program, {{program->program}, {program->linked ? 1U : 0U}});
    // The field's kind says which of the four lists it is in.
    for (uint8_t i = 0; i < 4; ++i) {
      for (const format::ProgramVariable& variable : *variable_lists(*program)[i])
        fields.push_back({static_cast<uint64_t>(variable.location), PointerKind{i}, variable.name});
    }
  }
  void operator()(const auto&) const {}
};

format::Event make_event(const Entry& entry, format::CallBuilder& owner) {
  const auto word = [&](size_t index) { return static_cast<uint32_t>(entry.fields[index].word); };
  const auto byte = [&](size_t index) { return static_cast<uint8_t>(word(index)); };
  const auto data = [&] {
    const std::string bytes = entry.fields[0].data();
    return owner.keep(bytes.data(), bytes.size());
  };
  const auto others = std::span(entry.fields).subspan(kFixedEventFields);
  switch (entry.kind) {
    case EntryKind::Memory: return format::ClientMemory{entry.fields[1].word, data()};
    case EntryKind::Write: return format::BufferWrite{std::max(word(1), 1U), entry.fields[2].word, data()};
    case EntryKind::Drawable:
      return format::Drawable{word(0), word(1), word(2), byte(3), byte(4), byte(5),
                              8,       8,       8,       8,       0,       word(6) != 0};
    case EntryKind::Snapshot: return format::Snapshot{word(1), word(2), word(3), word(4), data()};
    case EntryKind::Context: {
      // With no list of extensions, a context offers them all.
      format::ContextInfo info{word(0), word(1), static_cast<format::Profile>(word(2) % 3),
                               byte(3), byte(4), word(5)};
      if (word(6) != 0) info.extensions = "GL_ARB_multitexture";
      for (const Field& field : others) {
        const auto name = static_cast<uint32_t>(std::strtoul(field.bytes.c_str(), nullptr, 10));
        if (info.limits.empty() || info.limits.back().name != name) info.limits.push_back({name});
        info.limits.back().values.push_back(format::word_to_number(field.word, format::ValueType::Int64));
      }
      return std::make_shared<const format::ContextInfo>(std::move(info));
    }
    case EntryKind::Program: {
      format::ProgramInterface program{word(0), word(1) != 0};
      for (const Field& field : others) {
        variable_lists(program)[static_cast<size_t>(field.kind)]->push_back(
            {field.bytes, static_cast<int32_t>(field.word)});
      }
      return std::make_shared<const format::ProgramInterface>(std::move(program));
    }
    default: return format::Binding{word(0), word(1), word(2)};
  }
}

}  // namespace

std::string Field::data() const {
  const size_t size = std::min<uint64_t>(word, kLargestData);
  std::string whole = bytes.empty() ? std::string(1, '\0') : bytes;
  while (whole.size() < size) whole += whole;
  whole.resize(size);
  return whole;
}

void Field::set_data(std::string_view whole, size_t most_kept) {
  *this = {whole.size(), PointerKind::Data, std::string(whole.substr(0, most_kept))};
}

std::string encode(const CallList& list) {
  std::string out;
  for (const Entry& entry : list) {
    put_number(out, static_cast<uint64_t>(entry.kind));
    put_number(out,
               entry.kind == EntryKind::Call ? static_cast<uint64_t>(entry.function) : entry.fields.size());
    for (const Field& field : entry.fields) {
      put_number(out, field.word);
      put_number(out, field.bytes.size() << 2 | static_cast<uint64_t>(field.kind));
      out += field.bytes;
    }
  }
  return out;
}

CallList decode(std::string_view bytes) {
  CallList list;
  while (!bytes.empty()) {
    Entry& entry = list.emplace_back();
    entry.kind = static_cast<EntryKind>(take_number(bytes) % static_cast<uint64_t>(EntryKind::Count));
    const uint64_t number = take_number(bytes);
    if (entry.kind == EntryKind::Call) {
      entry.function = static_cast<format::Function>(number % format::kFunctionCount);
      entry.fields.resize(function_info(entry.function).values.size());
    } else {
      entry.fields.resize(std::max(std::min<uint64_t>(number, bytes.size()), kFixedEventFields));
    }
    for (Field& field : entry.fields) {
      field.word = take_number(bytes);
      const uint64_t size_and_kind = take_number(bytes);
      field.kind = static_cast<PointerKind>(size_and_kind & 3);
      field.bytes = bytes.substr(0, size_and_kind >> 2);
      bytes.remove_prefix(field.bytes.size());
    }
  }
  return list;
}

CallList sample_trace(const format::Trace& trace) {
  constexpr size_t kMostEntries = 300, kMostOfOneFunction = 24;
  constexpr uint64_t kMostCallsRead = 20'000;
  CallList list;
  std::map<format::Function, size_t> counts;
  const format::CallRange start{{}, format::CallNumber(std::min(trace.call_count(), kMostCallsRead))};
  trace.for_each_call(start, [&](const format::Call& call) {
    const format::FunctionInfo& function = *call.function;
    if (list.size() >= kMostEntries || function.id == format::Function::Unknown ||
        ++counts[function.id] > kMostOfOneFunction)
      return;
    if (function.api != format::Api::Gl && call.events.empty() && !is_swap(function.id)) return;
    for (const format::Event& event : call.events) std::visit(EventSampler{list}, event);
    Entry& entry = list.emplace_back(Entry{EntryKind::Call, function.id});
    for (size_t i = 0; i < function.values.size(); ++i) {
      const format::ParameterInfo& value = function.values[i];
      if (!value.is_pointer) {
        entry.fields.push_back({call.words[i]});
      } else if (const format::Pointer& pointer = call.pointer(i); pointer.kind != PointerKind::Data) {
        entry.fields.push_back({pointer.address, pointer.kind});
      } else {
        const bool is_source = value.type == format::ValueType::String;
        entry.fields.push_back(data_field(pointer.data, is_source ? SIZE_MAX : kLongestKeptData));
      }
    }
  });
  return list;
}

void write_trace(const CallList& list, const std::string& path, int level) {
  format::TraceWriter writer(path, {});
  writer.set_compression_level(level);
  uint32_t context = 0;
  for (auto entry = list.begin(), events = entry; entry != list.end(); ++entry) {
    if (entry->kind != EntryKind::Call) continue;
    const format::FunctionInfo& function = function_info(entry->function);
    format::CallBuilder builder(function);
    for (size_t i = 0; i < function.values.size(); ++i) {
      const Field& field = entry->fields[i];
      if (!function.values[i].is_pointer) {
        builder.word(field.word);
      } else if (field.kind == PointerKind::Data) {
        builder.text(field.data());
      } else {
        builder.pointer({field.kind, field.kind == PointerKind::Null ? 0 : field.word});
      }
    }
    const uint32_t context_before = context;
    for (; events != entry; ++events) {
      builder.event(make_event(*events, builder));
      if (events->kind == EntryKind::Binding) context = events->fields[0].word;
    }
    ++events;
    writer.write(builder.call(context_before));
  }
  writer.finish({});
}

}  // namespace glfathom::fuzz
