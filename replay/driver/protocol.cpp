#include "replay/driver/protocol.h"

#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <tuple>
#include <type_traits>

namespace glfathom::replay::driver {
namespace {

constexpr uint64_t kLargestMessage = uint64_t{1} << 34;

auto members(Override& o) {
  return std::tie(o.first, o.last, o.setting, o.values, o.numbers, o.subject, o.source, o.origin);
}
auto members(DriverRequest& r) {
  return std::tie(r.stop, r.overrides, r.read_color, r.read_depth, r.collect_errors, r.check_answers,
                  r.hash_frames, r.read_frame_depth, r.read_frame_color, r.textures);
}
auto members(DriverCallError& e) { return std::tie(e.call, e.function, e.error, e.message); }
auto members(DriverDisagreement& d) { return std::tie(d.call, d.function, d.detail); }
auto members(DriverAnswers& a) {
  return std::tie(a.agreed, a.disagreed, a.skipped, a.color_hashes_agreed, a.disagreements);
}
auto members(DriverFrame& f) { return std::tie(f.frame, f.call, f.color_hash, f.color, f.depth); }
auto members(DriverResult& r) {
  return std::tie(r.color, r.depth, r.errors, r.answers, r.frames, r.notices, r.renderer, r.textures);
}
auto members(Failure& f) { return std::tie(f.kind, f.text); }
template <typename Pixel>
auto members(Image<Pixel>& image) {
  return std::tie(image.width, image.height, image.pixels);
}

struct Encoder {
  void copy(const void* from, size_t size) { bytes.append(static_cast<const char*>(from), size); }
  static uint64_t room() { return UINT64_MAX; }
  std::string bytes;
};

struct Decoder {
  void copy(void* to, size_t size) { rest.remove_prefix(rest.copy(static_cast<char*>(to), size)); }
  uint64_t room() const { return rest.size(); }
  std::string_view rest;
};

// One walk over a value serves both directions.
template <typename Coder, typename T>
void transfer(Coder& coder, T& value) {
  if constexpr (std::is_trivially_copyable_v<T>) {
    coder.copy(&value, sizeof value);
  } else if constexpr (requires { value.resize(0); }) {
    uint64_t count = value.size();
    transfer(coder, count);
    value.resize(std::min(count, coder.room()));
    if constexpr (std::is_trivially_copyable_v<typename T::value_type>) {
      coder.copy(value.data(), value.size() * sizeof value[0]);
    } else {
      for (auto& element : value) transfer(coder, element);
    }
  } else {
    std::apply([&](auto&... member) { (transfer(coder, member), ...); }, members(value));
  }
}

template <size_t kIndex = 0>
std::optional<Message> empty_message(uint64_t index) {
  if constexpr (kIndex < std::variant_size_v<Message>) {
    if (index == kIndex) return std::optional<Message>(std::in_place, std::in_place_index<kIndex>);
    return empty_message<kIndex + 1>(index);
  }
  return {};
}

struct MessageHeader {
  uint64_t index = 0, size = 0;
};

bool send_all(int socket, const void* bytes, size_t size) {
  for (size_t done = 0; done < size;) {
    const ssize_t count = send(socket, static_cast<const char*>(bytes) + done, size - done, MSG_NOSIGNAL);
    if (count < 0 && errno != EINTR) return false;
    done += std::max<ssize_t>(count, 0);
  }
  return true;
}

bool receive_all(int socket, void* bytes, size_t size) {
  for (size_t done = 0; done < size;) {
    const ssize_t count = TEMP_FAILURE_RETRY(read(socket, static_cast<char*>(bytes) + done, size - done));
    if (count <= 0) return false;
    done += count;
  }
  return true;
}

}  // namespace

StatusMapping::StatusMapping(int descriptor)
    : status_(static_cast<Status*>(
          mmap(nullptr, sizeof(Status), PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0))) {
  if (status_ == MAP_FAILED) {
    throw DriverError(DriverError::Kind::NoDriver,
                      std::string("cannot share memory with the driver's process: ") + std::strerror(errno));
  }
}

StatusMapping::~StatusMapping() { munmap(status_, sizeof(Status)); }

bool send_message(int socket, Message message) {
  Encoder encoder;
  std::visit([&](auto& value) { transfer(encoder, value); }, message);
  const MessageHeader header{message.index(), encoder.bytes.size()};
  return send_all(socket, &header, sizeof header) && send_all(socket, encoder.bytes.data(), header.size);
}

std::optional<Message> receive_message(int socket) {
  MessageHeader header;
  if (!receive_all(socket, &header, sizeof header) || header.size > kLargestMessage) return {};
  std::string bytes(header.size, '\0');
  std::optional<Message> message = empty_message(header.index);
  if (!message || !receive_all(socket, bytes.data(), bytes.size())) return {};
  Decoder decoder{bytes};
  std::visit([&](auto& value) { transfer(decoder, value); }, *message);
  return message;
}

}  // namespace glfathom::replay::driver
