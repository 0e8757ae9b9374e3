// The inspector's window: its panels, their remembered layout, and the menus.
#pragma once

#include <QMainWindow>
#include <QSettings>

#include "inspector_gui/models/document.h"
#include "inspector_gui/widgets/image_view.h"

class QStackedWidget;

namespace glfathom::inspector_gui {

class EventsPanel;
class StartPage;
class ViewportPanel;

class MainWindow : public QMainWindow {
 public:
  // Both must outlive the window.
  MainWindow(Document& document, QSettings& settings);

  ViewportPanel& viewport() { return *viewport_; }

 protected:
  void closeEvent(QCloseEvent* event) override;
  void dragEnterEvent(QDragEnterEvent* event) override;
  void dropEvent(QDropEvent* event) override;

 private:
  void make_docks();
  QMenu* make_file_menu();
  void fill_view_menu(QMenu& menu);
  void show_trace();
  void reset_layout();
  void show_recent_files();
  void capture();
  void choose_trace();
  void save_picture();

  Document& document_;
  QSettings& settings_;
  Camera camera_;
  QStackedWidget* pages_;
  StartPage* start_page_ = nullptr;
  ViewportPanel* viewport_;
  EventsPanel* events_;
  QToolBar* navigation_ = nullptr;
  QMenu* recent_menu_ = nullptr;
  QList<QAction*> trace_actions_;  // those that need an open trace
  struct Docks {
    QDockWidget *events, *functions, *state, *shaders, *history, *problems;
    std::array<QDockWidget*, 6> all() const { return {events, functions, state, shaders, history, problems}; }
  } docks_{};
  bool has_shown_trace_ = false, user_chose_pixel_ = false;
};

}  // namespace glfathom::inspector_gui
