// The matrix stacks and user clip planes. Arithmetic is in single precision, as in drivers.
#include "replay/calls/matrices.h"

#include <cmath>
#include <numbers>

#include "replay/calls/answers.h"
#include "replay/calls/setters.h"

namespace glfathom::replay {
namespace {

using raster::Mat4;

// The variant is 1 for EXT_direct_state_access, whose functions take the mode first.
int stack_of(const Gl& gl, const Request& request) {
  return matrix_index(gl.context(),
                      request.variant == 1 ? request.as_uint(0) : gl.parameters().as_enum(GL_MATRIX_MODE));
}

Refusal validate_stack(const Gl& gl, const Request& request) {
  if (stack_of(gl, request) >= 0) return {};
  return request.variant == 1 ? not_a(request.as_uint(0), "a matrix mode")
                              : invalid_operation("the active texture unit has no matrix");
}

void publish(Context& context, int index) {
  raster::FixedFunctionValues& values = context.derived.values;
  if (index >= kFirstProgramMatrix) return;
  Mat4& published = index == kModelview    ? values.modelview
                    : index == kProjection ? values.projection
                                           : values.units[index - kFirstTextureMatrix].matrix;
  published = context.matrices[index].top();
}

template <Mat4 (*Make)(const Request&), bool Multiply>
void change_matrix(Gl& gl, const Request& request) {
  const int index = stack_of(gl, request);
  MatrixStack::Entry& top = gl.context().matrices[index].entries.back();
  top = {Multiply ? top.matrix * Make(request) : Make(request), gl.call()};
  publish(gl.context(), index);
}

template <size_t Count>
std::array<float, Count> arguments(const Request& request) {
  std::array<float, Count> values;
  for (size_t i = 0; i < Count; ++i) values[i] = static_cast<float>(request.as_number(request.variant + i));
  return values;
}

Mat4 identity(const Request&) { return {}; }

Mat4 given(const Request& request) {
  const format::Bytes bytes = request.data(request.last());
  const bool is_double = request.function->values[request.last()].type == format::ValueType::Double;
  Mat4 matrix;
  for (size_t i = 0; i < 16 && bytes.size() > 0; ++i) {
    matrix.elements[i] = is_double ? static_cast<float>(bytes.element<double>(i)) : bytes.element<float>(i);
  }
  return matrix;
}

Mat4 given_transposed(const Request& request) { return transpose(given(request)); }

Mat4 translation(const Request& request) {
  const auto [x, y, z] = arguments<3>(request);
  return {{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1}};
}

Mat4 scaling(const Request& request) {
  const auto [x, y, z] = arguments<3>(request);
  return {{x, 0, 0, 0, 0, y, 0, 0, 0, 0, z, 0, 0, 0, 0, 1}};
}

Mat4 rotation(const Request& request) {
  const std::array<float, 4> given_values = arguments<4>(request);
  const auto radians = static_cast<float>(given_values[0] * std::numbers::pi / 180);
  const float sine = std::sin(radians), cosine = std::cos(radians);
  std::array<float, 3> axis{given_values[1], given_values[2], given_values[3]};
  const bool on_an_axis = std::ranges::count(axis, 0.0F) == 2;
  const float length = std::sqrt(axis[0] * axis[0] + axis[1] * axis[1] + axis[2] * axis[2]);
  if (!on_an_axis && length <= 1e-4F) return {};
  for (float& part : axis) part = on_an_axis ? static_cast<float>((part > 0) - (part < 0)) : part / length;

  Mat4 matrix;
  for (int i = 0; i < 3; ++i) {
    const int j = (i + 1) % 3, k = (i + 2) % 3;
    // A turn about a coordinate axis must leave that coordinate exactly as it was.
    matrix.at(i, i) = on_an_axis && axis[i] != 0 ? 1 : (1 - cosine) * (axis[i] * axis[i]) + cosine;
    matrix.at(i, j) = (1 - cosine) * (axis[i] * axis[j]) - axis[k] * sine;
    matrix.at(j, i) = (1 - cosine) * (axis[i] * axis[j]) + axis[k] * sine;
  }
  return matrix;
}

Mat4 orthographic(const Request& request) {
  const auto [left, right, bottom, top, near, far] = arguments<6>(request);
  return {{2 / (right - left), 0, 0, 0, 0, 2 / (top - bottom), 0, 0, 0, 0, -2 / (far - near), 0,
           -(right + left) / (right - left), -(top + bottom) / (top - bottom), -(far + near) / (far - near),
           1}};
}

Mat4 frustum(const Request& request) {
  const auto [left, right, bottom, top, near, far] = arguments<6>(request);
  return {{2 * near / (right - left), 0, 0, 0, 0, 2 * near / (top - bottom), 0, 0,
           (right + left) / (right - left), (top + bottom) / (top - bottom), -(far + near) / (far - near), -1,
           0, 0, -(2 * far * near) / (far - near), 0}};
}

Refusal validate_volume(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_stack(gl, request));
  const auto [left, right, bottom, top, near, far] = arguments<6>(request);
  if (request.name_has("Frustum") && (near <= 0 || far <= 0)) {
    return invalid_value("the near and far distances must be greater than 0. The matrix stays as it was");
  }
  if (left != right && bottom != top && near != far) return {};
  return invalid_value("the viewing volume has no width, height or depth. The matrix stays as it was");
}

Refusal validate_push_matrix(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_stack(gl, request));
  const int index = stack_of(gl, request);
  const int64_t most = index == kModelview    ? gl.features().limit(GL_MAX_MODELVIEW_STACK_DEPTH, 32)
                       : index == kProjection ? gl.features().limit(GL_MAX_PROJECTION_STACK_DEPTH, 32)
                                              : gl.features().limit(GL_MAX_TEXTURE_STACK_DEPTH, 10);
  if (static_cast<int64_t>(gl.context().matrices[index].entries.size()) < most) return {};
  return {GL_STACK_OVERFLOW, "the matrix stack already holds its " + std::to_string(most) +
                                 " matrices; a glPopMatrix is missing"};
}

