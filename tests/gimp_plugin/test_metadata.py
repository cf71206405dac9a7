"""Colour and metadata, against Pillow's reading of what the command line decodes."""
import struct
from xml.etree import ElementTree

import numpy as np
from PIL import Image, ImageCms, PngImagePlugin

from pictures import GimpTest, bellevue, info, needs_oiiotool, noise, oiiotool, read, texts
from session import GIMP3, WITH_LAST_VALS, Code, Gimp

MAKE, ORIENTATION, EXIF_FOLDER, EXPOSURE = 0x010F, 0x0112, 0x8769, 0x829A
COMMENT = 'Café "№ 5" <b>&\nsecond line'
XMP_KEY = "XML:com.adobe.xmp"
XMP = """<?xpacket begin="" id="W5M0MpCehiHzreSzNTczkc9d"?>
<x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="" xmlns:dc="http://purl.org/dc/elements/1.1/"
 xmlns:xmpMM="http://ns.adobe.com/xap/1.0/mm/" xmlns:studio="http://example.com/studio/"
 xmlns:stEvt="http://ns.adobe.com/xap/1.0/sType/ResourceEvent#" studio:shot="sq010">
<dc:subject><rdf:Bag><rdf:li>stone</rdf:li><rdf:li>moss</rdf:li></rdf:Bag></dc:subject>
<xmpMM:History><rdf:Seq><rdf:li stEvt:action="baked"/></rdf:Seq></xmpMM:History>
</rdf:Description></rdf:RDF></x:xmpmeta><?xpacket end="w"?>"""


