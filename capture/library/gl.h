// GL's types, constants and prototypes. The prototypes serve only DRIVER: the library links no GL.
#pragma once

#include <GL/gl.h>
#include <GL/glext.h>

#include "capture/library/core/entry_points.h"
#include "format/registry/gl_constants.h"
