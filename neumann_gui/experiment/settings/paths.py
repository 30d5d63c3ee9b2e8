"""The settings that code refers to by path. Those with a control carry their name, unit, range and meaning.

    settings.changed(paths.NOISE_LEVEL.to(0.1))
    paths.NOISE_LEVEL.of(settings)

Each path is picked by a lambda, so that mypy checks its names and knows the type of its value.
"""

import math
from collections.abc import Callable
from typing import Any, TypeVar

from neumann_gui._shared.limits import MAX_DETECTORS, MAX_GRID
from neumann_gui._shared.quantities import Option, Quantity

from ._medium import StoredMap
from ._recording import Recording
from ._setting import Setting, path_picked_by
from ._settings import Settings

_Value = TypeVar("_Value")

_MM = 1e-3
_MICRO = 1e-6
_MEGA = 1e6
_DEGREE = math.pi / 180
_PERCENT = 0.01

_ALL: list[Setting[Any]] = []


def _setting(pick: Callable[[Settings], _Value], description: Quantity | Option | None = None) -> Setting[_Value]:
    _ALL.append(Setting(path_picked_by(pick), description))
    return _ALL[-1]


def _of_recording(pick: Callable[[Recording], _Value], description: Quantity | Option | None = None) -> Setting[_Value]:
    _ALL.append(Setting(path_picked_by(pick, RECORDING.path), description))
    return _ALL[-1]


def _of_map(pick: Callable[[StoredMap], _Value], description: Quantity) -> Setting[_Value]:
    _ALL.append(Setting(path_picked_by(pick, STORED_MAP.path), description))
    return _ALL[-1]


def described_within(part: Setting[Any]) -> list[Setting[Any]]:
    """The settings inside `part` that have a description, in the order of this file."""
    return [setting for setting in _ALL if setting.description and part.contains(setting.path)]


def _length(label: str, tip: str) -> Quantity:
    return Quantity(label, tip, unit="mm", factor=_MM, limits=(1e-3, 1e6), step=0.5)


def _place(label: str, tip: str) -> Quantity:
    return Quantity(label, tip, unit="mm", factor=_MM, limits=(-1e6, 1e6), step=0.5)


def _angle(label: str, tip: str) -> Quantity:
    return Quantity(
        label, f"{tip} Counter-clockwise from the x axis.", unit="°", factor=_DEGREE, limits=(-720, 720), step=5
    )


def _frequency(label: str, tip: str, least: float = 1e-9) -> Quantity:
    return Quantity(label, tip, unit="MHz", factor=_MEGA, limits=(least, 1e6), step=0.25)


def _speed(label: str, tip: str) -> Quantity:
    return Quantity(label, tip, unit="m/s", factor=1, limits=(1e-3, 1e6), step=5, usual=(1350, 1750))


_WEIGHT_A = Quantity(
    "Weight a", "The weight of the pressure in a·u + b·∂u/∂ν.", unit="", factor=1, limits=(-1e6, 1e6), step=0.1
)


# The main parts
SETUP = _setting(lambda s: s.setup)
TILES = _setting(lambda s: s.tiles)
DISPLAY = _setting(lambda s: s.display)
PAGE = _setting(lambda s: s.page)
TITLE = _setting(lambda s: s.title)
NOTE = _setting(lambda s: s.note)
HINT = _setting(lambda s: s.hint)

# Phantom
PHANTOM = _setting(lambda s: s.setup.phantom)
PHANTOM_SOURCE = _setting(lambda s: s.setup.phantom.source)
PHANTOM_PICTURE = _setting(lambda s: s.setup.phantom.picture)
PHANTOM_MARKS = _setting(lambda s: s.setup.phantom.marks)
PHANTOM_FRAME = _setting(lambda s: s.setup.phantom.frame)
PHANTOM_SIZE = _setting(
    lambda s: s.setup.phantom.size,
    Quantity(
        "Size",
        "At 100% the phantom just fits inside the boundary.",
        unit="%",
        factor=_PERCENT,
        limits=(1, 400),
        step=5,
        usual=(20, 150),
    ),
)
PHANTOM_INVERT = _setting(
    lambda s: s.setup.phantom.invert, Option("Invert", "Swap dark and light, for a picture that is dark on white.")
)

