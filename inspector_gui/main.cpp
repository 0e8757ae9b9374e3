// The inspector's program. `glfathom inspect` starts it, with the same arguments.
#include <QApplication>
#include <QBuffer>
#include <QCommandLineParser>
#include <QDeadlineTimer>
#include <QTemporaryDir>
#include <clocale>
#include <cstdio>
#include <filesystem>
#include <span>

#include "format/output_file.h"
#include "inspector_gui/window/main_window.h"

namespace glfathom::inspector_gui {
namespace {

constexpr int kExitBadInput = 2;

int refuse(const QString& reason) {
  std::fprintf(stderr, "glfathom: %s\n", qPrintable(reason));
  return kExitBadInput;
}

// In a container or with no display, Qt warns of things that the inspector does not need.
void print_qt_message(QtMsgType, const QMessageLogContext&, const QString& text) {
  if (text.contains("XDG_RUNTIME_DIR") || text.startsWith("This plugin does not support") ||
      text.startsWith("Detected locale"))
    return;
  std::fprintf(stderr, "%s\n", qPrintable(text));
}

struct Arguments {
  std::string path, screenshot;  // as bytes, since a QString holds only those that are UTF-8
  replay::Position position;
  std::optional<bool> is_dark;
  QSize size;
};

// Throws std::invalid_argument.
Arguments parse_arguments(std::span<char*> given) {
  QCommandLineParser parser;
  parser.setApplicationDescription(
      "Shows why each fragment of an OpenGL trace passed or failed the depth test.");
  const QCommandLineOption help = parser.addHelpOption(), version = parser.addVersionOption();
  parser.addPositionalArgument("FILE", "The trace, or an apitrace recording", "[FILE]");
  parser.addOptions({{"call", "Open at this call", "N"},
                     {"frame", "Open at this frame's end", "F"},
                     {"draw", "Open at this draw of the frame", "D"},
                     {"screenshot", "Save the window once it has loaded, and exit", "OUT.png"},
                     {"theme", "light or dark", "NAME"},
                     {"size", "The window's size, such as 1366x768", "WxH"}});
  const auto require = [](bool holds, const QString& reason) {
    if (!holds) throw std::invalid_argument(reason.toLatin1().toStdString());
  };
  QStringList words;
  for (const char* word : given) words << QString::fromLatin1(word);
  const bool is_parsed = parser.parse(words);
  require(is_parsed, parser.errorText());
  if (parser.isSet(help)) parser.showHelp();
  if (parser.isSet(version)) parser.showVersion();
  require(parser.positionalArguments().size() <= 1, "the inspector opens one trace at a time");
  const auto number = [&](const QString& name) {
    bool is_number = false;
    const uint64_t value = parser.value(name).toULongLong(&is_number);
    require(is_number, "--" + name + " takes a number from 0");
    require(!parser.positionalArguments().empty(), "a position needs a trace");
    return value;
  };

  Arguments arguments{parser.positionalArguments().value(0).toLatin1().toStdString(),
                      parser.value("screenshot").toLatin1().toStdString()};
  std::error_code absent;
  require(!std::filesystem::equivalent(arguments.path, arguments.screenshot, absent),
          parser.value("screenshot") + " is the input file, so it was not overwritten; choose another name");
  if (parser.isSet("call")) arguments.position.call = CallNumber(number("call"));
  if (parser.isSet("frame")) arguments.position.frame = FrameNumber(number("frame"));
  if (parser.isSet("draw")) arguments.position.draw = number("draw");
  if (parser.isSet("theme")) {
    arguments.is_dark = parser.value("theme") == "dark";
    require(parser.value("theme") == "dark" || parser.value("theme") == "light",
            "--theme takes light or dark");
  }
  if (parser.isSet("size")) {
    arguments.size = {parser.value("size").section('x', 0, 0).toInt(),
                      parser.value("size").section('x', 1).toInt()};
    require(!arguments.size.isEmpty() && arguments.size == arguments.size.boundedTo({16384, 16384}),
            "--size takes a width and a height, such as 1366x768");
  }
  return arguments;
}

// Handles events until `is_done`, or for at most the given time.
void wait_until(const std::function<bool()>& is_done, QDeadlineTimer deadline = QDeadlineTimer::Forever) {
  QTimer heartbeat;
  heartbeat.start(50);
  while (!is_done() && !deadline.hasExpired()) QApplication::processEvents(QEventLoop::WaitForMoreEvents);
}

int save_screenshot(MainWindow& window, const Document& document, const std::string& path) {
  constexpr std::chrono::seconds kLongestWaitForScanAndColor(20);
  wait_until([&] { return !document.is_loading(); });
  wait_until([&] { return document.is_idle(); }, kLongestWaitForScanAndColor);
  // Layouts settle over a few rounds of events.
  wait_until([] { return false; }, QDeadlineTimer(100));
  QBuffer png;
  if (!window.grab().save(&png, "PNG")) return refuse("the window is too large to save");
  format::write_file(path, png.data().toStdString());
  return 0;
}

// Qt cannot name a file whose path is not UTF-8, so such a one is opened through a link.
class NameForQt {
 public:
  explicit NameForQt(const std::string& path) : name_(QFile::decodeName(path.c_str())) {
    if (QFile::encodeName(name_).toStdString() == path || !std::filesystem::exists(path)) return;
    name_ = folder_.emplace().filePath(QFileInfo(name_).fileName());
    std::filesystem::create_symlink(std::filesystem::absolute(path), QFile::encodeName(name_).toStdString());
  }
  const QString& name() const { return name_; }

