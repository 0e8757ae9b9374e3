// What the window shows until a trace is open.
#pragma once

#include <QListWidget>

#include "inspector_gui/widgets/parts.h"

namespace glfathom::inspector_gui {

class StartPage : public QWidget {
 public:
  StartPage(QAction* capture, QAction* open, const std::function<void(const QString&)>& open_recent);
  void set_recent_files(const QStringList& paths);

 private:
  QLabel* recent_heading_;
  QListWidget* recent_;
};

}  // namespace glfathom::inspector_gui
