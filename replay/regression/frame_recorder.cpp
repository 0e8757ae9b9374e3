#include "replay/regression/frame_recorder.h"

#include <fmt/core.h>
#include <xxhash.h>

#include <algorithm>
#include <deque>

#include "format/registry/enums.h"
#include "replay/analysis/depth_test.h"
#include "replay/analysis/scene.h"
#include "replay/analysis/whole_replay.h"
#include "replay/calls/answers.h"
#include "replay/color/passes.h"
#include "replay/draw/stages.h"
#include "replay/draw/vertex_source.h"
#include "replay/regression/color_settings.h"

namespace glfathom::replay {
namespace {

// The parameters that can change a draw's depth or its counts.
std::vector<Parameter> list_bearing_parameters() {
  constexpr uint32_t kGroups = GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT | GL_VIEWPORT_BIT |
                               GL_SCISSOR_BIT | GL_POLYGON_BIT | GL_LINE_BIT | GL_POINT_BIT |
                               GL_MULTISAMPLE_BIT | GL_TRANSFORM_BIT;
  std::vector<Parameter> parameters;
  for (const Parameter parameter : Parameter::all()) {
    const ParameterSpec& spec = parameter.spec();
    if (spec.scope != Scope::Context ||
        is_one_of(spec.name, {GL_MATRIX_MODE, GL_NORMALIZE, GL_RESCALE_NORMAL}))
      continue;
    if ((spec.groups & kGroups) != 0 ||
        is_one_of(spec.name, {GL_ALPHA_TEST, GL_ALPHA_TEST_FUNC, GL_ALPHA_TEST_REF, GL_RASTERIZER_DISCARD})) {
      parameters.push_back(parameter);
    }
  }
  return parameters;
}

uint32_t digest_of(const void* bytes, size_t size, uint32_t seed = 0) { return XXH32(bytes, size, seed); }

uint32_t digest_vertices(const raster::Draw& draw) {
  uint32_t digest = 0;
  if (draw.runs.empty()) return digest;
  const std::vector<uint32_t> ids = sample_vertex_ids(draw, draw.runs.front());
  for (const raster::VertexAttribute& attribute : draw.inputs.attributes) {
    if (attribute.is_constant)
      digest = digest_of(attribute.constant.data(), sizeof attribute.constant, digest);
    const size_t size = element_size(attribute.format);
    for (size_t i = 0; !attribute.is_constant && i < ids.size(); ++i) {
      const uint64_t at = attribute.origin + uint64_t{attribute.divisor != 0 ? 0 : ids[i]} * attribute.stride;
      if (at < attribute.data.bytes.size() && size <= attribute.data.bytes.size() - at)
        digest = digest_of(&attribute.data.bytes[at], size, digest);
    }
  }
  return digest;
}

uint32_t digest_constants(const raster::ShaderInputs& inputs) {
  constexpr size_t kMostBlockBytes = 4096;
  uint32_t digest = digest_of(inputs.constants.data(), inputs.constants.size() * sizeof(uint32_t));
  for (const raster::SharedBytes& block : inputs.blocks)
    digest = digest_of(block.bytes.data(), std::min(block.bytes.size(), kMostBlockBytes), digest);
  return digest;
}

std::optional<CallNumber> known(CallNumber call) {
  return call == kNeverSet ? std::nullopt : std::optional(call);
}

// Of the matrices that place a draw, the one set last.
std::optional<CallNumber> transform_setter(const Gl& gl) {
  const Program* program = active_programs(gl)[raster::Stage::Vertex];
  std::optional<CallNumber> latest;
  for (size_t i = 0; program != nullptr && program->executable->code && i < program->uniform_set_by.size();
       ++i) {
    if (program->executable->code->uniforms[i].type.columns > 1)
      latest = std::max(latest, known(program->uniform_set_by[i]));
  }
  return latest ? latest : known(gl.context().matrices[kModelview].entries.back().set_by);
}

}  // namespace

class FrameRecorder::Watcher : public Observer {
 public:
  explicit Watcher(const format::Trace& trace) : trace_(trace) {}

  InexactDraws draws;

