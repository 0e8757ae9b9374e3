// Bytes that checkpoints and queued draws share until they are written. They may be a job's output.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "format/data.h"
#include "raster/shader_inputs.h"
#include "replay/deferred/job.h"

namespace glfathom::replay {

class BufferContents {
 public:
  BufferContents() = default;
  explicit BufferContents(uint64_t size);  // zeros
  explicit BufferContents(const format::Bytes& initial);
  BufferContents(Job::Shared job, size_t output, uint64_t size);

  uint64_t size() const { return size_; }
  bool is_pending() const { return job_ && !job_->is_done(); }
  void add_needs(Dependencies& needs) const {
    if (job_) needs.add(job_);
    if (caveats_) needs.add(*caveats_);
  }
  Job::Held memory() const;

  // These run the job, if there is one. A range is cut to what there is.
  const format::Bytes& bytes() const { return job_ ? job_->result().outputs[output_] : bytes_; }
  format::Bytes range(uint64_t offset, uint64_t size = UINT64_MAX) const;
  raster::SharedBytes shared_range(uint64_t offset, uint64_t size) const;  // for a draw
  std::span<std::byte> writable(uint64_t offset, uint64_t size);

  // These wait, as jobs, while the contents or `needs` are pending.
  void write(uint64_t offset, std::span<const std::byte> data);
  using Edit = std::function<void(std::span<std::byte>)>;
  void edit(uint64_t offset, uint64_t size, Edit change, Dependencies needs = {});
  // This waits in any case.
  void edit_later(uint64_t offset, uint64_t size, std::function<Caveats(std::span<std::byte>)> change,
                  Dependencies needs, std::vector<Job::Held> held = {});

  // A large buffer that is written between draws. A draw should copy the part that it uses, since
  // sharing the whole would make the next write copy all of it.
  bool is_streamed() const;

 private:
  void add_caveats(Caveats caveats);

  format::Bytes bytes_;
  uint64_t size_ = 0;
  Job::Shared job_;
  size_t output_ = 0;
  std::shared_ptr<const Caveats> caveats_;  // of jobs that wrote to `bytes_`
  bool is_private_ = false;                 // allocated here, and not part of the trace's memory
  uint32_t copies_made_ = 0;
};

}  // namespace glfathom::replay
