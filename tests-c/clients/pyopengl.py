"""PyOpenGL on OSMesa, where it looks for the gl* functions inside libOSMesa."""
import ctypes
import os

os.environ["PYOPENGL_PLATFORM"] = "osmesa"
from OpenGL import GL, osmesa  # noqa: E402

pixels = (ctypes.c_ubyte * 8)()
context = osmesa.OSMesaCreateContext(osmesa.OSMESA_RGBA, None)
assert osmesa.OSMesaMakeCurrent(context, pixels, GL.GL_UNSIGNED_BYTE, 2, 1)
GL.glClearColor(0, 0, 1, 1)
GL.glClear(GL.GL_COLOR_BUFFER_BIT)
GL.glColor3f(0, 1, 0)
GL.glRectf(-1, -1, 0, 1)
GL.glFinish()
assert list(pixels) == [0, 255, 0, 255, 0, 0, 255, 255], list(pixels)
assert GL.glGetString(GL.GL_RENDERER).startswith(b"ferrogl")
