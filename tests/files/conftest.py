from pathlib import Path

import h5py
import numpy as np
import pytest

SAMPLES = Path(__file__).resolve().parents[3] / "shared" / "data"


@pytest.fixture
def samples():
    """Public sample files, which lie beside the repository and are no part of it."""
    if not SAMPLES.is_dir():
        pytest.skip("the public samples are not present")
    return SAMPLES


@pytest.fixture
def text_file(tmp_path):
    def write(text, name="table.csv", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(text.encode(encoding))
        return path

    return write


@pytest.fixture(scope="session")
def save_mat73():
    """Writes variables as MATLAB's -v7.3 does: HDF5 behind a text header, with the axes reversed."""

    def store(group, variables):
        for name, value in variables.items():
            if isinstance(value, dict):
                store(group.create_group(name), value)
                kind = "struct"
            elif isinstance(value, str):
                group[name] = np.array([[ord(letter)] for letter in value], np.uint16)
                kind = "char"
            else:
                group[name] = np.atleast_2d(value).T
                kind = {"float64": "double", "float32": "single"}.get(group[name].dtype.name, "int16")
            group[name].attrs["MATLAB_class"] = np.bytes_(kind)

    def save(path, variables):
        with h5py.File(path, "w", userblock_size=512) as file:
            store(file, variables)
        with open(path, "r+b") as stream:
            stream.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")

    return save


@pytest.fixture(scope="session")
def pulses():
    """[detector, sample] traces of an off-centre source inside a ring, with a little noise."""

    def make(detectors, samples):
        angles = np.linspace(0, 2 * np.pi, detectors, endpoint=False)
        distance = np.hypot(np.cos(angles) - 0.3, np.sin(angles) - 0.1)
        lag = (np.linspace(0, 2.5, samples) - distance[:, None]) / 0.15
        return -lag * np.exp(-(lag**2)) + 0.003 * np.random.default_rng(0).standard_normal(lag.shape)

    return make


@pytest.fixture(scope="session")
def ring():
    def make(count, radius=1.0):
        angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
        return radius * np.stack([np.cos(angles), np.sin(angles)], axis=1)

    return make
