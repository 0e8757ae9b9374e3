// Bytes read from front to back, and the decompression of apitrace's four containers.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <stdexcept>
#include <string_view>

namespace glfathom::format {

// What is wrong with the bytes, as a clause that can follow a colon.
class StreamDamage : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class ByteStream {
 public:
  virtual ~ByteStream() = default;
  // Fills some of `out`, and gives 0 only at the end.
  virtual size_t read(std::span<char> out) = 0;
};

class MemoryStream : public ByteStream {
 public:
  explicit MemoryStream(std::string_view bytes) : rest_(bytes) {}
  size_t read(std::span<char> out) override {
    const size_t count = rest_.copy(out.data(), out.size());
    rest_.remove_prefix(count);
    return count;
  }

 private:
  std::string_view rest_;
};

// Tells Snappy, gzip, zstd and Brotli apart by their first bytes. The result gives all that can be
// recovered from `file`, and then throws StreamDamage if that was cut off or damaged.
// Throws OtherKindOfFile for text.
std::unique_ptr<ByteStream> open_container(ByteStream& file);

}  // namespace glfathom::format
