// The selected draw under all eight depth functions, side by side. Choosing one makes it a what-if.
#pragma once

#include <array>

#include "inspector_gui/models/document.h"
#include "inspector_gui/widgets/image_view.h"
#include "inspector_gui/widgets/legend.h"
#include "inspector_gui/widgets/parts.h"

namespace glfathom::inspector_gui {

class FunctionsPanel : public QWidget {
 public:
  FunctionsPanel(Document& document, Camera& camera);

 protected:
  void resizeEvent(QResizeEvent* event) override;

 private:
  class Card;

  void refresh();
  void choose(raster::CompareFunc func);
  void arrange(int columns);

  Document& document_;
  QLabel* heading_;
  Legend* legend_;
  Banner *note_, *inexact_;
  QGridLayout* grid_;
  int columns_ = 0;
  std::array<Card*, raster::kCompareFuncCount> cards_{};
};

}  // namespace glfathom::inspector_gui
