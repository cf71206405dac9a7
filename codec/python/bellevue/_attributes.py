"""Typed attributes, as in docs/attributes.md."""

from __future__ import annotations

from ctypes import byref
from dataclasses import dataclass
from typing import Any, Mapping

import numpy as np

from . import _library as c

_OPAQUE, _STRING = 0, 13
_NUMBERS = {base: np.dtype("<" + code)
            for base, code in enumerate("u1 i1 u2 i2 u4 i4 u8 i8 f2 f4 f8".split(), start=2)}


@dataclass(eq=False)
class Attribute:
    """A value with more of a type than NumPy's.

    `value` is numbers, strings, or opaque bytes. Its last axis has `aggregate` values if that is
    not 1, and one more axis makes it an array.
    """

    value: Any
    aggregate: int = 1
    semantics: int = 0
    type_name: str = ""


def _as_array(value: Any) -> np.ndarray[Any, Any]:
    array = np.asarray(value)
    if array.dtype.kind in "UO":
        return np.asarray(value, object)
    # Other hosts expect their own int and float, so Python's become those where they fit.
    if not isinstance(value, (np.ndarray, np.generic)):
        with np.errstate(all="ignore"):
            narrow = array.astype(np.float32 if array.dtype.kind == "f" else np.int32)
        if np.array_equal(narrow, array):
            return narrow
    return array


def _describe(name: str, attribute: Attribute) -> tuple[int, int, bytes]:
    """Gives the base, the array length and the bytes."""
    if isinstance(attribute.value, bytes):
        return _OPAQUE, 0, attribute.value
    array = _as_array(attribute.value)
    element = (attribute.aggregate,) if attribute.aggregate != 1 else ()
    if array.size == 0 or element not in (array.shape, array.shape[1:]):
        raise c.Error(f"the attribute {name} has the shape {array.shape}, which does not suit an "
                      f"aggregate of {attribute.aggregate}")
    length = 0 if array.shape == element else len(array)
    if array.dtype == object:
        return _STRING, length, b"".join(c.to_c(text) + b"\0" for text in array.flat)
    for base, dtype in _NUMBERS.items():
        if array.dtype.newbyteorder("<") == dtype:
            return base, length, array.astype(dtype).tobytes()
    raise TypeError(f"the attribute {name} cannot be of the type {array.dtype}")


def pack(attributes: Mapping[str, Any]) -> bytes:
    pieces: list[bytes] = []
    sink = c.collector(pieces)
    for name, given in attributes.items():
        attribute = given if isinstance(given, Attribute) else Attribute(given)
        base, length, value = _describe(name, attribute)
        described = c.Attribute(c.to_c(name), c.to_c(attribute.type_name), base,
                                c.whole_number(attribute.aggregate, "aggregate"),
                                c.whole_number(attribute.semantics, "semantics"), length,
                                c.borrow(value))
        sink.call("attribute_write", byref(described), sink.pointer, None)
    return b"".join(pieces)


def _value_of(read: c.Attribute) -> Any:
    data = c.copy_of(read.value)
    if read.base == _OPAQUE:
        return data
    shape = [read.array_length] * (read.array_length > 0) + [read.aggregate] * (read.aggregate > 1)
    if read.base == _STRING:
        strings = [c.from_c(text) for text in data.split(b"\0")[:-1]]
        return np.array(strings, object).reshape(shape).tolist()
    return np.frombuffer(data, _NUMBERS[read.base]).reshape(shape).copy()[()]


def unpack(data: bytes) -> dict[str, Attribute]:
    attributes: dict[str, Attribute] = {}
    rest = c.borrow(data)
    while rest.size > 0:
        read = c.Attribute()
        c.call("attribute_read", byref(rest), byref(read))
        attributes.setdefault(c.from_c(read.name), Attribute(
            _value_of(read), read.aggregate, read.semantics, c.from_c(read.type_name)))
    return attributes
