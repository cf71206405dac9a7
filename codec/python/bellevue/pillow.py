"""Importing this lets Pillow open Bellevue files, and save them as .btga or format="BELLEVUE"."""

from __future__ import annotations

import warnings
from dataclasses import replace
from typing import Any, BinaryIO

import numpy as np
from PIL import Image, ImageFile

from . import _library as c
from ._metadata import Metadata
from ._reading import Decoder, Info, make_look, recognize
from ._writing import NAME_KEYS, encode

FORMAT = "BELLEVUE"
_MODES = ("L", "LA", "RGB", "RGBA")
_WIDE_MODES = {"uint16": "I;16", "float16": "F", "float32": "F"}
_EXIF_PREFIX = b"Exif\0\0"
_ORIENTATION = 0x0112
_METRES_AN_INCH = 0.0254
_PASSED_ON = ("channels", "lossy_channels", "exact_channels", "threads")
# Pillow ignores unknown keywords, but these would look as if they had worked.
_REFUSED = {
    "premultiplied": "Pillow holds straight alpha; use bellevue.imwrite",
    **dict.fromkeys(("color_space", "orientation", "texts", "attributes", "attachments", "icc"),
                    "give it in metadata=bellevue.Metadata(...)"),
    **dict.fromkeys(("target_size", "target_psnr", "scale", "region", "dtype", "weigh_by_alpha",
                     "max_pixels"), "it is no option for saving")}


def _mode_for(picture: c.Picture) -> str:
    kind = c.SAMPLE_TYPES[picture.type].name
    if kind == "uint32":
        raise OSError("Pillow has no mode for uint32; use bellevue.imread")
    mode = _MODES[picture.channel_count - 1]
    return _WIDE_MODES.get(kind, mode) if mode == "L" else mode


def _check_alpha_exponent(info: Info) -> None:
    text = dict(info.metadata.pairs()).get("AlphaExponent", "1")
    try:
        usable = 0.01 <= float(text) <= 100
    except ValueError:
        usable = False
    if info.premultiplied and not usable:
        raise OSError(f"the file's AlphaExponent is {text!r}, not a number from 0.01 to 100; "
                      "bellevue.imread gives the samples as they are")


def _parsed(exif: bytes) -> Any:
    """What cannot be read counts as empty."""
    tags = Image.Exif()
    try:
        tags.load(exif)
        dict(tags)
    except Exception:  # Pillow raises many kinds.
        return Image.Exif()
    return tags


def _exif_of(metadata: Metadata) -> bytes:
    """Pillow knows the orientation as a tag only."""
    exif = metadata.exif and _EXIF_PREFIX + metadata.exif
    tags = _parsed(exif)
    if metadata.orientation in (0, tags.get(_ORIENTATION, 1)):
        return exif
    tags[_ORIENTATION] = metadata.orientation
    return bytes(tags.tobytes())


def _details(metadata: Metadata) -> dict[str, Any]:
    texts = dict(metadata.pairs())
    details = {"icc_profile": metadata.icc, "xmp": metadata.xmp,
               "comment": texts.get("Description"), "exif": _exif_of(metadata)}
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
    fp: Any

    def _open(self) -> None:
        if not recognize(self.fp.read(c.PROBE_SIZE)):
            raise SyntaxError("not a Bellevue file")  # Pillow then tries its other formats.
        try:
            with Decoder(self.fp, c.make_context(1)) as decoder:
                self.bellevue = decoder.info()
                stored = decoder.picture(make_look(layout=None, dtype=None, curve=None))
        except c.Error as error:
            raise OSError(str(error)) from error
        _check_alpha_exponent(self.bellevue)
        self._size = (stored.width, stored.height)
        # Pillow 10.1 made the mode a property.
        is_property = isinstance(getattr(Image.Image, "mode", None), property)
        setattr(self, "_mode" if is_property else "mode", _mode_for(stored))
        self.info.update(_details(self.bellevue.metadata))
        kind = c.SAMPLE_TYPES[stored.type]
        if kind.kind == "f" and self.mode != "F":
            self.info.pop("icc_profile", None)  # The pixels become sRGB.
        losses = []
        if self.mode in _MODES and kind.itemsize > 1:
            losses.append(f"only 8 of this image's {8 * kind.itemsize} bits")
        if stored.source_count < len(self.bellevue.channels):
            losses.append(f"only {stored.source_count} of its {len(self.bellevue.channels)} "
                          "channels")
        self.tile = [(FORMAT, (0, 0, *self.size), 0, (" and ".join(losses),))]

    def __getstate__(self) -> Any:
        return super().__getstate__(), self.bellevue

    def __setstate__(self, state: Any) -> None:
        super().__setstate__(state[0])
        self.bellevue = state[1]
        self.fp, self._exclusive_fp = None, False


