// Puts one call together, value by value, for tools and tests that write traces.
#pragma once

#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "format/call.h"

namespace glfathom::format {

// Values that are never added are zero or null.
class CallBuilder {
 public:
  explicit CallBuilder(const FunctionInfo& function);
  explicit CallBuilder(Function id) : CallBuilder(function_info(id)) {}

  // Each sets the next value. Adding one too many, or a pointer for a scalar, throws std::logic_error.
  CallBuilder& number(double value);  // converted to the parameter's type; an offset, for a pointer
  CallBuilder& word(uint64_t value);
  CallBuilder& pointer(Pointer value);
  CallBuilder& data(const void* bytes, size_t size);  // copied
  CallBuilder& text(std::string_view value) { return data(value.data(), value.size()); }
  CallBuilder& strings(std::span<const std::string> values);

  CallBuilder& event(Event value);
  Data keep(const void* bytes, size_t size);  // a copy that lives with the builder, for an event

  Call call(uint32_t context = 0, uint32_t thread = 0, uint8_t flags = 0) const;

 private:
  const ParameterInfo& next_value() const;

  const FunctionInfo* function_;
  size_t next_ = 0;
  std::vector<uint64_t> words_;
  std::vector<Pointer> pointers_;
  std::vector<Event> events_;
  std::deque<std::string> kept_;
};

}  // namespace glfathom::format
