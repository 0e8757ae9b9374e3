#include <GL/glut.h>
#include <stdlib.h>

#include "frame.h"

static void display(void) {
  DRAW_FRAME(LINKED);
  glutSwapBuffers();
  exit(0);
}

int main(int argc, char** argv) {
  glutInit(&argc, argv);
  glutInitDisplayMode(GLUT_DOUBLE | GLUT_DEPTH);
  glutInitWindowSize(kWidth, kHeight);
  glutCreateWindow("reach");
  glutDisplayFunc(display);
  glutMainLoop();
  return 1;
}
