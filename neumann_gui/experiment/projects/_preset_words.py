"""A preset's title and note are true only of the settings that they came with."""

from functools import cache

from neumann_gui.experiment.settings import Change, Noise, Settings, paths, with_fields

from ._presets import preset, preset_note, preset_titles

_cached_preset = cache(preset)


def preset_titled(title: str) -> Settings | None:
    for name, entry in preset_titles().items():
        if entry.title == title:
            return _cached_preset(name)
    return None


def has_own_words(settings: Settings) -> bool:
    """Whether the user has typed a title, a note or a tile's name."""
    if settings.title and preset_titled(settings.title) is None:
        return True
    if settings.note and not _presets_with_note(settings.note):
        return True
    return any(tile.name for tile in settings.tiles)


def preset_words(settings: Settings) -> list[Change]:
    """The changes that remove a preset's words, and leave the user's own.

    A title stays if its note is the user's own, since whoever typed that has seen the title too.
    """
    sources = _presets_with_note(settings.note)
    if not sources:
        return []
    changes = [paths.NOTE.to(""), paths.HINT.to("")]
    if any(source.title == settings.title for source in sources):
        changes.append(paths.TITLE.to(""))
    return changes


def outdated_words(settings: Settings) -> list[Change]:
    """The same, but only if those words no longer describe the settings."""
    if any(_subject(source) == _subject(settings) for source in _presets_with_note(settings.note)):
        return []
    return preset_words(settings)


def _presets_with_note(note: str) -> list[Settings]:
    return [_cached_preset(name) for name in preset_titles() if preset_note(name) == note]


def _subject(settings: Settings) -> object:
    """What a note describes. Noise and options are no part of it, since notes invite changing them."""
    return with_fields(settings.setup, noise=Noise()), [(tile.data, tile.formula) for tile in settings.tiles]
