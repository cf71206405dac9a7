"""What the record of the original TGA adds to lossless files, for five programs' TGAs."""

import filecmp
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from PIL import Image

# Writes each picture to the path beside it, with run-length coding or without.
Writer = Callable[[dict[Path, Path], bool], None]


def run(command: Sequence[str | Path], stdin: str = "") -> None:
    result = subprocess.run(command, input=stdin, capture_output=True, text=True)
    if result.returncode != 0:
        sys.exit(f"{command[0]} failed: {result.stderr}")


def scheme_text(path: Path) -> str:
    return '"' + str(path).replace("\\", "\\\\").replace('"', '\\"') + '"'


def gimp(files: dict[Path, Path], rle: bool) -> None:
    """Needs GIMP 2.10, whose TGA exporter needs a display."""
    script = "".join(
        f'(let ((image (car (gimp-file-load 1 {scheme_text(source)} ""))))'
        f" (file-tga-save 1 image (car (gimp-image-get-active-layer image))"
        f' {scheme_text(tga)} "" {int(rle)} 1) (gimp-image-delete image))\n'
        for source, tga in files.items())
    run(["xvfb-run", "-a", "gimp", "-idf", "-b", "-"], script + "(gimp-quit 0)\n")


def imagemagick(files: dict[Path, Path], rle: bool) -> None:
    for source, tga in files.items():
        run(["mogrify", "-path", tga.parent, "-format", "tga",
             "-compress", "RLE" if rle else "None", source])


def pillow(files: dict[Path, Path], rle: bool) -> None:
    for source, tga in files.items():
        with Image.open(source) as image:
            if image.mode.startswith("I"):
                image.convert("I").point(lambda value: value / 257).convert("L").save(tga, rle=rle)
            else:
                image.save(tga, rle=rle)


def ffmpeg(files: dict[Path, Path], rle: bool) -> None:
    for source, tga in files.items():
        run(["ffmpeg", "-y", "-i", source, "-rle", str(int(rle)), "-update", "1", tga])


def oiiotool(files: dict[Path, Path], rle: bool) -> None:
    for source, tga in files.items():
        run(["oiiotool", source, "--compression", "rle" if rle else "none", "-o", tga])


WRITERS: dict[str, Writer] = {"GIMP": gimp, "ImageMagick": imagemagick, "Pillow": pillow,
                              "ffmpeg": ffmpeg, "oiiotool": oiiotool}


def save_tgas(images: Path, folder: Path, writer: Writer, rle: bool) -> list[Path]:
    """Returns the TGAs' names in `folder`, where they are kept for the next run."""
    names = {source: source.relative_to(images).with_suffix(".tga")
             for source in sorted(images.rglob("*.png"))}
    missing = {source: folder / name for source, name in names.items()
               if not (folder / name).exists()}
    for tga in missing.values():
        tga.parent.mkdir(parents=True, exist_ok=True)
    if missing:
        writer(missing, rle)
    return list(names.values())


def measure(bellevue: Path, folder: Path, names: list[Path]) -> tuple[int, int]:
    """The total sizes with --strip and without. Fails unless every TGA comes back."""
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        stripped, whole, back = (Path(scratch, name) for name in ("stripped", "whole", "back"))
        run([bellevue, "encode", "--strip", folder, stripped])
        run([bellevue, "encode", folder, whole])
        run([bellevue, "decode", "--original", whole, back])
        for name in names:
            if not filecmp.cmp(folder / name, back / name, shallow=False):
                sys.exit(f"{folder / name} did not come back")
        return (sum((stripped / name).stat().st_size for name in names),
                sum((whole / name).stat().st_size for name in names))


def print_costs(bellevue: Path, images: Path, cache: Path) -> None:
    print("| Writer | Run-length | With `--strip`, bytes | Added a file, bytes | Added |")
    print("|---|---|---|---|---|")
    for title, writer in WRITERS.items():
        for rle in (False, True):
            folder = cache / f"{title}-{'rle' if rle else 'raw'}"
            names = save_tgas(images, folder, writer, rle)
            stripped, whole = measure(bellevue, folder, names)
            print(f"| {title} | {'yes' if rle else 'no'} | {stripped:,} "
                  f"| {(whole - stripped) / len(names):.0f} | {whole / stripped - 1:.3%} |",
                  flush=True)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(f"usage: {sys.argv[0]} BELLEVUE FOLDER_OF_PNGS CACHE_FOLDER")
    print_costs(*(Path(argument).resolve() for argument in sys.argv[1:]))
