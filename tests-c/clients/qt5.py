"""Qt 5: paints in a QOpenGLWidget, which Qt draws with shaders and composes through a framebuffer object."""
from PyQt5.QtGui import QColor, QPainter
from PyQt5.QtWidgets import QApplication, QOpenGLWidget


class Picture(QOpenGLWidget):  # type: ignore[misc]
    def paintGL(self) -> None:
        painter = QPainter(self)
        painter.fillRect(self.rect(), QColor("blue"))
        painter.setBrush(QColor("lime"))
        painter.drawEllipse(0, 50, 50, 50)
        painter.end()


application = QApplication([])
widget = Picture()
widget.setGeometry(0, 0, 100, 100)
widget.show()
for _ in range(20):
    application.sync()
shown = application.primaryScreen().grabWindow(widget.winId()).toImage()
colors = [shown.pixelColor(x, y).name() for x, y in [(25, 75), (2, 52), (75, 25)]]
assert colors == ["#00ff00", "#0000ff", "#0000ff"], colors
