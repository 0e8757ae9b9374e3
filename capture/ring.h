// The shared memory through which one captured process hands its calls to its recorder.
//
// A call is a Call record with its arguments, any number of items, and a Return record. While only one
// thread has used GL, a call without a result stores Ring::returned in place of the Return record.
#pragma once

#include <linux/futex.h>
#include <pthread.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <ctime>

#include "format/events.h"

namespace glfathom::capture {

inline constexpr size_t kRingWords = (size_t{32} << 20) / sizeof(uint64_t);
// The ring is larger than any cache, so both ends fetch this far ahead.
inline constexpr size_t kPrefetchWords = 256;
inline constexpr size_t kLargestFragment = size_t{256} << 10;

enum class RecordKind : uint8_t {
  Call,    // `index` is the function, and the arguments follow
  Return,  // the result follows
  Wrap,    // the next record is at the start of the ring
  // The rest are items. An ItemHeader follows, and then the first of its bytes.
  Fragment,      // more bytes of the thread's last item
  Data,          // `index` is the argument
  Unsized,       // likewise
  ClientMemory,  // first: the address
  BufferWrite,   // first: the offset; second: the buffer
  Context,       // a ContextFacts, then five strings that each end in a zero
  Limit,         // of the last Context. first: the name; the bytes are doubles
  Drawable,      // a format::Drawable
  Binding,       // a format::Binding
  Snapshot,      // a format::Snapshot without its pixels
  Depth,         // of the last Snapshot, as floats
  Color,         // of the last Snapshot, as RGBA8, for its hash
  ColorImage,    // likewise, but to be kept; `first` is the attachment, whose pixels may be floats
  Program,       // first: the name; second: whether it linked; the bytes are the log
  Variable,      // of the last Program. `index` is a VariableList; first: the location
  Omission,
  BlockMember,  // of the last Program: a MemberFacts, then the block's name and its own, each ending in a
                // zero
  Subroutine,   // of the last Program. `index` is 1 for a uniform; first: its index; second: the shader type
  Shader,       // as Program
  Error,        // first: the error
  Image,        // a format::ImageFormat
  Framebuffer,  // a FramebufferFacts, then two floats for each sample
  OffsetUnits,  // an array of format::OffsetUnit
  Mapped,       // first: the offset
  Compressed,   // `index` is the level; first: the format; second: the face
};

inline constexpr RecordKind kLastRecordKind = RecordKind::Compressed;

enum class VariableList : uint16_t { Attributes, Uniforms, UniformBlocks, StorageBlocks, Outputs };

struct RecordHeader {
  RecordKind kind;
  uint8_t word_count;  // of a Call or Return
  uint16_t index;
  uint32_t thread;
};
static_assert(sizeof(RecordHeader) == sizeof(uint64_t));

constexpr uint64_t header_word(RecordKind kind, uint8_t word_count, uint16_t index, uint32_t thread) {
  return static_cast<uint64_t>(kind) | uint64_t{word_count} << 8 | uint64_t{index} << 16 |
         uint64_t{thread} << 32;
}

struct ItemHeader {
  uint64_t size;  // with all fragments
  uint64_t bytes_here;
  uint64_t first, second;
};
inline constexpr size_t kItemHeaderWords = sizeof(ItemHeader) / sizeof(uint64_t);

struct ContextFacts {
  uint32_t id, share_group, flags;
  format::Profile profile;
  uint8_t major, minor;
};

struct MemberFacts {
  int32_t offset, array_stride, matrix_stride, top_level_array_stride;
  bool row_major, storage;
};

struct FramebufferFacts {
  uint32_t framebuffer = 0, status = 0, depth_type = 0;
  uint8_t depth_bits = 0, samples = 0;
};

enum class RecorderState : uint32_t { Starting, Running, Stopped };
enum class ProgramState : uint32_t { Running, Exited, ReachedFrameLimit };

// Positions count words from the start of the recording, and never wrap.
struct Ring {
  alignas(64) std::atomic<uint64_t> written;
  std::atomic<uint64_t> returned;  // thread 0's calls that start before here have returned
  alignas(64) std::atomic<uint64_t> read;
  alignas(64) std::atomic<uint32_t> recorder_sleeps;
  std::atomic<uint32_t> program_sleeps;
  std::atomic<RecorderState> recorder_state;
  std::atomic<ProgramState> program_state;
  int exit_status;
  pid_t program;
  pthread_mutex_t recorder_alive;  // robust, and held by the recorder
  alignas(64) uint64_t words[kRingWords];
};

constexpr size_t words_for(size_t bytes) { return (bytes + sizeof(uint64_t) - 1) / sizeof(uint64_t); }

// Sleeps until wake(), or for less than a second. A wake-up that is missed only costs the timeout.
inline void sleep_on(std::atomic<uint32_t>& sleeps, long milliseconds) {
  const timespec timeout{0, milliseconds * 1'000'000};
  sleeps.store(1);
  syscall(SYS_futex, &sleeps, FUTEX_WAIT, 1, &timeout, nullptr, 0);
  sleeps.store(0);
}

inline void wake(std::atomic<uint32_t>& sleeps) {
  if (sleeps.load() != 0 && sleeps.exchange(0) != 0)
    syscall(SYS_futex, &sleeps, FUTEX_WAKE, 1, nullptr, nullptr, 0);
}

}  // namespace glfathom::capture
