"""The C API, through ctypes: that suits any version of Python, and releases the GIL."""

from __future__ import annotations

import ctypes
import functools
import operator
import os
import sys
from ctypes import (POINTER, byref, c_char, c_char_p, c_float, c_int, c_int32, c_size_t, c_ssize_t,
                    c_uint32, c_uint64, c_void_p)
from pathlib import Path
from typing import Any, Callable

import numpy as np

PROBE_SIZE = 273
# By their numbers in bellevue.h.
SAMPLE_TYPES = [np.dtype(name) for name in ("uint8", "uint16", "float16", "float32", "uint32")]
ROLES = ("by name", "color", "alpha", "data")
_STATUSES = ("ok", "argument", "not bellevue", "unsupported", "truncated", "damaged", "limit", "io",
             "memory", "cancelled", "internal")


class Error(ValueError):
    """A failure of the codec. `status` names its kind, such as "damaged" or "argument"."""

    def __init__(self, message: str, status: str = "argument") -> None:
        super().__init__(message)
        self.status = status


class Sized(ctypes.Structure):
    _fields_: Any = [("struct_size", c_size_t)]

    def __init__(self, **fields: object) -> None:
        super().__init__(struct_size=ctypes.sizeof(self), **fields)


class Failure(ctypes.Structure):
    _fields_ = [("status", c_int), ("message", c_char * 252)]


class Bytes(ctypes.Structure):
    _fields_ = [("data", c_void_p), ("size", c_size_t)]


class Text(ctypes.Structure):
    _fields_ = [("key", c_char_p), ("value", c_char_p)]


def _numbers(names: str) -> list[tuple[str, Any]]:
    return [(name, c_uint32) for name in names.split()]


class Channel(ctypes.Structure):
    _fields_ = [("name", c_char_p), *_numbers("type role lossy reserved")]


class Selected(ctypes.Structure):
    _fields_ = _numbers("channel type")


class Attribute(ctypes.Structure):
    _fields_ = [("name", c_char_p), ("type_name", c_char_p),
                *_numbers("base aggregate semantics array_length"), ("value", Bytes)]


class Image(Sized):
    _fields_ = _numbers("width height channels bits premultiplied reserved")


class Frame(Sized):
    _fields_ = [*_numbers("width height"), ("channels", POINTER(Channel)),
                *_numbers("channel_count premultiplied")]


class View(Sized):
    _fields_ = _numbers("scale x y width height reserved")


class Look(Sized):
    _fields_ = [("channels", c_char_p), *_numbers("layout type alpha curve"), ("exposure", c_float),
                *_numbers("bottom_up scale fit_side fit weigh_by_alpha x y width height")]


class Picture(Sized):
    _fields_ = [*_numbers("width height layout channel_count type premultiplied scale effects "
                          "source_count"), ("sources", c_uint32 * 4), ("reserved", c_uint32)]


class Metadata(Sized):
    _fields_ = [("icc", Bytes), ("exif", Bytes), ("xmp", Bytes), ("color_space", c_char_p),
                ("texts", POINTER(Text)), ("text_count", c_size_t),
                *_numbers("orientation reserved")]


class Settings(Sized):
    _fields_ = [("options", c_int32 * 20)]  # They are reached by name.


class Context(Sized):
    _fields_ = [("threads", c_int32), ("simd", c_int32), ("max_pixels", c_uint64),
                ("max_metadata_bytes", c_uint64), ("max_side", c_uint64),
                ("progress", c_void_p * 2), ("more_limits", c_uint64 * 8),
                ("runner", c_void_p * 2), ("damage", c_void_p * 2), ("frames", c_int32),
                ("reserved", c_int32), ("allocator", c_void_p * 3)]


WRITE = ctypes.CFUNCTYPE(c_int, c_void_p, c_void_p, c_size_t)
READ = ctypes.CFUNCTYPE(c_int, c_void_p, c_uint64, c_void_p, c_size_t)

_P = c_void_p
# The arguments before the error, of each function that returns a status.
_FALLIBLE: dict[str, list[Any]] = {
    "attribute_read": [_P, _P],
    "attribute_write": [_P, WRITE, _P],
    "decoder_align": [_P, c_int],
    "decoder_attachment": [_P, c_size_t, _P],
    "decoder_describe": [_P, _P, _P, _P],
    "decoder_frame": [_P, _P],
    "decoder_named_frame": [_P, _P],
    "decoder_open": [READ, _P, c_uint64, _P, _P],
    "decoder_open_memory": [_P, c_size_t, _P, _P],
    "decoder_read_rows": [_P, c_uint32, c_uint32, _P, c_ssize_t],
    "decoder_select": [_P, _P, c_uint32],
    "decoder_set_view": [_P, _P],
    "decoder_show": [_P, _P, _P],
    "decoder_weigh_by_alpha": [_P, c_int],
    "encoder_attach": [_P, c_char_p, _P, c_size_t],
    "encoder_create_frame": [_P, _P, _P, _P, WRITE, _P, _P],
    "encoder_finish": [_P],
    "encoder_write_rows": [_P, _P, c_ssize_t, c_uint32],
    "find_lossy": [_P, _P, _P],
    "mark_cryptomatte": [_P, c_uint32, _P, Bytes],
    "match_channels": [_P, c_char_p, _P, _P],
    "settings_get": [_P, c_char_p, _P],
    "settings_parse": [_P, c_char_p, c_char_p],
}
# The result, then the arguments.
_OTHERS: dict[str, list[Any]] = {
    "context_init": [None, _P, c_size_t],
    "decoder_attachment_name": [c_char_p, _P, c_size_t],
    "decoder_destroy": [None, _P],
    "decoder_effects": [c_uint32, _P],
    "encoder_destroy": [None, _P],
    "option_at": [POINTER(c_char_p), c_size_t],  # An option starts with its name.
    "recognize": [c_int, _P, c_size_t],
    "settings_init": [None, _P, c_size_t],
    "version": [c_char_p],
}


