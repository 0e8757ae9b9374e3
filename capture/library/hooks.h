// Everything that the rules in capture/generator/ may call.
#pragma once

#include <algorithm>

#include "capture/library/choices/compressed_images.h"
#include "capture/library/choices/framebuffer_status.h"
#include "capture/library/choices/image_formats.h"
#include "capture/library/choices/offset_units.h"
#include "capture/library/choices/program_interface.h"
#include "capture/library/core/call.h"
#include "capture/library/data/arguments.h"
#include "capture/library/data/bound_buffers.h"
#include "capture/library/data/client_arrays.h"
#include "capture/library/data/counts.h"
#include "capture/library/data/images.h"
#include "capture/library/data/mappings.h"
#include "capture/library/data/memory.h"
#include "capture/library/data/persistent_writes.h"
#include "capture/library/data/programs.h"
#include "capture/library/data/shader_buffers.h"
#include "capture/library/state/context_facts.h"
#include "capture/library/state/contexts.h"
#include "capture/library/state/egl_surfaces.h"
#include "capture/library/state/frames.h"
#include "capture/library/state/glx_surfaces.h"
#include "capture/library/state/own_calls.h"
#include "capture/library/state/surfaces.h"
