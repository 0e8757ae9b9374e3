// The bytes behind a call's pointers. Large ones stay in the file until someone asks for them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <span>
#include <string_view>

namespace glfathom::format {

// Bytes in memory, at any alignment. Without an owner they last as long as the call that gave them.
struct Bytes {
  std::span<const std::byte> span;
  std::shared_ptr<const void> owner;

  size_t size() const { return span.size(); }
  std::string_view text() const { return {reinterpret_cast<const char*>(span.data()), span.size()}; }
  Bytes retained() const;  // the same bytes, with an owner

  template <typename T>
  size_t count() const {
    return span.size() / sizeof(T);
  }
  // Zero when the element lies outside.
  template <typename T>
  T element(size_t index) const {
    T value{};
    if (index < count<T>()) std::memcpy(&value, span.data() + index * sizeof(T), sizeof(T));
    return value;
  }
};

class BlobSource {
 public:
  virtual ~BlobSource() = default;
  virtual Bytes load_blob(uint64_t blob, uint64_t size) const = 0;
};

// A reference to bytes, which owns nothing.
class Data {
 public:
  Data() = default;
  Data(const void* bytes, size_t size) : bytes_(static_cast<const std::byte*>(bytes)), size_(size) {}
  Data(const BlobSource& source, uint64_t blob, uint64_t size) : source_(&source), blob_(blob), size_(size) {}

  uint64_t size() const { return size_; }
  bool is_in_file() const { return source_ != nullptr; }
  Bytes load() const {
    return source_ != nullptr ? source_->load_blob(blob_, size_) : Bytes{{bytes_, size_}, {}};
  }

 private:
  const BlobSource* source_ = nullptr;
  union {
    const std::byte* bytes_ = nullptr;
    uint64_t blob_;
  };
  uint64_t size_ = 0;
};

// The most that one pointer can carry, just under Cap'n Proto's limit for a byte list.
inline constexpr uint64_t kMaxDataSize = uint64_t{500} << 20;

}  // namespace glfathom::format
