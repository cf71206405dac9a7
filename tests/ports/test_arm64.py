"""The library needs nothing that an ARM64 processor may lack."""

import os
import subprocess

from port_test import PORT, PortTest


class Arm64(PortTest):
    def test_it_has_neon_and_no_aes(self):
        code = subprocess.check_output(
            [os.environ["OBJDUMP"], "-d", PORT.parents[1] / "codec/libbellevue.so"], text=True)
        mnemonics = {line.split("\t")[2] for line in code.splitlines() if line.count("\t") >= 2}
        self.assertIn("tbl", mnemonics)
        self.assertFalse(mnemonics & {"aese", "aesd", "aesmc", "pmull", "pmull2"})
