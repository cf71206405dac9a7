"""Metadata, between attributes and what the core hands to the command line and to GIMP."""

from xml.etree import ElementTree

from PIL import Image, ImageCms

import core
from common import picture
from module import Case

MAKE, ORIENTATION, EXIF_DIRECTORY, METERING, PRIVATE_TAG = 271, 274, 0x8769, 0x9207, 0xC7B5
XMP = (b'<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF '
       b'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description rdf:about="" '
       b'xmlns:photoshop="http://ns.adobe.com/photoshop/1.0/" xmlns:studio="urn:studio">'
       b"<photoshop:City>Lausanne</photoshop:City><studio:Take>7</studio:Take>"
       b"</rdf:Description></rdf:RDF></x:xmpmeta>")


def camera_exif():
    exif = Image.Exif()
    exif.update({MAKE: "Acme", PRIVATE_TAG: "unknown to the host", EXIF_DIRECTORY: {METERING: 5}})
    return exif.tobytes().removeprefix(b"Exif\0\0")


def parse_exif(block):
    exif = Image.Exif()
    exif.load(block)
    return exif


class Metadata(Case):
    def test_attributes_survive_and_land_in_the_shared_places(self):
        icc = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
        attributes = {
            "ImageDescription": "Zürich\nby night", "Artist": "Ann", "targa:ImageID": "id",
            "PixelAspectRatio": 1.25, "Orientation": 6, "oiio:ColorSpace": "ACEScg",
            "Make": "Acme", "Exif:MeteringMode": 5, "FNumber": 4.5,
            "GPS:Latitude": (46.0, 31.0, 12.5), "XResolution": 300.0, "ResolutionUnit": "inch",
            "IPTC:City": "Bern", "IPTC:Rating": 4, "IPTC:CopyrightStatus": 1,
            "Keywords": "lake; night", "GPano:PoseHeadingDegrees": 90.5, "shot": "010",
        }
        self.write("a.btga", picture(), attributes | {"ICCProfile": icc, "jpeg:subsampling": "4"})

        spec = self.open("a.btga").spec()
        self.assertEqual({name: spec.getattribute(name) for name in attributes}, attributes)
        self.assertEqual(bytes(spec["ICCProfile"]), icc)

        file = core.read("a.btga")
        self.assertEqual((file.icc, file.orientation, file.color_space), (icc, 6, "ACEScg"))
        self.assertEqual(file.texts, {
            "Description": "Zürich\nby night", "Author": "Ann", "ImageID": "id",
            "PixelAspect": "1.25", "PixelsPerMetre": "11811", "ResolutionUnit": "inch",
            "shot": "010"})
        self.assertEqual(file.exif[:2], b"II")
        exif = parse_exif(file.exif)
        self.assertEqual((exif[MAKE], exif[ORIENTATION]), ("Acme", 6))
        self.assertEqual(exif.get_ifd(EXIF_DIRECTORY)[METERING], 5)
        xmp = ElementTree.fromstring(file.xmp)
        self.assertEqual(xmp.findtext(".//{http://ns.adobe.com/photoshop/1.0/}City"), "Bern")
        self.assertEqual([item.text for item in xmp.findall(".//{*}subject//{*}li")],
                         ["lake", "night"])

    def test_a_bare_image_gets_no_metadata_and_stays_untagged(self):
        self.write("a.btga", picture())
        file = core.read("a.btga")
        self.assertEqual((file.exif, file.xmp, file.texts, file.color_space), (b"", b"", {}, ""))
        self.assertIsNone(self.open("a.btga").spec().getattribute("oiio:ColorSpace"))

    def test_a_file_that_says_nothing_as_in_the_first_release_reads_as_srgb(self):
        core.write("a.btga", picture())
        self.assertIn("srgb", self.open("a.btga").spec()["oiio:ColorSpace"].lower())

    def test_text_stays_text_in_xmp(self):
        attributes = {"IPTC:Headline": '</a> & "b" ]]> é', "IPTC:City": "bell\a", "dc:a b>": "c"}
        self.write("a.btga", picture(), attributes)
        xmp = ElementTree.fromstring(core.read("a.btga").xmp)
        self.assertEqual(xmp.findtext(".//{*}Headline"), attributes["IPTC:Headline"])
        spec = self.open("a.btga").spec()
        self.assertEqual({name: spec[name] for name in attributes}, attributes)

    def test_blocks_from_other_hosts_are_read_and_passed_on_whole(self):
        texts = {"Description": "d", "Author": "a", "PixelAspect": "0.5"}
        core.write("a.btga", picture(), exif=camera_exif(), xmp=XMP, texts=texts, orientation=3)
        spec = self.open("a.btga").spec()
        expected = {"Make": "Acme", "Exif:MeteringMode": 5, "IPTC:City": "Lausanne",
                    "ImageDescription": "d", "Artist": "a", "PixelAspectRatio": 0.5,
                    "Orientation": 3}
        self.assertEqual({name: spec[name] for name in expected}, expected)

        self.convert("a.btga", "b.btga", lambda spec: spec.attribute("Software", "oiiotool"))
        file = core.read("b.btga")
        self.assertEqual((file.exif, file.xmp, file.orientation), (camera_exif(), XMP, 3))
        self.assertEqual(file.texts, texts | {"Software": "oiiotool"})

    def test_edits_reach_the_blocks_and_erased_values_stay_out(self):
        def edit(spec):
            spec.erase_attribute("Make")
            spec.attribute("IPTC:City", "Basel")

        core.write("a.btga", picture(), exif=camera_exif(), xmp=XMP)
        self.convert("a.btga", "b.btga", edit)
        file = core.read("b.btga")
        self.assertNotIn(b"Acme", file.exif)
        self.assertEqual(parse_exif(file.exif).get_ifd(EXIF_DIRECTORY)[METERING], 5)
        self.assertEqual(ElementTree.fromstring(file.xmp).findtext(".//{*}City"), "Basel")

    def test_a_files_text_cannot_steer_a_conversion(self):
        texts = {"compression": "bellevue:5", "CompressionQuality": "5", "bellevue:quality": "5",
                 "oiio:Origin": "2147483647 0", "oiio:AlphaChannel": "9", "PixelAspect": "-1",
                 "oiio:DisplayWindow": "0 0 -4 4", "oiio:ChannelNames": "one"}
        xmp = XMP.replace(b"studio:Take", b"bellevue:quality")
        core.write("a.btga", picture(), texts=texts, xmp=xmp, exif=b"II*")
        spec = self.open("a.btga").spec()
        self.assertEqual((spec.x, spec.full_width, spec.alpha_channel, spec.channelnames),
                         (0, 67, -1, ("R", "G", "B")))
        self.assertIsNone(spec.getattribute("PixelAspectRatio"))
        self.convert("a.btga", "b.btga")
        self.assert_pixels(core.read("b.btga").pixels, picture())
