#include "replay/deferred/job.h"

#include <algorithm>
#include <map>

#include "raster/renderer.h"

namespace glfathom::replay {
namespace {

constexpr uint64_t kLargestChain = uint64_t{256} << 20, kBytesForJob = 2048;
// An optional need runs inside the job that has it, so this bounds how deep those nest.
constexpr uint64_t kBytesForOptionalNeed = uint64_t{1} << 20;

std::atomic<int> job_threads = 1;

}  // namespace

void Dependencies::add(const Job::Shared& job) {
  if (!job) return;
  if (job->is_done()) return known_.add(job->result().caveats);
  if (std::ranges::find(jobs_, job) == jobs_.end()) jobs_.push_back(job);
}

void Dependencies::add(const Dependencies& more) {
  known_.add(more.known_);
  for (const Job::Shared& job : more.jobs_) add(job);
}

void Dependencies::add_optional(const Dependencies& more) {
  std::ranges::remove_copy_if(more.jobs_, std::back_inserter(optional_), &Job::is_done);
}

Caveats Dependencies::known() const {
  Caveats caveats = known_;
  for (const Job::Shared& job : jobs_) caveats.add(job->is_done() ? job->result().caveats : Caveats());
  return caveats;
}

bool Dependencies::are_met() const { return std::ranges::all_of(jobs_, &Job::is_done); }

Caveats Dependencies::meet() const {
  Caveats caveats = known_;
  for (const Job::Shared& job : jobs_) caveats.add(job->result().caveats);
  return caveats;
}

Job::Shared Job::make(Dependencies needs, Work work, std::vector<Held> held) {
  auto job = std::make_shared<Job>();
  for (const Shared& need : needs.jobs_) job->chain_size_ = std::max(job->chain_size_, need->chain_size_);
  for (const Shared& need : needs.optional_)
    job->chain_size_ = std::max(job->chain_size_, need->chain_size_ + kBytesForOptionalNeed);
  job->chain_size_ += kBytesForJob;
  for (const Held& memory : held) {
    const auto is_counted = [&](const Shared& need) { return need->holds(memory.address); };
    if (std::ranges::none_of(needs.jobs_, is_counted) && std::ranges::none_of(needs.optional_, is_counted))
      job->chain_size_ += memory.size;
  }
  const bool is_too_large =
      job->chain_size_ > kLargestChain && needs.jobs_.size() + needs.optional_.size() > 0;
  job->needs_ = std::move(needs);
  job->work_ = std::move(work);
  job->held_ = std::move(held);
  if (is_too_large) job->result();
  return job;
}

// A chain may be far longer than the stack is deep, so the outermost destructor frees it in a loop.
Job::~Job() {
  thread_local std::vector<Shared>* orphans = nullptr;
  std::vector<Shared> own = std::move(needs_.jobs_);
  std::ranges::move(needs_.optional_, std::back_inserter(own));
  work_ = nullptr;
  if (orphans != nullptr) {
    std::ranges::move(own, std::back_inserter(*orphans));
    return;
  }
  orphans = &own;
  while (!own.empty()) {
    const Shared last = std::move(own.back());
    own.pop_back();
  }
  orphans = nullptr;
}

bool Job::holds(const void* address) const {
  return address != nullptr && std::ranges::find(held_, address, &Held::address) != held_.end();
}

Job::Shared Job::first_unmet_need() const {
  const std::lock_guard lock(mutex_);
  const auto found = std::ranges::find_if_not(needs_.jobs_, &Job::is_done);
  return found == needs_.jobs_.end() ? nullptr : *found;
}

void Job::run() const {
  const std::lock_guard lock(mutex_);
  if (is_done()) return;
  result_ = work_();
  Caveats caveats = needs_.meet();
  caveats.add(result_.caveats);
  result_.caveats = caveats;
  work_ = nullptr;
  needs_ = {};
  is_done_.store(true, std::memory_order_release);
}

const JobResult& Job::result() const {
  for (std::vector<Shared> waiting; !is_done();) {
    const Job& next = waiting.empty() ? *this : *waiting.back();
    if (Shared need = next.first_unmet_need()) {
      waiting.push_back(std::move(need));
      continue;
    }
    next.run();
    if (!waiting.empty()) waiting.pop_back();
  }
  return result_;
}

raster::Renderer& job_renderer() {
  thread_local std::map<int, raster::Renderer> renderers;
  const int threads = job_threads;
  return renderers.try_emplace(threads, threads).first->second;
}

void set_job_threads(int threads) { job_threads = threads; }

}  // namespace glfathom::replay
