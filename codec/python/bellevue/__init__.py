"""Reads and writes Bellevue images as NumPy arrays."""

from ._attributes import Attribute
from ._library import Error, version
from ._metadata import Metadata
from ._reading import Channel, Info, decode, imread, info, recognize, show
from ._writing import encode, imwrite

__version__ = version()
__all__ = ["Attribute", "Channel", "Error", "Info", "Metadata", "decode", "encode", "imread",
           "imwrite", "info", "recognize", "show"]
