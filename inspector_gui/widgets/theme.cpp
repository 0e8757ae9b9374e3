#include "inspector_gui/widgets/theme.h"

#include <QApplication>
#include <QPainter>
#include <QPalette>
#include <QPixmapCache>

#include "inspector_gui/models/text.h"
#include "replay/image/pictures.h"

namespace glfathom::inspector_gui {

void apply_theme(Theme theme) {
  const auto pick = [theme](QRgb light, QRgb dark) { return QColor(theme == Theme::Dark ? dark : light); };
  QPalette palette(pick(0xf0f1f3, 0x35383e), pick(0xf0f1f3, 0x2a2c31));
  for (const auto role :
       {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::ToolTipText}) {
    palette.setColor(role, pick(0x1b1d21, 0xe4e6ea));
    palette.setColor(QPalette::Disabled, role, pick(0x989ca3, 0x777b83));
  }
  palette.setColor(QPalette::Base, pick(0xffffff, 0x1e2024));
  palette.setColor(QPalette::AlternateBase, pick(0xf6f7f9, 0x25272c));
  palette.setColor(QPalette::ToolTipBase, pick(0xffffff, 0x35383e));
  palette.setColor(QPalette::PlaceholderText, pick(0x686d76, 0x9a9fa8));
  palette.setColor(QPalette::Highlight, pick(0x2568b4, 0x2f6bb0));
  palette.setColor(QPalette::HighlightedText, Qt::white);
  palette.setColor(QPalette::Link, pick(0x0b57b0, 0x7db8ff));
  palette.setColor(QPalette::Mid, pick(0xc0c3c9, 0x4b4f57));
  QApplication::setStyle("Fusion");
  QApplication::setPalette(palette);
}

Theme current_theme() {
  return QApplication::palette().window().color().lightness() < 128 ? Theme::Dark : Theme::Light;
}

QColor tone(Tone which) {
  constexpr QRgb kTones[][2] = {{0x686d76, 0x9a9fa8}, {0x0b57b0, 0x7db8ff}, {0xfff1b8, 0x544718},
                                {0xead9ff, 0x4b3470}, {0xffe2bd, 0x5e3f16}, {0xc4262e, 0xff6b6b},
                                {0xd9dbe0, 0x3a3d44}};
  return kTones[static_cast<int>(which)][current_theme() == Theme::Dark ? 1 : 0];
}

void paint_mark(QPainter& painter, const QRectF& square, Mark mark) {
  painter.save();
  painter.setRenderHint(QPainter::Antialiasing);
  painter.translate(square.topLeft());
  painter.scale(square.width() / 16, square.height() / 16);
  const auto fill = [&](const QColor& color) {
    painter.setPen(Qt::NoPen);
    painter.setBrush(color);
  };
  const auto stroke = [&](const QColor& color, const QPolygonF& points) {
    painter.setPen(QPen(color, 1.8, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    painter.drawPolyline(points);
  };
  const auto cross = [&] {
    stroke(Qt::white, {{5.5, 5.5}, {10.5, 10.5}});
    stroke(Qt::white, {{10.5, 5.5}, {5.5, 10.5}});
  };
  const QRectF body(1.5, 1.5, 13, 13);
  const QColor grey(0x8a8f98);
  switch (mark) {
    case Mark::None: break;
    case Mark::Error:
      fill(QColor(0xd8303a));
      painter.drawEllipse(body);
      cross();
      break;
    case Mark::Finding:
      fill(QColor(0xf2b01e));
      painter.drawPolygon(QPolygonF{{8, 0.5}, {15.5, 14.5}, {0.5, 14.5}});
      stroke(Qt::black, {{8, 6}, {8, 9.3}});
      stroke(Qt::black, {{8, 12}, {8, 12.2}});
      break;
    case Mark::Inexact:
      fill(QColor(0x9467d6));
      painter.drawEllipse(body);
      stroke(Qt::white, {{4.2, 9}, {6.3, 6.8}, {9.7, 9.2}, {11.8, 7}});
      break;
    case Mark::Passed:
      fill(to_qt(replay::kPassedColor));
      painter.drawRoundedRect(body, 2, 2);
      stroke(Qt::black, {{4.5, 8.5}, {7, 11}, {11.5, 5}});
      break;
    case Mark::Failed:
      fill(to_qt(replay::kFailedColor));
      painter.drawRoundedRect(body, 2, 2);
      cross();
      break;
    case Mark::Neutral:
      fill(grey);
      painter.drawRoundedRect(body, 2, 2);
      stroke(Qt::white, {{5, 8}, {11, 8}});
      break;
    case Mark::Editable:
      fill(grey);
      painter.drawPolygon(QPolygonF{{2, 14}, {3, 10}, {11, 2}, {14, 5}, {6, 13}});
      break;
  }
  painter.restore();
}

QIcon mark_icon(Mark mark) {
  if (mark == Mark::None) return {};
  constexpr int kSide = 48;  // enough for three device pixels a point
  const QString key = QString("mark %1").arg(static_cast<int>(mark));
  QPixmap pixmap;
  if (!QPixmapCache::find(key, &pixmap)) {
    pixmap = QPixmap(kSide, kSide);
    pixmap.fill(Qt::transparent);
    QPainter painter(&pixmap);
    paint_mark(painter, pixmap.rect(), mark);
    painter.end();
    QPixmapCache::insert(key, pixmap);
  }
  QIcon icon(pixmap);
  icon.addPixmap(pixmap, QIcon::Selected);
  return icon;
}

}  // namespace glfathom::inspector_gui