 private:
  QString name_;
  std::optional<QTemporaryDir> folder_;
};

int run(const Arguments& arguments) {
  // A screenshot neither depends on the user's settings nor changes them.
  const bool is_screenshot = !arguments.screenshot.empty();
  const auto scratch = is_screenshot ? std::make_unique<QTemporaryDir>() : nullptr;
  const auto settings = scratch
                            ? std::make_unique<QSettings>(scratch->filePath("settings"), QSettings::IniFormat)
                            : std::make_unique<QSettings>("glfathom", "inspector");
  if (arguments.is_dark) settings->setValue("dark", *arguments.is_dark);

  const NameForQt trace(arguments.path);
  Document document;
  std::optional<QString> failure;
  QObject::connect(&document, &Document::open_failed, [&](const QString& reason) { failure = reason; });
  if (!arguments.path.empty()) document.open(trace.name(), arguments.position);
  MainWindow window(document, *settings);
  if (arguments.size.isValid() || is_screenshot)
    window.resize(arguments.size.isValid() ? arguments.size : QSize(1600, 900));

  // Bad arguments show at once, before there is a window. A long import or seek shows its progress in one.
  wait_until([&] { return document.is_open() || !document.is_loading(); },
             is_screenshot ? QDeadlineTimer::Forever : QDeadlineTimer(1500));
  if (failure) return refuse(*failure);
  window.show();
  return is_screenshot ? save_screenshot(window, document, arguments.screenshot) : QApplication::exec();
}

}  // namespace
}  // namespace glfathom::inspector_gui

int main(int argc, char** argv) {
  qInstallMessageHandler(glfathom::inspector_gui::print_qt_message);
  const QApplication application(argc, argv);
  // Qt has just adopted the user's locale, whose decimal comma must not reach the reading of numbers.
  std::setlocale(LC_NUMERIC, "C");
  QApplication::setApplicationVersion(GLFATHOM_VERSION);
  QApplication::setDesktopFileName("glfathom-inspector");
  QApplication::setWindowIcon(QIcon(":/glfathom.png"));
  try {
    return glfathom::inspector_gui::run(glfathom::inspector_gui::parse_arguments({argv, argv + argc}));
  } catch (const std::exception& error) {
    return glfathom::inspector_gui::refuse(error.what());
  }
}
