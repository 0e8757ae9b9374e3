#include "raster/shader/ir/schedule.h"
#include "raster/shader/ir/guards.h"
#include "raster/shader/ir/precision.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace glfathom::raster::shader {
namespace {

constexpr size_t kMaxRegisters = 16384;
constexpr uint32_t kForever = ~0U;

// One instruction, before it has registers.
struct Step {
  enum Kind : uint8_t { Compute, StartPhi, UpdatePhi, Repeat, Skip } kind = Compute;
  Value value = kZero;  // for Repeat and Skip, the condition
  uint32_t loop = 0;    // where it runs
  uint32_t target = 0;  // of a Skip, which jumps if every lane equals `unwanted`
  uint32_t unwanted = 0;
};

class Scheduler {
 public:
  Scheduler(const Graph& graph, const Slice& slice, Resources& resources)
      : graph_(graph),
        slice_(slice),
        resources_(resources),
        live_(graph.size()),
        invariant_(graph.size()),
        narrow_(graph.size()),
        spreads_(graph.size()),
        last_use_(graph.size()),
        registers_(graph.size()),
        loops_(graph.loops().size()) {}

  Executable run() {
    mark_live(slice_.outputs);
    mark_live(slice_.effects);
    if (reads_changing_memory_) mark_live(slice_.writes);
    order_steps();
    find_narrow_values();
    add_skips();
    find_last_uses();
    place_constants();
    for (uint32_t position = 0; position < steps_.size(); ++position) encode(position);
    for (const Value value : slice_.outputs) result_.outputs.push_back(registers_[value]);
    return std::move(result_);
  }

 private:
  struct LoopPlan {
    bool live = false;
    std::vector<Value> nodes;
    std::vector<uint32_t> children;
    uint32_t first_step = 0, last_step = 0;
  };

  std::span<const Value> operands_read(Value value) const {
    const auto operands = graph_.operands(value);
    if (graph_[value].op == Op::UniformDot) return operands.first(operands.size() - 1);
    return graph_[value].op == Op::UniformIndexed ? operands.first(1) : operands;
  }

  std::span<const Value> reads(const Step& step) const {
    if (step.kind == Step::Compute) return operands_read(step.value);
    if (step.kind >= Step::Repeat) return {&step.value, 1};
    return graph_.operands(step.value).subspan(step.kind == Step::StartPhi ? 0 : 1, 1);
  }

  void mark_live(std::span<const Value> wanted) {
    std::vector<Value> pending(wanted.begin(), wanted.end());
    while (!pending.empty()) {
      const Value value = pending.back();
      pending.pop_back();
      if (live_[value]) continue;
      live_[value] = true;
      const Node& node = graph_[value];
      reads_changing_memory_ |=
          node.is_ordered && node.op != Op::Store && node.op != Op::LoadOutput && node.op != Op::Note;
      for (const Value operand : operands_read(value)) pending.push_back(operand);
      for (uint32_t loop = graph_[value].loop; loop != 0 && !loops_[loop].live;) {
        loops_[loop].live = true;
        pending.push_back(graph_.loops()[loop].condition);
        loop = graph_.loops()[loop].parent;
      }
    }
  }

  bool is_invariant(Value value) const {
    const Op op = graph_[value].op;
    if (op == Op::Input || op == Op::Phi || op == Op::Store || op == Op::Derivative ||
        graph_[value].is_ordered)
      return false;
    return std::ranges::all_of(operands_read(value), [this](Value operand) { return invariant_[operand]; });
  }

  void order_steps() {
    std::vector<Step> inputs;
    for (Value value = 0; value < graph_.size(); ++value) {
      if (!live_[value]) continue;
      invariant_[value] = is_invariant(value);
      if (invariant_[value]) {
        steps_.push_back({.value = value});
      } else if (graph_[value].op == Op::Input) {
        inputs.push_back({.value = value});
      } else {
        loops_[graph_[value].loop].nodes.push_back(value);
      }
    }
    body_ = result_.body = steps_.size();
    steps_.insert(steps_.end(), inputs.begin(), inputs.end());
    for (uint32_t loop = 1; loop < loops_.size(); ++loop) {
      if (loops_[loop].live) loops_[graph_.loops()[loop].parent].children.push_back(loop);
    }
    order_body(0);
  }

