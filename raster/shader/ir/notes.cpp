#include "raster/shader/ir/notes.h"

#include <algorithm>
#include <bit>

#include "raster/shader/run/kernels.h"

namespace glfathom::raster::shader {

void add_note(StageCode& code, NoteSite site, Value mask, NoteValues values) {
  constexpr size_t kMostNumbers = 256;
  if (!code.takes_notes || mask == kFalse) return;
  std::erase_if(values.value, [](Number number) { return number.type >= ScalarType::Sampler; });
  values.value.resize(std::min(values.value.size(), kMostNumbers));

  std::vector<Value> words;
  const auto take = [&](const Numbers& numbers, std::vector<ScalarType>& types) {
    for (const Number& number : numbers) {
      types.push_back(number.type);
      words.push_back(code.graph.low(number.value));
      if (is_wide(number.type)) words.push_back(code.graph.high(number.value));
    }
  };
  for (const Number& index : values.indices) words.push_back(code.graph.low(index.value));
  site.indices = values.indices.size();
  take(values.value, site.value);
  take(values.details, site.details);

  const bool needs_non_finite = site.kind == NoteKind::NotFinite;
  NoteCall call{static_cast<uint32_t>(code.note_sites.size()), 0,
                site.kind >= NoteKind::Discard && site.kind != NoteKind::Emit, needs_non_finite};
  code.note_sites.push_back(std::move(site));
  std::span<const Value> rest = words;
  do {
    const size_t count = std::min(rest.size(), kMaxOperands - 1);
    std::vector operands{mask};
    std::ranges::copy(rest.first(count), std::back_inserter(operands));
    code.notes.push_back(code.graph.add_ordered(Op::Note, operands, std::bit_cast<uint32_t>(call)));
    call.continues = needs_non_finite ? 0 : 1;
    rest = rest.subspan(count);
  } while (!rest.empty());
}

void add_lookup_note(StageCode& code, NoteSite site, Value mask, const Numbers& texel, Value lookup) {
  if (!code.takes_notes) return;
  site.kind = NoteKind::Lookup;
  site.lookup = std::bit_cast<Lookup>(code.graph[lookup].immediate);
  if (site.lookup.kind >= LookupKind::Size) return;
  Numbers arguments;
  for (const Value operand : code.graph.operands(lookup))
    arguments.push_back({&code.graph, operand, ScalarType::Uint});
  add_note(code, std::move(site), mask, {.value = texel, .details = arguments});
}

}  // namespace glfathom::raster::shader
