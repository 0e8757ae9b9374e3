// Statements, functions, and the stage as a whole.
#include <algorithm>
#include <utility>

#include "raster/shader/glsl/lowering.h"
#include "raster/shader/glsl/subroutines.h"

namespace glfathom::raster::shader {
namespace {

constexpr int kMaxNesting = 1000;

}  // namespace

Lowering::Nesting::Nesting(Lowering& lowering) : depth_(lowering.depth_) {
  lowering.flow_.charge(1);
  if (depth_ >= kMaxNesting) throw CompileError("recursion, or code nested more than 1000 deep");
  ++depth_;
}

Lowering::Lowering(std::span<const Unit> units, const SharedVariables& shared, Program& program,
                   StageCode& code)
    : units_(units),
      shared_(shared),
      program_(program),
      code_(code),
      graph_(code.graph),
      stage_(units[0].stage),
      modes_(stage_modes(units, stage_)),
      flow_(code),
      memory_(code.graph, flow_, program),
      emitted_slot_(flow_.allocate({{&graph_, kZero, ScalarType::Int}})),
      starts_strip_slot_(flow_.allocate({{&graph_, kFalse, ScalarType::Bool}})) {
  for (const Unit& unit : units) {
    for (const auto* function : unit.functions) functions_[function->getName().c_str()] = {function, &unit};
  }
}

void Lowering::run() {
  for (const Unit& unit : units_) {
    unit_ = &unit;
    for (const TIntermNode* initializer : unit.initializers) execute(initializer);
  }
  call_function("main(", {});

  if (stage_ == Stage::Vertex || stage_ == Stage::Fragment) code_.set_outputs(output_values());
  code_.emitted_count = flow_.get(emitted_slot_);
  code_.max_vertices = modes_.max_vertices;
  code_.invocations = std::max(modes_.invocations, 1U);
  code_.topology = modes_.output;
  code_.discarded = flow_.discarded();
  code_.early_fragment_tests = modes_.early_fragment_tests;
  code_.affects_depth = code_.discarded != kFalse || !code_.endless_loops.empty() ||
                        code_.find_output({"gl_FragDepth"}) || code_.find_output({"gl_SampleMask"});
}

void Lowering::execute(const TIntermNode* node) {
  if (node == nullptr || !flow_.is_reachable()) return;
  const Nesting nesting(*this);
  const auto* aggregate = node->getAsAggregate();
  if (aggregate != nullptr &&
      (aggregate->getOp() == glslang::EOpSequence || aggregate->getOp() == glslang::EOpScope ||
       aggregate->getOp() == glslang::EOpNull)) {
    for (const TIntermNode* child : aggregate->getSequence()) execute(child);
  } else if (const auto* loop = node->getAsLoopNode()) {
    execute_loop(*loop);
  } else if (const auto* choice = node->getAsSwitchNode()) {
    execute_switch(*choice);
  } else if (const auto* jump = node->getAsBranchNode()) {
    execute_jump(*jump);
  } else if (const auto* expression = node->getAsTyped()) {
    evaluate(*expression);
  }
}

void Lowering::execute_loop(const glslang::TIntermLoop& node) {
  const Typed* test = node.getTest();
  flow_.loop({
      .identity = &node,
      .test_first = node.testFirst(),
      .is_counted = test != nullptr && test->getAsConstantUnion() == nullptr,
      .test = [&] { return test != nullptr ? evaluate(*test)[0].value : kTrue; },
      .body = [&] { execute(node.getBody()); },
      .step = [&] { execute(node.getTerminal()); },
  });
}

void Lowering::execute_switch(const glslang::TIntermSwitch& node) {
  const Number selector = evaluate(*node.getCondition()->getAsTyped())[0];
  std::vector<SwitchSection> sections;
  std::optional<size_t> default_section;
  Value matched = kFalse;
  for (const TIntermNode* child : node.getBody()->getSequence()) {
    const auto* label = child != nullptr ? child->getAsBranchNode() : nullptr;
    SwitchSection section{kFalse, [] {}};
    if (label != nullptr && label->getFlowOp() == glslang::EOpCase) {
      section.entry = equal(selector, evaluate(*label->getExpression())[0]).value;
      matched = graph_.either(matched, section.entry);
    } else if (label != nullptr && label->getFlowOp() == glslang::EOpDefault) {
      default_section = sections.size();
    } else {
      section.body = [this, child] { execute(child); };
    }
    sections.push_back(std::move(section));
  }
  if (default_section) sections[*default_section].entry = graph_.invert(matched);
  flow_.choose(sections);
}

void Lowering::execute_jump(const glslang::TIntermBranch& node) {
  switch (node.getFlowOp()) {
    case glslang::EOpBreak: flow_.jump(Jump::Break); break;
    case glslang::EOpContinue: flow_.jump(Jump::Continue); break;
    case glslang::EOpReturn:
      if (node.getExpression() != nullptr) memory_.store(*result_, evaluate(*node.getExpression()));
      flow_.jump(Jump::Return);
      break;
    case glslang::EOpKill:
    case glslang::EOpDemote:
    case glslang::EOpTerminateInvocation: flow_.discard(); break;
    default: throw CompileError("a case label inside another statement");
  }
}

// GLSL has no recursion, so a function's variables can have the same slots in every call.
Numbers Lowering::call_function(const std::string& name, const Arguments& arguments) {
  const auto found = functions_.find(name);
  if (name.starts_with(kSubroutineChoice))
    return {{&graph_, graph_.unknown("the choice of a subroutine"), ScalarType::Int}};
  if (found == functions_.end()) {
    throw CompileError("the function " + name.substr(0, name.find('(')) + ", which has no body");
  }
  const auto [function, unit] = found->second;
  const glslang::TIntermSequence& parts = function->getSequence();
  const glslang::TIntermSequence& parameters = parts[0]->getAsAggregate()->getSequence();
  const auto parameter = [&](size_t i) -> const glslang::TIntermSymbol& {
    return *parameters[i]->getAsSymbolNode();
  };

  std::vector<Numbers> values(arguments.size());
  std::vector<Place> destinations(arguments.size());
  for (size_t i = 0; i < arguments.size(); ++i) {
    const glslang::TQualifier& qualifier = parameter(i).getQualifier();
    if (qualifier.isParamOutput()) destinations[i] = locate(*arguments[i]);
    if (qualifier.isParamInput()) {
      values[i] = qualifier.isParamOutput() ? memory_.load(destinations[i]) : evaluate(*arguments[i]);
    }
  }

  if (!results_.contains(function)) results_[function] = allocate(type_of(*function));
  const Unit* caller_unit = std::exchange(unit_, unit);
  const Place* caller_result = std::exchange(result_, &results_[function]);
  for (size_t i = 0; i < arguments.size(); ++i) {
    // A parameter with no name has no identity of its own, and nothing reads it.
    if (!parameter(i).getName().empty()) memory_.store(variable(parameter(i)), values[i]);
  }
  flow_.call([&] { execute(parts.size() > 1 ? parts[1] : nullptr); });
  for (size_t i = 0; i < arguments.size(); ++i) {
    if (destinations[i].type == nullptr || parameter(i).getName().empty()) continue;
    memory_.store(destinations[i], memory_.load(variable(parameter(i))));
  }
  unit_ = caller_unit;
  return memory_.load(*std::exchange(result_, caller_result));
}

void Lowering::emit_vertex() {
  const Number count{&graph_, flow_.get(emitted_slot_), ScalarType::Int};
  const Value index = graph_.select(flow_.mask(), count.value, kTrue);
  std::vector<NamedValue> values = output_values();
  append_named(values, kStartsStrip, {{&graph_, flow_.get(starts_strip_slot_)}});
  flow_.charge(values.size());
  for (const auto& [port, number] : values) {
    code_.stores.push_back(graph_.add(Op::Store, {index, number.value}, code_.output_index(port)));
  }
  flow_.set(emitted_slot_, (count + 1).value);
  flow_.set(starts_strip_slot_, kFalse);
}

}  // namespace glfathom::raster::shader
