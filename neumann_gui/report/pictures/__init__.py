"""Results as they are shown, on the screen and in figures alike: images, words and colour scales."""

from ._captions import data_title, percent, tile_label
from ._measures import region_box, width_text
from ._movies import FRAME_SECONDS, Movie, movie_of, tile_to_animate
from ._picture import Picture
from ._pictures import cells, field_round, minuend_of, needs_own_bars, pictures_of, profiled, profiles
from ._trace_pictures import TracePicture, recorded_traces, tile_traces, trace_pictures

__all__ = [
    "FRAME_SECONDS",
    "Movie",
    "Picture",
    "TracePicture",
    "cells",
    "data_title",
    "field_round",
    "minuend_of",
    "movie_of",
    "needs_own_bars",
    "percent",
    "pictures_of",
    "profiled",
    "profiles",
    "recorded_traces",
    "region_box",
    "tile_label",
    "tile_to_animate",
    "tile_traces",
    "trace_pictures",
    "width_text",
]