  DrawWatch before_draw(Gl& gl, const DrawStep& given) override {
    const DrawStep step = given.completed();
    static const format::EnumGroup kModes = format::find_group("PrimitiveType");
    draws.add(step);
    note_target(step.target);
    const std::string shape =
        step.vertex_count == 0
            ? step.function
            : fmt::format("{} {} {}", step.function, format::enum_name(step.mode, kModes), step.vertex_count);
    record_.draws.push_back({shape,
                             {},
                             digest_vertices(*step.draw),
                             digest_constants(step.draw->inputs),
                             current_settings(gl, step),
                             step.moment,
                             transform_setter(gl),
                             !step.doubt});
    if (step.color) add_color(gl, step, record_.draws.back());
    return {&statistics_.emplace_back()};
  }

  void before_clear(Gl&, const ClearStep& step) override {
    if (step.clear.depth) note_target(step.target);
  }

  void on_error(Gl&, const GlError& error) override {
    record_.errors.push_back({error.function, format::enum_name(error.error), error.call});
  }

  void on_frame_end(Gl& gl, FrameNumber) override {
    record_images(gl.surfaces(), gl.engine());
    if (gl.machine().color.is_followed && gl.has_context()) record_picture(gl, is_swap(trace_, gl.call()));
  }

  FrameRecord take(FrameNumber frame, Machine& machine, Engine& engine) {
    record_images(machine.surfaces, engine);
    for (size_t i = 0; i < statistics_.size(); ++i) record_.draws[i].samples = statistics_[i].samples;
    statistics_.clear();
    if (machine.color.is_followed) take_color(machine, engine);
    record_.frame = frame;
    return std::exchange(record_, {});
  }

 private:
  void add_color(const Gl& gl, const DrawStep& step, DrawRecord& record) {
    raster::Draw draw = *step.color;
    if (step.color_late) step.color_late->complete(draw);
    Settings settings = *record.settings;
    std::erase_if(settings, [](const SettingRecord& setting) { return setting.name == "shaders"; });
    color_settings_.add_to(settings, gl, draw);
    settings.push_back({"attributes", fmt::format("#{:08x}", digest_vertices(draw))});
    std::ranges::stable_sort(settings, {}, &SettingRecord::name);
    settings.erase(
        std::unique(settings.begin(), settings.end(),
                    [](const SettingRecord& a, const SettingRecord& b) { return a.name == b.name; }),
        settings.end());
    record.settings = std::make_shared<const Settings>(std::move(settings));
    record.is_exact = !step.color_doubt;
    record.color = 0;
  }

  // It comes first, so that it is the one that a report shows.
  void record_picture(Gl& gl, bool is_at_swap) {
    note_shown_picture(gl, draws);
    if (const ColorView view = drawn_color(gl, is_at_swap); view.image)
      record_.images.insert(record_.images.begin(), record_image(view.picture()));
  }

  void take_color(Machine& machine, Engine& engine) {
    close_color_pass(machine);
    auto digest = machine.color.digests.begin();
    for (DrawRecord& draw : record_.draws) {
      if (draw.color && digest != machine.color.digests.end()) draw.color = static_cast<uint32_t>(*digest++);
    }
    machine.color.digests.clear();
    record_.shaders = color_settings_.shaders();
    // The draws after the last swap have had no frame's end.
    Observer nobody;
    const RunOptions options;
    Gl gl(machine, engine, nobody, options);
    if (!record_.draws.empty() && std::ranges::none_of(record_.images, &ImageRecord::is_color) &&
        gl.enter(machine.next_call - 1, machine.last_context))
      record_picture(gl, false);
  }

  void note_target(const RenderTarget& target) {
    const auto is_same = [&](const RenderTarget& other) {
      return other.depth == target.depth && other.depth_layer == target.depth_layer;
    };
    if (target.has_depth() && std::ranges::none_of(targets_, is_same)) targets_.push_back(target);
  }

  void record_images(Surfaces& surfaces, Engine& engine) {
    for (RenderTarget target : std::exchange(targets_, {})) {
      if (surfaces.find(target.depth) == nullptr) continue;
      target.stencil = PlaneId::None;
      ImageRecord image = record_image(view_of(surfaces, engine, target).depth);
      for (int slice = 1; slice < target.extent.layers * target.extent.samples; ++slice) {
        const DepthImage more =
            view_of(surfaces, engine, target, slice / target.extent.samples, slice % target.extent.samples)
                .depth;
        image.digest =
            XXH3_64bits_withSeed(more.pixels.data(), more.pixels.size() * sizeof(float), image.digest);
      }
      record_.images.push_back(std::move(image));
    }
  }

