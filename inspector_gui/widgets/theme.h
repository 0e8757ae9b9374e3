// The light and dark themes, and the colours and marks that mean the same in every panel.
#pragma once

#include <QColor>
#include <QIcon>

class QPainter;

namespace glfathom::inspector_gui {

enum class Theme : uint8_t { Light, Dark };

void apply_theme(Theme theme);
Theme current_theme();

enum class Tone : uint8_t { Quiet, Link, Changed, WhatIf, Notice, Error, Canvas };

QColor tone(Tone which);

// Marks differ in shape, so none depends on its colour.
enum class Mark : uint8_t { None, Error, Finding, Inexact, Passed, Failed, Neutral, Editable };

void paint_mark(QPainter& painter, const QRectF& square, Mark mark);
QIcon mark_icon(Mark mark);

}  // namespace glfathom::inspector_gui
