"""Draws the sample images: render.png, sprite.png and gradient16.png, beside this file."""

import struct
import zlib
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Field = NDArray[np.float64]

LATTICE = np.random.default_rng(2013).random((256, 256))
SUN = np.array([-0.80, 0.36, -0.25]) / 0.912  # x right, y up, z away.
HAZE = np.array([0.62, 0.66, 0.76])
EYE_HEIGHT = 0.10


def mix(first: Field, second: Field, amount: Field) -> Field:
    return first + (second - first) * amount[..., None]


def rgb(*values: float) -> Field:
    return np.array(values)


def ramp(low: float, high: float, value: Field) -> Field:
    t = np.clip((value - low) / (high - low), 0, 1)
    return np.asarray(t * t * (3 - 2 * t))


def noise(x: Field, y: Field) -> Field:
    column, row = np.floor(x).astype(int), np.floor(y).astype(int)
    across, down = ramp(0, 1, x - column), ramp(0, 1, y - row)
    top, bottom = (LATTICE[line & 255, column & 255] * (1 - across)
                   + LATTICE[line & 255, (column + 1) & 255] * across for line in (row, row + 1))
    return np.asarray(top + (bottom - top) * down)


def fractal(x: Field, y: Field, octaves: int, ridged: bool = False) -> Field:
    total = np.zeros(np.broadcast(x, y).shape)
    for octave in range(octaves):
        layer = noise(x, y)
        total += (1 - np.abs(2 * layer - 1) if ridged else layer) * 0.5 ** (octave + 1)
        x, y = np.asarray(1.6 * x - 1.2 * y + 17), np.asarray(1.2 * x + 1.6 * y + 5)
    return total