  // An inner loop goes where it was closed, which is after everything that it reads.
  void order_body(uint32_t loop) {
    const LoopPlan& plan = loops_[loop];
    auto child = plan.children.begin();
    for (const Value value : plan.nodes) {
      while (child != plan.children.end() && graph_.loops()[*child].end <= value) order_loop(*child++);
      if (graph_[value].op != Op::Phi) steps_.push_back({Step::Compute, value, loop});
    }
    while (child != plan.children.end()) order_loop(*child++);
  }

  void order_loop(uint32_t loop) {
    const auto add_phis = [&](Step::Kind kind, uint32_t where) {
      for (const Value value : loops_[loop].nodes) {
        if (graph_[value].op == Op::Phi) steps_.push_back({kind, value, where});
      }
    };
    add_phis(Step::StartPhi, graph_.loops()[loop].parent);
    loops_[loop].first_step = steps_.size();
    order_body(loop);
    add_phis(Step::UpdatePhi, loop);
    loops_[loop].last_step = steps_.size();
    steps_.push_back({Step::Repeat, graph_.loops()[loop].condition, loop});
  }

  // A loop's counter is the same in every lane, as is what follows from it alone. One lane group computes
  // those.
  void find_narrow_values() {
    const auto own_steps = std::span(steps_).subspan(body_);
    for (const Step& step : own_steps) {
      const Node& node = graph_[step.value];
      if (step.kind != Step::Repeat && node.loop != 0)
        narrow_[step.value] = !node.is_ordered && (node.op <= Op::BlockLoad || node.op == Op::Phi);
    }
    const auto is_same = [this](Value value) { return narrow_[value] || invariant_[value]; };
    for (bool has_changed = true; std::exchange(has_changed, false);) {
      for (const Step& step : own_steps) {
        if (step.kind == Step::Repeat || !narrow_[step.value] || std::ranges::all_of(reads(step), is_same))
          continue;
        narrow_[step.value] = false;
        has_changed = true;
      }
    }
    for (const Step& step : own_steps) {
      if (step.kind != Step::Repeat && narrow_[step.value]) continue;
      for (const Value value : reads(step)) spreads_[value] = true;
    }
    for (const Value value : slice_.outputs) spreads_[value] = true;
  }

  uint32_t cost_of(const Step& step) const {
    const Op op = step.kind == Step::Compute ? graph_[step.value].op : Op::Copy;
    if (step.kind == Step::Repeat || op == Op::Lookup) return kCostWorthASkip;
    return op >= Op::Scalar || (op >= Op::Exp2 && op <= Op::Sine) ? 6 : 1;
  }

  std::vector<GuardedStep> guarded_steps(Guards& guards) const {
    std::vector<const Guard*> bodies(loops_.size(), guards.of_loop_body(0));
    for (uint32_t loop = 1; loop < loops_.size(); ++loop)
      bodies[loop] = guards.joined(bodies[graph_.loops()[loop].parent], guards.of_loop_body(loop));
    std::vector<GuardedStep> guarded;
    for (const Step& step : steps_) {
      const Guard* own = step.kind == Step::Compute    ? guards.of(step.value)
                         : step.kind == Step::StartPhi ? guards.of_loop_start(graph_[step.value].loop)
                                                       : bodies[0];
      guarded.push_back({guards.joined(own, bodies[step.loop]), cost_of(step)});
    }
    for (const LoopPlan& loop : loops_)
      if (loop.live)
        guarded[loop.first_step].loop_end = std::max(guarded[loop.first_step].loop_end, loop.last_step);
    // The channels of a lookup are one call, so they stay together.
    for (size_t first = 0, end = 1; first < steps_.size(); first = end++) {
      const Guard* shared = guarded[first].guard;
      for (; end < steps_.size() && steps_[end].kind == Step::Compute &&
             differs_only_in_channel(steps_[first].value, steps_[end].value);
           ++end)
        shared = guards.shared(shared, guarded[end].guard);
      for (size_t i = first; i < end; ++i) guarded[i].guard = shared;
    }
    return guarded;
  }

