// Reaches GL only through a plug-in that it opens privately.
//
//   plugin_host PLUGIN glx|egl

#include <dlfcn.h>

#include <cstdio>
#include <cstring>

int main(int argc, char** argv) {
  void* plugin = argc == 3 ? dlopen(argv[1], RTLD_NOW | RTLD_LOCAL) : nullptr;
  if (plugin == nullptr) {
    std::fputs("usage: plugin_host PLUGIN glx|egl\n", stderr);
    return 2;
  }
  return reinterpret_cast<int (*)(bool)>(dlsym(plugin, "run"))(std::strcmp(argv[2], "egl") == 0);
}
