// Writing and reading trace files, whole, cut off and damaged.
#include "format/trace.h"

#include <gtest/gtest.h>

#include <random>

#include "format/call_builder.h"
#include "format/error.h"
#include "format/trace_writer.h"
#include "tests/format/contents.h"
#include "tests/support/process.h"

namespace glfathom::format {
namespace {

using testing::read_file;
using testing::save_file;
using testing::scratch_path;

CallBuilder random_call(std::mt19937_64& random) {
  const FunctionInfo& function = all_functions()[random() % kFunctionCount];
  CallBuilder builder(function);
  for (const ParameterInfo& value : function.values) {
    const uint64_t bits = random() >> random() % 64;
    const auto kind = static_cast<PointerKind>(random() % 4);
    if (!value.is_pointer) {
      builder.word(value.type == ValueType::Float ? static_cast<uint32_t>(bits)
                   : random() % 2 == 0            ? bits
                                                  : 0 - bits);
    } else if (kind == PointerKind::Data) {
      builder.text(noise(random, random() % 600));
    } else {
      builder.pointer({kind, kind == PointerKind::Null ? 0 : bits});
    }
  }
  const std::string memory = noise(random, 1 + random() % 400);
  if (random() % 8 == 0) builder.event(ClientMemory{random(), builder.keep(memory.data(), memory.size())});
  if (random() % 8 == 0)
    builder.event(BufferWrite{7, random() % 1000, builder.keep(memory.data(), memory.size())});
  return builder;
}

std::vector<std::string> write_random_trace(const std::string& path, int calls) {
  std::mt19937_64 random(11);
  std::vector<std::string> written;
  TraceWriter writer(path, {{"program", "an argument"}});
  for (int i = 1; i <= calls; ++i) {
    const CallBuilder builder = random_call(random);
    const Call call = builder.call(i / 7, i / 50 % 3, i % 97 == 0 ? kSynthetic : 0);
    writer.write(call);
    written.push_back(contents(call));
    if (i % (calls / 4) == 0) writer.flush();
  }
  writer.finish({Ending::Kind::Signal, 9});
  return written;
}

void write_calls(const std::string& path, const std::vector<CallBuilder>& calls) {
  TraceWriter writer(path, {});
  for (const CallBuilder& builder : calls) writer.write(builder.call());
  writer.finish({});
}

TEST(TraceFile, ReadsBackWhatWasWritten) {
  const std::string path = scratch_path("random.glft");
  const std::vector<std::string> written = write_random_trace(path, 8000);
  const Trace trace(path);
  EXPECT_TRUE(read_all(trace) == written);
  EXPECT_TRUE(trace.complete());
  EXPECT_EQ(trace.header().command.at(1), "an argument");
  EXPECT_EQ(trace.ending().code, 9);
}

TEST(TraceFile, OpensUpToItsLastWholeChunkWhenCutOff) {
  const std::string path = scratch_path("cut.glft");
  const std::vector<std::string> written = write_random_trace(path, 200);
  const std::string whole = read_file(path);
  uint64_t previous = 0;
  for (size_t size = 200; size < whole.size(); size += 61) {
    save_file(path, whole.substr(0, size));
    const Trace trace(path);
    const std::vector<std::string> calls = read_all(trace);
    EXPECT_EQ(calls.size() % 50, 0U);
    EXPECT_GE(calls.size(), previous);
    EXPECT_TRUE(std::equal(calls.begin(), calls.end(), written.begin()));
    EXPECT_TRUE(!trace.complete() || calls.size() == written.size());
    previous = calls.size();
  }
  EXPECT_EQ(previous, written.size()) << "a missing index is rebuilt";
}

TEST(TraceFile, NeverGivesAWrongCallForAFlippedBit) {
  const std::string path = scratch_path("flipped.glft");
  const std::vector<std::string> written = write_random_trace(path, 100);
  const std::string whole = read_file(path);
  std::mt19937_64 random(3);
  int refused = 0;
  for (int trial = 0; trial < 300; ++trial) {
    std::string damaged = whole;
    damaged[random() % damaged.size()] ^= static_cast<char>(1 << random() % 8);
    save_file(path, damaged);
    try {
      EXPECT_TRUE(read_all(Trace(path)) == written);
    } catch (const TraceError& error) {
      EXPECT_NE(std::string(error.what()).find(path), std::string::npos);
      ++refused;
    }
  }
  EXPECT_GT(refused, 250);
}

TEST(TraceFile, StoresBulkDataOncePerContent) {
  std::mt19937_64 random(1);
  const std::string data = noise(random, 100'000), path = scratch_path("repeats.glft");
  TraceWriter writer(path, {});
  for (int i = 0; i < 20; ++i) {
    writer.write(CallBuilder(Function::glBufferData).number(0).number(100'000).text(data).call());
    writer.flush();
  }
  writer.finish({});
  const Trace trace(path);
  EXPECT_LT(trace.file_size(), 110'000U);
  EXPECT_EQ((*trace.block_of(CallNumber(19)))[0].text(2), data);
}

TEST(TraceFile, AFrameEndsAtASwapOrElseAtAFlush) {
  const std::string path = scratch_path("frames.glft");
  const CallBuilder other(Function::glEnd), flush(Function::glFlush), swap(Function::glXSwapBuffers);
  write_calls(path, {other, flush, other, flush, swap, flush, swap, other});
  EXPECT_EQ(Trace(path).frame_count(), 2U);
  EXPECT_EQ(Trace(path).frame_calls(FrameNumber(1)).begin, CallNumber(5));
  EXPECT_TRUE(Trace(path).has_unfinished_frame());
  write_calls(path, {other, flush, other, flush, flush});
  EXPECT_EQ(Trace(path).frame_count(), 3U);
  EXPECT_EQ(Trace(path).frame_of(CallNumber(3)), FrameNumber(1));
  EXPECT_FALSE(Trace(path).has_unfinished_frame());
}

TEST(TraceFile, NamesFunctionsThatTheRegistryLacks) {
  const ParameterInfo values[] = {{"amount", ValueType::Float}};
  const FunctionInfo future{.name = "glFromTheFuture", .values = values};
  const std::string path = scratch_path("future.glft");
  write_calls(path, {CallBuilder(future).number(1.5)});
  const Trace trace(path);
  const auto block = trace.block_of(CallNumber(0));
  EXPECT_STREQ((*block)[0].function->name, "glFromTheFuture");
  EXPECT_STREQ((*block)[0].function->values[0].name, "amount");
  EXPECT_EQ((*block)[0].as_float(0), 1.5F);
}

TEST(TraceFile, IsReadByStockTools) {
  const std::string path = scratch_path("stock.glft");
  write_calls(path, {CallBuilder(Function::glDepthFunc).number(0x0203)});
  const testing::Outcome outcome =
      testing::run({"bash", "-c", R"(set -o pipefail; zstd -dc "$0" | capnp decode --short "$1" Record)",
                    path, testing::source_path("format/trace.capnp")});
  EXPECT_EQ(outcome.status, 0) << outcome.errors;
  EXPECT_NE(outcome.output.find(R"(name = "glDepthFunc")"), std::string::npos) << outcome.output;
  EXPECT_NE(outcome.output.find("uint16 = [515]"), std::string::npos);
}

TEST(TraceFile, TakesNoFunctionThatItsReaderWouldRefuse) {
  const std::vector<ParameterInfo> values(kMaxValuesInCall + 1, {.name = "value", .type = ValueType::Int32});
  const FunctionInfo too_wide{.name = "glTooWide", .values = values};
  const FunctionInfo widest{.name = "glWidest", .values = std::span(values).first(kMaxValuesInCall)};
  const std::string path = scratch_path("wide.glft");
  TraceWriter writer(path, {});
  EXPECT_THROW(writer.write(CallBuilder(too_wide).call()), TraceError);
  writer.write(CallBuilder(widest).call());
  writer.finish({});
  EXPECT_EQ(Trace(path).block_of(CallNumber(0))->size(), 1U);
}

TEST(TraceFile, ANewerVersionIsRefusedByName) {
  const std::string path = scratch_path("newer.glft");
  testing::run(
      {"bash", "-c",
       R"(echo '(header = (magic = "glfathom trace", version = 99))' | capnp encode "$1" Record > "$0.raw" && zstd -qf "$0.raw" -o "$0")",
       path, testing::source_path("format/trace.capnp")});
  try {
    const Trace trace(path);
    FAIL();
  } catch (const TraceError& error) {
    EXPECT_NE(std::string(error.what()).find("format version 99"), std::string::npos) << error.what();
  }
}

}  // namespace
}  // namespace glfathom::format