  void add_skips() {
    if (steps_.size() - body_ < kCostWorthASkip) return;
    std::vector<Value> needed = slice_.outputs;
    needed.insert(needed.end(), slice_.effects.begin(), slice_.effects.end());
    Guards guards(graph_, live_, needed);
    std::vector<uint32_t> positions(graph_.size(), kForever);
    for (uint32_t i = 0; i < steps_.size(); ++i) {
      if (steps_[i].kind <= Step::StartPhi) positions[steps_[i].value] = i;
    }
    const auto is_input = [&](const Step& step) { return graph_[step.value].op == Op::Input; };
    const auto start =
        std::find_if_not(steps_.begin() + static_cast<ptrdiff_t>(body_), steps_.end(), is_input);
    const std::vector<Skip> skips = find_skips(guarded_steps(guards), start - steps_.begin(), positions);
    std::vector<Step> steps;
    std::vector<uint32_t> moved;  // of each step, or the skips before it
    auto skip = skips.begin();
    for (const Step& step : steps_) {
      moved.push_back(steps.size());
      for (; skip != skips.end() && skip->first + 1 == moved.size(); ++skip)
        steps.push_back(
            {Step::Skip, skip->condition.value, step.loop, skip->end, skip->condition.is_set ? 0 : ~0U});
      steps.push_back(step);
    }
    moved.push_back(steps.size());
    for (Step& step : steps) step.target = moved[step.target];
    for (const Skip& each : skips) spreads_[each.condition.value] = true;
    for (LoopPlan& loop : loops_) {
      loop.first_step = moved[loop.first_step];
      loop.last_step = moved[loop.last_step + 1] - 1;
    }
    steps_ = std::move(steps);
  }

  void find_last_uses() {
    for (uint32_t position = 0; position < steps_.size(); ++position) {
      const Step& step = steps_[position];
      for (const Value value : reads(step)) {
        // A value from outside a loop must last through every iteration.
        uint32_t until = position;
        for (uint32_t loop = step.loop; loop > graph_[value].loop; loop = graph_.loops()[loop].parent) {
          until = loops_[loop].last_step;
        }
        if (invariant_[value] && position >= body_) until = kForever;
        last_use_[value] = std::max(last_use_[value], until);
      }
      if (step.kind == Step::UpdatePhi) {
        last_use_[step.value] = std::max(last_use_[step.value], loops_[step.loop].last_step);
      }
    }
    for (const Value value : slice_.outputs) last_use_[value] = kForever;
    expiring_.resize(steps_.size());
  }

  ConstantAddress resolve(ConstantAddress address) const {
    if (address >= kSourceWords) return address;
    return constant_address(kStageStorage + static_cast<uint32_t>(slice_.stage), address);
  }

  // The first address and the number of the words that a read of uniforms may touch.
  std::pair<ConstantAddress, uint32_t> uniform_range(Value value) const {
    const auto operands = graph_.operands(value);
    const Node& node = graph_[value];
    if (node.op == Op::Uniform) return {resolve(node.immediate), 1};
    if (node.op == Op::UniformDot)
      return {resolve(node.immediate), (operands.size() - 2) * graph_[operands.back()].immediate + 1};
    return {resolve(graph_[operands[1]].immediate), graph_[operands[2]].immediate};
  }

  // In order of address, so that neighbours are gathered by one copy.
  void place_constants() {
    std::vector<std::pair<ConstantAddress, uint32_t>> ranges;
    for (const Step& step : steps_) {
      const Op op = graph_[step.value].op;
      if (op >= Op::Uniform && op <= Op::UniformDot) ranges.push_back(uniform_range(step.value));
    }
    std::sort(ranges.begin(), ranges.end());
    for (const auto& [address, count] : ranges) resources_.constants.place(address, count);
  }

