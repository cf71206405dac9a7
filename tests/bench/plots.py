"""The size-against-speed and rate-against-quality plots of the docs."""

from pathlib import Path
from statistics import fmean

from matplotlib.figure import Figure
from PIL import Image

import size
from harness import Harness
from speed import Standing

COLORS = {"Bellevue": "#d1342f", "libwebp": "#2a9d6f", "OpenJPH": "#7b5cc4", "QOI": "#d98e04",
          "libjxl": "#5f6b73"}
BASELINE_COLOR = "#2f6db5"
HIGHEST_RATE = 3.5  # Bits a pixel; a little past JPEG's range.


def color_of(name: str) -> str:
    return COLORS.get(name.split(",")[0], BASELINE_COLOR)


def save(figure: Figure, path: Path) -> None:
    for axes in figure.axes:
        axes.grid(color="#e6e6e6")
        axes.set_axisbelow(True)
        axes.spines[["top", "right"]].set_visible(False)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=100)
    print(f"\nDrew {path}")


def size_against_speed(comparisons: dict[str, list[Standing]], target: str, path: Path) -> None:
    figure = Figure(figsize=(12, 7), layout="constrained")
    figure.suptitle(f"Size against speed, one thread, {target}: lower right is better")
    grid = figure.subplots(2, len(comparisons), sharey="col")
    for column, (title, field) in enumerate(comparisons.items()):
        grid[0][column].set_title(title, fontsize=11)
        for axes, work in zip(grid[:, column], ("decode", "encode")):
            for entry in field:
                place = (getattr(entry, work), entry.size)
                _, _, variant = entry.name.partition(", ")
                color = color_of(entry.name)
                axes.scatter(*place, s=60, edgecolors=color, color="white" if variant else color)
                axes.annotate(variant or entry.name, place, xytext=(0, -15 if variant else 7),
                              textcoords="offset points", ha="center", color=color)
            fastest = max(getattr(entry, work) for entry in field)
            axes.set(xlabel=f"{work.title()} speed, MP/s", xlim=(-0.11 * fastest, 1.17 * fastest),
                     ylabel=f"Size ({field[0].name} = 1)", ymargin=0.16)
    save(figure, path)


def rate_against_quality(harness: Harness, path: Path) -> None:
    pixels = 0
    for picture in harness.sets.photos().iterdir():
        with Image.open(picture) as image:
            pixels += image.width * image.height
    figure = Figure(figsize=(12, 4.6), layout="constrained")
    by_psnr, by_butteraugli = figure.subplots(1, 2)
    for name in size.LOSSY_CODECS:
        if name in (size.VISUAL_9, size.PSNR_9):
            continue
        scored = name != size.PSNR
        steps = [points.values() for points in size.curves(harness, name, scored).values()]
        rates = [8 * sum(point.bytes for point in step) / pixels for step in steps]
        steps = [step for step, rate in zip(steps, rates) if rate <= HIGHEST_RATE]
        rates = rates[:len(steps)]
        style = {"color": color_of(name), "linestyle": "-" if scored else "--", "marker": ".",
                 "zorder": 3 if name.startswith("Bellevue") else 2}
        by_psnr.plot(rates, [fmean(point.luma for point in step) for step in steps],
                     label=name, **style)
        if scored:
            by_butteraugli.plot(
                rates, [fmean(point.butteraugli for point in step) for step in steps], **style)
    by_psnr.set(title="Luma PSNR: higher is better", ylabel="dB")
    by_butteraugli.set(title="Butteraugli 3-norm: lower is better", ylim=(0, None))
    by_psnr.legend(frameon=False)
    for axes in figure.axes:
        axes.set(xlabel="Bits per pixel, mean of the photos", xlim=(0, None))
    save(figure, path)