Refusal validate_pop_matrix(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_stack(gl, request));
  if (gl.context().matrices[stack_of(gl, request)].entries.size() > 1) return {};
  return {GL_STACK_UNDERFLOW, "there is no glPushMatrix to match on this matrix stack"};
}

void push_matrix(Gl& gl, const Request& request) {
  auto& entries = gl.context().matrices[stack_of(gl, request)].entries;
  entries.push_back(entries.back());
}

void pop_matrix(Gl& gl, const Request& request) {
  const int index = stack_of(gl, request);
  gl.context().matrices[index].entries.pop_back();
  publish(gl.context(), index);
}

Refusal validate_matrix_mode(const Gl& gl, const Request& request) {
  if (matrix_index(gl.context(), request.as_uint(0)) >= kFirstProgramMatrix) return unsure();
  return validate_enum<GL_MODELVIEW, GL_PROJECTION, GL_TEXTURE>(gl, request);
}

Refusal validate_plane(const Gl&, const Request& request) {
  return request.as_uint(0) - GL_CLIP_PLANE0 < raster::kClipPlaneCount
             ? Refusal{}
             : not_a(request.as_uint(0), "a clip plane");
}

constexpr Parameter kPlane{Scope::ClipPlane, GL_CLIP_PLANE0};

}  // namespace

int matrix_index(const Context& context, uint32_t mode) {
  if (mode == GL_MODELVIEW) return kModelview;
  if (mode == GL_PROJECTION) return kProjection;
  if (mode - GL_MATRIX0_ARB < kProgramMatrixCount)
    return kFirstProgramMatrix + static_cast<int>(mode - GL_MATRIX0_ARB);
  if (mode == GL_COLOR || mode - GL_MATRIX0_ARB < 32) return kOtherMatrix;
  const uint32_t unit = mode == GL_TEXTURE ? context.active_unit() : mode - GL_TEXTURE0;
  return unit < kFixedUnits   ? kFirstTextureMatrix + static_cast<int>(unit)
         : mode == GL_TEXTURE ? kOtherMatrix
                              : -1;
}

Numbers eye_plane(const Context& context, const Numbers& plane) {
  raster::Vec4 object;
  std::ranges::copy(plane, object.begin());
  const raster::Vec4 eye = transpose(inverse(context.matrices[kModelview].top())) * object;
  return {eye[0], eye[1], eye[2], eye[3]};
}

void add_matrix_handlers(HandlerTable& table) {
  const auto add = [&](const char* plain, const char* direct, Handler handler) {
    table.add(plain, handler);
    handler.variant = 1;
    table.add(direct, handler);
  };
  table.add("glMatrixMode", {validate_matrix_mode, store<GL_MATRIX_MODE>});
  add("glPushMatrix", "glMatrixPushEXT", {validate_push_matrix, push_matrix});
  add("glPopMatrix", "glMatrixPopEXT", {validate_pop_matrix, pop_matrix});
  add("glLoadIdentity", "glMatrixLoadIdentityEXT", {validate_stack, change_matrix<identity, false>});
  add("glLoadMatrix{f,d}", "glMatrixLoad{f,d}EXT", {validate_stack, change_matrix<given, false>});
  add("glMultMatrix{f,d}", "glMatrixMult{f,d}EXT", {validate_stack, change_matrix<given, true>});
  add("glLoadTransposeMatrix{f,d}", "glMatrixLoadTranspose{f,d}EXT",
      {validate_stack, change_matrix<given_transposed, false>});
  add("glMultTransposeMatrix{f,d}", "glMatrixMultTranspose{f,d}EXT",
      {validate_stack, change_matrix<given_transposed, true>});
  add("glTranslate{f,d}", "glMatrixTranslate{f,d}EXT", {validate_stack, change_matrix<translation, true>});
  add("glScale{f,d}", "glMatrixScale{f,d}EXT", {validate_stack, change_matrix<scaling, true>});
  add("glRotate{f,d}", "glMatrixRotate{f,d}EXT", {validate_stack, change_matrix<rotation, true>});
  add("glOrtho{,f,fOES}", "glMatrixOrthoEXT", {validate_volume, change_matrix<orthographic, true>});
  add("glFrustum{,f,fOES}", "glMatrixFrustumEXT", {validate_volume, change_matrix<frustum, true>});

  table.add("glClipPlane{,f,fOES}", {validate_plane, [](Gl& gl, const Request& request) {
                                       gl.set(kPlane, eye_plane(gl.context(), request.numbers(1)),
                                              request.as_int(0) - GL_CLIP_PLANE0);
                                     }});
  table.add("glGetClipPlane", {validate_plane, nullptr, [](Gl& gl, const Request& request) {
                                 const Value& plane =
                                     gl.parameters().value(kPlane, request.as_int(0) - GL_CLIP_PLANE0);
                                 answer_with(gl, request, reading_of(kPlane.spec(), plane));
                               }});
}

}  // namespace glfathom::replay
