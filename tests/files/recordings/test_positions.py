import numpy as np
import pytest
import scipy.io
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import pdist
from scipy.spatial.transform import Rotation

from neumann_gui.files.access import FileError
from neumann_gui.files.recordings import read_positions


@pytest.fixture
def points(ring):
    return ring(12) * [40, 30] + [5, -2]


@pytest.mark.parametrize("is_transposed", [False, True])
@pytest.mark.parametrize("columns", ["xy", "xyz", "ixy", "ixyz", "xzy", "zxy"])
def test_layouts(tmp_path, points, columns, is_transposed):
    source = {"i": np.arange(1, 13), "x": points[:, 0], "y": points[:, 1], "z": np.full(12, 7.0)}
    table = np.stack([source[column] for column in columns], axis=0 if is_transposed else 1)
    np.save(tmp_path / "ring.npy", table)
    found = read_positions(tmp_path / "ring.npy")
    assert_array_equal(found.points, points)
    assert (found.unit, found.unit_stated) == (1e-3, False)


@pytest.mark.parametrize(("radius", "unit"), [(0.04, 1), (1, 1), (40, 1e-3), (40000, 1e-6)])
def test_unit_is_guessed_from_the_size(tmp_path, ring, radius, unit):
    np.save(tmp_path / "ring.npy", ring(8, radius))
    assert read_positions(tmp_path / "ring.npy").unit == unit


def test_captions_give_order_and_unit(tmp_path, points):
    table = np.c_[np.ones(12), points[:, 1], points[:, 0], np.ones(12), np.ones(12)]
    np.savetxt(tmp_path / "ring.txt", table, header="gain Y (cm) X (cm) nx ny")
    found = read_positions(tmp_path / "ring.txt")
    assert_array_equal(found.points, points)
    assert (found.unit, found.unit_stated) == (1e-2, True)


def test_variables_are_found_by_name(tmp_path, points):
    scipy.io.savemat(tmp_path / "apart.mat", {"x": points[:, 0], "y": points[:, 1], "fs": 4e7})
    np.savez(tmp_path / "among.npz", normals=points[::-1], positions=points, p=np.ones((12, 99)))
    assert_array_equal(read_positions(tmp_path / "apart.mat").points, points)
    assert_array_equal(read_positions(tmp_path / "among.npz").points, points)


def test_tilted_ring_keeps_its_shape_and_sense(tmp_path, points):
    np.save(tmp_path / "ring.npy", Rotation.from_rotvec([0.4, -0.3, 0]).apply(np.c_[points, np.ones(12)]))
    found = read_positions(tmp_path / "ring.npy").points
    assert_allclose(pdist(found), pdist(points))
    assert np.linalg.det(found[1:3] - found[0]) > 0


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,0\n0,1\n", "at least 3 detectors"),
        ("1,0,0\n0,1,0\n0,0,1\n-1,0,0\n0,0,-1\n", "do not lie in one plane"),
        ("r,angle,tilt,gain\n40,0,1,1\n40,90,1,1\n40,180,1,1\n", "gives angles"),
        ("name,x,y\na,,3.9\nb,25.3,30.9\nc,-3.9,39.8\nd,-30.9,25.3\n", "line 2, column 2 is empty"),
        ("no,x,y\n1,4,\n2,0,\n3,-4,\n", "one coordinate for each detector"),
        ("4,0,1,0\n0,4,0,1\n-4,0,-1,0\n0,-4,0,-1\n3,3,1,1\n", "4 numbers for each detector"),
    ],
)
def test_tables_that_are_not_positions(text_file, text, cause):
    with pytest.raises(FileError, match=cause):
        read_positions(text_file(text))


def test_ring_cup_sample(samples):
    found = read_positions(samples / "positions" / "ringCup.mat")
    assert (found.points.shape, found.unit) == ((512, 2), 1)
    assert_allclose(np.hypot(*found.points.T), 0.04073, rtol=1e-3)


def test_angles_polar_tables_and_a_total(text_file):
    assert_allclose(read_positions(text_file("0\n137.5\n275\n52.5\n")).angles, np.radians([0, 137.5, 275, 52.5]))
    polar = read_positions(text_file("r (mm),angle\n40,0\n40,90\n40,180\n"))
    assert_allclose(polar.points * polar.unit, [(0.04, 0), (0, 0.04), (-0.04, 0)], atol=1e-12)
    assert len(read_positions(text_file("name,x,y\na,4,0\nb,0,4\nc,-4,0\nTotal,0,4\n")).points) == 3
