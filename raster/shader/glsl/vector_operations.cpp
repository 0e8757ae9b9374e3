// The operators and built-in functions that take whole vectors and matrices.
#include <algorithm>

#include "raster/shader/glsl/operations.h"

namespace glfathom::raster::shader {
namespace {

Number cofactor(const Numbers& matrix, size_t size, size_t index);

Number determinant(const Numbers& matrix, size_t size) {
  if (size == 1) return matrix[0];
  Number sum = matrix[0].like(0);
  for (size_t row = 0; row < size; ++row) sum = sum + matrix[row] * cofactor(matrix, size, row);
  return sum;
}

Number cofactor(const Numbers& matrix, size_t size, size_t index) {
  Numbers rest;
  for (size_t i = 0; i < matrix.size(); ++i) {
    if (i % size != index % size && i / size != index / size) rest.push_back(matrix[i]);
  }
  const Number minor = determinant(rest, size - 1);
  return (index % size + index / size) % 2 == 0 ? minor : -minor;
}

Numbers invert(const Numbers& matrix, size_t size) {
  const Number whole = determinant(matrix, size);
  Numbers result;
  for (size_t i = 0; i < matrix.size(); ++i) result.push_back(cofactor(matrix, size, i) / whole);
  return transposed(result, size);
}

Numbers vector_times_matrix(const Numbers& vector, std::span<const Number> matrix) {
  Numbers result;
  for (size_t column = 0; column < matrix.size(); column += vector.size())
    result.push_back(dot_from_right(vector, matrix.subspan(column, vector.size())));
  return result;
}

// a * x - b * y
Numbers difference(Number a, Numbers x, Number b, const Numbers& y) {
  for (size_t i = 0; i < x.size(); ++i) x[i] = a * x[i] - b * y[i];
  return x;
}

Numbers refract(const Call& call) {
  const Numbers &incident = call.arguments[0], &normal = call.arguments[1];
  const Number ratio = call.arguments[2][0];
  const Number cosine = dot_from_right(normal, incident);
  const Number square = 1 - ratio * (ratio * (1 - cosine * cosine));
  Numbers result = difference(ratio, incident, ratio * cosine + sqrt(square), normal);
  for (Number& component : result) component = select(square < 0, 0, component);
  return result;
}

Number all_equal(const Numbers& a, const Numbers& b) {
  Number result = literal(*a[0].graph, 1, ScalarType::Bool);
  for (size_t i = 0; i < std::min(a.size(), b.size()); ++i) result = result & equal(a[i], b[i]);
  return result;
}

Numbers cross(const Call& call) {
  const Numbers &a = call.arguments[0], &b = call.arguments[1];
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

Numbers distance(const Call& call) {
  const Number one = call.arguments[0][0].like(1);
  return {length(difference(one, call.arguments[0], one, call.arguments[1]))};
}

Numbers face_forward(const Call& call) {
  const Numbers& normal = call.arguments[0];
  const Number one = normal[0].like(1);
  return difference(select(dot_from_right(call.arguments[2], call.arguments[1]) < 0, one, -1), normal,
                    one.like(0), normal);
}

Numbers reflect(const Call& call) {
  const Numbers &incident = call.arguments[0], &normal = call.arguments[1];
  return difference(normal[0].like(1), incident, 2 * dot_from_right(normal, incident), normal);
}

Number all_are(const Numbers& values, double wanted) {
  return all_equal(values, Numbers(values.size(), values[0].like(wanted)));
}

const BuiltIn kVectorBuiltIns[] = {
    {"==", "b1:gg",
     +[](const Call& call) -> Numbers { return {all_equal(call.arguments[0], call.arguments[1])}; },
     BuiltIn::Comparison},
    {"!=", "b1:gg",
     +[](const Call& call) -> Numbers { return {~all_equal(call.arguments[0], call.arguments[1])}; },
     BuiltIn::Comparison},
    {"all", "b1:b", +[](const Call& call) -> Numbers { return {all_are(call.arguments[0], 1)}; }},
    {"any", "b1:b", +[](const Call& call) -> Numbers { return {~all_are(call.arguments[0], 0)}; }},
    {"matrix *", "f:ff",
     +[](const Call& call) -> Numbers {
       return matrix_product(call.arguments[0], call.arguments[1], call.first_argument.columns);
     }},
    {"vector * matrix", "f:ff",
     +[](const Call& call) -> Numbers { return vector_times_matrix(call.arguments[0], call.arguments[1]); }},
    {"outerProduct", "f:ff",
     +[](const Call& call) -> Numbers { return matrix_product(call.arguments[0], call.arguments[1], 1); }},
    {"transpose", "f:f",
     +[](const Call& call) -> Numbers { return transposed(call.arguments[0], call.first_argument.rows); },
     BuiltIn::Move},
    {"determinant", "f1:f",
     +[](const Call& call) -> Numbers { return {determinant(call.arguments[0], call.first_argument.rows)}; }},
    {"inverse", "f:f",
     +[](const Call& call) -> Numbers { return invert(call.arguments[0], call.first_argument.rows); }},
    {"length", "f1:f", +[](const Call& call) -> Numbers { return {length(call.arguments[0])}; }},
    {"dot", "f1:ff",
     +[](const Call& call) -> Numbers { return {dot_from_right(call.arguments[0], call.arguments[1])}; }},
    {"normalize", "f:f", +[](const Call& call) -> Numbers { return normalize(call.arguments[0]); }},
    {"distance", "f1:ff", distance},
    {"cross", "f3:f3f3", cross},
    {"faceforward", "f:fff", face_forward},
    {"reflect", "f:ff", reflect},
    {"refract", "f:fff1", refract},
};

}  // namespace

std::span<const BuiltIn> vector_built_ins() { return kVectorBuiltIns; }

}  // namespace glfathom::raster::shader
