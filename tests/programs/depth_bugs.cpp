// One small program for each diagnosis, and its corrected twin: depth_bugs ID [--fixed]
#include "tests/programs/offscreen.h"

namespace {

bool fixed = false;
int frame = 0;

void perspective(double near, double far) {
  // As gluPerspective builds it, which unlike glFrustum accepts a near plane of 0.
  const double matrix[16] = {
      1.5, 0, 0, 0, 0, 1.5, 0, 0, 0, 0, (far + near) / (near - far), -1, 0, 0, 2 * far * near / (near - far),
      0};
  glMatrixMode(GL_PROJECTION);
  glLoadMatrixd(matrix);
  glMatrixMode(GL_MODELVIEW);
  glLoadIdentity();
}

void clear() { glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT); }

void near_card() {
  const float slide = 0.2F * static_cast<float>(frame);
  glColor3f(0.9F, 0.5F, 0.1F);
  quad(-1.4F + slide, -1.2F, 0.2F + slide, 0.5F, -3, -3.4F);
}

void far_card() {
  glColor3f(0.2F, 0.5F, 0.9F);
  quad(-1.5F, -1.2F, 2.6F, 2.4F, -5.5F, -5);
}

void both_cards() {
  near_card();
  far_card();
}

void start_frame(double near = 1, double far = 50) {
  perspective(near, far);
  glEnable(GL_DEPTH_TEST);
  clear();
}

void glass() {
  glEnable(GL_BLEND);
  glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
  glColor4f(0.4F, 1, 0.6F, 0.4F);
  quad(-0.9F, -0.9F, 0.6F, 0.6F, -2);
  glDisable(GL_BLEND);
}

// The window is opened without depth bits.
void no_depth_buffer() {
  start_frame();
  both_cards();
}

// The mask is left off after the glass, so the next frame's clear does nothing.
void clear_masked() {
  start_frame();
  glDepthMask(GL_TRUE);
  both_cards();
  glDepthMask(GL_FALSE);
  glass();
  if (fixed) glDepthMask(GL_TRUE);
}

// A poster hangs a hair in front of its wall.
void z_fighting() {
  start_frame(0.1, 1000);
  glRotatef(20, 0, 0, 1);
  glColor3f(0.6F, 0.6F, 0.6F);
  quad(-30, -30, 30, 30, -40, -70);
  if (fixed) {
    glEnable(GL_POLYGON_OFFSET_FILL);
    glPolygonOffset(-2, -4);
  }
  glColor3f(0.9F, 0.2F, 0.2F);
  quad(-17, -15, 13, 16, -46.4996F, -61.4996F);
  glDisable(GL_POLYGON_OFFSET_FILL);
}

// The glass is drawn first, and writes depth.
void transparent_occluder() {
  start_frame();
  if (!fixed) glass();
  both_cards();
  if (fixed) glass();
}

// The overlay turns the test off, and nothing turns it on for the next frame.
void test_disabled() {
  if (frame == 0 || fixed) glEnable(GL_DEPTH_TEST);
  perspective(1, 50);
  clear();
  both_cards();
  glDisable(GL_DEPTH_TEST);
  glColor3f(1, 1, 1);
  quad(-1.2F, 1, -0.4F, 1.2F, -2);
}

// GL_DEPTH is not GL_DEPTH_TEST.
void gl_error() {
  glEnable(fixed ? GL_DEPTH_TEST : GL_DEPTH);
  perspective(1, 50);
  clear();
  both_cards();
}

// Only the first frame clears depth.
void never_cleared() {
  perspective(1, 50);
  glEnable(GL_DEPTH_TEST);
  glClear(GL_COLOR_BUFFER_BIT | (fixed || frame == 0 ? GL_DEPTH_BUFFER_BIT : 0));
  both_cards();
}

void near_plane() {
  start_frame(fixed ? 0.5 : 0, 50);
  both_cards();
}

// The sky lies on the far plane, where it ties with the clear value.
void depth_tie() {
  glDepthFunc(GL_LESS);
  start_frame();
  both_cards();
  if (fixed) glDepthFunc(GL_LEQUAL);
  glMatrixMode(GL_PROJECTION);
  glLoadIdentity();
  glColor3f(0.6F, 0.8F, 1);
  quad(-1, -1, 1, 1, 1);
}

// Reversed Z has a new range and function, but the old clear value.
void clear_value() {
  glDepthRange(1, 0);
  glDepthFunc(GL_GREATER);
  if (fixed) glClearDepth(0);
  start_frame();
  both_cards();
}

void all_clipped() {
  start_frame(1, fixed ? 50 : 4);
  both_cards();
}

// The triangle's vertices run clockwise.
void all_culled() {
  start_frame();
  glEnable(GL_CULL_FACE);
  far_card();
  const float side = fixed ? 1 : -1;
  glColor3f(0.9F, 0.5F, 0.1F);
  glBegin(GL_TRIANGLES);
  glVertex3f(-side, -1, -3);
  glVertex3f(side, -1, -3);
  glVertex3f(0, 1, -3);
  glEnd();
}

// Correct, though much of it looks like the bugs above: it has hidden, culled and clipped draws, a
// backdrop and an overlay without the test, blending with opaque alpha, and a second pass.
void innocent() {
  glDisable(GL_DEPTH_TEST);
  perspective(1, 50);
  clear();
  quad(-9, -9, 9, 9, -2);
  glEnable(GL_DEPTH_TEST);
  glEnable(GL_CULL_FACE);
  glEnable(GL_BLEND);
  glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
  both_cards();
  glDisable(GL_BLEND);
  glDepthFunc(GL_LEQUAL);
  near_card();
  glDepthFunc(GL_LESS);
  quad(-0.5F, -0.5F, 0.5F, 0.5F, -9);
  quad(-1, -1, 1, 1, -80);
  quad(40, -1, 42, 1, -5);
  glTranslatef(1, -1, -3);
  for (int face = 0; face < 4; ++face) {
    glRotatef(90, 0, 1, 0);
    quad(-0.3F, -0.3F, 0.3F, 0.3F, 0.3F);
  }
  glLoadIdentity();
  glDisable(GL_DEPTH_TEST);
  quad(-3, -3, 3, -2, -8);
}

constexpr Scenario kScenarios[] = {
    {"no-depth-buffer", no_depth_buffer},
    {"clear-masked", clear_masked},
    {"z-fighting", z_fighting},
    {"transparent-occluder", transparent_occluder},
    {"test-disabled", test_disabled},
    {"gl-error", gl_error},
    {"never-cleared", never_cleared},
    {"near-plane", near_plane},
    {"depth-tie", depth_tie},
    {"clear-value", clear_value},
    {"all-clipped", all_clipped},
    {"all-culled", all_culled},
    {"innocent", innocent},
};

}  // namespace

int main(int argc, char** argv) {
  const Scenario& scenario = choose(kScenarios, argc, argv);
  fixed = argc > 2 && std::strcmp(argv[2], "--fixed") == 0;
  open_context(scenario.run == no_depth_buffer && !fixed ? Surface{.depth_bits = 0, .stencil_bits = 0}
                                                         : Surface{});
  for (frame = 0; frame < 3; ++frame) {
    scenario.run();
    swap_buffers();
  }
  return 0;
}
