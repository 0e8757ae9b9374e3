// Reads the calls out of a decompressed apitrace stream, trusting none of its counts.
#pragma once

#include <unordered_map>
#include <unordered_set>

#include "format/import/byte_stream.h"
#include "format/import/recorded_call.h"

namespace glfathom::format::apitrace {

class Parser {
 public:
  // Reads the header. Throws StreamDamage when it is not one of a version from 3 to 6.
  explicit Parser(ByteStream& stream);

  const std::string& program() const { return program_; }

  // Calls come in the order in which they returned, and then those that never did. Null at the end.
  // The call lasts until the next is asked for, and its signature as long as the parser.
  RecordedCall* next();
  const std::string& damage() const { return damage_; }  // why the stream ended early, if it did

 private:
  struct OpenCall {
    uint64_t number = 0;
    uint64_t cost = 0;
    RecordedCall call;
  };

  bool at_end();
  uint8_t read_byte();
  uint64_t read_number();
  void read_bytes(uint64_t count, std::string* out);
  std::string read_name();
  void spend(uint64_t bytes);

  const Signature& read_signature(std::unordered_map<uint64_t, Signature>& known);
  void read_value(Value& value, int depth);
  void read_string(Value& value, Value::Kind kind);
  void read_items(Value& value, uint64_t count, int depth);
  void skip_enum_names(int depth);
  void skip_bitmask_names();
  void skip_backtrace();
  void read_details(OpenCall& open);
  void enter_call();
  void leave_call();

  ByteStream& stream_;
  std::string buffer_;
  size_t position_ = 0, filled_ = 0;

  uint64_t version_ = 0;
  std::string program_, damage_;
  bool ended_ = false;
  uint64_t spent_ = 0, call_cost_ = 0;

  std::unordered_map<uint64_t, Signature> functions_, structures_;
  std::unordered_set<uint64_t> enums_, bitmasks_, frames_;
  uint64_t entered_ = 0;
  std::vector<OpenCall> open_;
  OpenCall current_;
};

}  // namespace glfathom::format::apitrace
