#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <map>
#include <sstream>

#include "cli/batch/reports.h"
#include "cli/commands.h"
#include "cli/file_guard.h"
#include "format/text_encoding.h"

namespace glfathom::cli {
namespace {

Json read_report(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  if (file.peek(); file.fail())
    throw UsageError(fmt::format("cannot read {}: {}", path, std::strerror(errno)));
  std::ostringstream text;
  text << file.rdbuf();
  if (format::starts_with_utf16_mark(text.view()))
    throw UsageError(path + " is saved as UTF-16; save it as UTF-8");
  Json report = Json::parse(text.str());
  if (!report["passed"].as_number() || !report["failed"].as_number() ||
      report["traces"].elements().size() !=
          report["passed"].as_number().value_or(0) + report["failed"].as_number().value_or(0)) {
    throw UsageError(path + " is not a whole report from 'glfathom check --json'");
  }
  return report;
}

class MergeCommand : public Command {
 public:
  Help help() const override {
    return {"merge",
            "Join the JSON reports of a check's shards into one",
            {"glfathom merge shard-*.json --junit report.xml --html report"}};
  }

  void declare(Options& options) override {
    options.texts({"REPORT", "", "What 'glfathom check --shard I/N --json' printed", true}, paths_);
    reports_.declare(options);
  }

  int run() override {
    FileGuard files(paths_);
    reports_.prepare(files);
    TraceResults results;
    std::map<uint64_t, std::string> shards;
    std::optional<uint64_t> count;
    for (const std::string& path : paths_) {
      const Json report = read_report(path);
      for (const Json& trace : report["traces"].elements()) results.push_back(result_from(trace));
      const std::optional<uint64_t> index = report["shard"]["index"].as_number();
      if (!index) continue;
      if (count && count != report["shard"]["count"].as_number())
        throw UsageError(path + " is from a run with another number of shards");
      count = report["shard"]["count"].as_number();
      if (!shards.emplace(*index, path).second)
        throw UsageError(fmt::format("{} and {} are both shard {}", shards[*index], path, *index));
    }
    // A shard that never reported must not look like one that passed.
    for (uint64_t index = 1; index <= count.value_or(0); ++index) {
      if (!shards.contains(index))
        throw UsageError(fmt::format("the report of shard {} of {} is missing", index, count.value_or(0)));
    }
    if (results.empty()) throw UsageError("the reports hold no traces");
    std::ranges::stable_sort(results, {}, &TraceResult::path);
    return reports_.write(results, std::nullopt);
  }

 private:
  std::vector<std::string> paths_;
  Reports reports_;
};

}  // namespace

std::unique_ptr<Command> make_merge_command() { return std::make_unique<MergeCommand>(); }

}  // namespace glfathom::cli
