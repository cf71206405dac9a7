"""How attributes choose the codec's settings."""

import numpy as np
import OpenImageIO as oiio

import core
from common import picture, psnr
from module import Case, spec_for


class Options(Case):
    def settings(self, attributes):
        self.write("a.btga", picture(4), attributes)
        return core.read("a.btga").settings

    def test_ways_to_give_a_quality(self):
        for attributes, quality in [
            ({}, 100),
            ({"compression": "bellevue"}, 100),
            ({"compression": "bellevue:85"}, 85),
            ({"Compression": "Bellevue:85"}, 85),
            ({"CompressionQuality": 70}, 70),
            ({"compression": "bellevue", "CompressionQuality": 70}, 70),
            ({"bellevue:quality": 60, "CompressionQuality": 70}, 60),
            ({"compression": "bellevue:85", "bellevue:quality": 60, "CompressionQuality": 70}, 85),
            ({"compression": "jpeg:50"}, 100),
            ({"compression": "dwaa:45", "CompressionQuality": 70}, 100),
            ({"compression": "zip", "bellevue:quality": "60"}, 60),
        ]:
            with self.subTest(attributes):
                self.assertEqual(self.settings(attributes)["quality"], quality)

    def test_every_option_of_the_core_is_an_attribute_and_is_reported(self):
        for option in core.options():
            name = option.name.decode()
            value = option.minimum if option.default == option.maximum else option.default + 1
            shown = option.choices[value].decode() if option.choices else value
            base = {"bellevue:profile": max(option.profile, 0), "CompressionQuality": 80}
            with self.subTest(name):
                self.assertEqual(self.settings(base | {f"bellevue:{name}": shown})[name], value)
                self.assertEqual(self.open("a.btga").spec()[f"bellevue:stored:{name}"], shown)

    def test_a_largest_error_is_kept_to_and_not_applied_twice(self):
        self.write("a.btga", picture(), {"bellevue:max_error": 3})
        pixels = core.read("a.btga").pixels
        self.assertEqual(core.read("a.btga").settings["max_error"], 3)
        self.assertLessEqual(np.abs(pixels.astype(int) - picture()).max(), 3)
        self.assertIsNone(self.open("a.btga").spec().getattribute("bellevue:stored:quality"))
        self.convert("a.btga", "b.btga")
        self.assertEqual(core.read("b.btga").settings["max_error"], 0)
        self.assert_pixels(core.read("b.btga").pixels, pixels)

    def test_the_classic_profile_takes_deep_samples_as_8_bits(self):
        self.write("a.btga", picture(3, np.uint16), {"bellevue:profile": "classic"})
        self.assertGreater(psnr(core.read("a.btga").pixels, picture()), 33)

    def test_converting_a_lossy_file_loses_nothing_more(self):
        for settings in ({"quality": 40}, {"profile": "classic", "quantizer": 16}):
            core.write("a.btga", picture(), settings)
            self.convert("a.btga", "b.btga")
            self.assert_pixels(core.read("b.btga").pixels, core.read("a.btga").pixels)
            self.convert("a.btga", "c.btga", lambda spec: spec.attribute("CompressionQuality", 30))
            self.assertEqual(core.read("c.btga").settings["quality"], 30)

    def test_a_bad_option_is_named_and_the_old_file_is_kept(self):
        core.write("a.btga", picture())
        for attributes, cause in [
            ({"compression": "bellevue:0"}, "quality"),
            ({"compression": "bellevue:high"}, "high"),
            ({"bellevue:effort": 99}, "effort"),
            ({"bellevue:qualty": 50}, "qualty"),
            ({"bellevue:max_pixels": "many"}, "max_pixels"),
        ]:
            output = oiio.ImageOutput.create("a.btga")
            self.assertFalse(output.open("a.btga", spec_for(picture(), attributes)))
            self.assertIn(cause, output.geterror())
            self.assert_pixels(core.read("a.btga").pixels, picture())

    def test_supports(self):
        features = ("alpha appendsubimage arbitrary_metadata channelformats deepdata displaywindow "
                    "exif ioproxy iptc mipmap multiimage nchannels negativeorigin origin "
                    "random_access rectangles rewrite thumbnail tiles volumes").split()
        self.assertEqual(list(filter(oiio.ImageOutput.create("bellevue").supports, features)),
                         "alpha arbitrary_metadata channelformats displaywindow exif ioproxy iptc "
                         "nchannels negativeorigin origin random_access".split())
        self.assertEqual(list(filter(oiio.ImageInput.create("bellevue").supports, features)),
                         "arbitrary_metadata exif ioproxy iptc thumbnail".split())
