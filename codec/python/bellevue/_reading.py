"""Decoding."""

from __future__ import annotations

import ctypes
import os
import warnings
from contextlib import contextmanager
from ctypes import byref
from dataclasses import dataclass
from typing import Any, BinaryIO, Iterator, NamedTuple, Sequence, Union

import numpy as np

from . import _library as c
from ._metadata import Metadata, from_library

Source = Union[bytes, bytearray, memoryview, str, "os.PathLike[str]"]

# By their numbers in show.h and pixels.h.
_LAYOUTS = (None, "L", "LA", "RGB", "RGBA", "BGRA")
_CURVES = (None, "srgb", "linear", "auto")
_OWN_TYPE = 0xFF
_LOSSES = {4: "the file's colour space is unknown here, so its colours may be shown wrongly",
           32 | 64: "straight alpha cannot show colours that are brighter than their alpha"}


class Channel(NamedTuple):
    name: str
    dtype: np.dtype[Any]
    role: str  # "color", "alpha" or "data".


@dataclass
class Info:
    width: int
    height: int
    channels: list[Channel]
    premultiplied: bool
    options: dict[str, int]  # As encode takes them.
    metadata: Metadata  # Fit to be written with other pixels.
    attachments: dict[str, bytes]  # All of them.


class Decoder:
    """Reads bytes, or all of a file that can seek."""

    def __init__(self, source: bytes | bytearray | memoryview | BinaryIO,
                 context: c.Context) -> None:
        self._handle = ctypes.c_void_p()
        if isinstance(source, (bytes, bytearray, memoryview)):
            self._memory = np.frombuffer(source, np.uint8)
            self._call = c.call
            c.call("decoder_open_memory", self._memory.ctypes.data, self._memory.size,
                   byref(context), byref(self._handle))
            return
        file = source

        def read(offset: int, data: int, size: int) -> None:
            file.seek(offset)
            piece = file.read(size)
            if len(piece) != size:
                raise c.Error("the file was cut short while it was being read", "truncated")
            ctypes.memmove(data, piece, size)

        reader = c.Callback(c.READ, read)
        self._call = reader.call
        file.seek(0, os.SEEK_END)
        reader.call("decoder_open", reader.pointer, None, file.tell(), byref(context),
                    byref(self._handle))

    def __enter__(self) -> Decoder:
        return self

    def __exit__(self, *_exception: object) -> None:
        c.library.bellevue_decoder_destroy(self._handle)

    def _ask(self, name: str, *arguments: object) -> None:
        self._call("decoder_" + name, self._handle, *arguments)

    def _frame(self, kind: str = "named_frame") -> tuple[c.Frame, list[Channel]]:
        frame = c.Frame()
        self._ask(kind, byref(frame))
        return frame, [Channel(c.from_c(each.name), c.SAMPLE_TYPES[each.type], c.ROLES[each.role])
                       for each in frame.channels[:frame.channel_count]]

    def _attachments(self) -> Iterator[tuple[str, bytes]]:
        index = 0
        while True:
            name = c.library.bellevue_decoder_attachment_name(self._handle, index)
            if name is None:
                return
            data = c.Bytes()
            self._ask("attachment", index, byref(data))
            yield c.from_c(name), c.copy_of(data)
            index += 1

    def info(self) -> Info:
        frame, channels = self._frame()
        settings, metadata, value = c.Settings(), c.Metadata(), ctypes.c_int32()
        self._ask("describe", None, byref(settings), byref(metadata))
        options = {}
        for name in c.option_names():
            c.call("settings_get", byref(settings), c.to_c(name), byref(value))
            options[name] = value.value
        attachments = dict(self._attachments())
        return Info(frame.width, frame.height, channels, bool(frame.premultiplied), options,
                    from_library(metadata, attachments), attachments)

    def _numbers_of(self, wanted: str | int) -> list[int]:
        frame, named = self._frame()
        if not isinstance(wanted, str):
            if wanted not in range(len(named)):
                raise c.Error(f"there is no channel {wanted!r}: the file has {len(named)}")
            return [int(wanted)]
        # Release 1.1 knew an 8- or 16-bit image's channels by their usual letters only.
        usual = [channel.name for channel in self._frame("frame")[1]]
        if wanted in usual and all(wanted != channel.name for channel in named):
            return [usual.index(wanted)]
        return c.match_channels(frame, wanted)

    def _select(self, wanted: Sequence[str | int] | None, dtype: Any) -> list[Channel]:
        stored = self._frame()[1]
        if wanted is None and dtype is None:
            return stored
        numbers = (list(range(len(stored))) if wanted is None
                   else [number for each in names_in(wanted) for number in self._numbers_of(each)])
        if not numbers:
            raise c.Error("no channel is selected")
        types = [c.type_number(stored[n].dtype if dtype is None else np.dtype(dtype))
                 for n in numbers]
        selected = (c.Selected * len(numbers))(*map(c.Selected, numbers, types))
        self._ask("select", selected, len(numbers))
        return [stored[n]._replace(dtype=c.SAMPLE_TYPES[kind]) for n, kind in zip(numbers, types)]

    def read(self, scale: int = 1, region: tuple[int, int, int, int] | None = None,
             channels: Sequence[str | int] | None = None, dtype: Any = None,
             weigh_by_alpha: bool = False) -> np.ndarray[Any, Any]:
        view = c.View(scale=c.whole_number(scale, "scale"), **_region(region))
        self._ask("align", 1)
        self._ask("set_view", byref(view))
        if weigh_by_alpha:
            self._ask("weigh_by_alpha", 1)
        selected = self._select(channels, dtype)
        shape = [view.height, view.width]
        if len({channel.dtype for channel in selected}) > 1:
            pixels = np.empty(shape, [(channel.name, channel.dtype) for channel in selected])
        else:
            pixels = np.empty(shape + [len(selected)] * (len(selected) > 1), selected[0].dtype)
        self._ask("read_rows", 0, view.height, pixels.ctypes.data, 0)
        return pixels

    def picture(self, look: c.Look) -> c.Picture:
        """Describes what `show` would give."""
        picture = c.Picture()
        self._ask("show", byref(look), byref(picture))
        return picture

    def show(self, look: c.Look) -> np.ndarray[Any, Any]:
        picture = self.picture(look)
        count = picture.channel_count
        pixels = np.empty([picture.height, picture.width] + [count] * (count > 1),
                          c.SAMPLE_TYPES[picture.type])
        self._ask("read_rows", 0, picture.height, pixels.ctypes.data, 0)
        effects = c.library.bellevue_decoder_effects(self._handle)
        for bits, message in _LOSSES.items():
            if effects & bits:
                warnings.warn(message, stacklevel=3)
        return pixels