# Boundary
BOUNDARY = _setting(lambda s: s.setup.boundary)
BOUNDARY_SHAPE = _setting(lambda s: s.setup.boundary.shape)
BOUNDARY_POINTS = _setting(lambda s: s.setup.boundary.points)
BOUNDARY_RADIUS = _setting(
    lambda s: s.setup.boundary.radius,
    _length("Radius", "The circle's radius, the ellipse's first semi-axis, or the curve's size."),
)
BOUNDARY_SECOND_RADIUS = _setting(
    lambda s: s.setup.boundary.second_radius, _length("Second radius", "The ellipse's other semi-axis.")
)
BOUNDARY_DEPTH = _setting(
    lambda s: s.setup.boundary.depth, _length("Depth", "How far the region before the line reaches.")
)
BOUNDARY_ANGLE = _setting(lambda s: s.setup.boundary.angle, _angle("Tilt", "How far the boundary is turned."))
BOUNDARY_X = _setting(lambda s: s.setup.boundary.x, _place("Centre x", "Where the boundary's centre lies."))
BOUNDARY_Y = _setting(lambda s: s.setup.boundary.y, _place("Centre y", "Where the boundary's centre lies."))

# Detectors, and how sound reaches them
DETECTOR_COUNT = _setting(
    lambda s: s.setup.detectors.count,
    Quantity(
        "Detectors",
        "How many detectors, evenly spaced. About one a pixel gives an image without streaks.",
        unit="",
        factor=1,
        limits=(1, MAX_DETECTORS),
        step=1,
        usual=(8, 2000),
        whole=True,
        logarithmic=True,
    ),
)
ARC_SPAN = _setting(
    lambda s: s.setup.detectors.span,
    Quantity(
        "Arc",
        "How much of the boundary carries detectors.",
        unit="°",
        factor=_DEGREE,
        limits=(1, 360),
        step=5,
        usual=(30, 360),
    ),
)
ARC_START = _setting(lambda s: s.setup.detectors.start, _angle("First at", "The direction of the first detector."))
DURATION = _setting(
    lambda s: s.setup.detectors.duration,
    Quantity(
        "Recording time",
        "How far sound travels during the recording. Two radii cross the boundary once.",
        unit="radii",
        factor=1,
        limits=(0.05, 1000),
        step=0.1,
        usual=(0.5, 16),
        logarithmic=True,
    ),
)
TIME_STEP = _setting(
    lambda s: s.setup.detectors.step,
    Quantity(
        "Time step", "How far sound travels between two samples.", unit="px", factor=1, limits=(0.02, 100), step=0.1
    ),
)
SOUND_SPEED = _setting(
    lambda s: s.setup.sound_speed,
    Quantity(
        "Sound speed",
        "The speed of sound. For data without units, read lengths as mm and times as µs: speed 1 is 1000 m/s.",
        unit="m/s",
        factor=1,
        limits=(1e-3, 1e6),
        step=1,
        usual=(1350, 1650),
    ),
)
SPREADING = _setting(
    lambda s: s.setup.spreading,
    Option(
        "Data from",
        "In a 2D model, sound spreads in rings and leaves a wake. From a thin slice of a real object, as in most "
        "scanners, it spreads in spheres.",
        {"cylindrical": "A 2D model", "spherical": "A slice of a real object"},
    ),
)
BAND_ON = _setting(
    lambda s: s.setup.band.on, Option("Detector band", "Give the detectors a Gaussian frequency response.")
)
BAND_CENTER = _setting(
    lambda s: s.setup.band.center, _frequency("Band centre", "The frequency at which the detectors respond best.")
)
BAND_WIDTH = _setting(
    lambda s: s.setup.band.width,
    Quantity(
        "Band width",
        "The full width at half maximum, as a share of the centre frequency.",
        unit="%",
        factor=_PERCENT,
        limits=(1, 1000),
        step=5,
    ),
)

