// All frames in one strip: a bar for each frame's number of calls, with errors and findings marked above.
#pragma once

#include <QWidget>

#include "inspector_gui/models/document.h"

namespace glfathom::inspector_gui {

class Timeline : public QWidget {
 public:
  explicit Timeline(Document& document);
  QSize minimumSizeHint() const override { return {120, 30}; }

 protected:
  bool event(QEvent* event) override;
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override { mouseMoveEvent(event); }
  void mouseMoveEvent(QMouseEvent* event) override;

 private:
  FrameNumber frame_at(double x) const;
  double left_of(FrameNumber frame) const;
  void paint_bars(QPainter& painter) const;
  void paint_marks(QPainter& painter) const;

  Document& document_;
};

}  // namespace glfathom::inspector_gui
