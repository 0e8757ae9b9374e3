<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-glfathom-trace">
    <comment>glfathom OpenGL trace</comment>
    <icon name="glfathom"/>
    <glob pattern="*.glft"/>
  </mime-type>
</mime-info>
