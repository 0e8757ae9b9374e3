#include "format/call_builder.h"

#include <stdexcept>

namespace glfathom::format {

// Pointer 0 is the null that every unset pointer refers to.
CallBuilder::CallBuilder(const FunctionInfo& function)
    : function_(&function), words_(function.values.size()), pointers_(1) {}

const ParameterInfo& CallBuilder::next_value() const {
  if (next_ == words_.size()) throw std::logic_error(std::string("too many values for ") + function_->name);
  return function_->values[next_];
}

CallBuilder& CallBuilder::number(double value) {
  const ParameterInfo& parameter = next_value();
  return word(number_to_word(value, parameter.is_pointer ? ValueType::Handle : parameter.type));
}

CallBuilder& CallBuilder::word(uint64_t value) {
  if (next_value().is_pointer) return pointer({value == 0 ? PointerKind::Null : PointerKind::Address, value});
  words_[next_++] = value;
  return *this;
}

CallBuilder& CallBuilder::pointer(Pointer value) {
  if (!next_value().is_pointer)
    throw std::logic_error(std::string("a pointer for a scalar of ") + function_->name);
  words_[next_++] = pointers_.size();
  pointers_.push_back(value);
  return *this;
}

CallBuilder& CallBuilder::data(const void* bytes, size_t size) {
  return pointer({PointerKind::Data, 0, keep(bytes, size)});
}

CallBuilder& CallBuilder::strings(std::span<const std::string> values) {
  std::string packed;
  for (const std::string& value : values) {
    const auto length = static_cast<uint32_t>(value.size());
    packed.append(reinterpret_cast<const char*>(&length), sizeof length).append(value);
  }
  return text(packed);
}

CallBuilder& CallBuilder::event(Event value) {
  events_.push_back(std::move(value));
  return *this;
}

Data CallBuilder::keep(const void* bytes, size_t size) {
  return {kept_.emplace_back(static_cast<const char*>(bytes), size).data(), size};
}

Call CallBuilder::call(uint32_t context, uint32_t thread, uint8_t flags) const {
  return {function_, words_.data(), pointers_.data(), events_, CallNumber(), thread, context, flags};
}

}  // namespace glfathom::format