def _find_library() -> str:
    """An installation leaves the library's place, from this folder, in library.txt."""
    if "BELLEVUE_LIBRARY" in os.environ:
        return os.environ["BELLEVUE_LIBRARY"]
    note = Path(__file__).with_name("library.txt")
    if note.exists():
        return str(note.resolve().parent / note.read_text(encoding="utf-8").strip())
    names = {"win32": "bellevue.dll", "darwin": "libbellevue.1.dylib"}
    return names.get(sys.platform, "libbellevue.so.1")


def _load() -> ctypes.CDLL:
    try:
        loaded = ctypes.CDLL(_find_library())
        for name, arguments in _FALLIBLE.items():
            loaded.__getattr__("bellevue_" + name).argtypes = [*arguments, _P]
        for name, (result, *arguments) in _OTHERS.items():
            function = loaded.__getattr__("bellevue_" + name)
            function.restype, function.argtypes = result, arguments
    except (OSError, AttributeError) as error:
        raise ImportError(f"cannot load the Bellevue library of this package: {error}") from error
    return loaded


library = _load()


def version() -> str:
    return from_c(library.bellevue_version())


def call(name: str, *arguments: object) -> None:
    failure = Failure()
    status = getattr(library, "bellevue_" + name)(*arguments, byref(failure))
    if status != 0:
        message = failure.message.decode(errors="replace")
        kind = _STATUSES[min(status, len(_STATUSES) - 1)]
        raise MemoryError(message) if kind == "memory" else Error(message, kind)


class Callback:
    """Carries an exception past the library, where ctypes would drop it."""

    def __init__(self, prototype: Any, function: Callable[..., object]) -> None:
        raised: list[BaseException] = []

        def invoke(_user: int, *arguments: int) -> int:
            try:
                function(*arguments)
                return 0
            except BaseException as error:
                raised.append(error)
                return 1

        self._raised = raised
        self.pointer = prototype(invoke)

    def call(self, name: str, *arguments: object) -> None:
        try:
            call(name, *arguments)
        except Error:
            if self._raised:
                raise self._raised.pop() from None
            raise


def collector(pieces: list[bytes]) -> Callback:
    return Callback(WRITE, lambda data, size: pieces.append(ctypes.string_at(data, size)))


def whole_number(value: Any, name: str, bits: int = 31) -> int:
    """ctypes would wrap a number that does not fit."""
    number: int = operator.index(value)
    if not 0 <= number < 1 << bits:
        raise Error(f"{name} cannot be {number}")
    return number


def make_context(threads: int, max_pixels: int | None = None) -> Context:
    context = Context()
    library.bellevue_context_init(byref(context), ctypes.sizeof(context))
    context.threads = whole_number(threads, "threads")
    context.frames = 1
    if max_pixels is not None:
        context.max_pixels = whole_number(max_pixels, "max_pixels", 64)
    return context


@functools.lru_cache(maxsize=None)
def option_names() -> tuple[str, ...]:
    names: list[str] = []
    while library.bellevue_option_at(len(names)):
        names.append(from_c(library.bellevue_option_at(len(names))[0]))
    return tuple(names)


def type_number(dtype: np.dtype[Any]) -> int:
    native = dtype.newbyteorder("=")
    if native not in SAMPLE_TYPES:
        raise TypeError(f"samples must be one of {', '.join(map(str, SAMPLE_TYPES))}, not {dtype}")
    return SAMPLE_TYPES.index(native)


def match_channels(frame: Frame, names: str) -> list[int]:
    """By the library's one grammar: channels, layers and patterns, with commas between."""
    matches, count = (c_uint32 * frame.channel_count)(), c_uint32()
    call("match_channels", byref(frame), to_c(names), matches, byref(count))
    return list(matches[:count.value])


def to_c(text: str) -> bytes:
    """With from_c, it gives back text that is not UTF-8 as it was."""
    if not isinstance(text, str):
        raise TypeError(f"a text or name must be a str, not {text!r}")
    if "\0" in text:
        raise Error(f"a text or name cannot hold a NUL: {text!r}")
    return text.encode(errors="surrogateescape")


def from_c(text: bytes | None) -> str:
    return (text or b"").decode(errors="surrogateescape")


def borrow(data: bytes) -> Bytes:
    """`data` must outlive the result."""
    return Bytes(ctypes.cast(c_char_p(data), c_void_p).value, len(data))


def copy_of(borrowed: Bytes) -> bytes:
    return ctypes.string_at(borrowed.data, borrowed.size) if borrowed.size else b""
