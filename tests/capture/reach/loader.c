// Links no GL library, and finds GL at run time in the way that its argument names.
#include <GL/glx.h>
#include <dlfcn.h>
#include <string.h>
#include <sys/mman.h>

static void* library;
static int uses_get_proc_address;

static void* find(const char* name) {
  if (!uses_get_proc_address) return dlsym(library, name);
  return (void*)((PFNGLXGETPROCADDRESSPROC)dlsym(library, "glXGetProcAddressARB"))((const GLubyte*)name);
}

#define GL(name) ((__typeof__(&(name)))find(#name))
#include "glx_frame.h"

int main(int argc, char** argv) {
  if (argc != 2) return 1;
  if (strcmp(argv[1], "plugin") == 0) {
    // Found by this program's run path.
    return ((int (*)(void))dlsym(dlopen("libreach_plugin.so", RTLD_NOW | RTLD_LOCAL), "main"))();
  }
  if (strcmp(argv[1], "reload") == 0) {
    library = dlopen("libGL.so.1", RTLD_NOW | RTLD_LOCAL);
    GL(glXGetCurrentContext)();
    find("glXChooseVisual");
    dlclose(library);
    // Takes the room that the library had, so that it comes back elsewhere.
    for (int i = 0; i < 64; ++i) (void)mmap(NULL, 1 << 16, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  }
  uses_get_proc_address = strcmp(argv[1], "glx") == 0;
  library = dlopen("libGL.so.1", RTLD_NOW | RTLD_LOCAL);
  return draw_with_glx();
}
