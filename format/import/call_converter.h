// Turns apitrace's self-describing values into the words and pointers of the registry's signatures.
#pragma once

#include <deque>
#include <unordered_map>

#include "format/call.h"
#include "format/import/recorded_call.h"

namespace glfathom::format::apitrace {

class CallConverter {
 public:
  // A function that the registry lacks gets the types of its first call's values.
  const FunctionInfo& function_of(const RecordedCall& recorded);

  // The call lasts until the next is converted, and no longer than `recorded`. An output that apitrace
  // gives as a bare address is an offset when `outputs_are_offsets`, and otherwise data that it left out.
  Call convert(const RecordedCall& recorded, const FunctionInfo& function, bool outputs_are_offsets);

 private:
  struct UnknownFunction {
    FunctionInfo info;
    std::vector<ParameterInfo> values;
  };

  Pointer convert_pointer(const Value& value, const ParameterInfo& parameter, bool outputs_are_offsets);

  std::unordered_map<const Signature*, const FunctionInfo*> functions_;
  std::deque<UnknownFunction> unknown_;
  std::vector<uint64_t> words_;
  std::vector<Pointer> pointers_;
  std::vector<std::string> packed_;  // one for each value, so that none moves while a call is converted
};

}  // namespace glfathom::format::apitrace
