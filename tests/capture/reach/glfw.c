#include <GLFW/glfw3.h>
#include <string.h>

#include "frame.h"

#define GL(name) ((__typeof__(&(name)))glfwGetProcAddress(#name))

int main(int argc, char** argv) {
  if (argc != 2 || !glfwInit()) return 1;
  if (strcmp(argv[1], "egl") == 0) glfwWindowHint(GLFW_CONTEXT_CREATION_API, GLFW_EGL_CONTEXT_API);
  GLFWwindow* window = glfwCreateWindow(kWidth, kHeight, "reach", NULL, NULL);
  if (window == NULL) return 1;
  glfwMakeContextCurrent(window);
  DRAW_FRAME(GL);
  glfwSwapBuffers(window);
  glfwTerminate();
  return 0;
}
