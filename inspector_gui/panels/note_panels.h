// The panels that list notes: a pixel's history, and errors and findings.
#pragma once

#include <QListView>

#include "inspector_gui/models/notes.h"
#include "inspector_gui/widgets/parts.h"

namespace glfathom::inspector_gui {

// Choosing a row goes to its call and pixel. A button goes to its cause.
class NotePanel : public QWidget {
 protected:
  NotePanel(Document& document, const QString& name, const QString& cause_title,
            const QString& cause_tooltip);
  void show_notes(const QString& heading, Notes notes);
  void scroll_to_row(int row);

  Document& document_;

 private:
  NoteModel model_;
  QLabel* heading_;
  QToolButton* cause_;
  QListView* list_;
};

class HistoryPanel : public NotePanel {
 public:
  explicit HistoryPanel(Document& document);

 private:
  void refresh();
};

class ProblemsPanel : public NotePanel {
 public:
  explicit ProblemsPanel(Document& document);

 private:
  void refresh();
};

}  // namespace glfathom::inspector_gui
