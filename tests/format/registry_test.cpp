// The function and enum tables, against the GL specification's own numbers.
#include <gtest/gtest.h>

#include "format/call_builder.h"
#include "format/call_text.h"
#include "format/registry/enums.h"

namespace glfathom::format {
namespace {

TEST(Registry, FindsFunctionsOfEachApiAndTheirAliases) {
  for (const char* name : {"glDepthFunc", "glXSwapBuffers", "eglMakeCurrent", "wglMakeCurrent"}) {
    ASSERT_NE(find_function(name), nullptr);
    EXPECT_STREQ(find_function(name)->name, name);
  }
  EXPECT_EQ(find_function("glDepthFun"), nullptr);
  EXPECT_EQ(function_info(Function::glBindBufferARB).canonical, Function::glBindBuffer);
  EXPECT_FALSE(function_info(Function::glBegin).in_core);
  EXPECT_TRUE(function_info(Function::glDepthFunc).in_es);
}

TEST(Registry, TakesNamesInAnyCaseWithOrWithoutThePrefixOrAsNumbers) {
  for (const char* text : {"GL_LEQUAL", "lequal", "gl_Lequal", "0x203", "515"})
    EXPECT_EQ(parse_enum(text), 0x0203U) << text;
  for (const char* text : {"", "GL_", "less or equal", "0x", "515x"}) EXPECT_FALSE(parse_enum(text)) << text;
}

TEST(Registry, PrefersTheCoreNameOfAValue) {
  EXPECT_EQ(enum_name(0x81A5), "GL_DEPTH_COMPONENT16");
  EXPECT_EQ(enum_name(0x8507), "GL_INCR_WRAP");
  EXPECT_EQ(enum_name(0x0200), "GL_NEVER");
  EXPECT_EQ(enum_name(0x4000), "GL_LIGHT0");
}

TEST(CallText, NamesEnumsByTheirParametersGroup) {
  const auto text = [](const CallBuilder& builder) { return call_text(builder.call()); };
  EXPECT_EQ(text(CallBuilder(Function::glBegin).number(1)), "glBegin(mode = GL_LINES)");
  EXPECT_EQ(text(CallBuilder(Function::glBlendFunc).number(1).number(0)),
            "glBlendFunc(sfactor = GL_ONE, dfactor = GL_ZERO)");
  EXPECT_EQ(text(CallBuilder(Function::glClear).number(0x4100)),
            "glClear(mask = GL_DEPTH_BUFFER_BIT | GL_COLOR_BUFFER_BIT)");
  EXPECT_EQ(text(CallBuilder(Function::glDepthFunc).number(0x7777)), "glDepthFunc(func = 0x7777)");
  EXPECT_EQ(text(CallBuilder(Function::glGetError).number(0x500)), "glGetError() = GL_INVALID_ENUM");
}

TEST(CallText, KeepsTextFromATraceOnOneLineAndHarmless) {
  EXPECT_EQ(
      call_text(CallBuilder(Function::glGetUniformLocation).number(3).text("a\n\x1b[2J").number(-1).call()),
      R"(glGetUniformLocation(program = 3, name = "a\n\x1b[2J") = -1)");
}

}  // namespace
}  // namespace glfathom::format
