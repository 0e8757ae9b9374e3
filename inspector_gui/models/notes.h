// Lists whose rows each lead somewhere: a pixel's history, and the trace's errors and findings.
#pragma once

#include <QAbstractListModel>
#include <functional>

#include "inspector_gui/models/document.h"
#include "inspector_gui/widgets/theme.h"

namespace glfathom::inspector_gui {

struct Note {
  Mark mark = Mark::None;
  QString title, text;
  Moment moment;
  std::optional<Pixel> pixel;
  std::optional<Moment> cause;  // the call at fault, or what wrote the depth that a fragment met
  QString tooltip;
};

// Rows are made when they are asked for, as there may be very many.
struct Notes {
  int count = 0;
  std::function<Note(int)> at;
};

Notes history_notes(const std::shared_ptr<const replay::PixelHistory>& history);
Notes problem_notes(const Document& document);

class NoteModel : public QAbstractListModel {
 public:
  void set_notes(Notes notes);
  Note note(const QModelIndex& index) const { return notes_.at(index.row()); }

  int rowCount(const QModelIndex& parent = {}) const override { return parent.isValid() ? 0 : notes_.count; }
  QVariant data(const QModelIndex& index, int role) const override;

 private:
  Notes notes_;
};

}  // namespace glfathom::inspector_gui
