"""Deblurs a generated image: min |Kx - b|^2 / 2 + lambda TV(x), over x >= 0.

    python3 deblur.py [PICTURE.png] [PIXELS]
"""
from __future__ import annotations

import sys

import matplotlib.figure
import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter
from scipy.optimize import Bounds

import a2gd

Image = NDArray[np.float64]
PICTURE = sys.argv[1] if len(sys.argv) > 1 else "deblur.png"
PIXELS = int(sys.argv[2]) if len(sys.argv) > 2 else 128
NOISE = 0.02
PENALTY = 0.002


def draw() -> Image:
    row, column = np.indices((PIXELS, PIXELS)) / (PIXELS - 1)
    image = np.zeros((PIXELS, PIXELS))
    image[(abs(row - 0.3) < 0.18) & (abs(column - 0.3) < 0.2)] = 0.5
    image[np.hypot(row - 0.42, column - 0.62) < 0.24] = 1
    image[np.hypot(row - 0.42, column - 0.68) < 0.08] = 0.2
    image[(abs(row - 0.83) < 0.09) & (abs(column - 0.5) < 0.41) & (column % 0.12 < 0.06)] = 0.8
    return image


def blur(image: Image) -> Image:
    """K, which is its own transpose."""
    return np.asarray(gaussian_filter(image, PIXELS / 50))


def misfit(image: Image, observed: Image) -> tuple[float, Image]:
    difference = blur(image) - observed
    return float((difference**2).sum()) / 2, blur(difference)


truth = draw()
blurred = blur(truth) + NOISE * np.random.default_rng(1).standard_normal(truth.shape)
result = a2gd.minimize(misfit, blurred, args=(blurred,), jac=True, bounds=Bounds(0, np.inf),
                       term=a2gd.TotalVariation(PENALTY), tol=2e-5 * PIXELS, disp=True)

figure = matplotlib.figure.Figure(figsize=(9, 3.3), layout="constrained")
for axes, name, shown in zip(figure.subplots(1, 3), ("original", "before", "after"),
                             (truth, blurred, result.x)):
    error = np.linalg.norm(shown - truth) / np.linalg.norm(truth)
    axes.imshow(shown, cmap="gray", vmin=0, vmax=1)
    axes.set_title(f"{name}: off by {error:.0%}" if error else name)
    axes.set_axis_off()
    print(f"{name}: {error:.4f} from the original, darkest pixel {shown.min():.3f}")
figure.savefig(PICTURE)
sys.exit(not result.success)
