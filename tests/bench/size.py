"""Bytes at equal quality against JPEG, and lossless bytes against PNG."""

import math
from collections.abc import Callable
from pathlib import Path
from statistics import fmean
from typing import TypeVar

import numpy

from harness import Harness, Point, print_table, verdict
from pictures import DEEP_SET

JPEG_QUALITIES = (30, 45, 60, 75, 85, 93)
BELLEVUE_QUALITIES = (8, 18, *JPEG_QUALITIES, 97)
JPEG, VISUAL, PSNR = "cjpeg -optimize", "Bellevue", "Bellevue, tune psnr"
VISUAL_9, PSNR_9 = f"{VISUAL}, effort 9", f"{PSNR}, effort 9"
# Each reaches past both ends of JPEG's range.
LOSSY_CODECS: dict[str, tuple[dict[str, str], tuple[int, ...]]] = {
    JPEG: ({"codec": "jpeg-optimized"}, JPEG_QUALITIES),
    VISUAL: ({"codec": "bellevue"}, BELLEVUE_QUALITIES),
    PSNR: ({"codec": "bellevue", "tune": "psnr"}, BELLEVUE_QUALITIES),
    VISUAL_9: ({"codec": "bellevue", "effort": "9"}, BELLEVUE_QUALITIES),
    PSNR_9: ({"codec": "bellevue", "tune": "psnr", "effort": "9"}, BELLEVUE_QUALITIES),
    "libwebp": ({"codec": "webp"}, (5, 20, 45, 70, 82, 90, 97)),
    "OpenJPH": ({"codec": "openjph"}, (10, 22, 34, 46, 58, 70, 82)),
}

REQUIRED_LOSSLESS = {"photos": 0.715, "large": 0.64, "renders": 0.78, "materials": 0.76,
                     "art": 0.68, "sprites": 0.55}

Curves = dict[int, dict[str, Point]]  # By quality, then by picture.
Metric = Callable[[Point], float]  # Higher is better.
Value = TypeVar("Value")


def curves(harness: Harness, name: str, butteraugli: bool, pictures: str = "photos",
           **more: object) -> Curves:
    values, qualities = LOSSY_CODECS[name]
    return {quality: harness.code(harness.sets.get(pictures), butteraugli, quality=quality,
                                  **values, **more)
            for quality in qualities}


def bd_rate(ours: list[Point], theirs: list[Point], metric: Metric) -> tuple[float, float]:
    """Gives the mean change in bytes at equal quality, and how much of their range that covers."""
    our_curve, their_curve = (
        numpy.array(sorted((metric(point), math.log(point.bytes)) for point in points)).T
        for points in (ours, theirs))
    low = max(our_curve[0][0], their_curve[0][0])
    high = min(our_curve[0][-1], their_curve[0][-1])
    if low >= high:
        return math.nan, 0.0
    levels = numpy.linspace(low, high, 200)
    gaps = numpy.interp(levels, *our_curve) - numpy.interp(levels, *their_curve)
    return math.expm1(fmean(gaps)), (high - low) / (their_curve[0][-1] - their_curve[0][0])


def halves(values: list[Value]) -> list[list[Value]]:
    """Constants are tuned on the first, which is every other image."""
    return [half for half in (values[0::2], values[1::2]) if half]


def bd_cells(ours: Curves, jpeg: Curves, metric: Metric, required: float | None) -> list[str]:
    results = [bd_rate([points[name] for points in ours.values()],
                       [points[name] for points in jpeg.values()], metric)
               for name in jpeg[JPEG_QUALITIES[0]]]
    rates = [rate for rate, covered in results if covered > 0] or [math.nan]
    return [f"{fmean(rates):+.1%}", " ".join(f"{fmean(half):+.1%}" for half in halves(rates)),
            f"{max(rates):+.1%}",
            f"{fmean(covered for _, covered in results):.0%}",
            f"{required:+.0%} {verdict(fmean(rates) <= required)}" if required else ""]


BD_HEADER = ["Codec", "Measure", "BD-rate", "Halves", "Worst image", "Range covered", "Required"]


