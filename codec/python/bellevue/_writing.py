"""Encoding."""

from __future__ import annotations

import ctypes
import logging
import os
from ctypes import byref
from dataclasses import replace
from typing import Any, Mapping, Sequence

import numpy as np

from . import _library as c
from ._metadata import Metadata, to_library
from ._reading import Decoder, names_in
from ._replacing import replace_file

NAME_KEYS = ("oiio:ChannelNames", "oiio:AlphaChannel", "oiio:ZChannel")
_LOSSY_ALLOWED, _LOSSY_NEVER = 1, 2


def usual_names(count: int) -> list[str]:
    if count <= 2:
        return ["Y", "A"][:count]
    return ["R", "G", "B", "A", *(f"channel{number}" for number in range(4, count))][:count]


def _packed(pixels: np.ndarray[Any, Any]) -> tuple[np.ndarray[Any, Any], list[str], list[int]]:
    """Gives the pixels as the library takes them, and each channel's usual name and its type."""
    fields = pixels.dtype.names
    if pixels.ndim not in ((2,) if fields else (2, 3)):
        raise c.Error("an image needs the axes rows, columns and, unless it has one channel or "
                      f"named fields, channels; its shape is {pixels.shape}")
    if fields:
        types = [c.type_number(pixels.dtype[name]) for name in fields]
        layout = np.dtype([(name, c.SAMPLE_TYPES[kind]) for name, kind in zip(fields, types)])
        return np.ascontiguousarray(pixels, layout), list(fields), types
    kind = c.type_number(pixels.dtype)
    count = pixels.shape[2] if pixels.ndim == 3 else 1
    return np.ascontiguousarray(pixels, c.SAMPLE_TYPES[kind]), usual_names(count), [kind] * count


def _frame(names: list[str], types: list[int], **fields: int) -> c.Frame:
    if len(names) != len(types):
        raise c.Error(f"{len(names)} names were given for {len(types)} channels")
    channels = [c.Channel(c.to_c(name), kind) for name, kind in zip(names, types)]
    return c.Frame(channels=(c.Channel * len(names))(*channels), channel_count=len(names), **fields)


def _with_names(metadata: Metadata, names: list[str] | None,
                types: list[int]) -> tuple[Metadata, list[str] | None]:
    """OpenImageIO keeps the names of an 8- or 16-bit image in texts.

    Gives the metadata without those if they are no longer true, and else their names.
    """
    texts = metadata.pairs()
    stored = dict(texts).get(NAME_KEYS[0])
    if stored is None:
        return metadata, None
    listed = stored.split("\n")
    if len(listed) == len(types) <= 4 and set(types) in ({0}, {1}) and names in (None, listed):
        return metadata, listed
    return replace(metadata, texts=[text for text in texts if text[0] not in NAME_KEYS]), None


def _report_lossy_layers(frame: c.Frame, names: list[str], settings: c.Settings) -> None:
    if any("." in name for name in names):
        lossy = (ctypes.c_int32 * len(names))()
        c.call("find_lossy", byref(frame), byref(settings), lossy)
        layers = {name.rpartition(".")[0] or name: 0 for name, its in zip(names, lossy) if its}
        if layers:
            logging.getLogger("bellevue").warning("lossy: %s", ", ".join(layers))


def _settings(options: Mapping[str, object]) -> c.Settings:
    settings = c.Settings()
    c.library.bellevue_settings_init(byref(settings), ctypes.sizeof(settings))
    for name, value in options.items():
        if name not in c.option_names():
            raise TypeError(f"there is no option {name}: they are {', '.join(c.option_names())}")
        c.call("settings_parse", byref(settings), c.to_c(name), c.to_c(str(value)))
    return settings


def _require_whole(file: bytes) -> None:
    """Ctrl+C can strike a callback where ctypes drops it, and with it a piece of the file."""
    context = c.make_context(1, (1 << 64) - 1)
    context.max_metadata_bytes = (1 << 64) - 1
    with Decoder(file, context):
        pass


def encode(pixels: np.ndarray[Any, Any], *, channels: Sequence[str] | None = None,
           lossy_channels: Sequence[str] = (), exact_channels: Sequence[str] = (),
           premultiplied: bool = False, metadata: Metadata | None = None, threads: int = 0,
           **options: int | str) -> bytes:
    """Gives the bytes of a file, which is lossless unless an option says otherwise.

    `pixels` is an array such as `decode` gives, and `channels` names its channels. The options are
    the library's, such as `quality`, `effort` and `max_error`.
    """
    packed, names, types = _packed(np.asarray(pixels))
    if channels is not None:
        names = names_in(channels)
    unnamed = channels is None and packed.dtype.names is None
    metadata, in_texts = _with_names(metadata or Metadata(), None if unnamed else names, types)
    height, width = (c.whole_number(side, "a side") for side in packed.shape[:2])
    usual = usual_names(len(types))
    frame = _frame(usual if in_texts else names, types, width=width, height=height,
                   premultiplied=bool(premultiplied))
    for lists, lossy in ((lossy_channels, _LOSSY_ALLOWED), (exact_channels, _LOSSY_NEVER)):
        for item in names_in(lists):
            by_texts = in_texts and (item in in_texts or item not in usual)
            listed = _frame(in_texts or [], types) if by_texts else frame
            for number in c.match_channels(listed, item):
                frame.channels[number].lossy = lossy
    described, attachments = to_library(metadata)
    typed = attachments.get("attributes", b"") if metadata.attributes else b""
    c.call("mark_cryptomatte", frame.channels, frame.channel_count, byref(described),
           c.borrow(typed))
    settings = _settings(options)
    pieces: list[bytes] = []
    sink = c.collector(pieces)
    encoder = ctypes.c_void_p()
    c.call("encoder_create_frame", byref(frame), byref(settings), byref(described),
           byref(c.make_context(threads)), sink.pointer, None, byref(encoder))
    try:
        for name, data in attachments.items():
            c.call("encoder_attach", encoder, c.to_c(name), memoryview(data).tobytes(),
                   memoryview(data).nbytes)
        sink.call("encoder_write_rows", encoder, packed.ctypes.data, 0, height)
        sink.call("encoder_finish", encoder)
    finally:
        c.library.bellevue_encoder_destroy(encoder)
    file = b"".join(pieces)
    _require_whole(file)
    _report_lossy_layers(frame, names, settings)
    return file


def imwrite(path: str | os.PathLike[str], pixels: np.ndarray[Any, Any], *,
            channels: Sequence[str] | None = None, lossy_channels: Sequence[str] = (),
            exact_channels: Sequence[str] = (), premultiplied: bool = False,
            metadata: Metadata | None = None, threads: int = 0, **options: int | str) -> None:
    """As `encode`, into a file. An old file stays as it is if that fails."""
    replace_file(path, encode(pixels, channels=channels, lossy_channels=lossy_channels,
                              exact_channels=exact_channels, premultiplied=premultiplied,
                              metadata=metadata, threads=threads, **options))