# Medium
MEDIUM = _setting(lambda s: s.setup.medium)
MEDIUM_SOURCE = _setting(lambda s: s.setup.medium.source)
STORED_MAP = _setting(lambda s: s.setup.medium.map)
MAP_WIDTH = _of_map(lambda m: m.width, _length("Map's width", "Between the centres of its first and its last column."))
MAP_X = _of_map(lambda m: m.x, _place("Map's centre x", "Where the middle of the map lies."))
MAP_Y = _of_map(lambda m: m.y, _place("Map's centre y", "Where the middle of the map lies."))
SPEED_REGIONS = _setting(lambda s: s.setup.medium.regions)
CONTRAST = _setting(
    lambda s: s.setup.medium.contrast,
    Quantity(
        "Contrast",
        "Scales how far all speeds differ from that of the water. At 0% all is water.",
        unit="%",
        factor=_PERCENT,
        limits=(0, 1000),
        step=10,
        usual=(0, 200),
    ),
)
ATTENUATION = _setting(
    lambda s: s.setup.medium.loss.decibels,
    Quantity(
        "Attenuation",
        "The loss at the frequency below, the same everywhere. Soft tissue has 0.5 to 1 dB/cm at 1 MHz.",
        unit="dB/cm",
        factor=100,
        limits=(0, 100),
        step=0.1,
        usual=(0, 3),
    ),
)
ATTENUATION_FREQUENCY = _setting(
    lambda s: s.setup.medium.loss.frequency,
    _frequency("Loss given at", "The frequency at which the attenuation and the sound speeds hold."),
)
ATTENUATION_POWER = _setting(
    lambda s: s.setup.medium.loss.power,
    Quantity(
        "Loss's power",
        "The loss grows with the frequency to this power: 1 to 1.5 in tissue, and 2 in water.",
        unit="",
        factor=1,
        limits=(0.1, 2),
        step=0.1,
    ),
)

# Each detector
MEASURED_RESPONSE = _setting(lambda s: s.setup.elements.measured)
ELEMENT_WIDTH = _setting(
    lambda s: s.setup.elements.width,
    Quantity(
        "Element width",
        "Each detector is flat and this wide, and records the mean across it. 0 is a point.",
        unit="mm",
        factor=_MM,
        limits=(0, 1e6),
        step=0.1,
        usual=(0, 4),
    ),
)
RESPONSE = _setting(
    lambda s: s.setup.elements.response,
    Option(
        "Response",
        "How a detector answers a short pulse. Tiles undo this as far as the noise allows.",
        {"flat": "Flat", "ringing": "Ringing", "measured": "From a file"},
    ),
)
RINGING_CENTER = _setting(
    lambda s: s.setup.elements.ringing_center, _frequency("Rings at", "The frequency at which the detector resonates.")
)
RINGING_WIDTH = _setting(
    lambda s: s.setup.elements.ringing_width,
    Quantity(
        "Resonance width",
        "The full width at half maximum, as a share of that frequency. A narrow one rings for longer.",
        unit="%",
        factor=_PERCENT,
        limits=(1, 1000),
        step=5,
    ),
)

# Data and noise
WEIGHT_A = _setting(lambda s: s.setup.data.a, _WEIGHT_A)
WEIGHT_B = _setting(
    lambda s: s.setup.data.b,
    Quantity(
        "Weight b",
        "The weight of the normal derivative in the mixed data a·u + b·∂u/∂ν. The paper uses 2 pixels.",
        unit="px",
        factor=1,
        limits=(-1e4, 1e4),
        step=0.5,
        usual=(0.1, 50),
        logarithmic=True,
    ),
)
DERIVATIVE = _setting(
    lambda s: s.setup.data.derivative,
    Option(
        "Derivative",
        "How the normal derivative is simulated. The paper uses central differences.",
        {"exact": "Exact", "central": "Central differences"},
    ),
)
NOISE_UNIT = _setting(
    lambda s: s.setup.noise.unit,
    Option("Noise as", "How the amount of noise is given.", {"percent": "Percent of the peak", "snr": "SNR in dB"}),
)
NOISE_LEVEL = _setting(
    lambda s: s.setup.noise.level,
    Quantity(
        "Noise",
        "The standard deviation of the Gaussian noise, as a share of each data set's largest magnitude.",
        unit="%",
        factor=_PERCENT,
        limits=(0, 1000),
        step=1,
        usual=(0, 40),
    ),
)
NOISE_SNR = _setting(
    lambda s: s.setup.noise.snr,
    Quantity(
        "SNR",
        "The root mean square of the whole recording over that of the noise.",
        unit="dB",
        factor=1,
        limits=(-100, 300),
        step=1,
        usual=(-10, 50),
    ),
)
NOISE_SEED = _setting(
    lambda s: s.setup.noise.seed,
    Quantity("Seed", "The same seed gives the same noise.", unit="", factor=1, limits=(0, 999_999), step=1, whole=True),
)

