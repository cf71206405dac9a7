"""Runs the command line of a cross-build, beside that of this machine."""

import os
from pathlib import Path

from program_test import ProgramTest

EMULATOR, *EMULATOR_FLAGS = os.environ["BELLEVUE_EMULATOR"].split()
PORT = Path(os.environ["BELLEVUE_PORT"])
SAMPLES = Path(__file__).resolve().parents[2] / "samples/images"


class PortTest(ProgramTest):
    def port(self, *arguments, executable=PORT, **options):
        return self.bellevue(*EMULATOR_FLAGS, executable, *arguments, program=EMULATOR, **options)

    def assert_same_files(self, first, second):
        def contents(folder):
            return {path.relative_to(folder): path.read_bytes()
                    for path in Path(folder).rglob("*") if path.is_file()}

        ours, theirs = contents(first), contents(second)
        self.assertTrue(ours)
        self.assertEqual([name for name in {*ours, *theirs} if ours.get(name) != theirs.get(name)],
                         [])