class _Pixels(ImageFile.PyDecoder):  # type: ignore[misc]
    _pulls_fd = True

    def decode(self, _buffer: bytes) -> tuple[int, int]:
        dtype = np.dtype({"I;16": "<u2", "F": "=f4"}.get(self.mode, "u1"))
        if self.args[0]:
            warnings.warn(f"Pillow holds {self.args[0]}; bellevue.imread keeps all")
        try:
            with Decoder(self.fd, c.make_context(0)) as decoder:
                pixels = decoder.show(make_look(layout=None, dtype=dtype))
        except c.Error as error:
            raise OSError(str(error)) from error
        self.set_as_raw(pixels.astype(dtype, copy=False).tobytes())
        return -1, 0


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


def _metadata_of(given: dict[str, Any], base: Metadata) -> Metadata:
    """`base`, with what Pillow's own keywords say in its place."""
    def as_bytes(key: str) -> bytes:
        value = given.get(key) or b""
        if isinstance(value, Image.Exif):
            return bytes(value.tobytes())
        return value.encode() if isinstance(value, str) else bytes(value)

    texts: dict[str, str] = {}
    if "comment" in given:
        texts["Description"] = c.from_c(as_bytes("comment"))
    across, down = map(float, given.get("dpi") or (0, 0))
    if across > 0 and down > 0:
        texts["PixelsPerMetre"] = f"{across / _METRES_AN_INCH:.9g}"
        texts["PixelAspect"] = f"{down / across:.9g}" if across != down else ""
    kept = [text for text in base.pairs() if text[0] not in texts]
    metadata = replace(base, texts=kept + [text for text in texts.items() if text[1]])
    if "icc_profile" in given:
        metadata.icc = as_bytes("icc_profile")
    if "xmp" in given:
        metadata.xmp = as_bytes("xmp")
    if "exif" in given:
        exif = as_bytes("exif")
        metadata.exif = exif[len(_EXIF_PREFIX):] if exif.startswith(_EXIF_PREFIX) else exif
        orientation = _parsed(exif).get(_ORIENTATION)
        metadata.orientation = orientation if orientation in range(1, 9) else 0
    return metadata


def _without_names(metadata: Metadata) -> Metadata:
    """Pillow's channels are its mode's, whatever those of the file were called."""
    return replace(metadata, texts=[text for text in metadata.pairs() if text[0] not in NAME_KEYS])


def _save(image: Any, file: BinaryIO, _name: object) -> None:
    given = image.encoderinfo
    for name, reason in _REFUSED.items():
        if given.get(name):
            raise TypeError(f"cannot save with {name}: {reason}")
    options = {name: given[name] for name in (*c.option_names(), *_PASSED_ON) if name in given}
    metadata = (_metadata_of(given, _without_names(given["metadata"])) if given.get("metadata")
                else _metadata_of({**image.info, **given}, Metadata()))
    file.write(encode(_samples_of(image), metadata=metadata, **options))


Image.register_open(FORMAT, BellevueImageFile)
# Ahead of the TGA reader, which has no signature to go by.
Image.ID.sort(key=lambda name: name != FORMAT)
Image.register_decoder(FORMAT, _Pixels)
Image.register_save(FORMAT, _save)
Image.register_extension(FORMAT, ".btga")
