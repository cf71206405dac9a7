"""Channels by name, and pictures."""

import numpy as np

import bellevue
from arrays import Case, ramp

LAYERS = [f"{layer}.{c}" for layer in ("mvec", "beauty") for c in "RGB"]


def grain(channels, dtype="f2"):
    return np.random.default_rng(1).random((40, 50, channels)).astype(dtype)


def names_of(file):
    return [channel.name for channel in bellevue.info(file).channels]


class StoredNames(Case):
    """OpenImageIO keeps those of an 8- or 16-bit image in a text."""

    def setUp(self):
        super().setUp()
        self.metadata = bellevue.Metadata(texts={"oiio:ChannelNames": "B\nG\nR"})
        self.file = bellevue.encode(ramp(), metadata=self.metadata, format_version=1)

    def test_they_are_read_and_selected(self):
        self.assertEqual(names_of(self.file), [*"BGR"])
        self.assert_bits(bellevue.decode(self.file, channels="R"), ramp()[..., 2])
        self.assert_bits(bellevue.show(self.file, layout="RGB"), ramp()[..., ::-1])

    def test_they_are_written_back(self):
        info = bellevue.info(self.file)
        self.assertEqual(self.file, bellevue.encode(ramp(), channels=names_of(self.file),
                                                    metadata=info.metadata, **info.options))

    def test_other_names_outrank_them(self):
        self.assertEqual(names_of(bellevue.encode(ramp(), channels=[*"RGB"],
                                                  metadata=self.metadata)), [*"RGB"])


class Lists(Case):
    def test_layers_and_patterns_select(self):
        file = bellevue.encode(grain(6), channels=LAYERS)
        self.assert_bits(bellevue.decode(file, channels="beauty"), grain(6)[..., 3:])
        self.assert_bits(bellevue.decode(file, channels=["*.G", 0]), grain(6)[..., [1, 4, 0]])

    def test_lossy_layers_are_named_and_can_be_kept_exact(self):
        with self.assertLogs("bellevue") as logs:
            file = bellevue.encode(grain(6), channels=LAYERS, quality=50, exact_channels="mvec")
        self.assertEqual([record.getMessage() for record in logs.records], ["lossy: beauty"])
        self.assert_bits(bellevue.decode(file, channels="mvec"), grain(6)[..., :3])
        self.assertFalse(np.array_equal(bellevue.decode(file), grain(6)))

    def test_cryptomatte_is_known_by_its_attributes(self):
        metadata = bellevue.Metadata(attributes={"cryptomatte/1a2b3c4/name": "things"})
        file = bellevue.encode(grain(4), channels=[f"things00.{c}" for c in "RGBA"], quality=50,
                               metadata=metadata)
        self.assert_bits(bellevue.decode(file), grain(4))


class Show(Case):
    def test_a_layer_at_an_exposure_and_a_size(self):
        file = bellevue.encode(np.full((40, 300, 6), (1, 0.5, 0, 0, 0, 0.25), "f2"),
                               channels=LAYERS)
        self.assert_bits(bellevue.show(file, exposure=1, fit=5),
                         np.full((1, 5, 4), (0, 0, 188, 255), "u1"))
        self.assert_bits(bellevue.show(file, layer="mvec", layout="BGRA", dtype=None)[0, 0],
                         np.array((0, 0.5, 1, 1), "f2"))
        self.assertRaisesRegex(bellevue.Error, "layout", bellevue.show, file, layout="CMYK")

    def test_an_unknown_colour_space_is_said(self):
        file = bellevue.encode(grain(3), metadata=bellevue.Metadata(color_space="house look"))
        self.assertWarnsRegex(UserWarning, "colour space", bellevue.show, file)
