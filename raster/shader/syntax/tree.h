// One shader object as a tree, with its names resolved, its types known and its conversions written out.
#pragma once

#include <deque>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "raster/shader/program.h"
#include "raster/shader/syntax/preprocessor.h"
#include "raster/shading.h"

namespace glfathom::raster::shader {

struct BuiltIn;
struct Function;
struct Structure;

struct SourceType {
  ValueType value;  // of the innermost element, unless that is a struct
  const Structure* structure = nullptr;
  std::vector<uint32_t> sizes;  // of its arrays, the outermost first; 0 for one that is not given
  bool is_void = false;

  bool is_array() const { return !sizes.empty(); }
  // A scalar, a vector or a matrix.
  bool is_numeric() const {
    return !is_void && structure == nullptr && sizes.empty() && value.scalar < ScalarType::Sampler;
  }
};

enum class Storage : uint8_t { Plain, Const, In, Out, InOut, Uniform, Buffer, Shared };
enum class Precision : uint8_t { None, Half, Full };

// The identifiers of layout qualifiers, in lower case. One with no value has 0.
class LayoutQualifiers {
 public:
  bool has(std::string_view name) const { return values_.contains(name); }
  int get(std::string_view name, int otherwise = -1) const;
  void set(std::string_view name, int value);  // and forgets any rival, as row_major is to column_major
  void add(const LayoutQualifiers& later);

 private:
  std::map<std::string, int, std::less<>> values_;
};

struct Qualifiers {
  Storage storage = Storage::Plain;
  Precision precision = Precision::None;
  std::optional<Interpolation> interpolation;
  bool centroid = false, sample = false, patch = false;
  bool is_subroutine = false;
  std::vector<std::string_view> subroutine_types;  // that a function implements
  LayoutQualifiers layout;
};

// A variable, a parameter or a member.
struct Variable {
  std::string name;  // a block's is the block's own, and not its instance's
  SourceType type;
  Qualifiers qualifiers;
  bool is_global = false;
  bool is_anonymous = false;       // a block with no instance name
  bool is_written = false;         // some code assigns to it, or to a part of it
  uint32_t least_size = 0;         // one more than the highest constant index into it
  std::vector<uint64_t> constant;  // the bits of each component of a constant, or of a uniform's initializer
  const Function* subroutine_type = nullptr;
};

struct Structure {
  std::string name;
  std::vector<Variable*> members;
  int depth = 1;  // of the structs within it
  bool is_block = false;
};

struct Expression {
  enum Kind : uint8_t {
    Literal,
    Name,
    Member,
    Swizzle,
    Index,
    Length,
    Construct,
    Operation,  // an operator or a built-in function
    Texture,
    Call,
    SubroutineCall,  // the first operand is the uniform
    Assign,          // `name` is the operator, and `built_in` the operation of a compound assignment
    Step,            // ++ or -- after its operand, with `built_in` as for Assign
    Choose,
    And,
    Or,
    Sequence,
  };

  Kind kind = Literal;
  SourceType type;
  std::vector<const Expression*> operands;
  std::string_view name;         // of a function, or the letters of a swizzle
  uint64_t bits = 0;             // of a literal
  Variable* variable = nullptr;  // or the member
  const BuiltIn* built_in = nullptr;
  const Function* function = nullptr;
  Precision precision = Precision::None;
  bool is_constant = false;
  uint32_t line = 0;
};

struct Statement {
  enum Kind : uint8_t { Block, Evaluate, If, While, DoWhile, Switch, Case, Break, Continue, Return, Discard };

  Kind kind = Block;
  const Expression* expression = nullptr;  // null for `default`, a bare `return` or a loop with no test
  std::vector<const Statement*> parts;     // an if's branches, or a loop's body and then its step
  uint32_t line = 0;
};

struct Function {
  std::string_view name;
  std::string signature;  // its name and its parameters' types, by which other objects find it
  Variable result;
  std::vector<Variable*> parameters;
  const Statement* body = nullptr;
  std::string failure;  // why it has none, though the text has one
};

struct Unit {
  Stage stage = Stage::Vertex;
  Preprocessed source;
  std::vector<Variable*> globals;
  std::vector<const Statement*> initializers;
  LayoutQualifiers input_layout, output_layout;  // from `layout(...) in;` and `layout(...) out;`
  std::map<int, int> feedback_strides;           // by buffer
  bool stores = false;                           // to a storage block, an image or an atomic counter

  std::deque<Function> functions;
  std::deque<Variable> variables;
  std::deque<Structure> structures;
  std::deque<Expression> expressions;
  std::deque<Statement> statements;
};

// Structs of one name count as the same, as they do between objects.
std::string type_name(const SourceType& type);
size_t component_count(const SourceType& type);
SourceType element_type(SourceType type);  // what an index gives
uint32_t component_named(char letter);     // of a swizzle; 4 for any other letter
// The variable that a chain of members, indices and swizzles starts from, or null.
Variable* root_variable(const Expression& expression);
uint32_t first_line(const Expression& expression);
uint32_t input_vertices(const LayoutQualifiers& input_layout);  // of a geometry stage; 0 if it is not given

}  // namespace glfathom::raster::shader
