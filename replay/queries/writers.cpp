#include "replay/queries/writers.h"

#include <fmt/core.h>

#include "replay/queries/pixel_probe.h"

namespace glfathom::replay {

Writers::Writers(LoadedFrame& frame, const TexelAt& texel) : first_frame_(&frame), texel_(texel) {
  enter(texel.moment);
}

void Writers::enter(Moment moment) {
  frame_ = &first_frame_->other(first_frame_->session().trace().frame_of(moment.call));
  const std::vector<Operation>& all = frame_->operations().list;
  end_ = std::ranges::find_if(all, [&](const Operation& operation) { return moment < operation.moment; }) -
         all.begin();
  frame_->look_after({moment.call}, [&](Gl& gl) {
    const Machine& machine = gl.machine();
    if (name_.empty()) name_ = describe(machine, texel_.image);
    const std::optional<CallNumber> written = last_writer(machine, texel_.image);
    if (!written) return;
    enter_view(machine, *written);
    target_ = target_of(machine, texel_.image);
  });
}

// Texels that were written through another view of the same storage are looked for there.
void Writers::enter_view(const Machine& machine, CallNumber call) {
  const Ref<Texture> texture = texel_.image.color.texture;
  if (!texture || machine[texture].storage == 0) return;
  const FrameOperations& operations = frame_->operations();
  for (const Operation& operation : operations.list) {
    for (size_t i = 0; operation.moment.call == call && i < operation.writes.size(); ++i) {
      const ColorImageName& other = operations.resources[operation.writes[i]].image.color;
      if (!other.texture || !machine.table<Texture>().contains(other.texture) ||
          machine[other.texture].storage != machine[texture].storage ||
          machine[other.texture].first_level + other.level !=
              machine[texture].first_level + texel_.image.color.level)
        continue;
      const int layer = texel_.layer + machine.level_of(texel_.image.color).first_layer -
                        machine.level_of(other).first_layer;
      if (layer < 0 || layer >= machine.level_of(other).depth) continue;
      std::tie(texel_.image, texel_.layer) = std::pair(ImageName{other}, layer);
      return;
    }
  }
}

// To the frame that last wrote the image before this one.
bool Writers::step_back() {
  std::optional<CallNumber> written;
  const std::vector<Operation>& all = frame_->operations().list;
  const CallNumber start = frame_->calls().begin;
  const auto look = [&](Gl& gl) {
    written = last_writer(gl.machine(), texel_.image);
    const ColorImageName& name = texel_.image.color;
    // A swap gives the front buffer what the back buffer had.
    if (written && name.window != 0 && name.level == kFrontBuffer &&
        gl.machine().level_of({.window = name.window, .level = kBackBuffer}).set_by == written)
      texel_.image.color.level = kBackBuffer;
  };
  all.empty() ? frame_->look_after({start}, look) : frame_->look_before(start, all[0].context, look);
  if (!written || *written >= start) {
    why_no_more_ =
        fmt::format("nothing wrote {},{} of {} before, so GL leaves it undefined", texel_.x, texel_.y, name_);
    return false;
  }
  if (++frames_ > kMostFrames) {
    why_no_more_ =
        fmt::format("the {} latest frames that wrote to {} left {},{} alone, and no earlier one was searched",
                    kMostFrames, name_, texel_.x, texel_.y);
    return false;
  }
  enter({*written});
  return true;
}

void Writers::choose_sample(const std::vector<HistoryEntry>& entries) {
  std::map<int, Moment> last;
  for (const HistoryEntry& entry : entries) {
    if (entry.is_fragment()) last[entry.sample] = entry.source.moment;
  }
  int64_t most = 0;
  for (const auto& [sample, moment] : last) {
    const int64_t alike = std::ranges::count(last, moment, &std::pair<const int, Moment>::second);
    if (alike > std::exchange(most, std::max(most, alike))) texel_.sample = sample;
  }
}

void Writers::probe(std::span<const Operation> operations) {
  const raster::SamplePosition pixel{texel_.x, texel_.y, texel_.layer};
  PixelProbe probe(frame_->pixel_renderer(), target_, pixel, false);
  probe.take(*frame_, operations);
  std::erase_if(probe.entries, [&](const HistoryEntry& entry) {
    return !(target_.color                ? entry.wrote_color
             : target_.planes.has_depth() ? entry.wrote_depth
                                          : entry.wrote_stencil);
  });
  if (!texel_.sample) choose_sample(probe.entries);
  for (HistoryEntry& entry : probe.entries) {
    if (entry.is_fragment() && entry.sample != texel_.sample) continue;
    const auto operation = std::ranges::find_if(operations, [&](const Operation& each) {
      return each.moment == entry.source.moment && each.transfer.has_value() == entry.transfer.has_value() &&
             probe.is_touched_by(frame_->operations(), each);
    });
    found_.push_back({frame_, &*operation, target_, pixel, std::move(entry)});
  }
}

std::optional<Writer> Writers::next() {
  while (found_.empty()) {
    const FrameOperations& all = frame_->operations();
    while (end_ > 0 &&
           (target_.planes.extent.width == 0 || !all.has(all.list[end_ - 1].writes, texel_.image)))
      --end_;
    if (end_ == 0) {
      if (!step_back()) return std::nullopt;
      continue;
    }
    const Operation& last = all.list[end_ - 1];
    const size_t first = last.kind <= Operation::Kind::Clear ? frame_->pass_of(last)->first : end_ - 1;
    probe(std::span(all.list).subspan(first, end_ - first));
    end_ = first;
  }
  Writer writer = std::move(found_.back());
  found_.pop_back();
  return writer;
}

}  // namespace glfathom::replay
