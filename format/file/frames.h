// The zstd layer of a trace file: checksummed frames, and the skippable frame that holds the index.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>

#include "format/file/compressor.h"

namespace glfathom::format {

// What is wrong with a part of a file. Trace adds the file's name and the place.
class Damage : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor();
  int number() const { return number_; }

 private:
  int number_;
};

class FrameWriter {
 public:
  using Pieces = Compressor::Pieces;

  FrameWriter(int descriptor, std::string name);
  void set_level(int level) { level_ = level; }
  uint64_t write_frame(Pieces pieces);  // returns the frame's offset
  void write_index(Pieces pieces);

 private:
  void write_out(const void* bytes, size_t size);

  Descriptor file_;
  std::string name_;
  Compressor compressor_;
  uint64_t offset_ = 0;
  int level_ = Compressor::kDefaultLevel;
};

struct Frame {
  std::shared_ptr<const uint64_t[]> words;
  size_t word_count = 0;
  uint64_t next_offset = 0;
};

class FrameReader {
 public:
  explicit FrameReader(const std::string& path);
  const std::string& path() const { return path_; }
  uint64_t size() const { return size_; }
  size_t read_bytes(uint64_t offset, void* bytes, size_t count) const;

  // Empty when the file ends inside the frame. Throws Damage for a frame that is wrong.
  std::optional<Frame> read_frame(uint64_t offset) const;
  std::optional<uint64_t> index_offset() const;

 private:
  std::string path_;
  Descriptor file_;
  uint64_t size_ = 0;
};

}  // namespace glfathom::format
