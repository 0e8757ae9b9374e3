#include "inspector_gui/window/start_page.h"

#include <QAction>
#include <QPushButton>

namespace glfathom::inspector_gui {

StartPage::StartPage(QAction* capture, QAction* open, const std::function<void(const QString&)>& open_recent)
    : recent_heading_(new QLabel("Recent traces")), recent_(named<QListWidget>("recent")) {
  auto* title = new QLabel("Why did this fragment fail the depth test?");
  QFont large = font();
  large.setPointSizeF(large.pointSizeF() * 1.8);
  title->setFont(large);
  auto* column = new QVBoxLayout;
  column->setSpacing(10);
  column->addStretch(2);
  column->addWidget(title);
  column->addWidget(
      new QLabel("Capture an OpenGL program, or drop a .glft trace or an apitrace recording here."));
  QHBoxLayout* buttons = row_of({});
  for (QAction* action : {capture, open}) {
    auto* button = new QPushButton(action->text());
    button->setMinimumHeight(40);
    connect(button, &QPushButton::clicked, action, &QAction::trigger);
    buttons->addWidget(button);
  }
  column->addLayout(buttons);
  column->addWidget(recent_heading_);
  column->addWidget(recent_);
  column->addStretch(3);
  QHBoxLayout* centred = row_of({nullptr, nullptr});
  centred->insertLayout(1, column);
  setLayout(centred);

  recent_->setTextElideMode(Qt::ElideLeft);
  recent_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  for (const auto signal : {&QListWidget::itemClicked, &QListWidget::itemActivated}) {
    connect(recent_, signal, this, [open_recent](const QListWidgetItem* item) { open_recent(item->text()); });
  }
}

void StartPage::set_recent_files(const QStringList& paths) {
  recent_->clear();
  recent_->addItems(paths);
  recent_->setVisible(!paths.empty());
  recent_heading_->setVisible(!paths.empty());
}

}  // namespace glfathom::inspector_gui
