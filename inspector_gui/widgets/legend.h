// Says what a picture's colours mean, on as many lines as it needs.
#pragma once

#include <QWidget>

#include "inspector_gui/work/pictures.h"

namespace glfathom::inspector_gui {

class Legend : public QWidget {
 public:
  Legend();
  void set_items(std::vector<LegendItem> items);

  int heightForWidth(int width) const override { return arrange(width, nullptr).height(); }
  QSize sizeHint() const override { return arrange(QWIDGETSIZE_MAX, nullptr); }
  QSize minimumSizeHint() const override { return {0, sizeHint().height()}; }

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  QSize arrange(int width, QPainter* painter) const;

  std::vector<LegendItem> items_;
};

}  // namespace glfathom::inspector_gui