# Processing
PROCESSING = _setting(lambda s: s.setup.processing)
SMOOTHING = _setting(
    lambda s: s.setup.processing.smoothing,
    Quantity(
        "Smoothing",
        "Blur the reconstructions by a Gaussian with this standard deviation.",
        unit="px",
        factor=1,
        limits=(0, 100),
        step=0.1,
        usual=(0, 4),
    ),
)
TOTAL_VARIATION = _setting(
    lambda s: s.setup.processing.total_variation,
    Option("Total-variation denoising", "Flatten noise and keep edges. The strength follows the noise in each image."),
)
DENOISING_STRENGTH = _setting(
    lambda s: s.setup.processing.strength,
    Quantity(
        "Strength",
        "1× suits the noise that is measured in the image.",
        unit="×",
        factor=1,
        limits=(0, 100),
        step=0.1,
        usual=(0.1, 4),
    ),
)
NONNEGATIVE = _setting(
    lambda s: s.setup.processing.nonnegative, Option("No negative values", "An initial pressure is never negative.")
)

# Image grid
GRID_SIZE = _setting(
    lambda s: s.setup.view.size,
    Quantity(
        "Grid size",
        "The number of pixels along the longer side of the images.",
        unit="px",
        factor=1,
        limits=(8, MAX_GRID),
        step=50,
        usual=(51, 601),
        whole=True,
    ),
)
VIEW_AUTOMATIC = _setting(
    lambda s: s.setup.view.automatic,
    Option("Field of view follows the boundary", "Switch off to choose what is imaged."),
)
VIEW_WIDTH = _setting(lambda s: s.setup.view.width, _length("Field of view", "The width of the image."))
VIEW_HEIGHT = _setting(
    lambda s: s.setup.view.height,
    _length("Field height", "The height of the image. It follows the width until you set it."),
)
VIEW_X = _setting(lambda s: s.setup.view.x, _place("Field centre x", "Where the middle of the image lies."))
VIEW_Y = _setting(lambda s: s.setup.view.y, _place("Field centre y", "Where the middle of the image lies."))

# Recording
RECORDING = _setting(lambda s: s.setup.recording)
RECORDED_VALUES = _of_recording(lambda r: r.values)
RECORDING_NAME = _of_recording(lambda r: r.name)
GEOMETRY_PROBLEM = _of_recording(lambda r: r.geometry_problem)
ORIGIN = _of_recording(lambda r: r.origin)
POSITIONS = _of_recording(lambda r: r.positions)
ANGLES = _of_recording(lambda r: r.angles)
LINE = _of_recording(lambda r: r.line)
FACING = _of_recording(lambda r: r.facing)
LEFT_OUT = _of_recording(lambda r: r.left_out)
REFERENCE = _of_recording(lambda r: r.reference)
REFERENCE_PLACE = _of_recording(lambda r: r.reference_place)
GUESSED = _of_recording(lambda r: r.guessed)
OVERRULED = _of_recording(lambda r: r.overruled)
SAMPLING_RATE = _of_recording(lambda r: r.sampling_rate, _frequency("Sampling rate", "Samples a second in each trace."))
START_TIME = _of_recording(
    lambda r: r.start_time,
    Quantity(
        "Start time",
        "The time of the first sample after the light pulse.",
        unit="µs",
        factor=_MICRO,
        limits=(-1e9, 1e9),
        step=0.1,
    ),
)
RECORDED_A = _of_recording(lambda r: r.a, _WEIGHT_A)
RECORDED_B = _of_recording(
    lambda r: r.b, _place("Weight b", "The weight of the normal derivative in a·u + b·∂u/∂ν; 0 for pressure.")
)
RING_RADIUS = _of_recording(
    lambda r: r.radius, _length("Ring radius", "The distance of the detectors from the ring's centre.")
)
FULL_RING = _of_recording(
    lambda r: r.full_ring, Option("Full ring", "Switch off for an arc with a detector on each end.")
)
FIRST_ANGLE = _of_recording(lambda r: r.first_angle, _angle("First at", "The direction of the first trace's detector."))
LAST_ANGLE = _of_recording(lambda r: r.last_angle, _angle("Last at", "The direction of the last trace's detector."))
CLOCKWISE = _of_recording(lambda r: r.clockwise, Option("Clockwise", "The traces follow the ring clockwise."))
PITCH = _of_recording(
    lambda r: r.pitch,
    Quantity(
        "Pitch", "The distance between neighbouring elements.", unit="mm", factor=_MM, limits=(1e-4, 1e5), step=0.05
    ),
)
SENSOR_ORDER = _of_recording(
    lambda r: r.sensor_order,
    Option(
        "Sensor order",
        "How the traces go through the cells of k-Wave's mask. The wrong order mirrors or scrambles the image.",
        {"matlab": "MATLAB", "python": "k-wave-python 0.6"},
    ),
)
REMOVE_GAINS = _of_recording(
    lambda r: r.remove_gains,
    Option(
        "Divide out the gains",
        "Undo the amplification that the file states, over time and for each element, and the laser's energy.",
    ),
)
POSITION_UNIT = _of_recording(
    lambda r: r.position_unit,
    Option(
        "Positions in", "The unit of the numbers in the positions file.", {1.0: "m", 1e-2: "cm", 1e-3: "mm", 1e-6: "µm"}
    ),
)
REMOVE_OFFSET = _of_recording(lambda r: r.remove_offset, Option("Remove offset", "Subtract each trace's median."))
INVERT_POLARITY = _of_recording(
    lambda r: r.invert, Option("Invert polarity", "Change the sign of the traces, so that absorbers are bright.")
)
MUTE_UNTIL = _of_recording(
    lambda r: r.mute_until,
    Quantity(
        "Mute until",
        "Set the early samples, which often hold the laser's pick-up, to zero.",
        unit="µs",
        factor=_MICRO,
        limits=(0, 1e9),
        step=0.5,
    ),
)
BAND_PASS = _of_recording(
    lambda r: r.band_pass, Option("Band-pass", "Keep only the frequencies between two limits, with no phase shift.")
)
PASS_FROM = _of_recording(lambda r: r.band_low, _frequency("Pass from", "Slower changes are removed.", least=0))
PASS_UP_TO = _of_recording(lambda r: r.band_high, _frequency("Pass up to", "Faster changes are removed."))