  Register allocate(Value value) {
    if (last_use_[value] == 0) return 0;
    if (free_.empty()) {
      if (result_.register_count >= kMaxRegisters) throw CompileError("a shader with over 16384 live values");
      free_.push_back(result_.register_count++);
    }
    const Register chosen = registers_[value] = free_.back();
    free_.pop_back();
    if (last_use_[value] != kForever) {
      expiring_[last_use_[value]].push_back(chosen);
    } else if (invariant_[value]) {
      result_.broadcasts.push_back(chosen);
    }
    return chosen;
  }

  template <typename Need>
  uint32_t require(std::vector<Need>& needs, const Need& wanted) {
    auto found = std::ranges::find_if(
        needs, [&](const Need& need) { return need.stage == wanted.stage && need.index == wanted.index; });
    if (found == needs.end()) found = needs.insert(found, wanted);
    found->is_written |= wanted.is_written;
    resources_.has_stores |= wanted.is_written;
    return found - needs.begin();
  }

  uint32_t bind_block(const Node& node) {
    auto call = std::bit_cast<MemoryCall>(node.immediate);
    if (call.block != MemoryCall::kSharedMemory) {
      call.block = require(resources_.needs.blocks,
                           {slice_.stage, call.block, node.op == Op::Write || node.op == Op::Atomic});
    }
    return std::bit_cast<uint32_t>(call);
  }

  // The words of storage that a sampler or an image may be: its own, or any of its kind when it varies.
  std::vector<uint32_t> candidates(Value opaque, const ValueType& kind) const {
    if (const auto word = graph_.bits(opaque)) return {*word};
    std::vector<uint32_t> words;
    for (const Uniform& uniform : slice_.program->uniforms) {
      const ValueType& type = uniform.type;
      if (type.scalar != kind.scalar || type.target != kind.target || type.shadow != kind.shadow) continue;
      for (uint32_t i = 0; i < std::max(uniform.array_size, 1U); ++i) words.push_back(uniform.offset + i);
    }
    return words;
  }

  void bind_images(Value value) {
    const Node& node = graph_[value];
    const bool writes = node.op == Op::ImageWrite || node.op == Op::ImageAtomic;
    const auto target = static_cast<TextureTarget>(std::bit_cast<MemoryCall>(node.immediate).block);
    for (const uint32_t word :
         candidates(graph_.operands(value)[writes ? 1 : 0], {.scalar = ScalarType::Image, .target = target}))
      result_.images[word] = require(resources_.needs.images, {slice_.stage, word, target, writes});
  }

  // Sums and the like come out the same in any order, but what each invocation gets back does not.
  void note_order(Value value) {
    const AtomicFunction function = std::bit_cast<MemoryCall>(graph_[value].immediate).function;
    resources_.needs.depends_on_order |= last_use_[value] != 0 || function >= AtomicFunction::Exchange;
  }

  bool differs_only_in_channel(Value a, Value b) const {
    const auto rest = [this](Value lookup) {
      auto call = std::bit_cast<Lookup>(graph_[lookup].immediate);
      call.channel /= 4;
      return std::bit_cast<uint32_t>(call);
    };
    return graph_[a].op == Op::Lookup && rest(a) == rest(b) &&
           std::ranges::equal(graph_.operands(a), graph_.operands(b));
  }

  uint32_t bind_texture_call(Value value) {
    if (differs_only_in_channel(previous_, value)) return kSharedCall;
    const auto operands = graph_.operands(value);
    TextureCall call{.lookup = std::bit_cast<Lookup>(graph_[value].immediate),
                     .sampler = registers_[operands.back()]};
    for (size_t i = 0; i < call.arguments.size(); ++i) call.arguments[i] = registers_[operands[i]];
    const bool shadow = call.lookup.comparison != ShadowResult::None;
    for (const uint32_t sampler :
         candidates(operands.back(),
                    {.scalar = ScalarType::Sampler, .target = call.lookup.target, .shadow = shadow})) {
      const TextureNeed need{
          slice_.stage, sampler >= kFixedSampler,           sampler % kFixedSampler, call.lookup.target,
          shadow,       call.lookup.kind < LookupKind::Size};
      call.candidates.push_back({sampler, index_in(resources_.needs.textures, need)});
    }
    result_.texture_calls.push_back(std::move(call));
    return result_.texture_calls.size() - 1;
  }

