#include "inspector_gui/widgets/legend.h"

#include <QPainter>

#include "inspector_gui/models/text.h"

namespace glfathom::inspector_gui {

Legend::Legend() {
  QSizePolicy policy(QSizePolicy::Preferred, QSizePolicy::Preferred);
  policy.setHeightForWidth(true);
  setSizePolicy(policy);
}

void Legend::set_items(std::vector<LegendItem> items) {
  if (items == items_) return;
  items_ = std::move(items);
  QStringList words;
  for (const LegendItem& item : items_)
    words << (one_line(item.first_text) + (item.last_color ? " to " : "") + one_line(item.text));
  setAccessibleDescription(words.join("; "));
  updateGeometry();
  update();
}

QSize Legend::arrange(int width, QPainter* painter) const {
  constexpr int kGap = 4, kSpacing = 12;
  const QFontMetrics metrics = fontMetrics();
  const int line = metrics.height() + 2, side = metrics.ascent();
  QPoint at;
  for (const LegendItem& item : items_) {
    const QString before = one_line(item.first_text), after = one_line(item.text);
    const int lead = before.isEmpty() ? 0 : metrics.horizontalAdvance(before) + kGap,
              swatch = item.last_color ? 4 * side : side;
    const int length = lead + swatch + kGap + metrics.horizontalAdvance(after);
    if (at.x() > 0 && at.x() + length > width) at = {0, at.y() + line};
    if (painter != nullptr) {
      const QRect box(at.x() + lead, at.y() + (line - side) / 2, swatch, side - 1);
      QLinearGradient ramp(box.topLeft(), box.topRight());
      ramp.setColorAt(0, to_qt(item.color));
      ramp.setColorAt(1, to_qt(item.last_color.value_or(item.color)));
      painter->setPen(palette().mid().color());
      painter->setBrush(ramp);
      painter->drawRect(box);
      painter->setPen(palette().windowText().color());
      painter->drawText(at + QPoint(0, side + 1), before);
      painter->drawText(at + QPoint(lead + swatch + kGap, side + 1), after);
    }
    at.rx() += length + kSpacing;
  }
  return {at.x(), at.y() + line};
}

void Legend::paintEvent(QPaintEvent*) {
  QPainter painter(this);
  arrange(width(), &painter);
}

}  // namespace glfathom::inspector_gui
