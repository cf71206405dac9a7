"""Measures Bellevue against its peers and prints Markdown tables. Start it with tests/bench/run."""

import argparse
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import effort
import programs
import size
import speed
from harness import Harness
from pictures import SET_FOLDERS, Sets

PROJECT = Path(__file__).resolve().parents[2]
IMAGES = PROJECT.parent / "shared" / "images"

PARTS: dict[str, tuple[Callable[[Harness], object], str]] = {
    "psnr": (size.psnr, "BD-rate by PSNR"),
    "butteraugli": (size.butteraugli, "BD-rate by Butteraugli, and quality Q against JPEG's Q"),
    "lossless": (size.lossless, "lossless size of each set against libpng and libwebp"),
    "crops": (size.crops, "the same for 16×16 to 64×64 crops"),
    "sets": (speed.each_set, "speed on each set, with its slowest image"),
    "effort": (effort.lossless, "lossless size and speed at each effort"),
    "lossy-effort": (effort.lossy, "BD-rate by PSNR and speed at each effort"),
    "photos": (speed.photos, "speed on the photos against libjpeg-turbo and QOI"),
    "mosaic": (speed.mosaic, "the same on a 25 MP mosaic of them"),
    "art": (speed.art, "speed on textures and screens against libpng and QOI"),
    "threads": (speed.threads, "two threads against one"),
    "views": (speed.views, "reduced and cropped decodes against a full one"),
    "rgba": (speed.rgba, "showing RGB as RGBA against a plain decode"),
    "big-views": (speed.big_views, "the same on each image of 4 MP and more"),
    "giant": (speed.giant, "speed per pixel at 16384×16384 (needs 4 GB of memory)"),
    "processes": (programs.processes, "the command line against cjpeg and djpeg"),
    "folders": (programs.folders, "files a second in a folder of small TGAs, against cp"),
    "memory": (programs.memory, "its peak memory at 16384×16384 (needs 2 GB of disk)"),
    "peers": (speed.peers, "size and speed of every peer"),
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="tests/bench/run", description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="parts:\n" + "\n".join(f"  {name:12} {text}" for name, (_, text) in PARTS.items()))
    parser.add_argument("parts", nargs="*", metavar="PART", help="what to measure (default: all)")
    parser.add_argument("--photos", type=Path, action="append", metavar="FOLDER",
                        help="photographs, in any format that Pillow reads; may be repeated")
    parser.add_argument("--art", type=Path, action="append", metavar="FOLDER",
                        help="textures and screenshots; may be repeated")
    parser.add_argument("--set", action="append", choices=SET_FOLDERS, dest="sets",
                        help="for the parts that go set by set; may be repeated (default: all)")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth image")
    parser.add_argument("--repeats", type=int, default=7, metavar="N",
                        help="keep the best of this many timings (default: 7)")
    parser.add_argument("--plots", type=Path, metavar="FOLDER",
                        help="draw the plots there (default for a whole run: the build folder)")
    parser.add_argument("--build", type=Path, default=PROJECT / "build" / "bench", metavar="FOLDER",
                        help="a build with BELLEVUE_BENCH on, where the cache is kept too")
    arguments = parser.parse_args()
    for part in arguments.parts:
        if part not in PARTS:
            parser.error(f"there is no part named {part}")
    if min(arguments.every, arguments.repeats) < 1:
        parser.error("--every and --repeats must be at least 1")
    return arguments


def processor_name() -> str:
    for line in Path("/proc/cpuinfo").read_text().splitlines():
        if line.startswith("model name"):
            return line.partition(": ")[2]
    return "unknown"


def main() -> None:
    arguments = parse_arguments()
    folders = {name: [IMAGES / folder for folder in names] for name, names in SET_FOLDERS.items()}
    own_images = arguments.photos or arguments.art
    if own_images:
        folders.update(photos=own_images, art=arguments.art or own_images)
    chosen = arguments.sets or (["photos", "art"] if own_images else list(folders))
    sets = Sets(arguments.build / "cache", folders, chosen, arguments.every)
    harness = Harness(arguments.build / "bin", sets, arguments.repeats)
    print(f"Processor: {processor_name()}; widest target: {harness.widest_name}")
    plot_folder = arguments.plots or (None if arguments.parts else arguments.build)
    for part in arguments.parts or PARTS:
        if part != "peers" or not plot_folder:  # The plots measure the peers themselves.
            PARTS[part][0](harness)
    if plot_folder:
        import plots  # Matplotlib takes a second to load.
        plots.size_against_speed(speed.peers(harness), harness.avx2_name,
                                 plot_folder / "size-speed.png")
        plots.rate_against_quality(harness, plot_folder / "rate-quality.png")


if __name__ == "__main__":
    try:
        main()
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"bench: {error}")
