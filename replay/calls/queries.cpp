// Query objects and conditional rendering. Times and pipeline statistics have no results in the model.
#include <fmt/core.h>

#include <algorithm>

#include "replay/calls/objects.h"
#include "replay/calls/setters.h"

namespace glfathom::replay {
namespace {

// Two rasterizers that agree on depth still differ in a few pixels along edges.
constexpr double kSampleCountTolerance = 0.002;

Refusal require_query_target(const Gl& gl, uint32_t target) {
  const bool is_known =
      counts_samples(target) ||
      is_one_of(target, {GL_TIME_ELAPSED, GL_PRIMITIVES_GENERATED, GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN,
                         GL_GEOMETRY_SHADER_INVOCATIONS}) ||
      (target >= GL_TRANSFORM_FEEDBACK_OVERFLOW && target <= GL_CLIPPING_OUTPUT_PRIMITIVES);
  return is_known && (target != GL_SAMPLES_PASSED || !gl.features().is_es())
             ? Refusal{}
             : not_a(target, "a query target");
}

Refusal require_query_place(const Gl& gl, const Request& request) {
  const uint32_t target = request.get("target");
  const bool has_streams =
      is_one_of(target, {GL_PRIMITIVES_GENERATED, GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN,
                         GL_TRANSFORM_FEEDBACK_STREAM_OVERFLOW});
  GLFATHOM_CHECK(require_below(request.get("index"),
                               has_streams ? gl.features().limit(GL_MAX_VERTEX_STREAMS, 4) : 1, "the index"));
  return require_query_target(gl, target);
}

// The three kinds of occlusion query share one place.
Ref<Query> active_query(const Gl& gl, const Request& request) {
  const uint32_t target = request.get("target");
  for (const auto& [place, query] : gl.context().active_queries) {
    if (place.second == request.get("index") &&
        (place.first == target || (counts_samples(place.first) && counts_samples(target))))
      return query;
  }
  return {};
}

Refusal validate_begin(const Gl& gl, const Request& request) {
  const uint32_t target = request.get("target"), name = request.as_uint(request.last());
  GLFATHOM_CHECK(require_query_place(gl, request));
  if (active_query(gl, request)) return invalid_operation("such a query is already active");
  if (name == 0) return invalid_operation("a query cannot be named 0");
  GLFATHOM_CHECK(require_generated<Query>(gl, name, "query", !gl.features().is_legacy()));
  const Query& query = existing_or_new(gl, gl.find<Query>(name));
  return query.active || (query.target != 0 && query.target != target)
             ? invalid_operation("the query is active, or has another target")
             : Refusal{};
}

void begin_query(Gl& gl, const Request& request) {
  const Ref<Query> ref = gl.find_or_create<Query>(request.as_uint(request.last()));
  Query& query = gl.edit(ref);
  query.target = request.get("target");
  query.active = true;
  query.samples_passed = 0;
  query.calls = {gl.call(), gl.call()};
  query.stream = request.get("index");
  query.counted.clear();
  query.order = nullptr;
  query.tested.reset();
  query.is_read = false;
  query.doubt = counts_samples(query.target) || counts_primitives(query.target)
                    ? nullptr
                    : gl.doubt("it depends on a " + name_of(query.target) + " query, which is not modelled");
  gl.context().active_queries[{query.target, request.get("index")}] = ref;
}

Refusal validate_end(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(require_query_place(gl, request));
  return gl.context().active_queries.contains({request.get("target"), request.get("index")})
             ? Refusal{}
             : invalid_operation("no such query is active");
}

void stop_query(Gl& gl, Ref<Query> query) {
  gl.edit(query).active = false;
  gl.edit(query).calls.end = gl.call();
  std::erase_if(gl.context().active_queries, [&](const auto& entry) { return entry.second == query; });
}

Refusal validate_result(const Gl& gl, const Request& request) {
  const Ref<Query> query = gl.find<Query>(request.as_uint(0));
  if (!query || gl[query].active)
    return invalid_operation("query " + std::to_string(request.as_uint(0)) + " is active, or has never run");
  return require_one_of(
      request.get("pname"),
      {GL_QUERY_RESULT, GL_QUERY_RESULT_AVAILABLE, GL_QUERY_RESULT_NO_WAIT, GL_QUERY_TARGET},
      "a parameter of a query");
}

Dependencies needs_of(const Query& query) {
  Dependencies needs;
  for (const Job::Shared& job : query.counted) needs.add(job);
  needs.add(Caveats{query.doubt, query.order});
  return needs;
}

// This runs the draws whose primitives it counts.
uint64_t result_of(const Query& query) {
  if (counts_samples(query.target))
    return query.target == GL_SAMPLES_PASSED ? query.samples_passed
                                             : std::min<uint64_t>(query.samples_passed, 1);
  uint64_t result = 0;
  const size_t stream = query.stream % raster::kVertexStreams;
  for (const Job::Shared& job : query.counted) {
    const JobResult& draw = job->result();
    switch (query.target) {
      case GL_PRIMITIVES_GENERATED: result += draw.primitives[stream].generated; break;
      case GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN: result += draw.primitives[stream].written; break;
      case GL_TRANSFORM_FEEDBACK_STREAM_OVERFLOW: result |= draw.overflowed[stream] ? 1 : 0; break;
      default: result |= std::ranges::count(draw.overflowed, true) > 0 ? 1 : 0;
    }
  }
  return result;
}

void write_to_query_buffer(Gl& gl, const Request& request) {
  const Ref<Buffer> ref =
      request.has("buffer") ? gl.find<Buffer>(request.get("buffer")) : gl.bound_buffer(GL_QUERY_BUFFER);
  if (!ref) return;
  const Query& query = gl[gl.find<Query>(request.as_uint(0))];
  const uint32_t name = request.get("pname");
  const uint64_t size = request.name_has("64v") ? 8 : 4,
                 most = ~uint64_t{0} >> (64 - 8 * size + (request.name_has("ui") ? 0 : 1));
  Buffer& buffer = gl.edit(ref);
  const bool is_result = name == GL_QUERY_RESULT || name == GL_QUERY_RESULT_NO_WAIT;
  if (is_result)
    add_doubt(buffer.doubt,
              query.target == GL_TIMESTAMP ? gl.doubt("it reads a buffer that holds a time") : query.doubt);
  if (name == GL_QUERY_RESULT_NO_WAIT || name == GL_QUERY_RESULT_AVAILABLE)
    add_doubt(buffer.doubt,
              gl.assumption("it reads a buffer whose contents depend on whether a query had finished"));
  const auto write = [query, name, is_result, most](std::span<std::byte> bytes) {
    const uint64_t value = is_result                 ? std::min(result_of(query), most)
                           : name == GL_QUERY_TARGET ? query.target
                                                     : 1;
    std::copy_n(reinterpret_cast<const std::byte*>(&value), bytes.size(), bytes.begin());
  };
  buffer.holds_pixels |= is_result && counts_samples(query.target);
  const uint64_t offset = request.has("buffer") ? request.get64("offset") : request.address(request.last());
  buffer.writes.note(offset, size, gl.call());
  buffer.contents.edit(offset, size, write, is_result ? needs_of(query) : Dependencies());
}

void answer_result(Gl& gl, const Request& request) {
  const Ref<Query> ref = gl.find<Query>(request.as_uint(0));
  if (request.get("pname") == GL_QUERY_TARGET) return answer_with(gl, request, enum_reading(gl[ref].target));
  // Times, and whether a result has arrived yet, depend on the machine.
  if (request.get("pname") != GL_QUERY_RESULT || is_one_of(gl[ref].target, {GL_TIME_ELAPSED, GL_TIMESTAMP}))
    return answer_out_of_scope(gl, request);
  Query& query = gl.edit(ref);
  query.is_read = true;
  if (is_unusable(query.doubt)) return answer_skipped(gl, request, "inexact: " + describe(query.doubt));
  if (request.data(request.last()).size() == 0)
    return answer_out_of_scope(gl, request);  // it went to a buffer object
  const Dependencies needs = needs_of(query);
  if (!needs.are_met() && !gl.compares_images()) return;
  const Caveats caveats = needs.meet();
  const uint64_t model = result_of(query);
  const double driver = request.numbers(request.last())[0];
  if (std::abs(static_cast<double>(model) - driver) <=
      (counts_samples(query.target) ? kSampleCountTolerance * driver : 0))
    return report_answer(gl, request, Answer::Verdict::Agreed);
  if (caveats.doubt) return answer_skipped(gl, request, "inexact: " + describe(caveats.doubt));
  if (caveats.order) return answer_skipped(gl, request, "it differs, and " + describe(caveats.order));
  report_disagreement(gl, request,
                      fmt::format("the driver gave {}, and the model has {}", to_integer(driver), model),
                      {.calls = query.calls, .image = query.tested});
}

void answer_target(Gl& gl, const Request& request) {
  if (request.get("pname") != GL_CURRENT_QUERY) return answer_out_of_scope(gl, request);
  const Ref<Query> query = active_query(gl, request);
  answer_with(gl, request,
              integer_reading(query && gl[query].target == request.get("target") ? query.name.value : 0));
}

Refusal validate_condition(const Gl& gl, const Request& request) {
  if (gl.context().condition) return invalid_operation("conditional rendering is already active");
  const Ref<Query> query = gl.find<Query>(request.as_uint(0));
  if (!query)
    return gl.names<Query>().is_reserved({request.as_uint(0)})
               ? invalid_operation("the query has never run")
               : no_such("query", request.as_uint(0), GL_INVALID_VALUE);
  if (request.as_uint(1) - GL_QUERY_WAIT > GL_QUERY_BY_REGION_NO_WAIT_INVERTED - GL_QUERY_WAIT)
    return not_a(request.as_uint(1), "a way to wait");
  return gl[query].active ? invalid_operation("the query is active") : Refusal{};
}

void begin_condition(Gl& gl, const Request& request) {
  const Query& query = gl[gl.find<Query>(request.as_uint(0))];
  const bool inverted = request.as_uint(1) >= GL_QUERY_WAIT_INVERTED;
  const Doubt doubt = needs_of(query).meet().doubt;
  gl.context().condition = {is_unusable(doubt) || (result_of(query) > 0) != inverted, doubt};
}

}  // namespace

void add_query_handlers(HandlerTable& table) {
  table.add("glGenQueries", generating<Query>());
  const auto validate_create = [](const Gl& gl, const Request& request) {
    if (request.as_uint(0) != GL_TIMESTAMP) GLFATHOM_CHECK(require_query_target(gl, request.as_uint(0)));
    return validate_name_count(gl, request);
  };
  table.add("glCreateQueries", {validate_create,
                                [](Gl& gl, const Request& request) {
                                  for_each_name(request, [&](uint32_t name) {
                                    gl.create(name, Query{.target = request.as_uint(0)});
                                  });
                                },
                                answer_out_of_scope});
  table.add("glDeleteQueries", deleting<Query, stop_query>());
  table.add("glIsQuery{,EXT}", asking_existence<Query>());
  table.add("glBeginQuery{,Indexed}", {validate_begin, begin_query});
  table.add("glEndQuery{,Indexed}", {validate_end, [](Gl& gl, const Request& request) {
                                       stop_query(gl, active_query(gl, request));
                                     }});
  table.add("glQueryCounter",
            {[](const Gl&, const Request& request) { return request.as_uint(0) == 0 ? ignored() : unsure(); },
             [](Gl& gl, const Request& request) {
               Query& query = gl.edit(gl.find_or_create<Query>(request.as_uint(0)));
               if (query.target == 0) query.target = GL_TIMESTAMP;
             }});
  table.add("glGetQueryObject{i,ui,i64,ui64}v{,EXT}",
            {validate_result, write_to_query_buffer, answer_result});
  table.add("glGetQueryBufferObject*", {validate_result, write_to_query_buffer});
  table.add("glGetQuery{,Indexed}iv{,EXT}",
            {[](const Gl& gl, const Request& request) {
               if (request.get("target") != GL_TIMESTAMP) GLFATHOM_CHECK(require_query_place(gl, request));
               return require_one_of(request.get("pname"), {GL_CURRENT_QUERY, GL_QUERY_COUNTER_BITS},
                                     "a parameter of a query target");
             },
             nullptr, answer_target});
  table.add("glBeginConditionalRender", {validate_condition, begin_condition});
  table.add("glEndConditionalRender",
            {[](const Gl& gl, const Request&) {
               return gl.context().condition ? Refusal{}
                                             : invalid_operation("conditional rendering is not active");
             },
             [](Gl& gl, const Request&) { gl.context().condition.reset(); }});
}

}  // namespace glfathom::replay
