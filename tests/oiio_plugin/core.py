"""The codec's C API through ctypes: a reader and writer that owes nothing to OpenImageIO."""

import ctypes as c
import os
from pathlib import Path
from types import SimpleNamespace

import numpy as np

LIBRARY = c.CDLL(os.environ["BELLEVUE_LIBRARY"])


class Image(c.Structure):
    _fields_ = [("struct_size", c.c_size_t)] + [
        (name, c.c_uint32)
        for name in ("width", "height", "channels", "bits", "premultiplied", "reserved")]


class Settings(c.Structure):
    _fields_ = [("struct_size", c.c_size_t), ("values", c.c_int32 * 32)]


class Bytes(c.Structure):
    _fields_ = [("data", c.POINTER(c.c_char)), ("size", c.c_size_t)]


class Text(c.Structure):
    _fields_ = [("key", c.c_char_p), ("value", c.c_char_p)]


class Metadata(c.Structure):
    _fields_ = [("struct_size", c.c_size_t), ("icc", Bytes), ("exif", Bytes), ("xmp", Bytes),
                ("color_space", c.c_char_p), ("texts", c.POINTER(Text)),
                ("text_count", c.c_size_t), ("orientation", c.c_uint32), ("reserved", c.c_uint32)]


class Option(c.Structure):
    _fields_ = [("name", c.c_char_p), ("label", c.c_char_p), ("help", c.c_char_p),
                ("choices", c.POINTER(c.c_char_p))] + [
        (name, c.c_int32) for name in ("kind", "profile", "minimum", "maximum", "default")]


class Error(c.Structure):
    _fields_ = [("status", c.c_int), ("message", c.c_char * 252)]


def call(name, *arguments):
    error = Error()
    if getattr(LIBRARY, "bellevue_" + name)(*arguments, c.byref(error)) != 0:
        raise ValueError(error.message.decode())


def options():
    LIBRARY.bellevue_option_at.restype = c.POINTER(Option)
    found = []
    while option := LIBRARY.bellevue_option_at(c.c_size_t(len(found))):
        found.append(option.contents)
    return found


def is_bellevue(path):
    data = Path(path).read_bytes()
    return LIBRARY.bellevue_recognize(data, c.c_size_t(len(data))) == 1


def write(path, pixels, settings=None, premultiplied=0, texts=None, color_space="", orientation=0,
          **blocks):
    height, width, channels = pixels.shape
    image = Image(c.sizeof(Image), width, height, channels, pixels.itemsize * 8, premultiplied)
    chosen = Settings()
    LIBRARY.bellevue_settings_init(c.byref(chosen), c.c_size_t(c.sizeof(Settings)))
    for name, value in (settings or {}).items():
        call("settings_parse", c.byref(chosen), name.encode(), str(value).encode())
    pairs = [(key.encode(), value.encode()) for key, value in (texts or {}).items()]
    metadata = Metadata(c.sizeof(Metadata), color_space=color_space.encode(),
                        texts=(Text * len(pairs))(*pairs), text_count=len(pairs),
                        orientation=orientation)
    for name, block in blocks.items():
        setattr(metadata, name, Bytes(c.create_string_buffer(block), len(block)))
    file, size = c.c_void_p(), c.c_size_t()
    call("encode", c.byref(image), pixels.tobytes(), c.c_ssize_t(0), c.byref(chosen),
         c.byref(metadata), None, c.byref(file), c.byref(size))
    Path(path).write_bytes(c.string_at(file, size.value))
    LIBRARY.bellevue_free(file)


def read(path):
    """Returns the pixels as stored, with the settings and the metadata."""
    data = Path(path).read_bytes()
    decoder = c.c_void_p()
    call("decoder_open_memory", data, c.c_size_t(len(data)), None, c.byref(decoder))
    try:
        image, settings, metadata = (kind(c.sizeof(kind)) for kind in (Image, Settings, Metadata))
        call("decoder_describe", decoder, c.byref(image), c.byref(settings), c.byref(metadata))
        pixels = np.empty((image.height, image.width, image.channels), f"uint{image.bits}")
        call("decoder_read_rows", decoder, 0, image.height, c.c_void_p(pixels.ctypes.data),
             c.c_ssize_t(0))
        file = SimpleNamespace(
            pixels=pixels, premultiplied=image.premultiplied, settings={},
            orientation=metadata.orientation, color_space=(metadata.color_space or b"").decode(),
            texts={text.key.decode(): text.value.decode()
                   for text in metadata.texts[:metadata.text_count]})
        for name in ("icc", "exif", "xmp"):
            block = getattr(metadata, name)
            setattr(file, name, c.string_at(block.data, block.size))
        for option in options():
            value = c.c_int32()
            call("settings_get", c.byref(settings), option.name, c.byref(value))
            file.settings[option.name.decode()] = value.value
        return file
    finally:
        LIBRARY.bellevue_decoder_destroy(decoder)
