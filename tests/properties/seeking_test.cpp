// Random programs, looked at in a random order.
#include "replay/analysis/scene.h"
#include "replay/analysis/state_report.h"
#include "replay/session/checkpoints.h"
#include "tests/driver/script.h"
#include "tests/properties/property.h"

namespace glfathom::replay {
namespace {

using testing::pick;

class RandomProgram : public Script {
 protected:
  void write_calls() {
    start();
    call(glEnable, GL_DEPTH_TEST);
    call(glBindBuffer, GL_ARRAY_BUFFER, 1);
    call(glBufferData, GL_ARRAY_BUFFER, 36, Floats{-1, -1, 0, 1, -1, 0, 0, 1, 0}, GL_DYNAMIC_DRAW);
    call(glVertexPointer, 3, GL_FLOAT, 0, 0);
    call(glEnableClientState, GL_VERTEX_ARRAY);
    clear();
    for (int count = pick(1, 80); count > 0; --count) write_call();
  }

 private:
  static float any_place() { return static_cast<float>(pick(-4, 5)) / 4; }

  CallNumber write_call() {
    constexpr uint32_t kCapabilities[] = {GL_DEPTH_TEST, GL_SCISSOR_TEST, GL_STENCIL_TEST};
    switch (pick(0, 20)) {
      case 0:
      case 1: return call(eglSwapBuffers);
      case 2: return call(glClear, GL_DEPTH_BUFFER_BIT | pick(0, 2) * GL_STENCIL_BUFFER_BIT);
      case 3: return call(glClearDepth, any_place());
      case 4: return call(glDepthFunc, GL_NEVER + pick(0, 8));
      case 5: return call(glDepthMask, pick(0, 3) != 0);
      case 6: return call(pick(0, 3) == 0 ? glDisable : glEnable, kCapabilities[pick(0, 3)]);
      case 7: return call(glScissor, pick(0, kSide), 0, pick(0, kSide), kSide);
      case 8: return call(glStencilOp, GL_KEEP, GL_INVERT, GL_INCR);
      case 9: return call(glStencilFunc, GL_NEVER + pick(0, 8), pick(0, 3), 0xff);
      case 10: return call(glRotatef, pick(0, 90), 0, 1, 1);
      case 11: return call(glBufferSubData, GL_ARRAY_BUFFER, 4 * pick(0, 9), 4, Floats{any_place()});
      case 12:
        in_list_ = !in_list_;
        return in_list_ ? call(glNewList, 1, GL_COMPILE_AND_EXECUTE) : call(glEndList);
      case 13:
      case 14: return in_list_ ? clear() : call(glCallList, 1);
      case 15: return pick(0, 2) == 0 ? call(glPushAttrib, GL_ALL_ATTRIB_BITS) : call(glPopAttrib);
      case 16: return cover(kRed, any_place());
      default: return call(glDrawArrays, GL_TRIANGLES, 0, 3);
    }
  }

  bool in_list_ = false;
};

// All that can be seen after a call, as one comparable string.
std::string seen_after(Session& session, CallNumber call) {
  Scene scene(session, {call});
  const DepthView view = scene.view(scene.target());
  std::string text;
  for (const float depth : view.depth.pixels) text += std::to_string(std::bit_cast<uint32_t>(depth)) + ' ';
  for (const uint8_t stencil : view.stencil.pixels) text += std::to_string(stencil) + ' ';
  for (const StateEntry& entry : report_state(scene).entries) {
    if (entry.set_by)
      text += entry.name + '=' + entry.text + '@' + std::to_string(entry.set_by->value) + '\n';
  }
  return text;
}

RC_GTEST_FIXTURE_PROP(RandomProgram, ASeekEqualsAStraightReplay, ()) {
  write_calls();
  const auto trace = std::make_shared<const format::Trace>(finished_path());
  // A small budget makes it drop checkpoints too.
  const size_t budget = pick(0, 2) == 0 ? Checkpoints::kDefaultBudget : size_t{200} << 10;
  Session seeking(trace, 1, std::make_shared<Checkpoints>(budget, std::chrono::nanoseconds(0)));
  for (int look = 0; look < 5; ++look) {
    const CallNumber call(pick(0, static_cast<int>(trace->call_count())));
    Session straight(trace, 1);
    straight.options().render_every_draw = true;
    RC_ASSERT(seen_after(seeking, call) == seen_after(straight, call));
  }
}

}  // namespace
}  // namespace glfathom::replay
