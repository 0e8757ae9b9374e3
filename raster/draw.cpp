#include "raster/renderer.h"
