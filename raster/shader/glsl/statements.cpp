// Statements, functions, and the stage as a whole.
#include <algorithm>
#include <utility>

#include "raster/shader/glsl/lowering.h"

namespace glfathom::raster::shader {
namespace {

constexpr int kMaxNesting = 1000;

bool is_output(const Variable& parameter) { return parameter.qualifiers.storage != Storage::Plain; }

}  // namespace

Lowering::Nesting::Nesting(Lowering& lowering) : depth_(lowering.depth_) {
  lowering.flow_.charge(1);
  if (depth_ >= kMaxNesting) throw CompileError("recursion, or code nested more than 1000 deep");
  ++depth_;
}

Lowering::Lowering(Units units, const SharedVariables& shared, Program& program, StageCode& code)
    : units_(units),
      shared_(shared),
      program_(program),
      code_(code),
      graph_(code.graph),
      stage_(units[0]->stage),
      flow_(code),
      memory_(code, flow_, program, stage_, program.stores_in(stage_)),
      emitted_slot_(flow_.allocate({{&graph_, kZero, ScalarType::Int}})),
      starts_strip_slot_(flow_.allocate({{&graph_, kFalse, ScalarType::Bool}})) {
  for (const auto& unit : units) {
    for (const Function& function : unit->functions) {
      if (function.body != nullptr || !function.failure.empty()) functions_[function.signature] = &function;
      objects_[&function] = &unit - units.data();
    }
  }
}

void Lowering::run() {
  for (object_ = 0; object_ < units_.size(); ++object_) {
    for (const Statement* initializer : units_[object_]->initializers) execute(initializer);
  }
  object_ = 0;
  call_function("main", {}, 0);
  note_variables(NoteKind::Input, inputs_, kTrue);
  if (stage_ != Stage::Geometry) note_variables(NoteKind::Output, outputs_, kTrue);

  if (stage_ != Stage::Geometry && stage_ != Stage::TessControl) code_.set_outputs(output_values(0));
  code_.emitted_count = flow_.get(emitted_slot_);
  code_.discarded = flow_.discarded();
  code_.affects_depth = code_.discarded != kFalse || !code_.endless_loops.empty() ||
                        code_.find_output({"gl_FragDepth"}) || code_.find_output({"gl_SampleMask"}) ||
                        code_.find_output({"gl_FragStencilRef"});
}

void Lowering::execute(const Statement* statement) {
  if (statement == nullptr || !flow_.is_reachable()) return;
  const Nesting nesting(*this);
  const auto& parts = statement->parts;
  switch (statement->kind) {
    case Statement::Block:
      for (const Statement* part : parts) execute(part);
      return;
    case Statement::Evaluate: evaluate(*statement->expression); return;
    case Statement::If: {
      const Number condition = evaluate(*statement->expression)[0];
      note(NoteKind::Branch, statement->line, "if", {condition});
      return flow_.branch(
          condition.value, [&] { execute(parts[0]); }, [&] { execute(parts[1]); });
    }
    case Statement::While:
    case Statement::DoWhile: return execute_loop(*statement);
    case Statement::Switch: return execute_switch(*statement);
    case Statement::Case: throw CompileError("a case label inside another statement");
    case Statement::Break: note(NoteKind::Jump, statement->line, "break"); return flow_.jump(Jump::Break);
    case Statement::Continue:
      note(NoteKind::Jump, statement->line, "continue");
      return flow_.jump(Jump::Continue);
    case Statement::Return: {
      const Numbers value = statement->expression != nullptr ? evaluate(*statement->expression) : Numbers();
      if (!value.empty()) memory_.store(*result_, value);
      note(NoteKind::Return, statement->line, "return", value);
      return flow_.jump(Jump::Return);
    }
    case Statement::Discard: note(NoteKind::Discard, statement->line, "discard"); return flow_.discard();
  }
}

void Lowering::execute_loop(const Statement& loop) {
  const Expression* test = loop.expression;
  flow_.loop({
      .identity = &loop,
      .test_first = loop.kind == Statement::While,
      .is_counted = test != nullptr && !test->is_constant,
      .test =
          [&] {
            if (test == nullptr) return kTrue;
            const Number goes_on = evaluate(*test)[0];
            note(NoteKind::LoopTest, first_line(*test), "loop", {goes_on});
            return goes_on.value;
          },
      .body = [&] { execute(loop.parts[0]); },
      .step = [&] { execute(loop.parts[1]); },
  });
}

void Lowering::execute_switch(const Statement& choice) {
  const Number selector = evaluate(*choice.expression)[0];
  note(NoteKind::Branch, choice.line, "switch", {selector});
  const Statement* body = choice.parts[0];
  if (body == nullptr || body->kind != Statement::Block) return;
  std::vector<SwitchSection> sections;
  std::optional<size_t> default_section;
  Value matched = kFalse;
  for (const Statement* part : body->parts) {
    SwitchSection section{kFalse, [] {}};
    if (part->kind != Statement::Case) {
      section.body = [this, part] { execute(part); };
    } else if (part->expression != nullptr) {
      section.entry = equal(selector, evaluate(*part->expression)[0]).value;
      matched = graph_.either(matched, section.entry);
    } else {
      default_section = sections.size();
    }
    sections.push_back(std::move(section));
  }
  if (default_section) sections[*default_section].entry = graph_.invert(matched);
  flow_.choose(sections);
}

// GLSL has no recursion, so a function's variables can have the same slots in every call.
Numbers Lowering::call_function(const std::string& signature, Arguments arguments, uint32_t line) {
  const auto found = functions_.find(signature);
  if (found == functions_.end())
    throw CompileError("the function " + signature.substr(0, signature.find(',')) + ", which has no body");
  const Function& function = *found->second;
  if (function.body == nullptr) throw CompileError(function.failure);

  std::vector<Numbers> values(arguments.size()), indices(arguments.size());
  std::vector<Place> destinations(arguments.size());
  for (size_t i = 0; i < arguments.size(); ++i) {
    const Variable& parameter = *function.parameters[i];
    if (!is_output(parameter)) {
      values[i] = evaluate(*arguments[i]);
      continue;
    }
    destinations[i] = locate(*arguments[i], &indices[i]);
    if (parameter.qualifiers.storage == Storage::InOut) values[i] = memory_.load(destinations[i]);
  }

  const Place result = variable(function.result);
  const Place* caller_result = std::exchange(result_, &result);
  for (size_t i = 0; i < arguments.size(); ++i) memory_.store(variable(*function.parameters[i]), values[i]);
  const uint32_t nesting = line != 0 ? 1 : 0;
  if (line != 0) note(NoteKind::Call, line, function.name);
  call_depth_ += nesting;
  for (size_t i = 0; i < arguments.size(); ++i) {
    if (!values[i].empty()) note(NoteKind::Argument, line, function.parameters[i]->name, values[i]);
  }
  const uint32_t caller_object = std::exchange(object_, objects_.at(&function));
  flow_.call([&] { execute(function.body); });
  object_ = caller_object;
  call_depth_ -= nesting;
  for (size_t i = 0; i < arguments.size(); ++i) {
    if (!is_output(*function.parameters[i])) continue;
    const Numbers value = memory_.load(variable(*function.parameters[i]));
    memory_.store(destinations[i], value);
    note_assignment(*arguments[i], indices[i], value);
  }
  result_ = caller_result;
  return function.result.type.is_void ? Numbers() : memory_.load(result);
}

// Every function that fits is inlined, and the uniform picks among them.
Numbers Lowering::call_subroutine(const Expression& call) {
  const Number chosen = evaluate(*call.operands[0])[0];
  const Place result = variable(call.function->result);
  for (const auto& entry : functions_) {
    const Function& function = *entry.second;
    if (!implements(function, *call.function)) continue;
    const auto position = std::ranges::find_if(program_.subroutines, [&](const Subroutine& subroutine) {
      return subroutine.stage == stage_ && subroutine.name == function.name;
    });
    flow_.branch(
        equal(chosen, static_cast<double>(position - program_.subroutines.begin())).value,
        [&] {
          memory_.store(result,
                        call_function(function.signature, Arguments(call.operands).subspan(1), call.line));
        },
        [] {});
  }
  return call.type.is_void ? Numbers() : memory_.load(result);
}

}  // namespace glfathom::raster::shader