def psnr(harness: Harness) -> None:
    found = {name: curves(harness, name, butteraugli=False) for name in LOSSY_CODECS}
    jpeg = found.pop(JPEG)
    rows = [[name, "luma PSNR", *bd_cells(ours, jpeg, lambda point: point.luma,
                                          {PSNR: -0.28, PSNR_9: -0.39}.get(name))]
            for name, ours in found.items()]
    rows += [[name, "RGB PSNR", *bd_cells(ours, jpeg, lambda point: point.rgb, None)]
             for name, ours in found.items()]
    print_table(f"Bytes at equal PSNR, against {JPEG}", BD_HEADER, rows)


def butteraugli(harness: Harness) -> None:
    found = {name: curves(harness, name, butteraugli=True) for name in LOSSY_CODECS
             if name not in (PSNR, PSNR_9)}
    jpeg = found.pop(JPEG)
    print_table(f"Bytes at equal Butteraugli, against {JPEG}", BD_HEADER,
                ([name, "3-norm", *bd_cells(ours, jpeg,
                                            lambda point: -math.log(max(point.butteraugli, 1e-3)),
                                            {VISUAL: -0.16, VISUAL_9: -0.32}.get(name))]
                 for name, ours in found.items()))
    rows = []
    for quality in JPEG_QUALITIES:
        pairs = [(found[VISUAL][quality][name], point) for name, point in jpeg[quality].items()]
        rows.append([str(quality), f"{fmean(a.bytes / b.bytes for a, b in pairs):.2f}",
                     f"{fmean(a.butteraugli for a, _ in pairs):.3f}",
                     f"{fmean(b.butteraugli for _, b in pairs):.3f}",
                     f"{sum(a.butteraugli <= b.butteraugli for a, b in pairs)} of {len(pairs)}",
                     f"{fmean(a.luma - b.luma for a, b in pairs):+.2f} dB"])
    print_table("Quality Q against JPEG's Q (lower Butteraugli is better)",
                ["Q", "Size", "Butteraugli", "JPEG's", "As good or better", "Luma PSNR"], rows)


def against_png(harness: Harness, pictures: Path) -> dict[str, tuple[int, int]]:
    png = harness.code(pictures, codec="png")
    return {Path(name).stem: (point.bytes, png[name].bytes)
            for name, point in harness.code(pictures, codec="bellevue").items()}


def total_bytes(points: dict[str, Point]) -> int:
    return sum(point.bytes for point in points.values())


def lossless_row(harness: Harness, name: str) -> list[str]:
    def fraction(pairs: list[tuple[int, int]]) -> float:
        return sum(ours for ours, _ in pairs) / sum(png for _, png in pairs)

    pictures = harness.sets.get(name)
    found = against_png(harness, pictures)
    pairs = list(found.values())
    webp = ["", ""]
    if name != DEEP_SET:
        theirs = total_bytes(harness.code(pictures, codec="webp"))
        webp = [f"{theirs / sum(png for _, png in pairs):.3f}",
                f"{sum(ours for ours, _ in pairs) / theirs:.3f}"]
    worst = max((ours / png, image) for image, (ours, png) in found.items())
    excess = max(ours - png for ours, png in pairs)
    required = REQUIRED_LOSSLESS.get(name)
    return [name, str(sum(ours for ours, _ in pairs)), f"{fraction(pairs):.3f}",
            " ".join(f"{fraction(half):.3f}" for half in halves(pairs)),
            f"{required} {verdict(fraction(pairs) <= required)}" if required else "", *webp,
            "{:.3f} ({})".format(*worst), f"{excess:+} {verdict(excess <= 64)}"]


def lossless(harness: Harness) -> None:
    print_table("Lossless size, in all bytes of a set, as a fraction of libpng's",
                ["Set", "Bytes", "Size", "Halves", "Required", "libwebp", "Of libwebp's",
                 "Worst image", "Most bytes over libpng (64)"],
                (lossless_row(harness, name) for name in harness.sets.chosen))


def crops(harness: Harness) -> None:
    by_size: dict[str, list[tuple[int, str]]] = {}
    for name, (ours, png) in against_png(harness, harness.sets.crops()).items():
        by_size.setdefault(name.rsplit(",", 1)[1], []).append((ours - png, name))
    print_table("Small crops, lossless: bytes more than libpng's",
                ["Size", "Mean", "Worst", "Over 64", "Required"],
                ([size, f"{fmean(excess for excess, _ in found):+.0f}",
                  "{:+} ({})".format(*max(found)),
                  f"{sum(excess > 64 for excess, _ in found)} of {len(found)}",
                  f"+64 {verdict(max(found)[0] <= 64)}"]
                 for size, found in sorted(by_size.items())))
