// Runs piglit's .shader_test files on the shader engine, asking it for colour.
#include <algorithm>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <iterator>

#include "tests/shader/piglit/script.h"

namespace {

namespace fs = std::filesystem;

constexpr std::string_view kUsage =
    R"(Usage: shader_test_runner [--sample N] [--at-least PERCENT] FILE_OR_FOLDER...
  --sample N          run N of the tests, evenly spaced in order of name
  --at-least PERCENT  succeed if this share passes (default 100)
)";

void collect(const fs::path& path, std::vector<std::string>& files) {
  if (fs::is_regular_file(path)) return files.push_back(path);
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(path)) {
    if (entry.path().extension() == ".shader_test") files.push_back(entry.path());
  }
}

int run(const std::vector<std::string>& arguments) {
  size_t sample = SIZE_MAX;
  double required = 100;
  std::vector<std::string> files;
  for (size_t i = 0; i < arguments.size(); ++i) {
    if (arguments[i] == "--sample" && i + 1 < arguments.size()) {
      sample = std::stoul(arguments[++i]);
    } else if (arguments[i] == "--at-least" && i + 1 < arguments.size()) {
      required = std::stod(arguments[++i]);
    } else if (!arguments[i].starts_with("--")) {
      collect(arguments[i], files);
    } else {
      sample = 0;
    }
  }
  const size_t count = std::min(sample, files.size());
  if (count == 0) {
    std::cerr << kUsage;
    return 2;
  }
  std::sort(files.begin(), files.end());
  size_t passed = 0;
  for (size_t i = 0; i < count; ++i) {
    const std::string& name = files[i * files.size() / count];
    std::ifstream file(name);
    const std::string failure =
        glfathom::raster::piglit::run_script(std::string(std::istreambuf_iterator(file), {}));
    if (failure.empty()) {
      ++passed;
    } else {
      std::cout << name << ": " << failure << '\n' << std::flush;
    }
  }
  std::cout << passed << " passed, " << count - passed << " failed\n";
  return 100.0 * passed >= required * count ? 0 : 1;
}

}  // namespace

int main(int count, char** arguments) {
  try {
    return run({arguments + 1, arguments + count});
  } catch (const std::exception& error) {
    std::cerr << "shader_test_runner: " << error.what() << '\n';
    return 2;
  }
}
