# What both back ends share. The driver's child process links this and not the software pipeline.
glfathom_library(glfathom_replay_base
  image/image.cpp
  limits.cpp
  list_calls.cpp
  overrides.cpp
  position.cpp)
target_link_libraries(glfathom_replay_base PUBLIC glfathom_format PRIVATE PNG::PNG fmt::fmt)

glfathom_library(glfathom_replay
  analysis/color_view.cpp
  analysis/depth_test.cpp
  analysis/draw_maps.cpp
  analysis/errors.cpp
  analysis/frame_events.cpp
  analysis/function_sheet.cpp
  analysis/history.cpp
  analysis/scene.cpp
  analysis/state_report.cpp
  analysis/summary.cpp
  analysis/verify.cpp
  analysis/what_ifs.cpp
  analysis/whole_replay.cpp
  calls/answers.cpp
  calls/assembly_programs.cpp
  calls/attribute_stack.cpp
  calls/buffer_verdict.cpp
  calls/buffers.cpp
  calls/capabilities.cpp
  calls/clears.cpp
  calls/color.cpp
  calls/color_reading.cpp
  calls/compute.cpp
  calls/depth_stencil.cpp
  calls/dispatch.cpp
  calls/display_lists.cpp
  calls/draws.cpp
  calls/error_flag.cpp
  calls/evaluators.cpp
  calls/framebuffers.cpp
  calls/function_patterns.cpp
  calls/getters.cpp
  calls/handlers.cpp
  calls/image_copies.cpp
  calls/image_verdict.cpp
  calls/immediate.cpp
  calls/invalidation.cpp
  calls/lighting.cpp
  calls/linking.cpp
  calls/markers.cpp
  calls/matrices.cpp
  calls/pixel_pack.cpp
  calls/pixel_rectangles.cpp
  calls/pixel_transfer.cpp
  calls/program_pipelines.cpp
  calls/programs.cpp
  calls/queries.cpp
  calls/rasterization.cpp
  calls/read_backs.cpp
  calls/render_modes.cpp
  calls/renderbuffers.cpp
  calls/request.cpp
  calls/sampler_conflicts.cpp
  calls/stand_ins.cpp
  calls/subroutines.cpp
  calls/syncs.cpp
  calls/texture_environment.cpp
  calls/texture_images.cpp
  calls/texture_objects.cpp
  calls/texture_parameters.cpp
  calls/texture_storage.cpp
  calls/texture_validation.cpp
  calls/traits.cpp
  calls/transform_feedback.cpp
  calls/uniforms.cpp
  calls/verdicts.cpp
  calls/vertex_arrays.cpp
  calls/viewports.cpp
  choices/compressed_images.cpp
  choices/foreign_images.cpp
  choices/framebuffer_status.cpp
  choices/image_formats.cpp
  choices/introspection.cpp
  choices/locations.cpp
  choices/raster_traits.cpp
  contradictions.cpp
  color/accumulation.cpp
  color/agreement.cpp
  color/buffers.cpp
  color/copies.cpp
  color/pass_job.cpp
  color/passes.cpp
  deferred/contents.cpp
  deferred/job.cpp
  deferred/late_inputs.cpp
  diagnosis/diagnose.cpp
  diagnosis/evidence.cpp
  diagnosis/pixel_evidence.cpp
  diagnosis/projection.cpp
  diagnosis/trace_rules.cpp
  draw/bound_memory.cpp
  draw/completeness.cpp
  draw/derived_state.cpp
  draw/inputs.cpp
  draw/program_parameters.cpp
  draw/run_reader.cpp
  draw/sampling.cpp
  draw/stages.cpp
  draw/stores.cpp
  draw/submit.cpp
  draw/vertex_source.cpp
  engine.cpp
  gl.cpp
  image/canvas.cpp
  image/pictures.cpp
  pixels/formats.cpp
  pixels/images.cpp
  pixels/layout.cpp
  pixels/layout_writing.cpp
  pixels/packed.cpp
  pixels/plane_images.cpp
  pixels/texels.cpp
  replayer.cpp
  session/audit.cpp
  session/checkpoints.cpp
  session/color_replay.cpp
  session/rounding_trials.cpp
  session/session.cpp
  state/context.cpp
  state/features.cpp
  state/machine.cpp
  state/parameters.cpp
  state/stale_material.cpp
  state/texture_views.cpp
  surfaces/agreement.cpp
  surfaces/surfaces.cpp)
glfathom_compile_in_batches(glfathom_replay)
target_link_libraries(glfathom_replay
  PUBLIC glfathom_raster glfathom_replay_base
  PRIVATE Fontconfig::Fontconfig Freetype::Freetype fmt::fmt)

# A draw is several small allocations, and the C library's allocator takes up to 40% of a replay over them.
# A sanitizer brings its own.
if(NOT GLFATHOM_SANITIZE)
  add_library(glfathom_allocator OBJECT allocator.cpp)
  target_link_libraries(glfathom_replay INTERFACE $<TARGET_OBJECTS:glfathom_allocator> mimalloc)
  add_dependencies(glfathom_replay glfathom_allocator)
endif()

add_subdirectory(driver)

glfathom_library(glfathom_regression
  regression/alignment.cpp
  regression/baseline.cpp
  regression/check.cpp
  regression/color_settings.cpp
  regression/comparison.cpp
  regression/frame_record.cpp
  regression/frame_recorder.cpp
  trim/liveness.cpp
  trim/state_digest.cpp
  trim/trim.cpp)
glfathom_compile_in_batches(glfathom_regression)
target_link_libraries(glfathom_regression
  PUBLIC glfathom_replay
  PRIVATE PkgConfig::xxhash PkgConfig::zstd fmt::fmt glfathom_driver_client)
