"""Converts any image to a Bellevue TGA, and reads back a thumbnail.

    bellevue-oiio python3 convert.py in.png out.tga 85
"""

import sys

import OpenImageIO as oiio


def convert(source: str, target: str, quality: str) -> None:
    config = oiio.ImageSpec()
    config.attribute("oiio:UnassociatedAlpha", 1)  # Keeps the colour under transparent pixels.
    image = oiio.ImageBuf(source, 0, 0, config)
    if not image.read(force=True):
        sys.exit(image.geterror())
    image.specmod().attribute("compression", f"bellevue:{quality}")
    if not image.write(target):
        sys.exit(image.geterror())

    reader = oiio.ImageInput.open(target)
    thumbnail = reader.get_thumbnail().spec()
    print(f"{target}: {reader.format_name()}, thumbnail {thumbnail.width}x{thumbnail.height}")


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit("Usage: convert.py IN OUT.tga QUALITY")
    convert(*sys.argv[1:])