def names_in(given: Sequence[Any]) -> list[Any]:
    """A string is one item."""
    return [given] if isinstance(given, str) else list(given)


def _region(region: tuple[int, int, int, int] | None) -> dict[str, int]:
    x, y, width, height = (c.whole_number(number, "a number of the region")
                           for number in ((0, 0, 0, 0) if region is None else region))
    return {"x": x, "y": y, "width": width, "height": height}


def _choice(value: str | None, choices: Sequence[str | None], name: str) -> int:
    if value not in choices:
        raise c.Error(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return choices.index(value)


def make_look(layer: str = "", layout: str | None = "RGBA", dtype: Any = np.uint8,
              premultiplied: bool = False, curve: str | None = "auto", exposure: float = 0,
              scale: int = 1, fit: int = 0,
              region: tuple[int, int, int, int] | None = None) -> c.Look:
    return c.Look(channels=c.to_c(layer), layout=_choice(layout, _LAYOUTS, "layout"),
                  type=_OWN_TYPE if dtype is None else c.type_number(np.dtype(dtype)),
                  alpha=2 if premultiplied else 1, curve=_choice(curve, _CURVES, "curve"),
                  exposure=exposure, scale=c.whole_number(scale, "scale"),
                  fit_side=c.whole_number(fit, "fit"), weigh_by_alpha=1, **_region(region))


@contextmanager
def _opened(source: Source, context: c.Context) -> Iterator[Decoder]:
    if isinstance(source, (bytes, bytearray, memoryview)):
        with Decoder(source, context) as decoder:
            yield decoder
        return
    with open(source, "rb") as file:
        try:
            with Decoder(file if file.seekable() else file.read(), context) as decoder:
                yield decoder
        except c.Error as error:
            raise c.Error(f"{os.fspath(source)}: {error}", error.status) from None


def recognize(head: bytes) -> bool:
    """Whether a file that starts with these bytes, 273 or all of it, is Bellevue's."""
    return bool(c.library.bellevue_recognize(bytes(head), len(head)))


def info(source: Source, *, max_pixels: int | None = None) -> Info:
    """Describes a file, given its bytes or its path, and decodes no pixels."""
    with _opened(source, c.make_context(1, max_pixels)) as decoder:
        return decoder.info()


def show(source: Source, *, layer: str = "", layout: str | None = "RGBA", dtype: Any = np.uint8,
         premultiplied: bool = False, curve: str | None = "auto", exposure: float = 0,
         scale: int = 1, fit: int = 0, region: tuple[int, int, int, int] | None = None,
         threads: int = 0, max_pixels: int | None = None) -> np.ndarray[Any, Any]:
    """Gives the main picture of any file, or a layer, as it is to be seen.

    None for `layout`, `dtype` or `curve` means as it is stored.
    """
    look = make_look(layer, layout, dtype, premultiplied, curve, exposure, scale, fit, region)
    with _opened(source, c.make_context(threads, max_pixels)) as decoder:
        return decoder.show(look)


def decode(data: bytes | bytearray | memoryview, *, scale: int = 1,
           region: tuple[int, int, int, int] | None = None,
           channels: Sequence[str | int] | None = None, dtype: Any = None,
           weigh_by_alpha: bool = False, threads: int = 0,
           max_pixels: int | None = None) -> np.ndarray[Any, Any]:
    """Gives an array of rows, columns and, if there are several, channels.

    Channels of different types are the fields of a structured array, unless `dtype` converts them.
    `region` is x, y, width and height in the image reduced by `scale`.
    """
    with Decoder(data, c.make_context(threads, max_pixels)) as decoder:
        return decoder.read(scale, region, channels, dtype, weigh_by_alpha)


def imread(path: str | os.PathLike[str], *, scale: int = 1,
           region: tuple[int, int, int, int] | None = None,
           channels: Sequence[str | int] | None = None, dtype: Any = None,
           weigh_by_alpha: bool = False, threads: int = 0,
           max_pixels: int | None = None) -> np.ndarray[Any, Any]:
    """As `decode`, from a file, of which it reads only what it needs."""
    with _opened(path, c.make_context(threads, max_pixels)) as decoder:
        return decoder.read(scale, region, channels, dtype, weigh_by_alpha)
