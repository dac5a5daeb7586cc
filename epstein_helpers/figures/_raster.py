"""An image that is quick to draw."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage
from matplotlib.transforms import Bbox, IdentityTransform
from PIL import Image


class Raster(AxesImage):
    """Values (row from the bottom, column) in colour, interpolated bilinearly.

    Pillow stretches an opaque, upright image several times faster than Matplotlib's general resampler.
    """

    def __init__(self, axes: Axes, cmap: str, limits: tuple[float, float], extent: Any = (0, 1, 0, 1)) -> None:
        super().__init__(axes, cmap=cmap, origin="lower", interpolation="bilinear", interpolation_stage="rgba")
        self.set(data=np.zeros((1, 1)), clim=limits, clip_path=axes.patch)
        axes.add_image(self)
        self.set_extent(extent)

    def make_image(self, renderer: Any, magnification: float = 1.0, unsampled: bool = False) -> Any:
        axes: Any = self.axes
        values: Any = self.get_array()
        whole = self.get_window_extent()
        seen = Bbox.intersection(whole, axes.bbox)
        plain = magnification == 1 and not unsampled and self.get_alpha() is None and self.get_transform().is_affine
        if not plain or np.ma.is_masked(values) or min(whole.size) <= 0 or seen is None or min(seen.size) < 2:
            return super().make_image(renderer, magnification, unsampled)
        corners = np.floor(seen.get_points() + 0.5).astype(int)
        box = np.clip((corners - whole.p0) / whole.size, 0, 1) * values.shape[::-1]
        colours = Image.fromarray(self.cmap(np.asarray(self.norm(values.data)), bytes=True)).convert("RGB")
        width, height = corners[1] - corners[0]
        stretched = colours.resize((width, height), Image.Resampling.BILINEAR, tuple(box.ravel()))
        return np.array(stretched.convert("RGBA")), *corners[0], IdentityTransform()
