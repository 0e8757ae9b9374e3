#include "inspector_gui/models/text.h"

#include <QLocale>
#include <algorithm>

#include "format/call_text.h"

namespace glfathom::inspector_gui {

QString one_line(const std::string& text) { return QString::fromStdString(format::printable(text)); }

QString plain_tooltip(const QString& text) {
  constexpr int kLongest = 2000;
  return text.isEmpty() ? text
                        : "<p style='white-space:pre-wrap'>" + text.left(kLongest).toHtmlEscaped() + "</p>";
}

QString as_sentence(QString text) {
  // A function's name or a path must keep its case.
  const QString first_word = text.section(' ', 0, 0);
  if (!text.isEmpty() && std::ranges::all_of(first_word, [](QChar letter) { return letter.isLower(); }))
    text[0] = text[0].toUpper();
  return text.isEmpty() || text.endsWith('.') || text.endsWith('?') ? text : text + '.';
}

QString grouped(uint64_t number) { return QLocale(QLocale::English).toString(qulonglong{number}); }

QString counted(uint64_t count, const char* noun) {
  return grouped(count) + ' ' + noun + (count == 1 ? "" : "s");
}

QString passing_share(raster::SampleCounts counts) {
  if (counts.failed == 0) return counts.passed == 0 ? "none" : "100%";
  if (counts.passed == 0) return "0%";
  const double percent =
      100.0 * static_cast<double>(counts.passed) / static_cast<double>(counts.passed + counts.failed);
  return percent < 1 ? "<1%" : percent > 99 ? ">99%" : QString::number(percent, 'f', 0) + '%';
}

}  // namespace glfathom::inspector_gui
