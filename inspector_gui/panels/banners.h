// The bars across the top of the window.
#pragma once

#include <QWidget>

#include "inspector_gui/models/document.h"

namespace glfathom::inspector_gui {

QWidget* make_notice_banner(Document& document);   // damage, and whatever else went wrong
QWidget* make_what_if_banner(Document& document);  // flags that the pictures are not as recorded

}  // namespace glfathom::inspector_gui
