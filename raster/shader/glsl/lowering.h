// Translates the syntax trees of one stage to the intermediate form, inlining every call.
#pragma once

#include <deque>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "raster/shader/glsl/place.h"
#include "raster/shader/glsl/reflection.h"

namespace glfathom::raster::shader {

class Lowering {
 public:
  // `units` are those of the stage.
  Lowering(std::span<const Unit> units, const SharedVariables& shared, Program& program, StageCode& code);

  void run();

 private:
  using Typed = glslang::TIntermTyped;
  using Arguments = std::vector<const Typed*>;

  struct Function {
    const glslang::TIntermAggregate* node;
    const Unit* unit;
  };

  // Bounds recursion over a tree that came from an untrusted source.
  class Nesting {
   public:
    explicit Nesting(Lowering& lowering);
    Nesting(const Nesting&) = delete;
    Nesting& operator=(const Nesting&) = delete;
    ~Nesting() { --depth_; }

   private:
    int& depth_;
  };

  // statements.cpp
  void execute(const TIntermNode* node);
  void execute_loop(const glslang::TIntermLoop& node);
  void execute_switch(const glslang::TIntermSwitch& node);
  void execute_jump(const glslang::TIntermBranch& node);
  Numbers call_function(const std::string& name, const Arguments& arguments);
  void emit_vertex();

  // variables.cpp
  const Type& type_of(const Typed& node);
  Place allocate(const Type& type, Numbers initial = {});
  Place variable(const glslang::TIntermSymbol& symbol);
  Place shared_variable(const glslang::TIntermSymbol& symbol);
  Place global(const std::string& name, const glslang::TType& type, const glslang::TQualifier& qualifier);
  Numbers initial_value(const Type& type, const glslang::TQualifier& qualifier);
  std::vector<NamedValue> output_values();

  // expressions.cpp
  Numbers evaluate(const Typed& node);
  Numbers evaluate_unchecked(const Typed& node);
  Place locate(const Typed& node);
  Place locate_member(const glslang::TIntermBinary& node);
  Numbers evaluate_selection(const glslang::TIntermSelection& node);
  Numbers evaluate_binary(const glslang::TIntermBinary& node);
  Numbers evaluate_call(const glslang::TIntermOperator& node, const Arguments& arguments);
  Numbers evaluate_effect(const glslang::TIntermOperator& node, const Arguments& arguments);
  bool is_half_precision(const Arguments& operands) const;
  Numbers unknown(const Typed& node, const std::string& reason);

  std::span<const Unit> units_;
  const SharedVariables& shared_;
  Program& program_;
  StageCode& code_;
  Graph& graph_;
  Stage stage_;
  StageModes modes_;
  Flow flow_;
  Memory memory_;

  std::map<std::string, Function> functions_;
  std::map<std::string, Place> globals_;
  std::map<std::pair<const Unit*, long long>, Place> locals_;
  std::map<const void*, Place> results_;  // by function
  std::map<const Typed*, Type> node_types_;
  std::deque<Type> global_types_;
  std::vector<Place> outputs_;

  const Unit* unit_ = nullptr;     // of the code being lowered
  const Place* result_ = nullptr;  // of its function
  uint32_t emitted_slot_ = 0, starts_strip_slot_ = 0;
  int depth_ = 0;
};

}  // namespace glfathom::raster::shader
