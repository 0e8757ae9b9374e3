#include "replay/draw/run_reader.h"

#include <algorithm>

#include "replay/limits.h"

namespace glfathom::replay {
namespace {

using Runs = std::vector<raster::VertexRun>;

struct IndirectCommands {
  BufferContents commands, parameters, elements;
  uint64_t offset = 0, count_offset = 0;
  uint32_t most = 0, stride = 0;
  int index_size = 0;

  Runs runs() const {
    const uint32_t count =
        parameters.size() == 0 ? most : std::min(most, parameters.range(count_offset).element<uint32_t>(0));
    check_limit(count, kMaxRunsInDraw, "the number of commands in an indirect draw");
    const format::Bytes bytes = commands.range(offset);
    Runs runs;
    for (uint64_t i = 0; i < count; ++i) {
      const auto word = [&](int field) { return bytes.element<uint32_t>(i * stride / 4 + field); };
      if (index_size == 0) {
        runs.push_back({word(2), word(0), {}, 0, word(1), word(3)});
      } else {
        runs.push_back({0, word(0),
                        elements.shared_range(uint64_t{word(2)} * index_size, uint64_t{word(0)} * index_size),
                        static_cast<int32_t>(word(3)), word(1), word(4)});
      }
    }
    return runs;
  }
};

class RunReader {
 public:
  RunReader(const Gl& gl, const Request& request, const VertexSource& source, Stages& stages)
      : gl_(gl), request_(request), source_(source), stages_(stages), index_size_(index_size(request)) {}

  raster::VertexRun single() {
    raster::VertexRun run{request_.get("first"),
                          request_.get("count"),
                          {},
                          request_.get_int("basevertex"),
                          static_cast<uint32_t>(instance_count(request_)),
                          request_.get("baseinstance")};
    if (index_size_ == 0) return run;
    const format::Pointer& indices = request_.pointer(request_.at("indices"));
    if (indices.kind == format::PointerKind::Data) {
      const format::Bytes bytes = indices.data.load().retained();
      run.indices = {bytes.span, bytes.owner};
    } else if (source_.arrays().elements.ref || indices.address != 0) {
      run.indices = indices_at(0, indices.address, run.count);
    }
    return run;
  }

  Runs multi() {
    const format::Bytes counts = request_.data(request_.at("count"));
    const format::Bytes starts =
        request_.data(index_size_ == 0 ? request_.at("first") : request_.at("indices"));
    const format::Bytes bases =
        request_.has("basevertex") ? request_.data(request_.at("basevertex")) : format::Bytes();
    Runs runs;
    for (size_t i = 0; i < std::min<size_t>(request_.get("drawcount"), counts.count<uint32_t>()); ++i) {
      const auto count = counts.element<uint32_t>(i);
      if (index_size_ == 0) {
        runs.push_back({starts.element<uint32_t>(i), count});
      } else {
        runs.push_back(
            {0, count, indices_at(i, starts.element<uint64_t>(i), count), bases.element<int32_t>(i)});
      }
    }
    return runs;
  }

  Runs indirect() {
    const size_t where = request_.at("indirect");
    Dependencies needs;
    const auto contents = [&](Ref<Buffer> ref) {
      add_size_doubt(gl_[ref].doubt);
      gl_[ref].contents.add_needs(needs);
      return gl_[ref].contents;
    };
    IndirectCommands given{.most = static_cast<uint32_t>(most_commands(request_)),
                           .stride = command_stride(request_),
                           .index_size = index_size_};
    if (const Ref<Buffer> buffer = gl_.bound_buffer(GL_DRAW_INDIRECT_BUFFER)) {
      given.commands = contents(buffer);
      given.offset = request_.address(where);
    } else {
      given.commands = BufferContents(request_.data(where));
    }
    if (request_.has("maxdrawcount")) {
      given.parameters = contents(gl_.bound_buffer(GL_PARAMETER_BUFFER));
      given.count_offset = request_.get64("drawcount");
    }
    if (index_size_ != 0) given.elements = contents(source_.arrays().elements.ref);
    return now_or_later(needs, [given = std::move(given)] { return given.runs(); });
  }

  Runs feedback() {
    const uint32_t name = request_.as_uint(1);
    const TransformFeedback::Ended& ended =
        gl_[name == 0 ? gl_.context().default_transform_feedback : gl_.find<TransformFeedback>(name)]
            .ended.value();
    add_size_doubt(ended.progress.doubt);
    Dependencies needs;
    needs.add(ended.progress.job);
    return now_or_later(
        needs, [ended, stream = feedback_stream(request_), instances = instance_count(request_)] {
          raster::VertexRun run{.instances = static_cast<uint32_t>(instances)};
          for (size_t i = 0; ended.progress.job && i < ended.layouts.size(); ++i) {
            if (ended.layouts[i].stride != 0 && ended.layouts[i].stream == stream)
              run.count = ended.progress.job->result().captured_bytes[i] / ended.layouts[i].stride;
          }
          return Runs{run};
        });
  }

 private:
  raster::SharedBytes indices_at(size_t run, uint64_t offset, uint32_t count) {
    return source_.bytes_for({LateInputs::Place::kIndices, run}, source_.arrays().elements.ref, offset,
                             uint64_t{count} * index_size_, stages_);
  }

  void add_size_doubt(const Doubt& doubt) {
    add_doubt(stages_.doubt, doubt);
    stages_.is_size_in_doubt |= doubt != nullptr;
  }

  template <typename Read>
  Runs now_or_later(const Dependencies& needs, Read read) {
    stages_.late.needs.add(needs);
    if (needs.are_met()) return read();
    stages_.late.decides_runs = true;
    stages_.late.add([read = std::move(read)](raster::Draw& draw) { draw.runs = read(); });
    return {};
  }

  const Gl& gl_;
  const Request& request_;
  const VertexSource& source_;
  Stages& stages_;
  int index_size_;
};

}  // namespace

int index_size(const Request& request) {
  return request.has("type") ? 1 << (request.get("type") - GL_UNSIGNED_BYTE) / 2 : 0;
}

int instance_count(const Request& request) {
  return request.get_int("instancecount", request.get_int("primcount", 1));
}

uint32_t command_size(const Request& request) { return request.has("type") ? 20 : 16; }

uint32_t command_stride(const Request& request) {
  return request.get("stride") != 0 ? request.get("stride") : command_size(request);
}

int most_commands(const Request& request) {
  return request.get_int("maxdrawcount", request.get_int("drawcount", 1));
}

uint32_t feedback_stream(const Request& request) {
  return request.name_has("Stream") ? request.as_uint(2) : 0;
}

std::vector<raster::VertexRun> read_runs(const Gl& gl, const Request& request, const VertexSource& source,
                                         Stages& stages) {
  RunReader reader(gl, request, source, stages);
  switch (request.variant) {
    case kSingle: return {reader.single()};
    case kMulti: return reader.multi();
    case kIndirect: return reader.indirect();
    default: return reader.feedback();
  }
}

}  // namespace glfathom::replay
