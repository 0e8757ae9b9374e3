// Running the glfathom command and reading what it prints.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "tests/support/process.h"

namespace glfathom::testing {

using Json = nlohmann::json;

inline Json json_from(Words arguments, int status = 0) {
  arguments.emplace_back("--json");
  const Outcome outcome = run_glfathom(arguments);
  EXPECT_EQ(outcome.status, status) << outcome.errors;
  return Json::parse(outcome.output);
}

inline void expect_one_sentence(const Words& arguments, const std::string& cause) {
  const Outcome outcome = run_glfathom(arguments);
  EXPECT_EQ(outcome.status, 2) << cause;
  EXPECT_EQ(outcome.output, "");
  EXPECT_EQ(std::ranges::count(outcome.errors, '\n'), 1) << outcome.errors;
  EXPECT_NE(outcome.errors.find(cause), std::string::npos) << outcome.errors;
}

}  // namespace glfathom::testing
