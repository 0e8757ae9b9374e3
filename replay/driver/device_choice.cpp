#include "replay/driver/device_choice.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>
#include <tuple>

#include "replay/driver/driver_replay.h"

namespace glfathom::replay::driver {
namespace {

std::string lowered(std::string text) {
  for (char& letter : text) letter = letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
  return text;
}

bool has_word(const Device& device, std::string_view word) {
  std::string words = lowered(' ' + device.vendor + ' ' + device.renderer + ' ');
  std::ranges::replace_if(
      words, [](char letter) { return letter < 'a' || letter > 'z'; }, ' ');
  return words.find(fmt::format(" {} ", word)) != std::string::npos;
}

bool is_software(const Device& device) {
  return std::ranges::any_of(std::array{"llvmpipe", "softpipe", "swrast", "swiftshader"},
                             [&](const char* word) { return has_word(device, word); });
}

// A maker's drivers name it differently: "ATI Technologies Inc." on Windows is "AMD" or "X.Org" in Mesa.
std::string maker_of(const Device& device) {
  constexpr std::pair<const char*, const char*> kMakers[] = {
      {"nvidia", "nvidia"}, {"nouveau", "nvidia"}, {"geforce", "nvidia"}, {"amd", "amd"},
      {"ati", "amd"},       {"radeon", "amd"},     {"intel", "intel"}};
  for (const auto& [word, maker] : kMakers) {
    if (has_word(device, word)) return maker;
  }
  return lowered(device.vendor);
}

// Without the bus and the versions, as in "GeForce GTX 1060/PCIe/SSE2" and "Radeon RX 580 (LLVM 15.0.6)".
std::string model_of(const Device& device) {
  return device.renderer.substr(0, std::min(device.renderer.find(" ("), device.renderer.find('/')));
}

bool is_allowed(const Device& device, size_t position, const std::string& choice, size_t count) {
  if (choice == "hardware" || choice == "software") return is_software(device) == (choice == "software");
  // A longer number, such as 3080, is a part of a name.
  const bool is_position = !choice.empty() && choice.size() <= std::to_string(count).size() &&
                           choice.find_first_not_of("0123456789") == std::string::npos;
  if (is_position) return choice == std::to_string(position);
  return lowered(device.vendor + ' ' + device.renderer).find(choice) != std::string::npos;
}

}  // namespace

size_t choose_device(std::span<const Device> devices, const std::string& choice, const Device& recorded) {
  const auto rank = [&](const Device& device) {
    return std::tuple(!is_software(device), device.renderer == recorded.renderer,
                      model_of(device) == model_of(recorded), maker_of(device) == maker_of(recorded));
  };
  std::optional<size_t> best;
  std::string listing;
  for (size_t i = 0; i < devices.size(); ++i) {
    if (is_allowed(devices[i], i, lowered(choice), devices.size()) &&
        (!best || rank(devices[i]) > rank(devices[*best])))
      best = i;
    listing += fmt::format("{}{}: {}, by {}", i == 0 ? "" : "; ", i, devices[i].renderer, devices[i].vendor);
  }
  if (best) return *best;
  throw DriverError(DriverError::Kind::NoDriver,
                    fmt::format("no EGL device matches '{}'; the devices are {}", choice, listing));
}

}  // namespace glfathom::replay::driver
