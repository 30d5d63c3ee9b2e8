"""Each setting as users read it: name, unit, range and meaning. Controls, captions and studies read this."""

import math

from neumann_gui._shared.limits import MAX_DETECTORS, MAX_GRID
from neumann_gui._shared.quantities import Option, Quantity

_MM, _MICRO, _MEGA, _DEGREE, _PERCENT = 1e-3, 1e-6, 1e6, math.pi / 180, 0.01


def _length(label: str, tip: str) -> Quantity:
    return Quantity(label, tip, "mm", _MM, (1e-3, 1e6), 0.5)


def _place(label: str, tip: str) -> Quantity:
    return Quantity(label, tip, "mm", _MM, (-1e6, 1e6), 0.5)


def _angle(label: str, tip: str) -> Quantity:
    return Quantity(label, f"{tip} Counter-clockwise from the x axis.", "°", _DEGREE, (-720, 720), 5)


def _frequency(label: str, tip: str, least: float = 1e-9) -> Quantity:
    return Quantity(label, tip, "MHz", _MEGA, (least, 1e6), 0.25)


_WEIGHT_A = Quantity("Weight a", "The weight of the pressure in a·u + b·∂u/∂ν.", "", 1, (-1e6, 1e6), 0.1)

# fmt: off
SETUP: dict[str, Quantity | Option] = {
    "phantom.size": Quantity(
        "Size", "At 100% the phantom just fits inside the boundary.", "%", _PERCENT, (1, 400), 5, (20, 150)),
    "phantom.invert": Option("Invert", "Swap dark and light, for a picture that is dark on white."),
    "boundary.radius": _length("Radius", "The circle's radius, the ellipse's first semi-axis, or the curve's size."),
    "boundary.second_radius": _length("Second radius", "The ellipse's other semi-axis."),
    "boundary.depth": _length("Depth", "How far the region before the line reaches."),
    "boundary.angle": _angle("Tilt", "How far the boundary is turned."),
    "boundary.x": _place("Centre x", "Where the boundary's centre lies."),
    "boundary.y": _place("Centre y", "Where the boundary's centre lies."),
    "detectors.count": Quantity(
        "Detectors", "How many detectors, evenly spaced. About one a pixel gives an image without streaks.",
        "", 1, (1, MAX_DETECTORS), 1, (8, 2000), whole=True, logarithmic=True),
    "detectors.span": Quantity(
        "Arc", "How much of the boundary carries detectors.", "°", _DEGREE, (1, 360), 5, (30, 360)),
    "detectors.start": _angle("First at", "The direction of the first detector."),
    "detectors.duration": Quantity(
        "Recording time", "How far sound travels during the recording. Two radii cross the boundary once.",
        "radii", 1, (0.05, 1000), 0.1, (0.5, 16), logarithmic=True),
    "detectors.step": Quantity(
        "Time step", "How far sound travels between two samples.", "px", 1, (0.02, 100), 0.1),
    "sound_speed": Quantity(
        "Sound speed",
        "The speed of sound. For data without units, read lengths as mm and times as µs: "
        "speed 1 is 1000 m/s.",
        "m/s", 1, (1e-3, 1e6), 1, (1350, 1650)),
    "spreading": Option(
        "Data from",
        "In a 2D model, sound spreads in rings and leaves a wake. From a thin slice of a real object, as in most "
        "scanners, it spreads in spheres.",
        {"cylindrical": "A 2D model", "spherical": "A slice of a real object"}),
    "band.on": Option("Detector band", "Give the detectors a Gaussian frequency response."),
    "band.center": _frequency("Band centre", "The frequency at which the detectors respond best."),
    "band.width": Quantity(
        "Band width", "The full width at half maximum, as a share of the centre frequency.",
        "%", _PERCENT, (1, 1000), 5),
    "data.a": _WEIGHT_A,
    "data.b": Quantity(
        "Weight b", "The weight of the normal derivative in the mixed data a·u + b·∂u/∂ν. The paper uses 2 pixels.",
        "px", 1, (-1e4, 1e4), 0.5, (0.1, 50), logarithmic=True),
    "data.derivative": Option(
        "Derivative", "How the normal derivative is simulated. The paper uses central differences.",
        {"exact": "Exact", "central": "Central differences"}),
    "noise.unit": Option(
        "Noise as", "How the amount of noise is given.", {"percent": "Percent of the peak", "snr": "SNR in dB"}),
    "noise.level": Quantity(
        "Noise", "The standard deviation of the Gaussian noise, as a share of each data set's largest magnitude.",
        "%", _PERCENT, (0, 1000), 1, (0, 40)),
    "noise.snr": Quantity(
        "SNR", "The root mean square of the whole recording over that of the noise.",
        "dB", 1, (-100, 300), 1, (-10, 50)),
    "noise.seed": Quantity("Seed", "The same seed gives the same noise.", "", 1, (0, 999_999), 1, whole=True),
    "processing.smoothing": Quantity(
        "Smoothing", "Blur the reconstructions by a Gaussian with this standard deviation.",
        "px", 1, (0, 100), 0.1, (0, 4)),
    "processing.total_variation": Option(
        "Total-variation denoising", "Flatten noise and keep edges. The strength follows the noise in each image."),
    "processing.strength": Quantity(
        "Strength", "1× suits the noise that is measured in the image.", "×", 1, (0, 100), 0.1, (0.1, 4)),
    "processing.nonnegative": Option("No negative values", "An initial pressure is never negative."),
    "view.size": Quantity(
        "Grid size", "The number of pixels along the longer side of the images.",
        "px", 1, (8, MAX_GRID), 50, (51, 601), whole=True),
    "view.automatic": Option("Field of view follows the boundary", "Switch off to choose what is imaged."),
    "view.width": _length("Field of view", "The width of the image."),
    "view.height": _length("Field height", "The height of the image. It follows the width until you set it."),
    "view.x": _place("Field centre x", "Where the middle of the image lies."),
    "view.y": _place("Field centre y", "Where the middle of the image lies."),
    "recording.sampling_rate": _frequency("Sampling rate", "Samples a second in each trace."),
    "recording.start_time": Quantity(
        "Start time", "The time of the first sample after the light pulse.", "µs", _MICRO, (-1e9, 1e9), 0.1),
    "recording.a": _WEIGHT_A,
    "recording.b": _place("Weight b", "The weight of the normal derivative in a·u + b·∂u/∂ν; 0 for pressure."),
    "recording.radius": _length("Ring radius", "The distance of the detectors from the ring's centre."),
    "recording.full_ring": Option("Full ring", "Switch off for an arc with a detector on each end."),
    "recording.first_angle": _angle("First at", "The direction of the first trace's detector."),
    "recording.last_angle": _angle("Last at", "The direction of the last trace's detector."),
    "recording.clockwise": Option("Clockwise", "The traces follow the ring clockwise."),
    "recording.pitch": Quantity(
        "Pitch", "The distance between neighbouring elements.", "mm", _MM, (1e-4, 1e5), 0.05),
    "recording.remove_gains": Option(
        "Divide out the gains", "Undo the amplification that the file states, over time and for each element."),
    "recording.position_unit": Option(
        "Positions in", "The unit of the numbers in the positions file.",
        {1.0: "m", 1e-2: "cm", 1e-3: "mm", 1e-6: "µm"}),
    "recording.remove_offset": Option("Remove offset", "Subtract each trace's median."),
    "recording.invert": Option("Invert polarity", "Change the sign of the traces, so that absorbers are bright."),
    "recording.mute_until": Quantity(
        "Mute until", "Set the early samples, which often hold the laser's pick-up, to zero.",
        "µs", _MICRO, (0, 1e9), 0.5),
    "recording.band_pass": Option("Band-pass", "Keep only the frequencies between two limits, with no phase shift."),
    "recording.band_low": _frequency("Pass from", "Slower changes are removed.", least=0),
    "recording.band_high": _frequency("Pass up to", "Faster changes are removed."),
}

