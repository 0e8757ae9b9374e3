#include "capture/recorder/output.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <sstream>

#include "capture/settings.h"
#include "capture/trace_names.h"
#include "format/output_file.h"
#include "format/trace.h"

namespace glfathom::capture {
namespace {

std::vector<std::string> process_strings(pid_t process, const char* file) {
  std::ifstream input("/proc/" + std::to_string(process) + '/' + file);
  std::vector<std::string> strings;
  for (std::string text; std::getline(input, text, '\0');) strings.push_back(text);
  return strings;
}

bool is_switched_on(pid_t process, const char* variable) {
  const std::string prefix = std::string(variable) + '=';
  return std::ranges::any_of(process_strings(process, "environ"), [&](const std::string& entry) {
    return entry.starts_with(prefix) && std::strtol(entry.c_str() + prefix.size(), nullptr, 10) != 0;
  });
}

double seconds_of(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

// When the oldest ancestor started that was itself given the output's name.
double start_of_run(pid_t process) {
  constexpr int kFieldsFromParentToStart = 18;
  double start = seconds_of(CLOCK_BOOTTIME);
  for (bool in_run = true; in_run && process > 0;) {
    const std::vector<std::string> status = process_strings(process, "stat");
    if (status.empty()) break;
    std::istringstream fields(status[0].substr(status[0].rfind(')') + 1));
    std::string field;
    fields >> field >> process;
    for (int i = 0; i < kFieldsFromParentToStart; ++i) fields >> field;
    start = std::strtod(field.c_str(), nullptr) / static_cast<double>(sysconf(_SC_CLK_TCK));
    in_run = false;
    for (const std::string& entry : process_strings(process, "environ")) {
      in_run = in_run || entry.starts_with(std::string(kOutputVariable) + '=');
    }
  }
  return start - seconds_of(CLOCK_BOOTTIME) + seconds_of(CLOCK_REALTIME);
}

// Starting times are known to a hundredth of a second, in which a script may well have made an empty file.
bool starts_like_trace(const std::string& path) {
  constexpr std::string_view kZstdMagic = "\x28\xb5\x2f\xfd";
  std::string start(kZstdMagic.size(), '\0');
  std::ifstream(path).read(start.data(), static_cast<std::streamsize>(start.size()));
  return start == kZstdMagic;
}

bool was_made_since(const std::string& path, double time) {
  struct statx status {};
  if (statx(AT_FDCWD, path.c_str(), 0, STATX_BTIME | STATX_MTIME | STATX_TYPE, &status) != 0 ||
      !S_ISREG(status.stx_mode))
    return false;
  const statx_timestamp made = (status.stx_mask & STATX_BTIME) != 0 ? status.stx_btime : status.stx_mtime;
  return static_cast<double>(made.tv_sec) + 1e-9 * made.tv_nsec >= time && starts_like_trace(path);
}

std::string numbered(const std::string& path, uint32_t place) {
  struct stat status {};
  if (place == 0 || (stat(path.c_str(), &status) == 0 && S_ISCHR(status.st_mode))) return path;
  return numbered_path(path, place);
}

std::unique_ptr<format::TraceWriter> open_writer(format::OutputFile& file, const format::Header& header) {
  return std::make_unique<format::TraceWriter>(file.open_descriptor(), file.name(), header);
}

// Keeps two recorders from choosing one name.
class FolderLock {
 public:
  explicit FolderLock(const std::string& path)
      : folder_(open(path.substr(0, path.rfind('/') + 1).c_str(), O_RDONLY | O_CLOEXEC)) {
    flock(folder_, LOCK_EX);
  }
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock() { close(folder_); }

 private:
  int folder_;
};

}  // namespace

Output create_output(const std::string& requested, std::optional<uint32_t> place, pid_t program) {
  std::optional<FolderLock> lock;
  if (!place) {
    lock.emplace(requested);
    const double start = start_of_run(program);
    for (place = 0; was_made_since(numbered(requested, *place), start);) ++*place;
  }
  Output output{numbered(requested, *place)};
  format::OutputFile file(output.path);
  output.writer = open_writer(file, {.command = process_strings(program, "cmdline"),
                                     .snapshots_on = is_switched_on(program, kSnapshotsVariable) ||
                                                     is_switched_on(program, kColorSnapshotsVariable)});
  file.keep();
  return output;
}

uint64_t keep_first_frames(const std::string& path, uint64_t frames) {
  const format::Trace trace(path);
  format::OutputFile file(path);
  const auto writer = open_writer(file, trace.header());
  trace.for_each_call({format::CallNumber(0), trace.frame_calls(format::FrameNumber(frames - 1)).end},
                      [&](const format::Call& call) { writer->write(call); });
  writer->finish({format::Ending::Kind::FrameLimit});
  file.keep();
  return writer->call_count();
}

}  // namespace glfathom::capture