def shrink(image: Field) -> Field:
    height, width, channels = image.shape
    return np.asarray(image.reshape(height // 2, 2, width // 2, 2, channels).mean(axis=(1, 3)))


def sky(across: Field, rise: Field) -> Field:
    color = mix(rgb(0.86, 0.76, 0.70), rgb(0.05, 0.19, 0.58), 1 - np.exp(-3.8 * rise))
    x, z = across / (rise + 0.12) * 1.6 + 40, 2.6 / (rise + 0.12)
    density = fractal(x, z, 7)
    lit = ramp(-0.07, 0.07, density - fractal(x - 0.08, z - 0.12, 7))
    return mix(color, mix(rgb(0.56, 0.55, 0.64), rgb(1.0, 0.92, 0.82), lit),
               0.9 * ramp(0.50, 0.74, density))


def ground_height(x: Field, z: Field, octaves: int) -> Field:
    shore = np.hypot(x / 1.7, (z - 3.0) / 4.4) + 0.5 * (fractal(x + 9, z, 4) - 0.5)
    peaks = fractal(0.27 * x + 31.3, 0.27 * z + 7.7, octaves, ridged=True) ** 2
    return np.asarray(peaks * (0.45 * ramp(0.9, 1.5, shore) + 3.4 * ramp(1.1, 2.7, shore))
                      + 0.03 * np.minimum(shore - 1, 0.3))


def ground(across: Field, z: Field) -> tuple[Field, Field]:
    """Gives heights and colours along each column's line of sight, from near to far."""
    x = across * z
    height = ground_height(x, z, 9)
    slope_x = (ground_height(x + 0.004, z, 9) - height) / 0.004
    slope_z = (ground_height(x, z + 0.004, 9) - height) / 0.004
    upright = 1 / np.sqrt(1 + slope_x ** 2 + slope_z ** 2)
    sunlight = np.maximum(0, (SUN[1] - slope_x * SUN[0] - slope_z * SUN[2]) * upright)
    for step in (0.15, 0.4, 0.9):
        blocker = ground_height(x + step * SUN[0], z + step * SUN[2], 5)
        sunlight *= ramp(-0.1, 0.0, height + step * SUN[1] - blocker)

    patches, grain = fractal(3 * x, 3 * z, 5), noise(70 * x, 70 * z)
    color = mix(rgb(0.13, 0.11, 0.10), rgb(0.36, 0.29, 0.23), patches)
    meadow = mix(rgb(0.09, 0.17, 0.03), rgb(0.34, 0.27, 0.05), ramp(0.3, 0.7, patches))
    color = mix(color, meadow, ramp(0.95, 0.55, height + 0.4 * patches))
    forest = ramp(0.52, 0.44, fractal(2 * x + 3, 2 * z, 5) + 0.35 * height - 0.1) * (height > 0.004)
    color = mix(color, mix(rgb(0.008, 0.03, 0.012), rgb(0.05, 0.12, 0.03), grain), forest)
    color = mix(color, rgb(0.9, 0.92, 0.96), ramp(1.95, 2.05, height + 0.9 * upright + patches / 2))
    color *= (sunlight[..., None] * rgb(1.55, 1.2, 0.85)
              + upright[..., None] * rgb(0.20, 0.28, 0.44))
    return (height + 0.035 * forest * grain ** 3,
            mix(color, HAZE, 1 - np.exp(-(z / 26) ** 2)))


def render(width: int, height: int) -> Field:
    """A mountain lake. Each pixel shows the first ground that rises above its ray."""
    focal, horizon = 0.95 * width, 0.60 * height
    across = (np.arange(width) - width / 2) / focal
    rise = (horizon - np.arange(height) - 0.5)[:, None] / focal
    z = np.geomspace(2.2, 20, 1500)[:, None]
    heights, colors = ground(across, z)

    def look(eye: float, slopes: Field, lake_level: float) -> tuple[Field, Field]:
        skyline = np.maximum.accumulate((np.where(heights > 0, heights, lake_level) - eye) / z)
        hit = np.stack([np.searchsorted(skyline[:, i], slopes[:, i]) for i in range(width)], axis=1)
        place = np.minimum(hit, len(z) - 1), np.arange(width)
        seen = np.where((hit < len(z))[..., None], colors[place], sky(across, np.abs(slopes)))
        return seen, (hit == 0) | (hit < len(z)) & (heights[place] <= 0)

    direct, is_water = look(EYE_HEIGHT, rise + 0 * across, 0)
    reach = EYE_HEIGHT / np.maximum(-rise, 0.004)
    ripples = fractal(22 * across * reach, 90 * reach, 3) - 0.44
    mirrored, _ = look(-EYE_HEIGHT, 0.04 * ripples * np.minimum(1, 0.6 / reach) - rise, -np.inf)
    water = mix(rgb(0.005, 0.05, 0.07), mirrored, 0.25 + 0.6 * np.exp(4 * np.minimum(rise, 0)))
    return shrink(np.clip(np.where(is_water[..., None], water, direct), 0, 1)) ** (1 / 2.2)


def sprite(side: int) -> Field:
    """A ringed planet in a soft glow, with straight alpha."""
    across, down = np.meshgrid(np.linspace(-2.3, 2.3, side), np.linspace(-2.3, 2.3, side))
    x: Field = 0.94 * across - 0.34 * down
    y: Field = 0.34 * across + 0.94 * down
    radius = np.hypot(x, y)
    depth = np.sqrt(np.maximum(0, 1 - radius ** 2))
    latitude = y - 0.25 * depth + 0.07 * fractal(4.0 * x, 9.0 * y, 4)
    bands = ramp(0.25, 0.7, fractal(7.0 * latitude, 0.0 * x, 3))
    planet = mix(rgb(0.10, 0.36, 0.72), rgb(0.55, 0.92, 0.90), bands)
    planet *= (0.2 + 0.85 * ramp(-0.3, 1.1, 0.6 * depth - 0.5 * x - 0.6 * y))[..., None]
    orbit = np.hypot(x, y / 0.3)
    rings = (ramp(1.3, 1.36, orbit) * ramp(2.2, 2.12, orbit) * ((y > 0) | (radius > 1))
             * (0.35 + 0.65 * ramp(0.2, 0.6, fractal(13.0 * orbit, 0.0 * x, 3))))
    layers = [(rgb(0.35, 0.75, 1.0), 0.55 * ramp(1.45, 0.8, radius)),
              (planet, (radius < 1) * 1.0),
              (mix(rgb(1.0, 0.85, 0.55), rgb(0.9, 0.45, 0.25), ramp(1.3, 2.2, orbit)), rings)]
    image = np.zeros((side, side, 4))
    for color, coverage in layers:
        opaque = np.dstack([color + np.zeros((side, side, 3)), np.ones_like(x)])
        image = mix(image, opaque, coverage)
    image = shrink(image)
    image[..., :3] /= np.maximum(image[..., 3:], 1e-9)
    return image


def gradient(width: int, height: int) -> Field:
    """A dusk sky, in steps too fine for 8 bits."""
    x, y = np.meshgrid(np.linspace(0, 1, width), np.linspace(0, 1, height))
    dusk = mix(rgb(0.05, 0.08, 0.28), rgb(0.72, 0.28, 0.42), y ** 1.5)
    return mix(dusk, rgb(1.0, 0.82, 0.45), np.exp(-5 * (x - 0.65) ** 2 - 7 * (y - 1.05) ** 2))


def write_png(name: str, image: Field, bits: int) -> None:
    """Pillow cannot write 16-bit colour."""
    height, width, channels = image.shape
    samples = np.rint(np.clip(image, 0, 1) * (2 ** bits - 1)).astype(f">u{bits // 8}")
    rows = np.frombuffer(samples.tobytes(), np.uint8).reshape(height, -1)
    filtered = np.insert(np.diff(rows, axis=0, prepend=np.uint8(0)), 0, 2, axis=1)  # "Up" filter.
    header = struct.pack(">IIBBxxx", width, height, bits, 6 if channels == 4 else 2)
    chunks = [b"IHDR" + header, b"IDAT" + zlib.compress(filtered.tobytes(), 9), b"IEND"]
    Path(__file__).with_name(name).write_bytes(b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks))


if __name__ == "__main__":
    write_png("render.png", render(2 * 768, 2 * 512), 8)
    write_png("sprite.png", sprite(2 * 256), 8)
    write_png("gradient16.png", gradient(256, 160), 16)
