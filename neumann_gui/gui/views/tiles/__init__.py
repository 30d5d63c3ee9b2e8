"""The Reconstructions view: the tiles and the tools that work on them."""

from ._comparison import ComparisonView
from ._tile_grid import TileGrid

__all__ = ["ComparisonView", "TileGrid"]
