// Makes checksummed zstd frames, and keeps its memory from one to the next.
#pragma once

#include <cstddef>
#include <memory>
#include <span>

struct ZSTD_CCtx_s;

namespace glfathom::format {

class Compressor {
 public:
  using Pieces = std::span<const std::span<const std::byte>>;
  static constexpr int kDefaultLevel = 3;

  Compressor();

  // One frame of all the pieces, which lasts until the next call. Throws TraceError.
  std::span<const std::byte> compress(Pieces pieces, int level);

 private:
  std::unique_ptr<ZSTD_CCtx_s, size_t (*)(ZSTD_CCtx_s*)> context_;
  std::unique_ptr<std::byte[]> frame_;
  size_t capacity_ = 0;
};

}  // namespace glfathom::format
