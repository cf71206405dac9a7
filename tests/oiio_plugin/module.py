"""Short ways into OpenImageIO's Python module."""

import numpy as np
import OpenImageIO as oiio

import common


def set_attributes(spec, attributes):
    for name, value in (attributes or {}).items():
        if isinstance(value, bytes):
            spec.attribute(name, f"uint8[{len(value)}]", np.frombuffer(value, "uint8"))
        elif isinstance(value, tuple):
            spec.attribute(name, f"float[{len(value)}]", value)
        else:
            spec.attribute(name, value)
    return spec


def spec_for(pixels, attributes=None):
    height, width, channels = pixels.shape
    renamed = {"float16": "half", "float32": "float", "uint32": "uint"}
    kind = renamed.get(pixels.dtype.name, pixels.dtype.name)
    spec = oiio.ImageSpec(width, height, channels, kind)
    if channels == 2:
        spec.channelnames, spec.alpha_channel = ("Y", "A"), 1
    return set_attributes(spec, attributes)


class Case(common.Case):
    def create(self, path, spec):
        output = oiio.ImageOutput.create("bellevue")
        self.assertTrue(output.open(path, spec), output.geterror())
        return output

    def write(self, path, pixels, attributes=None, spec=None):
        output = self.create(path, spec or spec_for(pixels, attributes))
        self.assertTrue(output.write_image(pixels), output.geterror())
        self.assertTrue(output.close(), output.geterror())

    def open(self, path, config=None):
        arguments = [set_attributes(oiio.ImageSpec(), config)] if config else []
        reader = oiio.ImageInput.open(path, *arguments)
        self.assertIsNotNone(reader, oiio.geterror())
        self.assertEqual(reader.format_name(), "bellevue")
        return reader

    def read(self, path, config=None):
        reader = self.open(path, config)
        pixels = reader.read_image(reader.spec().format)
        self.assertIsNotNone(pixels, reader.geterror())
        return pixels

    def convert(self, source, target, change=lambda spec: None):
        """Reads and writes as an application does, with the spec passed along."""
        reader = self.open(source)
        spec = oiio.ImageSpec(reader.spec())
        change(spec)
        self.write(target, reader.read_image(spec.format), spec=spec)
