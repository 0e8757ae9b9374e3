// JUnit XML and the HTML page. Names and reasons come from traces, so all text is escaped.
#include <fmt/core.h>

#include <algorithm>

#include "cli/batch/reports.h"
#include "cli/printing.h"

namespace glfathom::cli {
namespace {

std::string escaped(const std::string& text) {
  std::string result;
  for (const char letter : displayable(text)) {
    const bool is_markup = std::string_view("<>&\"'").find(letter) != std::string_view::npos;
    result += is_markup ? fmt::format("&#{};", static_cast<int>(letter)) : std::string(1, letter);
  }
  return result;
}

std::string inexact_note(const TraceResult& result) {
  if (result.inexact_draws == 0) return "";
  std::string note = fmt::format("{} of {} draws are inexact", result.inexact_draws, result.draws);
  for (size_t i = 0; i < result.inexact_reasons.size(); ++i)
    note += (i == 0 ? ": " : "; ") + result.inexact_reasons[i];
  return escaped(note);
}

constexpr const char* kPageHead = R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>glfathom check</title><style>
:root { color-scheme: light dark; --line: #8885; --bad: #d55e00; --good: #2a8fcb }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 68rem; margin: 2rem auto; padding: 0 1rem }
h1 { font-size: 1.5rem } h2 { font-size: 1.1rem; margin: 0 } h2, p, td { overflow-wrap: anywhere }
section { border: 1px solid var(--line); border-left: 4px solid var(--bad); border-radius: 4px; padding: 1rem; margin: 1rem 0 }
section p { margin: .5rem 0 0 } code { background: #8882; padding: .2rem .4rem; border-radius: 3px; user-select: all }
.images { display: grid; grid-template-columns: repeat(3, 1fr); gap: 1rem; margin-top: 1rem }
figure { margin: 0 } img { width: 100%; image-rendering: pixelated; border: 1px solid var(--line) }
table { border-collapse: collapse; width: 100%; margin-top: .5rem } th, td { text-align: left; padding: .25rem 1rem .25rem 0; border-top: 1px solid var(--line) }
.bad { color: var(--bad) } .good { color: var(--good) }
</style></head><body>
)";

std::string failure_section(const TraceResult& result) {
  std::string html =
      fmt::format("<section><h2>{}</h2><p>{}.</p>", escaped(result.path), escaped(result.message()));
  if (result.inexact_draws > 0) html += fmt::format("<p>{}.</p>", inexact_note(result));
  if (result.frame) html += fmt::format("<p><code>{}</code></p>", escaped(result.inspect_command));
  if (result.has_pictures()) {
    html += "<div class=\"images\">";
    for (const auto& [caption, png] : {std::pair{"Expected", &result.expected_png},
                                       {"Actual", &result.actual_png},
                                       {"Difference, in orange", &result.difference_png},
                                       {"Before the draw", &result.before_draw_png},
                                       {"After the draw", &result.after_draw_png}}) {
      if (png->empty()) continue;
      html += fmt::format(
          R"(<figure><figcaption>{0}</figcaption><img alt="{0}" src="data:image/png;base64,{1}"></figure>)",
          caption, *png);
    }
    html += "</div>";
  }
  return html + "</section>\n";
}

}  // namespace

std::string junit_report(const TraceResults& results, const std::string& notice) {
  const std::string counts =
      fmt::format(R"(name="glfathom" tests="{}" failures="{}" errors="0")", results.size(),
                  std::ranges::count(results, false, &TraceResult::passed));
  std::string xml = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {0}>\n<testsuite {0} skipped=\"0\">\n",
      counts);
  if (!notice.empty())
    xml +=
        fmt::format("  <properties><property name=\"notice\" value=\"{}\"/></properties>\n", escaped(notice));
  for (const TraceResult& result : results) {
    xml += fmt::format(R"(  <testcase classname="glfathom" name="{}">)", escaped(result.path));
    if (!result.passed()) {
      xml += fmt::format("<failure type=\"{0}\" message=\"{1}\">{1}\n{2}</failure>", escaped(result.status),
                         escaped(result.message()), escaped(result.inspect_command));
    }
    if (result.inexact_draws > 0) xml += fmt::format("<system-out>{}</system-out>", inexact_note(result));
    xml += "</testcase>\n";
  }
  if (!notice.empty()) xml += fmt::format("  <system-out>{}</system-out>\n", escaped(notice));
  return xml + "</testsuite>\n</testsuites>\n";
}

std::string html_report(const TraceResults& results, const std::string& notice) {
  const auto failed = static_cast<size_t>(std::ranges::count(results, false, &TraceResult::passed));
  std::string html = kPageHead + fmt::format(
                                     "<h1>glfathom check: <span class=\"good\">{} passed</span>, <span "
                                     "class=\"{}\">{} failed</span></h1>\n",
                                     results.size() - failed, failed > 0 ? "bad" : "", failed);
  if (!notice.empty()) html += fmt::format("<p class=\"bad\">Not a whole run: {}.</p>\n", escaped(notice));
  std::string rows;
  for (const TraceResult& result : results) {
    if (result.passed()) {
      rows += fmt::format("<tr><td>{}</td><td>{}</td><td>{}</td><td>{}</td></tr>\n", escaped(result.path),
                          result.frames, result.draws, inexact_note(result));
    } else {
      html += failure_section(result);
    }
  }
  if (!rows.empty())
    html += "<h2>Passed</h2><table><tr><th>Trace</th><th>Frames</th><th>Draws</th><th>Notes</th></tr>\n" +
            rows + "</table>\n";
  return html + "</body></html>\n";
}

}  // namespace glfathom::cli
