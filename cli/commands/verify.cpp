#include "replay/analysis/verify.h"

#include <fmt/core.h>

#include "cli/commands.h"
#include "cli/driver.h"
#include "cli/printing.h"

namespace glfathom::cli {
namespace {

replay::Verification from_driver(const replay::DriverAnswers& answers) {
  replay::Verification result{answers.agreed, answers.disagreed, answers.skipped};
  for (const replay::DriverDisagreement& each : answers.disagreements) {
    result.disagreements.push_back(
        {each.call, each.function, replay::Answer::Verdict::Disagreed, each.detail});
  }
  return result;
}

Json answers_json(const std::vector<replay::Answer>& answers) {
  Json list = Json::array();
  for (const replay::Answer& answer : answers)
    list.push(
        Json::object({{"call", answer.call.value}, {"subject", answer.subject}, {"detail", answer.detail}}));
  return list;
}

Json verification_json(const replay::Verification& result) {
  Json skips = Json::object();
  for (const auto& [reason, count] : result.skip_reasons) skips.set(reason, count);
  return Json::object({{"agreed", result.agreed},
                       {"disagreed", result.disagreed},
                       {"skipped", result.skipped},
                       {"disagreements", answers_json(result.disagreements)},
                       {"skip_reasons", skips}});
}

void print_answers(const char* verdict, const std::vector<replay::Answer>& answers, uint64_t count) {
  constexpr size_t kMostLines = 20;
  for (size_t i = 0; i < std::min(answers.size(), kMostLines); ++i) {
    const replay::Answer& answer = answers[i];
    print_line(
        fmt::format("{} at call {}, {}: {}", verdict, answer.call.value, answer.subject, answer.detail));
  }
  if (count > kMostLines) print_line(fmt::format("and {} more; --json lists them", count - kMostLines));
}

void print_text(const replay::Verification& result) {
  print_answers("Disagreed", result.disagreements, result.disagreed);
  print_answers("Differs by rounding", result.rounding_differences, result.differs_by_rounding);
  print_answers("Partly undefined", result.undefined_images, result.undefined);
  for (const auto& [reason, count] : result.skip_reasons)
    print_line(fmt::format("Skipped {}, {}", count, reason));
  print_inexact_draws(result.draws);
  if (result.images > 0) {
    print_line(fmt::format("{} with {} drawn pixels; in the worst, {:.3f}% agree.",
                           counted(result.images, "depth or stencil image"), result.drawn_pixels,
                           100 * result.worst_share));
  }
  if (result.color_images > 0)
    print_line(fmt::format("{}; in the worst, {:.3f}% of the pixels agree.",
                           counted(result.color_images, "colour image"), 100 * result.worst_color_share));
  if (result.differs_by_rounding > 0) {
    print_line(fmt::format(
        "Apart from the counts below, {} by rounding: depth moves as far when shaders round otherwise.",
        counted(result.differs_by_rounding, "image") +
            (result.differs_by_rounding == 1 ? " differs" : " differ")));
  }
  print_line(
      fmt::format("{} agreed, {} disagreed, {} skipped.", result.agreed, result.disagreed, result.skipped));
}

void explain_nothing_to_check(const format::Header& header, bool wants_color) {
  print_message(
      header.snapshots_on
          ? "the trace holds nothing to check: snapshots were on, but this process finished no picture"
      : wants_color ? "the trace holds nothing to check; capture it with --color-snapshots"
                    : "the trace holds nothing to check; capture it with --snapshots");
}

class VerifyCommand : public Command {
 public:
  Help help() const override {
    return {
        "verify",
        "Hold the model against the driver's answers stored in the trace",
        {"glfathom capture -o gears.glft --frames 30 --snapshots -- glxgears", "glfathom verify gears.glft"}};
  }

  void declare(Options& options) override {
    arguments_.declare(options);
    options.flag("--color", color_,
                 "Also compare software colour with read-backs, and with the images of --color-snapshots");
    driver_.declare(options, "Hold the installed driver against them instead, colour included");
  }

  int run() override {
    replay::Session& session =
        arguments_.open(color_ && !driver_.is_given() ? replay::Rendering::Color : replay::Rendering::Depth);
    replay::Verification result;
    Json report;
    if (driver_.is_given()) {
      const replay::DriverAnswers answers = driver_.run(arguments_, {.check_answers = true}).answers;
      result = from_driver(answers);
      report = verification_json(result).set("color_hashes_agreed", answers.color_hashes_agreed);
    } else {
      result = verify(session);
      report = verification_json(result)
                   .set("out_of_scope", result.out_of_scope)
                   .set("differs_by_rounding", result.differs_by_rounding)
                   .set("rounding_differences", answers_json(result.rounding_differences))
                   .set("undefined", result.undefined)
                   .set("undefined_images", answers_json(result.undefined_images))
                   .set("images", result.images)
                   .set("worst_image_share", result.worst_share);
      if (color_)
        report.set("color_images", result.color_images).set("worst_color_share", result.worst_color_share);
      add_inexact_draws(report, result.draws);
    }
    arguments_.done();
    arguments_.json() ? report.print() : print_text(result);
    if (!arguments_.json() &&
        result.agreed + result.disagreed + result.skipped + result.undefined + result.differs_by_rounding ==
            0)
      explain_nothing_to_check(session.trace().header(), color_);
    return result.disagreed == 0 ? kExitFine : kExitFinding;
  }

 private:
  ReplayArguments arguments_;
  DriverArguments driver_;
  bool color_ = false;
};

}  // namespace

std::unique_ptr<Command> make_verify_command() { return std::make_unique<VerifyCommand>(); }

}  // namespace glfathom::cli
