// Decoded uniform and storage blocks, which `buffer` and `state` both show.
#pragma once

#include "cli/json.h"
#include "replay/queries/buffers.h"

namespace glfathom::cli {

Json blocks_json(const std::vector<replay::DecodedBlock>& blocks);
void print_blocks(const std::vector<replay::DecodedBlock>& blocks, bool lists_all);

}  // namespace glfathom::cli
