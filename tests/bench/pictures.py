"""Turns folders of images into the sets of files that bellevue-bench reads."""

import hashlib
import itertools
import random
import shutil
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from PIL import Image

MOSAIC_SIZE = (6144, 4096)
GIANT_SIZE = (16384, 16384)
CROP_SIDES = (16, 24, 32, 48, 64)
BIG_PIXELS = 4_000_000
FOLDER_FILES = 2000
FOLDER_SIDES = (32, 64, 128, 256, 512)

# Each set's folders among the shared images.
SET_FOLDERS = {"photos": ["photos"], "large": ["large"], "renders": ["renders"],
               "materials": ["materials"], "art": ["textures", "screens"], "sprites": ["sprites"],
               "16-bit": ["16-bit"]}
OPAQUE_SETS = ("photos", "large", "renders", "materials")  # Those that JPEG can take.
DEEP_SET = "16-bit"


def find_images(folders: list[Path]) -> list[Path]:
    suffixes = Image.registered_extensions()
    paths = [path for folder in folders for path in sorted(folder.rglob("*"))
             if path.suffix.lower() in suffixes]
    if not paths:
        sys.exit(f"no images in {', '.join(map(str, folders))}: see --photos and --art")
    return paths


def load(path: Path, keep_alpha: bool) -> Image.Image:
    """Gives 8-bit RGB, or RGBA if some pixel is not opaque: what every peer can take."""
    with Image.open(path) as image:
        if image.mode.startswith("I"):
            image = image.convert("I").point(lambda value: value * (1 / 257))
        rgba = image.convert("RGBA")
    if keep_alpha and rgba.getchannel("A").getextrema()[0] < 255:
        return rgba
    return rgba.convert("RGB")


def save(image: Image.Image, stem: Path) -> None:
    if image.mode == "RGB":
        image.save(f"{stem}.ppm")
        return
    header = (f"P7\nWIDTH {image.width}\nHEIGHT {image.height}\nDEPTH 4\nMAXVAL 255\n"
              "TUPLTYPE RGB_ALPHA\nENDHDR\n")
    Path(f"{stem}.pam").write_bytes(header.encode() + image.tobytes())


def named(paths: list[Path], keep_alpha: bool) -> Iterator[tuple[str, Image.Image]]:
    taken: set[str] = set()
    for path in paths:
        name = "".join(letter if letter.isprintable() else "_" for letter in path.stem)
        while name in taken:
            name += "+"
        taken.add(name)
        yield name, load(path, keep_alpha)


def write_mosaic(paths: list[Path], size: tuple[int, int], target: Path) -> None:
    """Lays the photos out in rows, over and over, with the upright ones turned."""
    width, rows_left = size
    photos = (load(path, keep_alpha=False) for path in paths)
    tiles = itertools.cycle(photo.rotate(90, expand=True) if photo.height > photo.width else photo
                            for photo in photos)
    with target.open("wb") as file:
        file.write(f"P6\n{width} {rows_left}\n255\n".encode())
        while rows_left > 0:
            shelf: list[Image.Image] = []
            while sum(tile.width for tile in shelf) < width:
                shelf.append(next(tiles))
            strip = Image.new("RGB", (width, min(rows_left, *(tile.height for tile in shelf))))
            left = 0
            for tile in shelf:
                strip.paste(tile, (left, 0))
                left += tile.width
            file.write(strip.tobytes())
            rows_left -= strip.height


class Sets:
    """Each method makes its set once, in the cache, and returns its folder."""

    def __init__(self, cache: Path, folders: dict[str, list[Path]], chosen: list[str],
                 every: int) -> None:
        self.cache = cache
        self.chosen = chosen
        self._folders = folders
        self._every = every

    def opaque(self) -> list[str]:
        return [name for name in self.chosen if name in OPAQUE_SETS]

    def get(self, kind: str) -> Path:
        paths = find_images(self._folders[kind])[::self._every]

        def fill(folder: Path) -> None:
            if kind == DEEP_SET:  # Pillow would cut these to 8 bits.
                for path in paths:
                    shutil.copyfile(path, folder / path.name)
            else:
                for name, image in named(paths, keep_alpha=kind not in OPAQUE_SETS):
                    save(image, folder / name)

        return self._cached(kind, paths, fill)

    def photos(self) -> Path:
        return self.get("photos")

    def art(self) -> Path:
        return self.get("art")

    def big(self) -> Path:
        """The chosen sets' images of 4 MP and more. There may be none."""
        def is_big(path: Path) -> bool:
            with Image.open(path) as image:
                return bool(image.width * image.height >= BIG_PIXELS)

        paths = [path for name in self.chosen for path in find_images(self._folders[name])
                 if is_big(path)][::self._every]

        def fill(folder: Path) -> None:
            for name, image in named(paths, keep_alpha=True):
                save(image, folder / name)

        return self._cached("big", paths, fill)

    def mosaic(self, of: str = "photos") -> Path:
        return self._mosaic("mosaic", of, MOSAIC_SIZE)

    def giant(self) -> Path:
        return self._mosaic("giant", "photos", GIANT_SIZE)

    def crops(self) -> Path:
        paths = find_images(self._folders["photos"] + self._folders["art"])[::self._every]

        def fill(folder: Path) -> None:
            for name, image in named(paths, keep_alpha=True):
                for side, across, down in itertools.product(CROP_SIDES, range(3), range(3)):
                    left = (image.width - side) * across // 2
                    top = (image.height - side) * down // 2
                    if side <= min(image.size):
                        save(image.crop((left, top, left + side, top + side)),
                             folder / f"{name}@{left},{top},{side}x{side}")

        return self._cached("crops", paths, fill)

    def folder(self) -> Path:
        """Uncompressed TGAs, cut from the materials and the art."""
        paths = find_images(self._folders["materials"] + self._folders["art"])

        def fill(folder: Path) -> None:
            images = [load(path, keep_alpha=True) for path in paths]
            chance = random.Random(1)
            for number in range(0, FOLDER_FILES, self._every):
                side = FOLDER_SIDES[number % len(FOLDER_SIDES)]
                image = chance.choice([each for each in images if min(each.size) >= side])
                left, top = (chance.randint(0, length - side) for length in image.size)
                image.crop((left, top, left + side, top + side)).save(folder / f"{number}.tga")

        return self._cached(f"folder-{self._every}", paths, fill)

    def _mosaic(self, kind: str, of: str, size: tuple[int, int]) -> Path:
        paths = find_images(self._folders[of])
        return self._cached(kind, paths,
                            lambda folder: write_mosaic(paths, size, folder / f"{kind}.ppm"))

    def _cached(self, kind: str, sources: list[Path], fill: Callable[[Path], None]) -> Path:
        identity = repr([(path.resolve(), path.stat().st_mtime_ns) for path in sources])
        folder = self.cache / f"{kind}-{hashlib.sha256(identity.encode()).hexdigest()[:8]}"
        if not folder.exists():
            unfinished = folder.with_suffix(".unfinished")
            shutil.rmtree(unfinished, ignore_errors=True)
            unfinished.mkdir(parents=True)
            fill(unfinished)
            unfinished.rename(folder)
        return folder