# Display
COLOUR_LIMITS = _setting(lambda s: s.display.limits)
STACK_SCALE = _setting(lambda s: s.display.stack_scale)
HELD_SCALE = _setting(lambda s: s.display.held_scale)
DIFFERENCE = _setting(lambda s: s.display.difference)
SHOW_PROFILE = _setting(lambda s: s.display.show_profile)
PROFILE = _setting(lambda s: s.display.profile)
SHOW_AGREEMENT = _setting(lambda s: s.display.show_agreement)
SHOW_REGION = _setting(lambda s: s.display.show_region)
REGION = _setting(lambda s: s.display.region)
BACKGROUND = _setting(lambda s: s.display.background)
SHOW_MEANS = _setting(lambda s: s.display.show_means)
MEANS_AXIS = _setting(lambda s: s.display.means_axis)
SHOW_RULER = _setting(lambda s: s.display.show_ruler)
RULER = _setting(lambda s: s.display.ruler)
ZOOM = _setting(lambda s: s.display.zoom)
SHOW_EDGES = _setting(lambda s: s.display.show_edges)
SHOW_OUTLINES = _setting(
    lambda s: s.display.show_outlines,
    Option("Show the outlines", "Draw the regions and their speeds over the pictures, here and in exported figures."),
)
COLOUR_MAP = _setting(
    lambda s: s.display.colours,
    Option(
        "Colour map",
        "Automatic is grey, and blue to red for signed images.",
        {
            "automatic": "Automatic",
            "gray": "Grey",
            "viridis": "Viridis",
            "magma": "Magma",
            "inferno": "Inferno",
            "diverging": "Blue to red",
        },
    ),
)
SHARED_SCALE = _setting(
    lambda s: s.display.shared_scale,
    Option("One colour scale for all tiles", "Switch off to scale each tile to its own values."),
)
COLOUR_WINDOW = _setting(
    lambda s: s.display.window,
    Quantity(
        "Window",
        "The width of the colour scale. Narrow it for more contrast.",
        unit="%",
        factor=_PERCENT,
        limits=(0.1, 1000),
        step=5,
        usual=(2, 300),
        logarithmic=True,
    ),
)
COLOUR_LEVEL = _setting(
    lambda s: s.display.level,
    Quantity(
        "Level",
        "The middle of the colour scale. Signed images stay centred on zero.",
        unit="%",
        factor=_PERCENT,
        limits=(-500, 500),
        step=5,
        usual=(-25, 125),
    ),
)

