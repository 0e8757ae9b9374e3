#include "format/import/byte_stream.h"

#include <brotli/decode.h>
#include <snappy-sinksource.h>
#include <snappy.h>
#include <zlib.h>
#include <zstd.h>

#include <cstdint>
#include <cstring>
#include <string>

#include "format/import/other_kinds.h"

namespace glfathom::format {
namespace {

constexpr size_t kReadSize = size_t{1} << 16;
constexpr const char* kCutOff = "it is cut off";

// Compressed bytes that a decoder has not used yet.
class Input {
 public:
  explicit Input(ByteStream& file) : file_(file) {}

  // Has fewer than `count` bytes only at the end of the file.
  std::string_view peek(size_t count) {
    if (bytes_.size() - used_ < count) {
      bytes_.erase(0, used_);
      used_ = 0;
      for (size_t got = 1; got != 0 && bytes_.size() < count;) {
        const size_t held = bytes_.size();
        bytes_.resize(held + kReadSize);
        got = file_.read({bytes_.data() + held, kReadSize});
        bytes_.resize(held + got);
      }
    }
    return std::string_view(bytes_).substr(used_);
  }
  void consume(size_t count) { used_ += count; }

 private:
  ByteStream& file_;
  std::string bytes_;
  size_t used_ = 0;
};

// After the two bytes of magic, blocks that each start with their compressed size.
class SnappyStream : public ByteStream {
 public:
  explicit SnappyStream(Input input) : input_(std::move(input)) { input_.consume(2); }

  size_t read(std::span<char> out) override {
    while (true) {
      if (const size_t count = unread_.read(out); count != 0) return count;
      if (damage_ != nullptr) throw StreamDamage(damage_);
      if (input_.peek(1).empty()) return 0;
      read_block();
    }
  }

 private:
  static constexpr size_t kLargestBlock = size_t{64} << 20;  // apitrace writes blocks of 1 MB
  static constexpr const char* kBadBlock = "a Snappy block is damaged";

  void read_block() {
    uint32_t size = 0;
    const std::string_view prefix = input_.peek(sizeof size);
    if (prefix.size() < sizeof size) throw StreamDamage(kCutOff);
    std::memcpy(&size, prefix.data(), sizeof size);
    input_.consume(sizeof size);
    if (size > kLargestBlock) throw StreamDamage(kBadBlock);

    const std::string_view packed = input_.peek(size).substr(0, size);
    const char* fault = packed.size() < size ? kCutOff : kBadBlock;
    size_t full_size = 0;
    if (!snappy::GetUncompressedLength(packed.data(), packed.size(), &full_size) || full_size > kLargestBlock)
      throw StreamDamage(fault);
    block_.resize(full_size);
    snappy::ByteArraySource source(packed.data(), packed.size());
    snappy::UncheckedByteArraySink sink(block_.data());
    const size_t recovered = snappy::UncompressAsMuchAsPossible(&source, &sink);
    if (recovered < full_size) damage_ = fault;
    unread_ = MemoryStream(std::string_view(block_).substr(0, recovered));
    input_.consume(packed.size());
  }

  Input input_;
  std::string block_;
  MemoryStream unread_{{}};
  const char* damage_ = nullptr;
};

// The loop that the three streaming decoders share.
class DecodedStream : public ByteStream {
 public:
  explicit DecodedStream(Input input) : input_(std::move(input)) {}
  DecodedStream(const DecodedStream&) = delete;
  DecodedStream& operator=(const DecodedStream&) = delete;

  size_t read(std::span<char> out) final {
    while (!failed_) {
      const std::string_view packed = input_.peek(1);
      if (packed.empty() && finished_) return 0;
      const Step step = decode(packed, out);
      input_.consume(step.consumed);
      finished_ = step.finished;
      failed_ = step.failed;
      if (step.produced != 0) return step.produced;
      if (packed.empty() && !finished_ && !failed_) throw StreamDamage(kCutOff);
      if (step.consumed == 0 && !packed.empty()) failed_ = true;
    }
    throw StreamDamage("its compressed data is damaged");
  }

 protected:
  struct Step {
    size_t consumed, produced;
    bool finished, failed;
  };
  virtual Step decode(std::string_view packed, std::span<char> out) = 0;

 private:
  Input input_;
  bool finished_ = false, failed_ = false;
};

class GzipStream : public DecodedStream {
 public:
  explicit GzipStream(Input input) : DecodedStream(std::move(input)) {
    constexpr int kGzipWrapper = 16;
    if (inflateInit2(&state_, MAX_WBITS + kGzipWrapper) != Z_OK) throw std::bad_alloc();
  }
  ~GzipStream() override { inflateEnd(&state_); }

 private:
  Step decode(std::string_view packed, std::span<char> out) override {
    state_.next_in = reinterpret_cast<const Bytef*>(packed.data());
    state_.avail_in = packed.size();
    state_.next_out = reinterpret_cast<Bytef*>(out.data());
    state_.avail_out = out.size();
    const int status = inflate(&state_, Z_NO_FLUSH);
    const Step step{packed.size() - state_.avail_in, out.size() - state_.avail_out, status == Z_STREAM_END,
                    status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR};
    if (step.finished) inflateReset(&state_);  // another member may follow
    return step;
  }

  z_stream state_{};
};

class ZstdStream : public DecodedStream {
 public:
  using DecodedStream::DecodedStream;

 private:
  Step decode(std::string_view packed, std::span<char> out) override {
    ZSTD_inBuffer from{packed.data(), packed.size(), 0};
    ZSTD_outBuffer to{out.data(), out.size(), 0};
    const size_t status = ZSTD_decompressStream(state_.get(), &to, &from);
    return {from.pos, to.pos, status == 0, ZSTD_isError(status) != 0};
  }

  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> state_{ZSTD_createDCtx(), ZSTD_freeDCtx};
};

class BrotliStream : public DecodedStream {
 public:
  using DecodedStream::DecodedStream;

 private:
  Step decode(std::string_view packed, std::span<char> out) override {
    const auto* from = reinterpret_cast<const uint8_t*>(packed.data());
    auto* to = reinterpret_cast<uint8_t*>(out.data());
    size_t unread = packed.size(), room = out.size();
    const BrotliDecoderResult status =
        BrotliDecoderDecompressStream(state_.get(), &unread, &from, &room, &to, nullptr);
    return {packed.size() - unread, out.size() - room, status == BROTLI_DECODER_RESULT_SUCCESS,
            status == BROTLI_DECODER_RESULT_ERROR};
  }

  std::unique_ptr<BrotliDecoderState, decltype(&BrotliDecoderDestroyInstance)> state_{
      BrotliDecoderCreateInstance(nullptr, nullptr, nullptr), BrotliDecoderDestroyInstance};
};

}  // namespace

std::unique_ptr<ByteStream> open_container(ByteStream& file) {
  Input input(file);
  const std::string_view start = input.peek(kReadSize);
  refuse_text(start);
  if (start.starts_with("at")) return std::make_unique<SnappyStream>(std::move(input));
  if (start.starts_with("\x1f\x8b")) return std::make_unique<GzipStream>(std::move(input));
  if (start.starts_with("\x28\xb5\x2f\xfd")) return std::make_unique<ZstdStream>(std::move(input));
  return std::make_unique<BrotliStream>(std::move(input));  // which has no magic
}

}  // namespace glfathom::format
