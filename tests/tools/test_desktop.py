"""Man pages, shell completion, the MIME type and the thumbnailer."""

import os
import re
import shutil
import unittest
from pathlib import Path

import numpy as np

from image_files import noise, picture, png, tga
from program_test import BUILD, SHARE, ProgramTest, read_with_pillow, write

GENERATED = BUILD / "codec/tools"


def needs(*programs):
    return unittest.skipUnless(all(map(shutil.which, programs)), f"needs {' and '.join(programs)}")


class Desktop(ProgramTest):
    @needs("groff")
    def test_man_page_has_every_flag_and_no_fault(self):
        pages = {name: self.bellevue("-man", "-ww", "-Tutf8", "-P-cbou", GENERATED / name,
                                     program="groff").decode() + self.messages
                 for name in ("bellevue.1", "psnr.1")}
        self.assertNotRegex("".join(pages.values()), "warning:|@")
        self.assertIn("--max-pixels", pages["psnr.1"])
        for command in ("encode", "decode", "info", "verify", "compare"):
            for flag in re.findall(r"--[a-z-]+", self.bellevue(command, "--help").decode()):
                self.assertIn(flag, pages["bellevue.1"])

    def check_completions(self, complete):
        for line, expected in [("bellevue enc", ["encode"]),
                               ("bellevue encode --qual", ["--quality"]),
                               ("bellevue encode --tune ", ["psnr", "visual"]),
                               ("bellevue decode a --sc", ["--scale"]),
                               ("bellevue --level", ["--levels"]),
                               ("psnr --alph", ["--alpha"])]:
            self.assertEqual(sorted(complete(line)), expected, line)

    def test_bash(self):
        script = ('source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1));'
                  '_bellevue "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}"')
        self.check_completions(lambda line: self.bellevue(
            "-c", script, GENERATED / "bellevue.bash", *line.split(" "),
            program="bash").decode().split())

    @needs("fish")
    def test_fish(self):
        def complete(line):
            output = self.bellevue("-c", "source $argv[1]; complete -C $argv[2]",
                                   GENERATED / "bellevue.fish", line, program="fish",
                                   env={"HOME": os.getcwd(), "PATH": f"{BUILD}/bin:/usr/bin:/bin"})
            return [entry.split("\t")[0] for entry in output.decode().splitlines()]
        self.check_completions(complete)

    @needs("zsh")
    def test_zsh(self):
        # Completion needs a line editor: a second shell on a terminal, which echoes the result.
        script = r"""
            zmodload zsh/zpty; zpty shell zsh -fi
            zpty -w shell "fpath=(${(q)1} \$fpath); autoload compinit; compinit -uD; bindkey -e"
            zpty -w shell "$2"$'\t\C-aprint -r RESULT$? '
            zpty -r shell line '*RESULT0 *'$'\n'; print -r -- "${line##*RESULT0 }"
        """
        for line, expected in [("bellevue enc", "encode"), ("bellevue encode --tune v", "visual"),
                               ("bellevue decode a --sc", "--scale"), ("psnr --al", "--alpha")]:
            output = self.bellevue("-fc", script, "zsh", GENERATED, line, program="zsh")
            self.assertEqual(output.decode().splitlines()[0].split()[-1], expected)

    @needs("update-mime-database", "gio")
    def test_content_tells_the_two_kinds_of_tga_apart(self):
        write("mime/packages/bellevue.xml", (SHARE / "bellevue.xml").read_bytes())
        shutil.copy("/usr/share/mime/packages/freedesktop.org.xml", "mime/packages")
        self.bellevue("mime", program="update-mime-database")
        write("plain.tga", tga(noise(4, 4, 3)))
        write("runs.tga", tga(noise(4, 4, 3), rle=True))
        write("rare.tga", tga(noise(4, 4, 3), palette=bytes(3), palette_bits=24))
        for name in ("ours.tga", "ours.btga"):
            self.bellevue("encode", "plain.tga", name)
        variables = {"PATH": os.environ["PATH"], "XDG_DATA_HOME": os.getcwd(),
                     "XDG_DATA_DIRS": os.getcwd()}
        for path in Path().glob("*.*tga"):
            output = self.bellevue("info", "-a", "standard::content-type", path, program="gio",
                                   env=variables)
            self.assertIn("image/x-bellevue" if path.stem == "ours" else "image/x-tga",
                          output.decode(), path)

    def test_thumbnailer(self):
        self.encode(png(picture(300, 100) * 257, 16))
        self.make_thumbnail("image.btga", "thumbnail.XXXX", 128)
        self.assertEqual(read_with_pillow("thumbnail.XXXX").shape, (25, 75, 3))

    def test_hidden_colour_does_not_tint_a_thumbnail(self):
        sprite = np.full((32, 32, 4), (255, 0, 255, 0))
        sprite[5:22, 6:27] = (0, 200, 0, 255)
        self.encode(png(sprite))
        self.make_thumbnail("image.btga", "small.png", 8)
        for view, tinted in [(read_with_pillow("small.png"), False),
                             (self.decoded("image.btga", "--scale", "4", "--weigh-alpha"), False),
                             (self.decoded("image.btga", "--scale", "4"), True)]:
            self.assertEqual(view[view[..., 3] > 0][:, 0].any(), tinted)