# Exported figures
PAGE_WIDTH = _setting(
    lambda s: s.page.width,
    Quantity(
        "Width",
        "Of the whole figure. 0 gives each picture about 64 mm.",
        unit="mm",
        factor=_MM,
        limits=(0, 1000),
        step=1,
        zero_name="Automatic",
    ),
)
PAGE_DPI = _setting(
    lambda s: s.page.dpi,
    Quantity(
        "Resolution",
        "Of a PNG, and of the images in a PDF or SVG.",
        unit="dpi",
        factor=1,
        limits=(50, 1200),
        step=50,
        whole=True,
    ),
)
PAGE_FONT_SIZE = _setting(
    lambda s: s.page.font_size,
    Quantity(
        "Font size", "Titles are a little larger, and captions smaller.", unit="pt", factor=1, limits=(4, 36), step=0.5
    ),
)
PAGE_ROWS = _setting(
    lambda s: s.page.rows,
    Quantity(
        "Rows",
        "0 takes as many as are needed.",
        unit="",
        factor=1,
        limits=(0, 25),
        step=1,
        whole=True,
        zero_name="Automatic",
    ),
)
PAGE_COLUMNS = _setting(
    lambda s: s.page.columns,
    Quantity(
        "Columns",
        "0 follows from the rows, or from the pictures.",
        unit="",
        factor=1,
        limits=(0, 25),
        step=1,
        whole=True,
        zero_name="Automatic",
    ),
)
PAGE_LETTERS = _setting(lambda s: s.page.letters, Option("Panel letters", "(a), (b), (c) and so on."))
PAGE_TITLES = _setting(lambda s: s.page.titles, Option("Titles", "The method's name above each picture."))
PAGE_DETAILS = _setting(lambda s: s.page.details, Option("Data and options", "The first line of each caption."))
PAGE_VERDICTS = _setting(
    lambda s: s.page.verdicts,
    Option("Whether it is exact", "A picture that rests on guesses says so even without this."),
)
PAGE_METRICS = _setting(lambda s: s.page.metrics, Option("Metrics", "The errors, or the region's figures."))
PAGE_WHOLE_CAPTIONS = _setting(
    lambda s: s.page.whole_captions,
    Option("Whole captions", "The verdict with its reasons and every metric, in place of a mark and one figure."),
)
PAGE_BOUNDARY = _setting(
    lambda s: s.page.boundary, Option("Boundary", "The solid orange curve that the detectors lie on.")
)
PAGE_PROFILE = _setting(
    lambda s: s.page.profile, Option("Profile", "The dashed blue line and its plot, if Profile is on.")
)
PAGE_REGION = _setting(lambda s: s.page.region, Option("Region", "The dotted green box, if Region is on."))
PAGE_COLOUR_BARS = _setting(lambda s: s.page.colour_bars, Option("Colour bars", "The scale of the values."))
PAGE_SCALE_BARS = _setting(lambda s: s.page.scale_bars, Option("Scale bars", "A length in each picture."))

# Of a region of the medium. These have no path, since their controls edit whichever region is selected.
REGION_SPEED = _speed("Speed in the region", "At a contrast of 100%. Fat has about 1450 m/s, and muscle 1580 m/s.")
# As [end][axis].
GUIDE_ENDS = (
    (_place("From x", "The line's start, or a corner."), _place("From y", "The line's start, or a corner.")),
    (
        _place("To x", "The line's end, or the opposite corner."),
        _place("To y", "The line's end, or the opposite corner."),
    ),
)
REGION_X = _place("Region's centre x", "Where the selected region lies.")
REGION_Y = _place("Region's centre y", "Where the selected region lies.")
REGION_RADIUS = _length("Region's radius", "The disc's radius, the ellipse's first semi-axis, or the curve's size.")
REGION_SECOND_RADIUS = _length("Its second radius", "The ellipse's other semi-axis.")
REGION_ANGLE = _angle("Region's tilt", "How far the selected region is turned.")

# Of a picture that is opened as a map of speeds.
MAP_LOWEST = _speed("Darkest is", "The speed that the lowest value stands for.")
MAP_HIGHEST = _speed("Brightest is", "The speed that the highest value stands for.")

# Of a tile. These have no path, since their controls edit whichever tile is selected.
TILE_ENVELOPE = Option("Envelope", "Show the magnitude of an image that swings about zero, as ultrasound scanners do.")
TILE_IGNORES_SPEEDS = Option("Assume water", "Reconstruct as if sound had the water's speed everywhere.")
TILE_IGNORES_LOSS = Option("Leave the loss in", "Reconstruct as if sound were not attenuated.")
TILE_IGNORES_RESPONSE = Option("Leave the response in", "Reconstruct as if the detectors' response were flat.")
TILE_DECIBELS = Quantity(
    "Range in dB",
    "Show the magnitude on a logarithmic scale, down to this far below its peak. 0 is linear.",
    unit="dB",
    factor=1,
    limits=(0, 200),
    step=5,
    zero_name="Linear",
)
