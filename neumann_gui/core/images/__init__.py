"""Making, cleaning and judging images: phantoms, painting, denoising and metrics."""

from ._denoising import Denoiser, tidy
from ._envelope import decibels, envelope
from ._metrics import Metrics, compare
from ._painter import Painter
from ._phantoms import PHANTOMS, fitting_scale, phantom, phantom_support, picture_support

__all__ = [
    "PHANTOMS",
    "Denoiser",
    "Metrics",
    "Painter",
    "compare",
    "decibels",
    "envelope",
    "fitting_scale",
    "phantom",
    "phantom_support",
    "picture_support",
    "tidy",
]