DISPLAY: dict[str, Quantity | Option] = {
    "colours": Option(
        "Colour map", "Automatic is grey, and blue to red for signed images.",
        {"automatic": "Automatic", "gray": "Grey", "viridis": "Viridis", "magma": "Magma", "inferno": "Inferno",
         "diverging": "Blue to red"}),
    "shared_scale": Option("One colour scale for all tiles", "Switch off to scale each tile to its own values."),
    "window": Quantity(
        "Window", "The width of the colour scale. Narrow it for more contrast.",
        "%", _PERCENT, (0.1, 1000), 5, (2, 300), logarithmic=True),
    "level": Quantity(
        "Level", "The middle of the colour scale. Signed images stay centred on zero.",
        "%", _PERCENT, (-500, 500), 5, (-25, 125)),
}
TILE: dict[str, Quantity | Option] = {
    "envelope": Option("Envelope", "Show the magnitude of an image that swings about zero, as ultrasound scanners do."),
    "decibels": Quantity(
        "Range in dB", "Show the magnitude on a logarithmic scale, down to this far below its peak. 0 is linear.",
        "dB", 1, (0, 200), 5),
}
PAGE: dict[str, Quantity | Option] = {
    "width": Quantity("Width", "Of the whole figure. 0 gives each picture about 64 mm.", "mm", _MM, (0, 1000), 1),
    "dpi": Quantity("Resolution", "Of a PNG, and of the images in a PDF or SVG.", "dpi", 1, (50, 1200), 50, whole=True),
    "font_size": Quantity("Font size", "Titles are a little larger, and captions smaller.", "pt", 1, (4, 36), 0.5),
    "rows": Quantity("Rows", "0 takes as many as are needed.", "", 1, (0, 25), 1, whole=True),
    "columns": Quantity("Columns", "0 follows from the rows, or from the pictures.", "", 1, (0, 25), 1, whole=True),
    "letters": Option("Panel letters", "(a), (b), (c) and so on."),
    "titles": Option("Titles", "The method's name above each picture."),
    "details": Option("Data and options", "The first line of each caption."),
    "verdicts": Option("Whether it is exact", "A picture that rests on guesses says so even without this."),
    "metrics": Option("Metrics", "The errors, or the region's figures."),
    "boundary": Option("Boundary", "The solid orange curve that the detectors lie on."),
    "profile": Option("Profile", "The dashed blue line and its plot, if Profile is on."),
    "region": Option("Region", "The dotted green box, if Region is on."),
    "colour_bars": Option("Colour bars", "The scale of the values."),
    "scale_bars": Option("Scale bars", "A length in each picture."),
}
# fmt: on


def described(path: str) -> Quantity | Option:
    """The description of the setting at a path such as "setup.noise.level"."""
    root, _, rest = path.partition(".")
    return {"setup": SETUP, "display": DISPLAY, "tile": TILE, "page": PAGE}[root][rest]


def quantity(path: str) -> Quantity:
    found = described(path)
    assert isinstance(found, Quantity)
    return found
