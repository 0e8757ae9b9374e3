// Scenarios about threads, processes, time and the ways in which a program ends.
#include <poll.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <condition_variable>
#include <csignal>
#include <cstdlib>
#include <thread>

#include "tests/capture/subject/subject.h"

namespace glfathom::subject {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

void count_up(int count) {
  for (int i = 0; i < count; ++i) glClearStencil(i);
}

void frames(const Arguments& arguments) {
  open_context();
  for (int frame = 0; frame < std::stoi(arguments.at(1)); ++frame) {
    glClear(GL_DEPTH_BUFFER_BIT);
    if (arguments[0] == "flush") glFlush();
    if (arguments[0] == "swap") swap();
  }
  std::exit(7);
}

void die(const Arguments& arguments) {
  const rlimit no_core{};
  setrlimit(RLIMIT_CORE, &no_core);
  open_context();
  count_up(1000);
  const std::string& way = arguments.at(0);
  if (way == "abort") std::abort();
  if (way == "_exit") _exit(3);
  if (way == "in_call") glLoadMatrixf(reinterpret_cast<const GLfloat*>(16));
  if (way == "in_callback") {
    glEnable(GL_DEBUG_OUTPUT);
    glDebugMessageCallback(
        [](GLenum, GLenum, GLuint, GLenum, GLsizei, const GLchar*, const void*) { raise(SIGKILL); }, nullptr);
    glBufferData(GL_ARRAY_BUFFER, 5, "input", GL_STATIC_DRAW);
  }
  if (way == "wait") {
    say("ready " + std::to_string(getpid()));
    pause();
  }
  raise(std::stoi(way));
}

// Makes more calls than the ring holds, once the file exists that tells it to.
void flood(const Arguments& arguments) {
  open_context();
  say("ready");
  while (access(arguments.at(0).c_str(), F_OK) != 0) usleep(1000);
  say("flooding");
  count_up(std::stoi(arguments.at(1)));
  say("done");
}

void noise(const Arguments&) {
  open_context();
  std::vector<long> numbers(1 << 17);
  for (int round = 0; round < 64; ++round) {
    for (long& number : numbers) number = random();
    glBufferData(GL_ARRAY_BUFFER, round == 0 ? 1 : static_cast<GLsizeiptr>(numbers.size() * sizeof(long)),
                 numbers.data(), GL_STATIC_DRAW);
  }
  say("done");
}

void threads(const Arguments&) {
  EGLContext first = open_context();
  glClearDepth(0.25);
  std::vector<std::thread> workers;
  for (EGLContext share : {first, first, EGL_NO_CONTEXT}) {
    workers.emplace_back([share] {
      open_context({.share = share});
      count_up(20'000);
    });
  }
  count_up(20'000);
  for (std::thread& worker : workers) worker.join();
}

// Two threads take turns, and each call's argument is its place.
void turns(const Arguments&) {
  open_context();
  for (int place = 0; place < 20; place += 2) {
    glClearStencil(place);
    std::thread([place] { glClearStencil(place + 1); }).join();
  }
}

void mark(const Arguments& arguments) {
  open_context();
  glClearStencil(std::stoi(arguments.at(0)));
}

void fork_and_exec(const Arguments&) {
  eglGetError();
  glClearStencil(1);
  if (fork() == 0) {
    mark({"2"});
    std::exit(0);
  }
  int status = 1;
  require(wait(&status) > 0 && status == 0 && wait(&status) < 0, "one child, which succeeds");
  glClearStencil(3);
  execl("/proc/self/exe", "capture_subject", "mark", "4", nullptr);
}

// Prints the microseconds that two clocks advance in each frame, while the frames take uneven times.
void clock_steps(const Arguments&) {
  open_context();
  const auto now = [] {
    timeval time{};
    gettimeofday(&time, nullptr);
    return std::pair(time.tv_sec * 1'000'000 + time.tv_usec, Clock::now());
  };
  say(std::to_string(time(nullptr)));
  for (int frame = 0; frame < 3; ++frame) {
    const auto before = now();
    usleep(3000 * frame);
    swap();
    const auto after = now();
    say(std::to_string((after.first - before.first) / 10) + ' ' +
        std::to_string((after.second - before.second) / 10us));
  }
}

void clock_waits(const Arguments&) {
  open_context();
  // Far ahead of the real clock.
  for (int frame = 0; frame < 20'000; ++frame) swap();
  for (const auto end = Clock::now() + 20ms; Clock::now() < end;) {
  }
  swap();
  for (const auto end = Clock::now() + 20ms; Clock::now() < end;) poll(nullptr, 0, 5);
  std::this_thread::sleep_until(std::chrono::system_clock::now() + 20ms);
  std::mutex mutex;
  std::condition_variable condition;
  std::unique_lock lock(mutex);
  require(!condition.wait_for(lock, 20ms, [] { return false; }), "a wait times out");
  bool signalled = false;
  std::thread other([&] {
    usleep(50'000);
    const std::lock_guard guard(mutex);
    signalled = true;
    condition.notify_one();
  });
  require(condition.wait_until(lock, std::chrono::system_clock::now() + 60s, [&] { return signalled; }),
          "a wait lasts until it is signalled");
  other.join();
  glClear(GL_COLOR_BUFFER_BIT);
  require(glClientWaitSync(glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0), GL_SYNC_FLUSH_COMMANDS_BIT,
                           60'000'000'000) != GL_TIMEOUT_EXPIRED,
          "the driver's wait");
}

const Scenarios kScenarios{{"frames", frames},
                           {"die", die},
                           {"flood", flood},
                           {"noise", noise},
                           {"threads", threads},
                           {"turns", turns},
                           {"mark", mark},
                           {"fork_and_exec", fork_and_exec},
                           {"clock_steps", clock_steps},
                           {"clock_waits", clock_waits}};

}  // namespace
}  // namespace glfathom::subject
