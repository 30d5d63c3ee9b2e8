"""Results as they are shown, on the screen and in figures alike: images, words and colour scales."""

from ._captions import KIND_TITLES, METHODS, OUTSIDE_TOLERANCE, SCHEME_TITLES, data_title, percent, tile_label
from ._movies import FRAME_SECONDS, Movie, movie_of, tile_to_animate
from ._pictures import Picture, cells, field_round, pictures_of, profiles
from ._trace_pictures import TracePicture, tile_traces, trace_pictures

__all__ = [
    "FRAME_SECONDS",
    "KIND_TITLES",
    "METHODS",
    "OUTSIDE_TOLERANCE",
    "SCHEME_TITLES",
    "Movie",
    "Picture",
    "TracePicture",
    "cells",
    "data_title",
    "field_round",
    "movie_of",
    "percent",
    "pictures_of",
    "profiles",
    "tile_label",
    "tile_to_animate",
    "tile_traces",
    "trace_pictures",
]
