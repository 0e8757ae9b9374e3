// Works out a draw's runs of vertices from its arguments, its commands or a finished capture.
#pragma once

#include "replay/calls/request.h"
#include "replay/draw/vertex_source.h"

namespace glfathom::replay {

// The variant of a draw's handler.
enum DrawForm { kSingle, kMulti, kIndirect, kFeedback };

int index_size(const Request& request);
int instance_count(const Request& request);
uint32_t command_size(const Request& request);
uint32_t command_stride(const Request& request);
int most_commands(const Request& request);
uint32_t feedback_stream(const Request& request);

// Runs that depend on a waiting job are left to the stages' late inputs.
std::vector<raster::VertexRun> read_runs(const Gl& gl, const Request& request, const VertexSource& source,
                                         Stages& stages);

}  // namespace glfathom::replay
