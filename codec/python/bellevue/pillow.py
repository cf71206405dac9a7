"""Importing this lets Pillow open Bellevue files, and save them as .btga or format="BELLEVUE"."""

from __future__ import annotations

import warnings
from ctypes import byref
from typing import Any, BinaryIO

import numpy as np
from PIL import Image, ImageFile

from . import _library as c
from ._metadata import Metadata
from ._reading import Decoder, Info, recognize
from ._writing import encode, usual_names

FORMAT = "BELLEVUE"
_MODES = ("L", "LA", "RGB", "RGBA")
_EXIF_PREFIX = b"Exif\0\0"
_METRES_AN_INCH = 0.0254


def _mode_for(info: Info) -> str:
    names = [channel.name for channel in info.channels]
    types = {channel.dtype.name for channel in info.channels}
    if len(names) == 1 and types != {"uint32"}:
        return {"uint8": "L", "uint16": "I;16"}.get(types.pop(), "F")
    if len(names) <= 4 and names == usual_names(len(names)) and types <= {"uint8", "uint16"}:
        return _MODES[len(names) - 1]
    raise OSError(f"Pillow has no mode for {', '.join(names)} of {' and '.join(sorted(types))}; "
                  "use bellevue.imread")


def _details(metadata: Metadata) -> dict[str, Any]:
    texts = dict(metadata.texts)
    details = {"icc_profile": metadata.icc, "xmp": metadata.xmp,
               "comment": texts.get("Description"),
               "exif": metadata.exif and _EXIF_PREFIX + metadata.exif}
    found: dict[str, Any] = {key: value for key, value in details.items() if value}
    try:
        across = float(texts["PixelsPerMetre"]) * _METRES_AN_INCH
        found["dpi"] = (across, across * float(texts.get("PixelAspect", 1)))
    except (KeyError, ValueError):
        pass  # It has no resolution that can be read.
    return found


class BellevueImageFile(ImageFile.ImageFile):  # type: ignore[misc]
    format = FORMAT
    format_description = "Bellevue"

    def _open(self) -> None:
        if not recognize(self.fp.read(c.PROBE_SIZE)):
            raise SyntaxError("not a Bellevue file")  # Pillow then tries its other formats.
        try:
            with Decoder(self.fp, c.make_context(1)) as decoder:
                self.bellevue = decoder.info()
        except c.Error as error:
            raise OSError(str(error)) from error
        self._size = (self.bellevue.width, self.bellevue.height)
        # Pillow 10.1 made the mode a property.
        is_property = isinstance(getattr(Image.Image, "mode", None), property)
        setattr(self, "_mode" if is_property else "mode", _mode_for(self.bellevue))
        self.info.update(_details(self.bellevue.metadata))
        self.tile = [(FORMAT, (0, 0, *self.size), 0, (self.bellevue,))]


class _Pixels(ImageFile.PyDecoder):  # type: ignore[misc]
    _pulls_fd = True

    def decode(self, _buffer: bytes) -> tuple[int, int]:
        info: Info = self.args[0]
        dtype = np.dtype({"I;16": "<u2", "F": "=f4"}.get(self.mode, "u1"))
        if any(channel.dtype.itemsize > dtype.itemsize for channel in info.channels):
            warnings.warn("Pillow holds only 8 of this image's 16 bits; bellevue.imread keeps all")
        try:
            with Decoder(self.fd, c.make_context(0)) as decoder:
                pixels = decoder.read(dtype=dtype)
            if info.premultiplied and self.mode.endswith("A"):
                _make_straight(pixels, info)
        except c.Error as error:
            raise OSError(str(error)) from error
        self.set_as_raw(pixels.astype(dtype, copy=False).tobytes())
        return -1, 0


def _make_straight(pixels: np.ndarray[Any, Any], info: Info) -> None:
    image = c.Image(width=info.width, height=info.height, channels=len(info.channels), bits=8)
    exponent = float(dict(info.metadata.texts).get("AlphaExponent", 1))
    c.call("unpremultiply", byref(image), pixels.ctypes.data, 0, info.height, exponent, None)


def _samples_of(image: Any) -> np.ndarray[Any, Any]:
    keyed = "transparency" in image.info
    if image.mode in ("P", "PA"):
        image = image.convert("RGBA" if keyed or "A" in image.mode + image.palette.mode else "RGB")
    elif image.mode in ("1", "L", "RGB"):
        opaque = "RGB" if image.mode == "RGB" else "L"
        image = image.convert(opaque + "A" * keyed) if keyed or image.mode == "1" else image
    if image.mode == "I":  # As Pillow opens some 16-bit files.
        low, high = image.getextrema()
        if low < 0 or high > 65535:
            raise OSError("cannot write mode I as Bellevue unless its values are 0 to 65535")
        return np.asarray(image).astype(np.uint16)
    if image.mode not in (*_MODES, "F") and not image.mode.startswith("I;16"):
        raise OSError(f"cannot write mode {image.mode} as Bellevue")
    return np.asarray(image)


def _metadata_of(given: dict[str, Any]) -> Metadata:
    def as_bytes(key: str) -> bytes:
        value = given.get(key) or b""
        if isinstance(value, Image.Exif):
            return bytes(value.tobytes())
        return value.encode() if isinstance(value, str) else bytes(value)

    texts = {"Description": c.from_c(as_bytes("comment"))} if given.get("comment") else {}
    across, down = map(float, given.get("dpi") or (0, 0))
    if across > 0 and down > 0:
        texts["PixelsPerMetre"] = f"{across / _METRES_AN_INCH:.9g}"
        if across != down:
            texts["PixelAspect"] = f"{down / across:.9g}"
    exif = as_bytes("exif")
    return Metadata(icc=as_bytes("icc_profile"), xmp=as_bytes("xmp"), texts=texts,
                    exif=exif[len(_EXIF_PREFIX):] if exif.startswith(_EXIF_PREFIX) else exif)


def _save(image: Any, file: BinaryIO, _name: object) -> None:
    given = image.encoderinfo
    options = {name: given[name] for name in (*c.option_names(), "threads") if name in given}
    metadata = given.get("metadata") or _metadata_of({**image.info, **given})
    file.write(encode(_samples_of(image), metadata=metadata, **options))


Image.register_open(FORMAT, BellevueImageFile)
# Ahead of the TGA reader, which has no signature to go by.
Image.ID.sort(key=lambda name: name != FORMAT)
Image.register_decoder(FORMAT, _Pixels)
Image.register_save(FORMAT, _save)
Image.register_extension(FORMAT, ".btga")
