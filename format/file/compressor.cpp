#include "format/file/compressor.h"

#include <zstd.h>

#include <string>

#include "format/error.h"

namespace glfathom::format {
namespace {

// Wide enough to find the previous frame's version of a changed buffer.
constexpr int kWindowLog = 25;
constexpr size_t kLongMatchThreshold = size_t{1} << 20;

}  // namespace

Compressor::Compressor() : context_(ZSTD_createCCtx(), ZSTD_freeCCtx) {}

std::span<const std::byte> Compressor::compress(Pieces pieces, int level) {
  size_t total = 0;
  for (const auto piece : pieces) total += piece.size();
  ZSTD_CCtx* context = context_.get();
  ZSTD_CCtx_reset(context, ZSTD_reset_session_and_parameters);
  ZSTD_CCtx_setParameter(context, ZSTD_c_compressionLevel, level);
  ZSTD_CCtx_setParameter(context, ZSTD_c_checksumFlag, 1);
  if (level > 1 && total > kLongMatchThreshold) {
    ZSTD_CCtx_setParameter(context, ZSTD_c_windowLog, kWindowLog);
    ZSTD_CCtx_setParameter(context, ZSTD_c_enableLongDistanceMatching, 1);
  }
  ZSTD_CCtx_setPledgedSrcSize(context, total);

  if (capacity_ < ZSTD_compressBound(total)) {
    capacity_ = ZSTD_compressBound(total + total / 4);
    frame_ = std::make_unique_for_overwrite<std::byte[]>(capacity_);
  }
  ZSTD_outBuffer out{frame_.get(), capacity_, 0};
  for (size_t i = 0; i < pieces.size(); ++i) {
    const bool last = i + 1 == pieces.size();
    ZSTD_inBuffer in{pieces[i].data(), pieces[i].size(), 0};
    size_t pending = 0;
    do {
      pending = ZSTD_compressStream2(context, &out, &in, last ? ZSTD_e_end : ZSTD_e_continue);
      if (ZSTD_isError(pending) != 0)
        throw TraceError(std::string("cannot compress a trace: ") + ZSTD_getErrorName(pending));
    } while (last ? pending != 0 : in.pos < in.size);
  }
  return {frame_.get(), out.pos};
}

}  // namespace glfathom::format
