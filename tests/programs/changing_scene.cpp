// A scene with one call that an argument changes, for what-ifs and regression checks:
//   changing_scene [func|test|mask|range|clear|offset|cull|move|insert|error|rename]...
#include <string_view>

#include "tests/programs/offscreen.h"

namespace {

char** arguments = nullptr;

bool has(std::string_view change) {
  for (char** argument = arguments + 1; *argument != nullptr; ++argument) {
    if (change == *argument) return true;
  }
  return false;
}

void draw_subject(GLuint list) {
  glPushAttrib(GL_ALL_ATTRIB_BITS);
  glDepthFunc(has("func") ? GL_GREATER : GL_LEQUAL);
  if (has("test")) glDisable(GL_DEPTH_TEST);
  if (has("mask")) glDepthMask(GL_FALSE);
  if (has("range")) glDepthRange(0.25, 0.5);
  if (has("offset")) {
    glEnable(GL_POLYGON_OFFSET_FILL);
    glPolygonOffset(3, 500);
  }
  if (has("cull")) {
    glEnable(GL_CULL_FACE);
    glCullFace(GL_FRONT);
  }
  glPushMatrix();
  glTranslatef(0, 0, has("move") ? -0.001F : 0);
  glColor3f(0, 1, 0);
  glCallList(list);
  glPopMatrix();
  glPopAttrib();
}

}  // namespace

int main(int, char** argv) {
  arguments = argv;
  open_context();
  const GLuint list = glGenLists(has("rename") ? 9 : 1) + (has("rename") ? 5 : 0);
  glNewList(list, GL_COMPILE);
  quad(-0.6F, -0.5F, 0.7F, 0.4F, 0.5F, -0.5F);
  glEndList();
  glEnable(GL_DEPTH_TEST);
  glClearDepth(has("clear") ? 0.6 : 1);
  for (int frame = 0; frame < 6; ++frame) {
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glRotatef(7, 0, 0, 1);
    if (has("insert")) quad(0.85F, -0.1F, 0.95F, 0.1F, 0);
    glColor3f(1, 0, 0);
    quad(-0.7F, -0.7F, 0.4F, 0.7F, -0.1F, 0.1F);
    draw_subject(list);
    if (has("error") && frame == 4) glCullFace(GL_LESS);
    glColor3f(0, 0, 1);
    quad(-0.3F, -0.75F, 0.6F, 0.2F, 0.3F, -0.2F);
    swap_buffers();
  }
  return 0;
}
