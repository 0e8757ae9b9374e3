// Translates the syntax trees of one stage to the intermediate form, inlining every call.
#pragma once

#include <deque>
#include <map>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "raster/shader/glsl/inputs.h"
#include "raster/shader/glsl/place.h"
#include "raster/shader/glsl/reflection.h"
#include "raster/shader/ir/notes.h"

namespace glfathom::raster::shader {

class Lowering {
 public:
  // `units` are those of the stage. `code` has its modes already.
  Lowering(Units units, const SharedVariables& shared, Program& program, StageCode& code);
  void run();

 private:
  using Arguments = std::span<const Expression* const>;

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
  void execute(const Statement* statement);
  void execute_loop(const Statement& loop);
  void execute_switch(const Statement& choice);
  Numbers call_function(const std::string& signature, Arguments arguments, uint32_t line);
  Numbers call_subroutine(const Expression& call);

  // variables.cpp
  const Type& type_of(const SourceType& type);
  Place allocate(const Type& type, Numbers initial = {});
  Place variable(const Variable& variable);
  Place shared_variable(const Variable& variable);
  Place global(const Variable& variable);
  Place input(const Variable& variable);
  Place among_vertices(const Variable& variable, uint32_t declared_count);
  std::vector<NamedValue> output_values(int stream);

  // expressions.cpp
  Numbers evaluate(const Expression& expression);
  Numbers evaluate_unchecked(const Expression& expression);
  std::vector<Numbers> evaluate_all(Arguments arguments);
  Place locate(const Expression& expression, Numbers* indices = nullptr);  // which gets their values
  Place temporary(const SourceType& type, Numbers value);
  Numbers evaluate_choice(const Expression& expression);
  Numbers evaluate_assignment(const Expression& expression);
  Numbers evaluate_operation(const Expression& expression);

  // special_functions.cpp
  Numbers evaluate_special(const Expression& call);
  Numbers evaluate_atomic(const Expression& call);
  Numbers evaluate_counter(const Expression& call);
  Numbers evaluate_image(const Expression& call);
  Numbers interpolate_at(const Expression& call);
  void emit_vertex(int stream);

  // stepping.cpp. These do nothing unless the code takes notes.
  NoteSite site(NoteKind kind, uint32_t line, std::string name) const;
  Value noted_lanes();
  void note(NoteKind kind, uint32_t line, std::string_view name, const Numbers& value = {});
  void note_assignment(const Expression& target, const Numbers& indices, const Numbers& value);
  void note_operation(const Expression& operation, const Numbers& result);
  void note_variables(NoteKind kind, const std::vector<Place>& places, Value mask);

  Units units_;
  const SharedVariables& shared_;
  Program& program_;
  StageCode& code_;
  Graph& graph_;
  Stage stage_;
  Flow flow_;
  Memory memory_;

  std::map<std::string, const Function*> functions_;  // those that have a body, by signature
  std::unordered_map<const Function*, uint32_t> objects_;
  std::map<std::string, Place> globals_;
  std::unordered_map<const Variable*, Place> places_;
  std::map<const SourceType*, Type> types_;
  std::deque<Type> variable_types_;
  std::vector<Place> inputs_, outputs_;
  uint32_t object_ = 0, call_depth_ = 0;  // of the code being lowered
  const Place* result_ = nullptr;         // of the function being lowered
  std::optional<PixelOffset> offset_;     // inside the argument of an interpolateAt function
  uint32_t emitted_slot_ = 0, starts_strip_slot_ = 0;
  int depth_ = 0;
};

}  // namespace glfathom::raster::shader
