#include "cli/json.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cli/printing.h"

namespace glfathom::cli {

// NOLINTNEXTLINE(bugprone-exception-escape): the library's constructor throws only for kinds other than null
struct Json::Value {
  nlohmann::ordered_json json;
};

Json::Json() : value_(std::make_unique<Value>()) {}
Json::Json(bool value) : Json() { value_->json = value; }
Json::Json(int64_t value) : Json() { value_->json = value; }
Json::Json(uint64_t value) : Json() { value_->json = value; }
Json::Json(double value) : Json() { value_->json = value; }
Json::Json(const std::string& value) : Json() { value_->json = as_utf8(value); }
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
  value_->json[as_utf8(key)] = value.value_->json;
  return *this;
}

Json Json::parse(const std::string& text) {
  constexpr int kDeepest = 16;
  const auto is_shallow = [](int depth, auto, auto&) { return depth < kDeepest; };
  Json result;
  result.value_->json = nlohmann::ordered_json::parse(text, is_shallow, false);
  return result;
}

Json Json::operator[](const char* key) const {
  Json member;
  if (const auto found = value_->json.find(key); found != value_->json.end()) member.value_->json = *found;
  return member;
}

std::vector<Json> Json::elements() const {
  std::vector<Json> all(value_->json.is_array() ? value_->json.size() : 0);
  for (size_t i = 0; i < all.size(); ++i) all[i].value_->json = value_->json[i];
  return all;
}

std::string Json::as_text() const { return value_->json.is_string() ? value_->json.get<std::string>() : ""; }

std::optional<uint64_t> Json::as_number() const {
  return value_->json.is_number_unsigned() ? std::optional(value_->json.get<uint64_t>()) : std::nullopt;
}

std::string Json::text(int indent) const { return value_->json.dump(indent); }

void Json::print() const { fmt::print("{}\n", text(2)); }

}  // namespace glfathom::cli
