#include "cli/blocks.h"

#include <fmt/core.h>

#include "cli/printing.h"
#include "cli/replay_arguments.h"
#include "cli/values.h"

namespace glfathom::cli {

Json blocks_json(const std::vector<replay::DecodedBlock>& blocks) {
  Json list = Json::array();
  for (const replay::DecodedBlock& block : blocks) {
    Json members = Json::array();
    for (const replay::BlockValue& value : block.values) {
      Json member = Json::object({{"name", value.name},
                                  {"type", replay::type_name(value.type)},
                                  {"offset", value.offset},
                                  {"value", value.numbers.empty() ? Json() : json_of_numbers(value.numbers)},
                                  {"written_by", json_of(value.written_by)}});
      members.push(value.type.columns > 1
                       ? member.set("rows", json_of_rows(value.numbers, value.type.columns))
                       : member);
    }
    Json object = Json::object({{"name", block.name},
                                {"storage", block.is_storage},
                                {"binding", block.binding},
                                {"buffer", block.buffer ? Json(block.buffer.name.value) : Json()},
                                {"offset", block.offset},
                                {"size", block.size},
                                {"cut", block.is_cut}});
    add_exactness(object, block.doubt);
    list.push(object.set("members", members));
  }
  return list;
}

void print_blocks(const std::vector<replay::DecodedBlock>& blocks, bool lists_all) {
  constexpr size_t kUsualValues = 64;
  for (const replay::DecodedBlock& block : blocks) {
    fmt::print("\n");
    print_line(fmt::format(
        "{} block {}, at binding {}: {}", block.is_storage ? "Storage" : "Uniform", block.name, block.binding,
        block.buffer ? fmt::format("{} of buffer {}, from offset {}", counted(block.size, "byte"),
                                   block.buffer.name.value, block.offset)
                     : "no buffer is bound there"));
    print_inexact(block.doubt);
    const size_t count = lists_all ? block.values.size() : std::min(block.values.size(), kUsualValues);
    for (const replay::BlockValue& value : std::span(block.values).first(count)) {
      const std::vector<std::string> lines =
          value.numbers.empty()    ? std::vector<std::string>{"past the end of the bound range"}
          : value.type.columns > 1 ? matrix_lines(value.numbers, value.type.columns)
                                   : std::vector{numbers_text(value.numbers)};
      print_line(fmt::format("  {:<36} {}{}", replay::type_name(value.type) + ' ' + value.name, lines[0],
                             value.written_by ? fmt::format("  (call {})", value.written_by->value) : ""));
      for (const std::string& line : std::span(lines).subspan(1)) fmt::print("{:39}{}\n", "", line);
    }
    if (count < block.values.size())
      fmt::print("  And {} more, which --all lists.\n", block.values.size() - count);
    if (block.is_cut && lists_all)
      fmt::print("  The list is cut at {} values; 'glfathom buffer' can save all the bytes.\n", count);
  }
}

}  // namespace glfathom::cli
