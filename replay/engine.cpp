#include "replay/engine.h"
#include "replay/deferred/job.h"

namespace glfathom::replay {
namespace {

// A cache that outgrows these starts again. Whatever is in use lives on in the state.
constexpr size_t kMostPrograms = 4096, kMostPipelines = 16384, kMostPlaneImages = 32;

}  // namespace

Engine::Engine(int threads) : renderer_(threads) { set_job_threads(threads); }

const raster::LinkResult& Engine::link(std::span<const raster::ShaderSource> sources,
                                       const raster::LinkOptions& options) {
  std::string key{options.es ? 'e' : options.compatibility ? 'l' : 'c'};
  key += options.is_strict ? '!' : '.';
  key += options.noted_stage ? static_cast<char>('0' + static_cast<int>(*options.noted_stage)) : '.';
  for (const std::string& extension : options.extensions) key += extension;
  for (const raster::KnownBlockMember& member : options.known_members) {
    key += (member.storage ? '<' : '[') + member.block + ' ' + member.name +
           (member.row_major ? *member.row_major ? " r" : " c" : " ?");
    for (const auto& bytes :
         {member.offset, member.array_stride, member.matrix_stride, member.top_level_array_stride})
      key += ' ' + (bytes ? std::to_string(*bytes) : "?");
  }
  for (const auto& [name, value] : options.limits) key += ' ' + std::to_string(value);
  for (const std::string& name : options.feedback_varyings)
    key += (options.separate_feedback ? '|' : '+') + name;
  for (const raster::ShaderSource& source : sources) {
    key += '\n' + std::to_string(static_cast<int>(source.stage)) +
           std::to_string(static_cast<int>(source.language)) + source.entry_point;
    for (const auto& [id, bits] : source.specialization)
      key += ' ' + std::to_string(id) + '=' + std::to_string(bits);
    key += ':' + std::to_string(source.text.size()) + ':' + source.text;
  }
  if (const auto found = programs_.find(key); found != programs_.end()) return found->second;
  if (programs_.size() == kMostPrograms) programs_.clear();
  return programs_.emplace(std::move(key), raster::link_program(sources, options)).first->second;
}

size_t Engine::PipelineNameHash::operator()(const PipelineName& name) const {
  size_t hash = raster::PipelineKeyHash()(name.key);
  for (const auto& program : name.programs.values) hash = hash * 31 + std::hash<const void*>()(program.get());
  return hash;
}

std::shared_ptr<const raster::Pipeline> Engine::pipeline(const raster::StagePrograms& programs,
                                                         const raster::PipelineKey& key, raster::Goal goal) {
  PipelineName name{programs, raster::canonical_key(programs, key, goal), goal};
  if (const auto found = pipelines_.find(name); found != pipelines_.end()) return found->second;
  if (pipelines_.size() == kMostPipelines) pipelines_.clear();
  auto built = raster::build_pipeline(programs, name.key, goal);
  pipelines_.emplace(std::move(name), built);
  return built;
}

Engine::PlaneImage& Engine::plane_image(PlaneId plane) {
  if (plane_images_.size() >= kMostPlaneImages && !plane_images_.contains(plane)) plane_images_.clear();
  return plane_images_[plane];
}

}  // namespace glfathom::replay