  // Most draws have the settings of the one before, and then share them.
  std::shared_ptr<const Settings> current_settings(const Gl& gl, const DrawStep& step) {
    static const std::vector<Parameter> kParameters = list_bearing_parameters();
    const Context& context = gl.context();
    const Program *vertex = active_programs(gl)[raster::Stage::Vertex],
                  *fragment = active_programs(gl)[raster::Stage::Fragment];
    const MatrixStack::Entry& projection = context.matrices[kProjection].entries.back();
    std::vector<CallNumber> setters{projection.set_by, context.program.set_by,
                                    context.draw_framebuffer.set_by};
    for (const Parameter parameter : kParameters)
      setters.push_back(context.parameters.value(parameter).set_by);
    // All that a display list sets has the list's call for its setter.
    if (settings_ && setters == setters_ && step.target == target_ &&
        std::ranges::count(setters, step.moment.call) == 0)
      return settings_;
    setters_ = std::move(setters);
    target_ = step.target;

    Settings settings;
    for (const Parameter parameter : kParameters) {
      const Value& value = context.parameters.value(parameter);
      const bool is_default = value.set_by == kNeverSet || value.numbers == parameter.initial(0);
      if (value.set_by != kNeverSet)
        settings.push_back({name_of(parameter.spec().name),
                            is_default ? "" : reading_text(reading_of(parameter.spec(), value)),
                            value.set_by});
    }
    const auto add_digest = [&](const char* name, uint32_t digest, CallNumber set_by) {
      settings.push_back({name, fmt::format("#{:08x}", digest), known(set_by)});
    };
    if (projection.matrix != raster::Mat4())
      add_digest("GL_PROJECTION_MATRIX", digest_of(&projection.matrix, sizeof projection.matrix),
                 projection.set_by);
    if (const Program* program = vertex != nullptr ? vertex : fragment) {
      uint32_t digest = 0;
      for (const raster::ShaderSource& source : program->executable->sources)
        digest = digest_of(source.text.data(), source.text.size(), digest);
      add_digest("shaders", digest, context.program.set_by);
    }
    const raster::Extent& extent = step.target.extent;
    settings.push_back(
        {"framebuffer",
         fmt::format("{} {}x{}x{}, depth {}", step.target.framebuffer == 0 ? "window" : "object",
                     extent.width, extent.height, extent.samples,
                     format_name(step.target.has_depth() ? gl.surfaces().info(step.target.depth).depth_format
                                                         : std::nullopt)),
         known(context.draw_framebuffer.set_by)});
    std::ranges::sort(settings, {}, &SettingRecord::name);
    return settings_ = std::make_shared<const Settings>(std::move(settings));
  }

  const format::Trace& trace_;
  ColorSettings color_settings_;
  FrameRecord record_;
  std::deque<raster::DrawStatistics> statistics_;
  std::vector<RenderTarget> targets_;
  std::shared_ptr<const Settings> settings_;
  std::vector<CallNumber> setters_;
  RenderTarget target_;
};

FrameRecorder::FrameRecorder(Session& session, FrameRange frames)
    : session_(session),
      frames_(frames),
      next_frame_(frames.first),
      watcher_(std::make_unique<Watcher>(session.trace())) {
  if (session.renders_color()) session.options().render_every_draw = session.options().digests_color = true;
}

FrameRecorder::~FrameRecorder() = default;

const InexactDraws& FrameRecorder::draws() const { return watcher_->draws; }

std::optional<FrameRecord> FrameRecorder::next() {
  const FrameNumber frame = next_frame_;
  const CallRange calls = session_.trace().frame_calls(frame);
  if (!frames_.contains(frame) || calls.begin == calls.end) return std::nullopt;
  ++next_frame_;
  if (machine_) {
    session_.resume(*machine_, calls.end, *watcher_);
  } else {
    machine_ = std::make_unique<Machine>(session_.run(calls, *watcher_));
  }
  FrameRecord record = watcher_->take(frame, *machine_, session_.engine());
  const bool is_farewell = frame.value == session_.trace().frame_count() && record.draws.empty() &&
                           record.errors.empty() && record.images.empty();
  return is_farewell ? std::nullopt : std::optional(std::move(record));
}

}  // namespace glfathom::replay