  void bind(Value value, Instruction& instruction) {
    const Node& node = graph_[value];
    instruction.op = node.op;
    instruction.immediate = node.immediate;
    if (node.op == Op::Atomic || node.op == Op::ImageAtomic) note_order(value);
    switch (node.op) {
      case Op::Uniform:
      case Op::UniformDot:
      case Op::UniformIndexed: {
        const auto [first, count] = uniform_range(value);
        const uint32_t offset = resolve(node.immediate) - first;
        instruction.immediate = resources_.constants.place(first, count) + offset;
        instruction.limit = count - offset - 1;
        break;
      }
      case Op::BlockLoad:
      case Op::BlockSize:
      case Op::Write:
      case Op::Atomic: instruction.immediate = bind_block(node); break;
      case Op::ImageSize:
      case Op::ImageAddress:
      case Op::ImageLoad:
      case Op::ImageWrite:
      case Op::ImageAtomic: bind_images(value); break;
      case Op::Lookup: instruction.immediate = bind_texture_call(value); break;
      case Op::LoopResult: instruction.op = Op::Copy; break;
      case Op::Unknown:
        if (!slice_.allows_low_precision || graph_.reason(value) != kLowPrecision)
          resources_.report(graph_.reason(value));
        instruction = {.op = Op::Constant};
        break;
      default: break;
    }
  }

  void encode(uint32_t position) {
    const Step& step = steps_[position];
    Instruction instruction;
    for (const Value value : reads(step)) {
      if (instruction.operand_count == kMaxOperands) break;  // a lookup keeps its own list
      instruction.operands[instruction.operand_count++] = registers_[value];
    }
    if (step.kind == Step::Compute) bind(step.value, instruction);
    if (step.kind == Step::Repeat) {
      instruction.op = Op::Repeat;
      instruction.immediate = loops_[step.loop].first_step - result_.inputs.size();
    }
    if (step.kind == Step::Skip) {
      instruction.op = Op::Skip;
      instruction.immediate = step.target - result_.inputs.size();
      instruction.limit = step.unwanted;
    }
    if (step.kind < Step::Repeat && narrow_[step.value])
      instruction.breadth = spreads_[step.value] ? Breadth::Spread : Breadth::OneGroup;
    if (step.kind == Step::UpdatePhi) instruction.result = registers_[step.value];
    // Every operation reads a lane before it writes it, so a result may take an operand's register.
    free_.insert(free_.end(), expiring_[position].begin(), expiring_[position].end());
    if (step.kind == Step::Compute || step.kind == Step::StartPhi) instruction.result = allocate(step.value);
    if (instruction.op == Op::Lookup)
      result_.texture_calls.back().results[std::bit_cast<Lookup>(graph_[step.value].immediate).channel % 4] =
          instruction.result;
    previous_ = step.kind == Step::Compute ? step.value : kZero;
    if (instruction.op == Op::Input) {
      result_.inputs.push_back({instruction.immediate, instruction.result});
    } else {
      result_.instructions.push_back(instruction);
    }
  }

  const Graph& graph_;
  const Slice& slice_;
  Resources& resources_;
  std::vector<bool> live_, invariant_, narrow_, spreads_;
  std::vector<uint32_t> last_use_;
  std::vector<Register> registers_, free_;
  std::vector<std::vector<Register>> expiring_;
  std::vector<LoopPlan> loops_;
  std::vector<Step> steps_;
  size_t body_ = 0;
  Value previous_ = kZero;  // of the step before the one being encoded
  bool reads_changing_memory_ = false;
  Executable result_;
};

}  // namespace

Executable schedule(const Graph& graph, const Slice& slice, Resources& resources) {
  return Scheduler(graph, slice, resources).run();
}

}  // namespace glfathom::raster::shader
