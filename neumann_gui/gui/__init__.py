"""The Qt application. Private: start it with the `neumann-gui` command."""
