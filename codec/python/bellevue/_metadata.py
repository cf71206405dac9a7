"""What a file holds beside its pixels, as in docs/metadata.md."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Mapping, Sequence

from . import _attributes
from . import _library as c

_ATTRIBUTES = "attributes"
# Any other attachment may describe the very pixels that it came with.
_SAFE_TO_COPY = ("assumed-color-space", "png-chunks")


@dataclass
class Metadata:
    icc: bytes = b""
    exif: bytes = b""
    xmp: bytes = b""
    color_space: str = ""
    orientation: int = 0
    # Read as pairs, since a key can come twice.
    texts: Mapping[str, str] | Sequence[tuple[str, str]] = ()
    # Read as Attribute. A number, a string or a list of either can be given as it is.
    attributes: dict[str, Any] = field(default_factory=dict)
    attachments: dict[str, bytes] = field(default_factory=dict)

    def pairs(self) -> list[tuple[str, str]]:
        """The texts, however they were given."""
        return list(self.texts.items() if isinstance(self.texts, Mapping) else self.texts)


def from_library(read: c.Metadata, attachments: dict[str, bytes]) -> Metadata:
    return Metadata(
        c.copy_of(read.icc), c.copy_of(read.exif), c.copy_of(read.xmp),
        c.from_c(read.color_space), read.orientation,
        [(c.from_c(text.key), c.from_c(text.value)) for text in read.texts[:read.text_count]],
        _attributes.unpack(attachments.get(_ATTRIBUTES, b"")),
        {name: data for name, data in attachments.items() if name in _SAFE_TO_COPY})


def to_library(metadata: Metadata) -> tuple[c.Metadata, dict[str, bytes]]:
    """Gives the attachments too. `metadata` must outlive the result."""
    texts = [c.Text(c.to_c(key), c.to_c(value)) for key, value in metadata.pairs()]
    described = c.Metadata(
        icc=c.borrow(metadata.icc), exif=c.borrow(metadata.exif), xmp=c.borrow(metadata.xmp),
        color_space=c.to_c(metadata.color_space) or None, texts=(c.Text * len(texts))(*texts),
        text_count=len(texts), orientation=c.whole_number(metadata.orientation, "orientation"))
    attachments = dict(metadata.attachments)
    if metadata.attributes:
        attachments[_ATTRIBUTES] = _attributes.pack(metadata.attributes)
    return described, attachments
