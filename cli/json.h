// A JSON value. nlohmann-json does the work in json.cpp; its header would add seconds to the
// compile time of every command.
#pragma once

#include <concepts>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace glfathom::cli {

class Json {
 public:
  Json();  // null
  Json(bool value);
  Json(int64_t value);
  Json(uint64_t value);
  Json(double value);
  Json(const std::string& value);  // bytes that are not UTF-8 are escaped, as by as_utf8()
  Json(const char* value) : Json(std::string(value)) {}
  template <std::integral T>
  Json(T value) : Json(static_cast<int64_t>(value)) {}
  Json(const Json& other);
  Json& operator=(const Json& other);
  ~Json();

  static Json array();
  static Json object(std::initializer_list<std::pair<const char*, Json>> members = {});
  Json& push(const Json& element);
  Json& set(const std::string& key, const Json& value);

  // Reading never throws: whatever is absent, of another type or not JSON at all is null or empty.
  static Json parse(const std::string& text);
  Json operator[](const char* key) const;
  std::vector<Json> elements() const;
  std::string as_text() const;
  std::optional<uint64_t> as_number() const;

  std::string text(int indent = -1) const;
  void print() const;

 private:
  struct Value;
  std::unique_ptr<Value> value_;
};

inline std::string json_string(const std::string& text) { return Json(text).text(); }

}  // namespace glfathom::cli
