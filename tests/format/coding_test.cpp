// Filters and patches, against docs/trace-format.md and against a file that a release wrote.
#include <gtest/gtest.h>

#include <cstring>

#include "format/call_builder.h"
#include "format/file/filters.h"
#include "format/trace_writer.h"
#include "tests/format/contents.h"
#include "tests/support/process.h"

namespace glfathom::format {
namespace {

using Octets = std::vector<uint8_t>;

Octets through(decltype(apply_filter)& step, Filter filter, const Octets& in) {
  Octets out(in.size());
  step(filter, std::as_bytes(std::span(in)), reinterpret_cast<std::byte*>(out.data()));
  return out;
}

TEST(Filters, GiveTheBytesThatTheManualDescribes) {
  const Octets shorts{0x00, 0x01, 0x03, 0x01, 0x02, 0x01, 0x77};  // 256, 259, 258 and a tail
  EXPECT_EQ(through(apply_filter, {2, 2, Prediction::Nothing}, shorts), (Octets{0, 3, 2, 1, 1, 1, 0x77}));
  EXPECT_EQ(through(apply_filter, {2, 2}, shorts), (Octets{0, 6, 1, 2, 0, 0, 0x77}));
  // Less the channel before, these pixels are (10, 2, -1, 5) and (20, 2, 0, 5).
  EXPECT_EQ(through(apply_filter, {1, 4, Prediction::AboveAndChannel}, {10, 12, 11, 5, 20, 22, 22, 5}),
            (Octets{20, 20, 4, 0, 1, 2, 10, 0}));
}

TEST(Filters, AreUndoneExactly) {
  std::mt19937_64 random(5);
  for (int undone = 0; undone < 200;) {
    const Filter filter{static_cast<uint8_t>(1 << random() % 4), static_cast<uint8_t>(random() % 25),
                        static_cast<Prediction>(random() % 3)};
    if (!filter.is_valid()) continue;
    const std::string text = noise(random, random() % 15'000);
    const Octets plain(text.begin(), text.end());
    EXPECT_TRUE(through(undo_filter, filter, through(apply_filter, filter, plain)) == plain);
    ++undone;
  }
}

CallBuilder upload(const std::string& bytes) {
  CallBuilder builder(Function::glBufferData);
  builder.number(0).word(bytes.size()).text(bytes);
  return builder;
}

// The released fixture holds exactly these calls, so they can never change.
std::vector<std::string> write_every_coding(const std::string& path) {
  std::mt19937_64 random(7);
  TraceWriter writer(path, {{"codings"}});
  std::vector<std::string> written;
  const auto write = [&](const CallBuilder& builder) {
    writer.write(builder.call());
    written.push_back(contents(builder.call()));
  };
  std::string image, large(300'001, 'a');
  for (int i = 0; i < 1500; ++i) {
    const auto shade = static_cast<char>(random());
    image += {shade, static_cast<char>(shade + i / 9), static_cast<char>(shade + i / 5)};
    const uint32_t values[] = {static_cast<uint32_t>(i * 100'003), static_cast<uint32_t>(i * i)};
    write(CallBuilder(Function::glVertex2iv).data(values, sizeof values));
    write(CallBuilder(Function::glBufferSubData).word(i % 2 == 0 ? 300 : 9).word((uint64_t{1} << 40) + i));
    write(CallBuilder(Function::glVertex2f).number(i / 8.0).number(-i));
  }
  writer.flush();
  write(upload(image));
  write(upload(large));
  large[5000] = large.back() = 'b';
  write(upload(large));
  writer.finish({});
  return written;
}

void expect_every_coding(const std::string& path) {
  const testing::Outcome outcome =
      testing::run({"bash", "-c", R"(zstd -dc "$0" | capnp decode --short "$1" Record | tr -cd '[:print:]')",
                    path, testing::source_path("format/trace.capnp")});
  for (const char* coding : {"filtered = (", "inlineFilter = (", "aboveAndChannel", "patch = ("})
    EXPECT_NE(outcome.output.find(coding), std::string::npos) << path << " lacks " << coding;
}

TEST(Codings, AreEachUsedAndReadBack) {
  const std::string path = testing::scratch_path("codings.glft");
  const std::vector<std::string> written = write_every_coding(path);
  expect_every_coding(path);
  EXPECT_TRUE(read_all(Trace(path)) == written);
}

TEST(Codings, OfVersion1StillRead) {
  const std::string path = testing::source_path("tests/fixtures/version-1/codings.glft");
  expect_every_coding(path);
  EXPECT_TRUE(read_all(Trace(path)) == write_every_coding(testing::scratch_path("codings.glft")));
}

TEST(Codings, ASmallChangeToALargeBufferCostsLittle) {
  std::mt19937_64 random(1);
  std::string data = noise(random, 1 << 20);
  const std::string path = testing::scratch_path("changes.glft");
  TraceWriter writer(path, {});
  for (int i = 0; i < 20; ++i) {
    data[70'000] = static_cast<char>(i);
    writer.write(upload(data).call());
    writer.flush();
  }
  writer.finish({});
  const Trace trace(path);
  EXPECT_LT(trace.file_size(), data.size() + 20 * size_t{5000});
  EXPECT_TRUE((*trace.block_of(CallNumber(19)))[0].text(2) == data);
}

TEST(Codings, PlainCallsReadBackAsSingleCallsDo) {
  const CallBuilder builders[] = {CallBuilder(Function::glVertex2d).number(0.1).number(-3),
                                  CallBuilder(Function::glEnd),
                                  CallBuilder(Function::glColor3b).number(-1).number(2).number(3)};
  const std::string path = testing::scratch_path("plain.glft");
  TraceWriter writer(path, {});
  std::vector<std::string> written;
  // More than one chunk of them.
  for (uint32_t batch = 0; batch < 4400; ++batch) {
    PlainCalls calls{.count = PlainCalls::kMost - batch % 3};
    for (size_t i = 0; i < calls.count; ++i) {
      const Call call = builders[(batch + i * i) % 3].call(batch / 1000, batch % 2);
      calls.ids[i] = call.id();
      calls.words[i] = call.words;
      written.push_back(contents(call));
    }
    writer.write(calls, batch % 2, batch / 1000);
  }
  writer.finish({});
  EXPECT_TRUE(read_all(Trace(path)) == written);
}

}  // namespace
}  // namespace glfathom::format