def swapped_profile():
    """sRGB with red and blue exchanged, so that ignoring it is plain to see."""
    icc = bytearray(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
    red, blue = icc.index(b"rXYZ"), icc.index(b"bXYZ")
    icc[red], icc[blue] = icc[blue], icc[red]
    return bytes(icc)


ICC = swapped_profile()


def exif_block(orientation):
    """Little-endian TIFF: a make and an orientation, then a folder with an exposure time."""
    entry = struct.Struct("<HHI4s").pack
    first = (b"\3\0" + entry(MAKE, 2, 4, b"Cam\0") + entry(ORIENTATION, 3, 1, bytes([orientation]))
             + entry(EXIF_FOLDER, 4, 1, bytes([50])) + bytes(4))
    second = b"\1\0" + entry(EXPOSURE, 5, 1, bytes([68])) + bytes(4)
    return b"II*\0\10\0\0\0" + first + second + struct.pack("<II", 1, 250)


class Metadata(GimpTest):
    @classmethod
    def start_gimp(cls):
        return Gimp(cls.home, gimprc="(export-metadata-exif no) (export-metadata-xmp yes)")

    def tagged(self, orientation=1, pixels=noise(3), **more_texts):
        chunks = PngImagePlugin.PngInfo()
        all_texts = {XMP_KEY: XMP, "Description": COMMENT, "Author": "Zoë", **more_texts}
        for key, value in all_texts.items():
            chunks.add_itxt(key, value)
        source, path = self.folder / "tagged.png", self.folder / "tagged.tga"
        Image.fromarray(pixels.squeeze()).save(source, pnginfo=chunks, icc_profile=ICC,
                                               exif=exif_block(orientation))
        bellevue("encode", source, path)
        return path

    def decoded(self, path):
        bellevue("decode", path, self.folder / "decoded.png")
        with Image.open(self.folder / "decoded.png") as picture:
            picture.load()
            return picture

    def export(self, image, **options):
        return self.gimp.export(image, self.folder / "out.btga", **options)

    def test_gimp_sees_the_metadata(self):
        image = self.gimp.load(self.tagged())
        held = self.gimp.save(image, self.folder / "held.xcf").read_text(errors="replace")
        for part in ('"Exif.Image.Make">Cam', '"Exif.Photo.ExposureTime">1/250', ">moss</tag>"):
            self.assertIn(part, held)
        self.assertEqual(self.gimp.comment(image), COMMENT)
        with Image.open(self.gimp.save_png(image, self.folder / "seen.png")) as seen:
            self.assertEqual(seen.info["icc_profile"], ICC)

    def test_everything_survives_a_round_trip(self):
        path = self.export(self.gimp.load(self.tagged(Shot="sq010", PixelAspect="2.0")))
        picture = self.decoded(path)
        self.assert_pixels(np.asarray(picture), noise(3))
        self.assertEqual(picture.info["icc_profile"], ICC)
        self.assertEqual(picture.info[XMP_KEY], XMP)
        self.assertEqual(picture.getexif()[MAKE], "Cam")
        self.assertEqual(picture.getexif().get_ifd(EXIF_FOLDER)[EXPOSURE], 1 / 250)
        self.assertEqual(texts(path), {"Description": COMMENT, "Author": "Zoë", "Shot": "sq010",
                                       "PixelAspect": "2.0"})

    def test_metadata_from_another_format_is_exported(self):
        picture = self.decoded(self.export(self.gimp.load(self.tagged().with_suffix(".png"))))
        self.assertEqual(picture.info["icc_profile"], ICC)
        self.assertIn("<rdf:li>moss</rdf:li>", picture.info[XMP_KEY])
        photo = self.folder / "photo.jpg"
        Image.fromarray(noise(3)).save(photo, exif=b"Exif\0\0" + exif_block(1))
        exif = self.decoded(self.export(self.gimp.load(photo))).getexif()
        self.assertEqual((exif[MAKE], exif.get_ifd(EXIF_FOLDER)[EXPOSURE]), ("Cam", 1 / 250))

    def test_edits_are_exported(self):
        # Script-Fu has no way to edit metadata, but an XCF file holds it as plain text.
        xcf = self.gimp.save(self.gimp.load(self.tagged()), self.folder / "edited.xcf")
        xcf.write_bytes(xcf.read_bytes().replace(b">moss</tag>", b">fern</tag>")
                        .replace(b">Cam</tag>", b">Kit</tag>"))
        image = self.gimp.load(xcf)
        self.gimp.set_comment(image, "Neu")
        self.gimp.call("gimp-image-set-resolution", image, 100, 150)
        path = self.export(image)
        picture = self.decoded(path)
        self.assertEqual(picture.getexif()[MAKE], "Kit")
        xmp = picture.info[XMP_KEY]
        items = {item.text for item in ElementTree.fromstring(xmp).iterfind(".//{*}li")}
        self.assertEqual(items & {"stone", "moss", "fern"}, {"stone", "fern"})
        self.assertIn('stEvt:action="baked"', xmp)
        self.assertEqual(texts(path), {"Description": "Neu", "Author": "Zoë", "PixelAspect": "1.5",
                                       "PixelsPerMetre": "3937"})

    def test_each_kind_can_be_left_out(self):
        image = self.gimp.load(self.tagged())
        fields = {"include_exif": "exif_bytes", "include_xmp": "xmp_bytes",
                  "include_color_profile": "icc_bytes", "include_comment": "texts"}
        for option, field in fields.items():
            with self.subTest(option):
                facts = info(self.export(image, **{option: 0}))
                self.assertEqual([each for each in fields.values() if not facts[each]], [field])

    def test_without_the_profile_colours_become_srgb(self):
        pixels = noise(4)
        path = self.export(self.gimp.load(self.tagged(pixels=pixels)), include_color_profile=0)
        self.assert_pixels(read(path), pixels[..., [2, 1, 0, 3]], tolerance=1)

    def test_linear_precision_keeps_the_colours_of_a_profile(self):
        image = self.gimp.load(self.tagged())
        self.gimp.call("gimp-image-convert-precision", image, Code("PRECISION-U16-LINEAR"))
        reopened = self.gimp.load(self.export(image))
        for each in (image, reopened):
            srgb = read(self.export(each, include_color_profile=0))
            self.assert_pixels(np.round(srgb / 257), noise(3)[..., ::-1], tolerance=1)

    def test_a_profile_that_gimp_cannot_use_is_reported_and_kept(self):
        image = self.gimp.load(self.tagged(pixels=noise(1)))
        self.assertIn("not for grey images", self.gimp.log.read_text())
        self.assertEqual(info(self.export(image))["icc_bytes"], len(ICC))

    def test_orientation_is_applied_once(self):
        for orientation, upright in ((6, np.rot90(noise(3), -1)), (2, noise(3)[:, ::-1])):
            with self.subTest(orientation):
                image = self.gimp.load(self.tagged(orientation))
                if GIMP3:  # It turns the image in File > Open, but not for a script.
                    self.assertEqual(info(self.export(image))["orientation"], orientation)
                    self.gimp.call("gimp-image-policy-rotate", image, 0)
                path = self.export(image)
                self.assert_pixels(read(path), upright)
                self.assertIsNone(info(path)["orientation"])
                self.assertEqual(self.decoded(path).getexif()[ORIENTATION], 1)

    def test_thumbnails_are_upright(self):
        turns = {2: Image.FLIP_LEFT_RIGHT, 3: Image.ROTATE_180, 4: Image.FLIP_TOP_BOTTOM,
                 5: Image.TRANSPOSE, 6: Image.ROTATE_270, 7: Image.TRANSVERSE, 8: Image.ROTATE_90}
        for orientation, turn in turns.items():
            with self.subTest(orientation):
                upright = Image.fromarray(noise(3)).transpose(turn)
                image, *size = self.gimp.call("file-bellevue-load-thumb", self.tagged(orientation),
                                              128)[:3]
                self.assertEqual(tuple(size), upright.size)
                self.assert_pixels(self.seen(image), np.asarray(upright))

    def test_preferences_apply_to_new_files_but_take_nothing_from_old_ones(self):
        path = self.tagged()
        image = self.gimp.load(path)
        new = info(self.gimp.save(image, self.folder / "new.btga", WITH_LAST_VALS))
        self.assertEqual((new["exif_bytes"], new["xmp_bytes"]), (0, len(XMP)))
        self.gimp.save(image, path, WITH_LAST_VALS)
        for field in ("exif_bytes", "xmp_bytes", "icc_bytes", "texts"):
            self.assertTrue(info(path)[field], field)

    def test_an_xcf_file_carries_what_gimp_has_no_place_for(self):
        xcf = self.gimp.save(self.gimp.load(self.tagged()), self.folder / "work.xcf")
        path = self.export(self.gimp.load(xcf))
        self.assertEqual(texts(path)["Author"], "Zoë")
        self.assertEqual(self.decoded(path).info[XMP_KEY], XMP)

    @needs_oiiotool
    def test_oiiotool_sees_the_metadata(self):
        listing = oiiotool("--info", "-v", self.export(self.gimp.load(self.tagged())))
        for line in ('Make: "Cam"', 'Artist: "Zoë"', "ExposureTime: 0.004", "moss", "ICCProfile"):
            self.assertIn(line, listing)

    @needs_oiiotool
    def test_linear_light_from_oiiotool_stays_linear(self):
        path = self.folder / "linear.btga"
        oiiotool("--pattern", "constant:color=0.2,0.2,0.2", "8x8+3+4", "3", "-d", "uint16",
                 "--iscolorspace", "linear", "-o", path)
        image = self.gimp.load(path)
        same = self.export(image)
        self.assert_pixels(read(same), read(path))
        self.assertEqual(info(same)["color_space"], info(path)["color_space"])
        self.assertEqual(texts(same), texts(path))
        self.assertIn("oiio:Origin", texts(same))

        self.gimp.call("gimp-image-convert-precision", image,
                       Code("PRECISION-U8-NON-LINEAR" if GIMP3 else "PRECISION-U8-GAMMA"))
        self.gimp.call("gimp-image-crop", image, 4, 4, 0, 0)
        changed = self.export(image)
        self.assert_pixels(read(changed), np.full((4, 4, 3), 124))
        self.assertIsNone(info(changed)["color_space"])
        self.assertNotIn("oiio:Origin", texts(changed))
