"""The words that say how a pinned tile's settings differ from the present ones."""

from typing import Any

from neumann_gui.experiment.settings import Setting, Settings, Setup, paths, shape_title
from neumann_gui.experiment.sources import source_of

from ._captions import place_in_stack
from ._physics_words import medium_title


def pin_text(pinned: Setup, present: Setup) -> str:
    """Return the line that marks a tile as pinned, with the settings in which it differs."""
    differences = _differences(pinned, present)
    if not differences:
        return "Pinned: same settings"
    return f"Pinned: {', '.join(differences)}"


def _differences(pinned: Setup, present: Setup) -> list[str]:
    source = source_of(pinned)
    if type(source) is not type(source_of(present)):
        return ["simulated data" if source.is_adjustable else f"recording {source.title}"]
    pinned_settings = Settings(setup=pinned)
    present_settings = Settings(setup=present)

    def differs(*settings: Setting[Any]) -> bool:
        return any(setting.get(pinned_settings) != setting.get(present_settings) for setting in settings)

    differences = []
    if differs(paths.PHANTOM_SOURCE, paths.PHANTOM_PICTURE, paths.PHANTOM_MARKS):
        differences.append(f"phantom {source.title}")
    if differs(paths.PHANTOM_FRAME):
        differences.append("phantom's place")
    if differs(paths.BOUNDARY_SHAPE, paths.BOUNDARY_POINTS):
        differences.append(f"boundary {shape_title(pinned).lower()}")
    if differs(paths.MEDIUM_SOURCE, paths.STORED_MAP, paths.SPEED_REGIONS):
        differences.append(f"medium {_in_mid_sentence(medium_title(pinned))}")
    if differs(paths.MEASURED_RESPONSE):
        differences.append("measured response")
    if differs(paths.RECORDED_VALUES):
        differences.append(f"traces of {source.title} {place_in_stack(pinned)}".strip())
    if differs(paths.POSITIONS, paths.ANGLES, paths.LINE, paths.FACING):
        differences.append("detector positions")
    if differs(paths.LEFT_OUT):
        differences.append("detectors left out")
    if differs(paths.REFERENCE, paths.REFERENCE_PLACE):
        differences.append("reference")
    for setting in paths.described_within(paths.SETUP):
        value = setting.get(pinned_settings)
        if value is not None and differs(setting):
            label = _in_mid_sentence(setting.described.label)
            differences.append(f"{label} {setting.described.text(value)}")
    return differences


def _in_mid_sentence(label: str) -> str:
    """Return the label with a small first letter, unless it is an abbreviation such as SNR."""
    if label.isupper():
        return label
    return label[0].lower() + label[1:]
