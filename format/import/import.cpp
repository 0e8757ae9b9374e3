#include "format/import/import.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "format/error.h"
#include "format/file/frames.h"
#include "format/import/other_kinds.h"
#include "format/import/parser.h"
#include "format/import/translator.h"
#include "format/output_file.h"

namespace glfathom::format {
namespace {

class FileStream : public ByteStream {
 public:
  FileStream(const std::string& path, std::function<void(double)> on_progress)
      : path_(path), on_progress_(std::move(on_progress)), file_(open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    struct stat status {};
    if (file_.number() < 0 || fstat(file_.number(), &status) != 0) fail();
    size_ = status.st_size;
  }

  size_t read(std::span<char> out) override {
    const ssize_t count = TEMP_FAILURE_RETRY(::read(file_.number(), out.data(), out.size()));
    if (count < 0) fail();
    done_ += count;
    if (on_progress_ && size_ > 0) on_progress_(static_cast<double>(done_) / size_);
    return count;
  }

 private:
  [[noreturn]] void fail() const {
    throw TraceError(fmt::format("cannot read {}: {}", path_, std::strerror(errno)));
  }

  std::string path_;
  std::function<void(double)> on_progress_;
  Descriptor file_;
  uint64_t size_ = 0, done_ = 0;
};

apitrace::Parser read_header(ByteStream& contents, const std::string& name) {
  try {
    return apitrace::Parser(contents);
  } catch (const StreamDamage& damage) {
    throw TraceError(
        fmt::format("{} is not an apitrace recording that can be read: {}", name, damage.what()));
  }
}

// Gives the reason when the recording ends early.
std::string translate_all(apitrace::Parser& parser, apitrace::Translator& translator,
                          const std::string& name) {
  try {
    while (apitrace::RecordedCall* call = parser.next()) translator.translate(*call);
  } catch (const StreamDamage& damage) {
    return damage.what();
  } catch (const OtherKindOfFile& kind) {
    throw TraceError(fmt::format("cannot import {}: {}", name, kind.what()));
  }
  return parser.damage();
}

}  // namespace

ImportSummary import_apitrace(ByteStream& contents, const std::string& name, const std::string& output_path,
                              const ImportOptions& options) {
  apitrace::Parser parser = read_header(contents, name);
  Header header{.source = "apitrace"};
  if (!parser.program().empty()) header.command = {parser.program()};
  OutputFile output(output_path);
  TraceWriter writer(output.open_descriptor(), output_path, header);
  writer.set_compression_level(options.compression_level);

  apitrace::Translator translator(writer);
  const std::string damage = translate_all(parser, translator, name);
  translator.finish();
  if (!translator.has_bound_context()) {
    throw TraceError(fmt::format("{} has nothing to replay: {}", name,
                                 damage.empty() ? "it never makes a GLX, EGL or WGL context current"
                                                : damage + " before any context is made current"));
  }
  writer.finish({damage.empty() ? Ending::Kind::Unknown : Ending::Kind::CutOff});
  output.keep();

  ImportSummary summary{writer.call_count(), translator.omissions()};
  if (!damage.empty()) {
    summary.notices.push_back(fmt::format("{} ends after {} calls: {}", name, summary.calls, damage));
  }
  return summary;
}

ImportSummary import_apitrace(const std::string& input_path, const std::string& output_path,
                              const ImportOptions& options) {
  FileStream file(input_path, options.on_progress);
  try {
    return import_apitrace(*open_container(file), input_path, output_path, options);
  } catch (const StreamDamage& damage) {
    throw TraceError(fmt::format("cannot import {}: {}", input_path, damage.what()));
  } catch (const OtherKindOfFile& kind) {
    throw TraceError(fmt::format("{} is not an apitrace recording: {}", input_path, kind.what()));
  }
}

bool is_apitrace_file(const std::string& path) {
  try {
    FileStream file(path, {});
    const auto contents = open_container(file);
    return apitrace::Parser(*contents).next() != nullptr;
  } catch (const std::runtime_error&) {
    return false;
  }
}

}  // namespace glfathom::format
