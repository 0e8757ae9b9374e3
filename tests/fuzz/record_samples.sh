#!/usr/bin/env bash
# record_samples.sh BUILD FOLDER records the test programs as traces, baselines and apitrace files.
# Run it under an X server.
set -euo pipefail
PATH=$1/bin:$1/test-bin:$PATH
mkdir -p "$2"
cd "$2"

capture() {
  local name=$1
  shift
  glfathom capture -o "$name.glft" --snapshots --frames 4 -- "$@" >/dev/null 2>&1
}

for program in depth_bugs depth_rules pipeline_scenes wrong_calls; do
  # With no argument, each lists its scenes.
  for scene in $("$program" 2>&1 | sed -n 's/^  //p'); do capture "$program-$scene" "$program" "$scene"; done
done
capture changing_scene changing_scene
capture glxgears glxgears
capture glut reach_glut
glfathom check --update depth_bugs-*.glft changing_scene.glft >/dev/null

for program in reach_libgl reach_glut reach_sdl; do
  apitrace trace -o "$program.trace" "$program" >/dev/null 2>&1
done
apitrace repack --zlib reach_libgl.trace reach_libgl.gz
apitrace repack --brotli=2 reach_libgl.trace reach_libgl.br >/dev/null 2>&1
zcat reach_libgl.gz | zstd -q >reach_libgl.zst
cp reach_libgl.trace reach_libgl.snappy
