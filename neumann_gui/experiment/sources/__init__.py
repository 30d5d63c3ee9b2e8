"""Where data come from: a simulation or a recording, behind one interface."""

from ._description import FROM_THE_FILE, all_detectors, measured_response, recording_of, setup_of, with_listed_positions
from ._geometry import Geometry, from_field, to_field
from ._guesses import saved_path
from ._physics import grid_of_map, has_speeds, regions_of, response_of, speed_map_of, stored_map_of
from ._recorded import Recorded, findings_in, numbers_text
from ._scene import SETS_OF_TRACES, Scene, scene_of, source_of
from ._simulated import Simulated
from ._source import DataSet, Source
from ._spectrum import Spectrum
from ._truth import Placement, frame_of, has_bright_background, paint_reference, placement

__all__ = [
    "FROM_THE_FILE",
    "SETS_OF_TRACES",
    "DataSet",
    "Geometry",
    "Placement",
    "Recorded",
    "Scene",
    "Simulated",
    "Source",
    "Spectrum",
    "all_detectors",
    "findings_in",
    "frame_of",
    "from_field",
    "grid_of_map",
    "has_bright_background",
    "has_speeds",
    "measured_response",
    "numbers_text",
    "paint_reference",
    "placement",
    "recording_of",
    "regions_of",
    "response_of",
    "saved_path",
    "scene_of",
    "setup_of",
    "source_of",
    "speed_map_of",
    "stored_map_of",
    "to_field",
    "with_listed_positions",
]
