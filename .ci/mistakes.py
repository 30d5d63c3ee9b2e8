"""Mistakes with settings that mypy must refuse. It reports any `ignore` below that is no longer needed."""

from neumann_gui.experiment.settings import Settings, Tile, paths, with_fields

Settings().changed(paths.NOISE_LEVLE.to(0.1))  # type: ignore[attr-defined]
Settings().changed(paths.NOISE_LEVEL.to("much"))  # type: ignore[arg-type]
Settings().changed(paths.NOISE_UNIT.to("per cent"))  # type: ignore[arg-type]
Settings().changed({"setup.noise.level": 0.1})  # type: ignore[arg-type]
with_fields(Tile(), envelop=True)  # type: ignore[call-arg]
with_fields(Tile(), shows="eror")  # type: ignore[arg-type]
Tile(decibels="40")  # type: ignore[arg-type]
