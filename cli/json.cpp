#include "cli/json.h"

#include <cstdio>
#include <nlohmann/json.hpp>

namespace glfathom::cli {

struct Json::Value {
  nlohmann::ordered_json json;
};

Json::Json() : value_(std::make_unique<Value>()) {}
Json::Json(bool value) : Json() { value_->json = value; }
Json::Json(int64_t value) : Json() { value_->json = value; }
Json::Json(uint64_t value) : Json() { value_->json = value; }
Json::Json(double value) : Json() { value_->json = value; }
Json::Json(const std::string& value) : Json() { value_->json = value; }
Json::Json(const Json& other) : Json() { value_->json = other.value_->json; }
Json::~Json() = default;

Json& Json::operator=(const Json& other) {
  if (this != &other) value_->json = other.value_->json;
  return *this;
}

Json Json::array() {
  Json result;
  result.value_->json = nlohmann::ordered_json::array();
  return result;
}

Json Json::object(std::initializer_list<std::pair<const char*, Json>> members) {
  Json result;
  result.value_->json = nlohmann::ordered_json::object();
  for (const auto& [key, value] : members) result.set(key, value);
  return result;
}

Json& Json::push(const Json& element) {
  value_->json.push_back(element.value_->json);
  return *this;
}

Json& Json::set(const std::string& key, const Json& value) {
  value_->json[key] = value.value_->json;
  return *this;
}

std::string Json::text(int indent) const {
  return value_->json.dump(indent, ' ', false, nlohmann::ordered_json::error_handler_t::replace);
}

void Json::print() const { std::puts(text(2).c_str()); }

}  // namespace glfathom::cli
