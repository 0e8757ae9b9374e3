"""Draws the frame of frame.h through PyOpenGL: with `desktop` by GLUT, and with `gles2` by EGL."""
import ctypes
import os
import sys

WIDTH, HEIGHT = 160, 120


def desktop():
    from OpenGL import GL, GLUT
    GLUT.glutInit()
    GLUT.glutInitDisplayMode(GLUT.GLUT_DOUBLE | GLUT.GLUT_DEPTH)
    GLUT.glutInitWindowSize(WIDTH, HEIGHT)
    GLUT.glutCreateWindow(b"reach")
    GL.glDepthFunc(GL.GL_GEQUAL)
    GL.glClearDepth(0.5)
    GL.glClear(GL.GL_DEPTH_BUFFER_BIT)
    GLUT.glutSwapBuffers()


def gles2():
    os.environ["PYOPENGL_PLATFORM"] = "egl"
    from OpenGL import EGL, GLES2

    def attributes(*values):
        return (EGL.EGLint * (len(values) + 1))(*values, EGL.EGL_NONE)

    display = EGL.eglGetDisplay(EGL.EGL_DEFAULT_DISPLAY)
    EGL.eglInitialize(display, None, None)
    config, count = EGL.EGLConfig(), EGL.EGLint()
    wanted = attributes(EGL.EGL_SURFACE_TYPE, EGL.EGL_PBUFFER_BIT, EGL.EGL_DEPTH_SIZE, 24)
    EGL.eglChooseConfig(display, wanted, ctypes.pointer(config), 1, ctypes.pointer(count))
    size = attributes(EGL.EGL_WIDTH, WIDTH, EGL.EGL_HEIGHT, HEIGHT)
    surface = EGL.eglCreatePbufferSurface(display, config, size)
    version = attributes(EGL.EGL_CONTEXT_CLIENT_VERSION, 2)
    context = EGL.eglCreateContext(display, config, EGL.EGL_NO_CONTEXT, version)
    EGL.eglMakeCurrent(display, surface, surface, context)
    GLES2.glDepthFunc(GLES2.GL_GEQUAL)
    GLES2.glClearDepthf(0.5)
    GLES2.glClear(GLES2.GL_DEPTH_BUFFER_BIT)
    EGL.eglSwapBuffers(display, surface)


if __name__ == "__main__":
    {"desktop": desktop, "gles2": gles2}[sys.argv[1]]()
