// Colour, depth and stencil side by side, with an overlay for the selected draw.
#pragma once

#include <QComboBox>
#include <QSpinBox>
#include <array>

#include "inspector_gui/models/document.h"
#include "inspector_gui/widgets/image_view.h"
#include "inspector_gui/widgets/legend.h"
#include "inspector_gui/widgets/parts.h"

namespace glfathom::inspector_gui {

class ViewportPanel : public QWidget {
 public:
  ViewportPanel(Document& document, Camera& camera);

  void zoom_by(double factor);
  void zoom_to_draw();
  bool save_png(const QString& path) const;  // the panes that are shown, at their own resolution

 protected:
  void resizeEvent(QResizeEvent*) override { arrange_panes(); }

 private:
  enum PaneKind { kColor, kDepth, kStencil, kPaneCount };
  struct Pane {
    QToolButton* toggle = nullptr;
    QWidget* box = nullptr;
    QLabel* caption = nullptr;
    ImageView* view = nullptr;
  };

  QLayout* make_panes();
  QLayout* make_top_controls();
  QLayout* make_bottom_controls();
  void arrange_panes();
  void choose_view();
  void refresh();
  void refresh_controls();
  void refresh_color();
  Picture make_overlay() const;
  void show_values(std::optional<Pixel> hovered);

  Document& document_;
  Camera& camera_;
  std::array<Pane, kPaneCount> panes_;
  QBoxLayout* pane_layout_ = nullptr;
  QComboBox *overlay_ = nullptr, *function_ = nullptr, *target_ = nullptr;
  QToolButton *linear_ = nullptr, *frame_end_ = nullptr;
  QSpinBox *layer_ = nullptr, *sample_ = nullptr;
  Banner* inexact_;
  Legend* legend_;
  QLabel* values_;
  Picture overlay_picture_;
  std::shared_ptr<const replay::ColorImage> plain_color_;  // what the colour pane shows, if not overlaid
};

}  // namespace glfathom::inspector_gui
