"""Small pictures of slides. They are painted on images, which any thread may do, and suit both themes."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen, QPolygonF

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.experiment.slides import Slide
from neumann_gui.gui.state import Snapshot
from neumann_gui.gui.widgets import GUIDE_COLOUR, colour_table
from neumann_gui.report.drawing import Chart, Extent, Scale
from neumann_gui.report.pictures import Movie, Picture, TracePicture, zoomed_extent

THUMBNAIL_SIZE = QSize(132, 46)
# They are painted this much larger than they are shown, for screens with small pixels.
_OVERSAMPLING = 2
_MOST_PICTURES = 6
_MM_PER_METRE = 1e3
_WHOLE = QRectF(0, 0, THUMBNAIL_SIZE.width(), THUMBNAIL_SIZE.height())


def tiles_thumbnail(slide: Slide, snapshot: Snapshot) -> QImage:
    pictures = snapshot.pictures
    zoom = zoomed_extent(slide.settings.display, snapshot.results.scene.grid)
    wipe = slide.view.wipe
    enlarged = slide.view.enlarged
    if wipe and max(wipe.left, wipe.right) < len(pictures):
        return _wipe_thumbnail(pictures[wipe.left], pictures[wipe.right], wipe.divider, zoom)
    if enlarged is not None and enlarged < len(pictures):
        pictures = [pictures[enlarged]]
    return _side_by_side([_field_image(picture.image, picture.scene.grid, picture.scale, zoom) for picture in pictures])


def movie_thumbnail(slide: Slide, snapshot: Snapshot, movie: Movie, traces: TracePicture) -> QImage:
    zoom = zoomed_extent(slide.settings.display, snapshot.results.scene.grid)
    frame = movie.values(round(slide.view.moment * (len(movie.frames) - 1)))
    return _side_by_side([_field_image(frame, movie.grid, movie.scale, zoom), _trace_image(traces)])


def traces_thumbnail(pictures: Sequence[TracePicture]) -> QImage:
    last_row = max(picture.cell.row for picture in pictures)
    return _side_by_side([_trace_image(picture) for picture in pictures if picture.cell.row == last_row])


def chart_thumbnail(chart: Chart) -> QImage:
    thumbnail = _blank()
    lines = []
    for curve in chart.curves:
        points = np.column_stack([curve.x, curve.y])
        logarithmic = list(chart.logarithmic)
        points[:, logarithmic] = np.log10(points[:, logarithmic])
        lines.append(points)
    if not lines:
        return thumbnail
    all_points = np.concatenate(lines)
    spans = np.ptp(all_points, axis=0)
    spans[spans == 0] = 1
    area = _WHOLE.adjusted(8, 4, -8, -4)
    with QPainter(thumbnail) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for curve, points in zip(chart.curves, lines, strict=True):
            shares = (points - all_points.min(axis=0)) / spans
            places = [QPointF(area.left() + x * area.width(), area.bottom() - y * area.height()) for x, y in shares]
            painter.setPen(QPen(QColor(curve.colour), 1.5))
            painter.drawPolyline(QPolygonF(places))
    return thumbnail


def _blank() -> QImage:
    image = QImage(THUMBNAIL_SIZE * _OVERSAMPLING, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(_OVERSAMPLING)
    image.fill(Qt.GlobalColor.transparent)
    return image


def _coloured(values: Array, scale: Scale) -> QImage:
    """Return an image of values [row, column], whose row 0 is at the bottom."""
    table = colour_table(scale.colours)
    shares = np.clip(np.nan_to_num((values[::-1] - scale.low) / (scale.high - scale.low)), 0, 1)
    rgb = np.ascontiguousarray(table[(shares * (len(table) - 1)).astype(int)], np.uint8)
    rows, columns = values.shape
    return QImage(rgb.data, columns, rows, 3 * columns, QImage.Format.Format_RGB888).copy()


def _trace_image(picture: TracePicture) -> QImage:
    side = THUMBNAIL_SIZE.height() * _OVERSAMPLING
    image = _coloured(picture.image, picture.scale)
    return image.scaled(side, side, Qt.AspectRatioMode.IgnoreAspectRatio, Qt.TransformationMode.SmoothTransformation)


def _part_in_sight(grid: core.Grid, zoom: Extent | None) -> Extent:
    """Return the part of the grid that the zoom shows, in mm. If it shows none, that is the whole grid."""
    whole = Extent(*(edge * _MM_PER_METRE for edge in grid.extent))
    if zoom is None:
        return whole
    part = Extent(
        max(whole.left, zoom.left),
        min(whole.right, zoom.right),
        max(whole.bottom, zoom.bottom),
        min(whole.top, zoom.top),
    )
    return part if part.left < part.right and part.bottom < part.top else whole


def _field_image(values: Array, grid: core.Grid, scale: Scale, zoom: Extent | None) -> QImage:
    whole = _part_in_sight(grid, None)
    part = _part_in_sight(grid, zoom)
    pixel = grid.spacing * _MM_PER_METRE
    corner = QPointF(part.left - whole.left, whole.top - part.top) / pixel
    opposite = QPointF(part.right - whole.left, whole.top - part.bottom) / pixel
    image = _coloured(values, scale)
    return image.copy(QRectF(corner, opposite).toAlignedRect().intersected(image.rect()))


def _place_for(image: QImage, index: int, count: int) -> QRectF:
    """Return where one of `count` images goes, in a row about the thumbnail's middle."""
    cell_width = min(_WHOLE.width() / count, _WHOLE.height() * image.width() / image.height())
    height = cell_width * image.height() / image.width()
    left = (_WHOLE.width() - count * cell_width) / 2 + index * cell_width
    return QRectF(left, (_WHOLE.height() - height) / 2, cell_width, height).adjusted(0.5, 0.5, -0.5, -0.5)


def _paint(painter: QPainter, image: QImage, place: QRectF) -> None:
    # The painter's own scaling would skip pixels, which turns fine detail into noise.
    size = (place.size() * _OVERSAMPLING).toSize()
    smooth = image.scaled(size, Qt.AspectRatioMode.IgnoreAspectRatio, Qt.TransformationMode.SmoothTransformation)
    painter.drawImage(place, smooth)


def _side_by_side(images: Sequence[QImage]) -> QImage:
    shown = images[:_MOST_PICTURES]
    thumbnail = _blank()
    with QPainter(thumbnail) as painter:
        for index, image in enumerate(shown):
            _paint(painter, image, _place_for(image, index, len(shown)))
    return thumbnail


def _wipe_thumbnail(left: Picture, right: Picture, divider: float, zoom: Extent | None) -> QImage:
    lower, upper = (_field_image(picture.image, picture.scene.grid, picture.scale, zoom) for picture in (left, right))
    part = _part_in_sight(left.scene.grid, zoom)
    share = min(max((divider * _MM_PER_METRE - part.left) / (part.right - part.left), 0), 1)
    place = _place_for(lower, 0, 1)
    right_part = place.adjusted(share * place.width(), 0, 0, 0)
    thumbnail = _side_by_side([lower])
    with QPainter(thumbnail) as painter:
        painter.setClipRect(right_part)
        _paint(painter, upper, place)
        painter.setPen(QPen(GUIDE_COLOUR, 2))
        painter.drawLine(right_part.topLeft(), right_part.bottomLeft())
    return thumbnail
