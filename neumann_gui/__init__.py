"""2D photoacoustic tomography. The public interface is `neumann_gui.core` and `neumann_gui.files`."""

__version__ = "0.1.0"
