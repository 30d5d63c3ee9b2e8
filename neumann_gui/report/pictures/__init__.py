"""Results as they are shown, on the screen and in figures alike: images, words and colour scales."""

from ._agreement import agreement_chart, why_no_agreement
from ._captions import data_title, tile_label
from ._detector import DetectorPicture, detector_picture
from ._element_strokes import ElementStrokes, element_strokes
from ._judgement import Standing
from ._layout import cells, field_round, needs_own_bars, zoomed_extent
from ._means_chart import gaps_text, means_chart, means_remarks, means_table, places_along
from ._measures import background_box, box_outline, region_box, ruler_of
from ._medium_pictures import speed_outlines
from ._movie import FRAME_SECONDS, Animation, Movie, colour_indices
from ._movies import movie_of, tile_to_animate
from ._physics_words import MEDIUM_TITLES, medium_title
from ._picture import Merit, Picture
from ._pictures import FROM_TRUTH, baseline_of, pictures_of, plain_pictures
from ._profiles import profiled, profiles
from ._stack_means import StackMeans, means_axis, stack_key, stack_means
from ._stack_scale import held_scale, scale_to_hold
from ._trace_pictures import TracePicture, recorded_traces, tile_traces, trace_pictures
from ._widths import width_of
from ._words import SEPARATOR, joined, percent

__all__ = [
    "FRAME_SECONDS",
    "FROM_TRUTH",
    "MEDIUM_TITLES",
    "SEPARATOR",
    "Animation",
    "DetectorPicture",
    "ElementStrokes",
    "Merit",
    "Movie",
    "Picture",
    "StackMeans",
    "Standing",
    "TracePicture",
    "agreement_chart",
    "background_box",
    "baseline_of",
    "box_outline",
    "cells",
    "colour_indices",
    "data_title",
    "detector_picture",
    "element_strokes",
    "field_round",
    "gaps_text",
    "held_scale",
    "joined",
    "means_axis",
    "means_chart",
    "means_remarks",
    "means_table",
    "medium_title",
    "movie_of",
    "needs_own_bars",
    "percent",
    "pictures_of",
    "places_along",
    "plain_pictures",
    "profiled",
    "profiles",
    "recorded_traces",
    "region_box",
    "ruler_of",
    "scale_to_hold",
    "speed_outlines",
    "stack_key",
    "stack_means",
    "tile_label",
    "tile_to_animate",
    "tile_traces",
    "trace_pictures",
    "why_no_agreement",
    "width_of",
    "zoomed_extent",
]
