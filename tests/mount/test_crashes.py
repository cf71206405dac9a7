"""After a kill or a failure at any call, the store holds the old file or what was synced."""

import ctypes
import errno
import itertools
import mmap
import os
import shutil
import subprocess

from faults import FOR_EVER, KILL, Plan
from mounted import PLAIN, PNG, STORE, VIEW, MountTest, is_compressed
from program_test import write


def append(name):
    """Whether it has been synced."""
    try:
        with open(VIEW / name, "ab", buffering=0) as file:
            file.write(b"more")
            os.fsync(file.fileno())
        return True
    except OSError:
        return False


class Crashes(MountTest):
    def at_each_call(self, name, contents, cause):
        stored = self.store(name, contents)
        coded = stored.read_bytes()
        self.mount()
        old = (VIEW / name).read_bytes()
        self.unmount()
        with open(write("plan", bytes(ctypes.sizeof(Plan))), "r+b") as file:
            plan = Plan.from_buffer(mmap.mmap(file.fileno(), 0))
        plan.program, plan.cause = b"bellevue-mount", cause
        synced = {}
        for number in itertools.count(1):
            write(STORE / str(number) / stored.name, coded)
            plan.folder, plan.failed = bytes(STORE.resolve() / str(number)) + b"/", b""
            plan.first, plan.last, plan.calls = number, FOR_EVER, 0
            self.mount("--delay=0", LD_PRELOAD=os.environ["BELLEVUE_FAULTS_LIBRARY"],
                       BELLEVUE_FAULTS=os.path.abspath("plan"))
            synced[number] = append(f"{number}/{name}")
            self.unmount()
            if not plan.failed:
                break
        self.mount()
        for number, was_synced in synced.items():
            allowed = [old + b"more"] + [old, old + b"mo"] * (not was_synced)
            self.assertTrue((VIEW / str(number) / name).read_bytes() in allowed, number)
        self.assertEqual(set(synced.values()), {False, True})

    def test_a_kill_while_a_tga_is_expanded_changed_and_compressed(self):
        self.at_each_call("a.tga", PLAIN, KILL)

    def test_a_kill_while_a_png_replaces_its_btga(self):
        self.at_each_call("a.png", PNG, KILL)

    def test_a_disk_that_fails(self):
        self.at_each_call("a.tga", PLAIN, errno.EIO)

    def test_a_full_disk(self):
        if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=128k", "store", STORE],
                          capture_output=True).returncode != 0:
            self.skipTest("it takes root to make a small disk")
        self.addCleanup(subprocess.run, ["umount", "--lazy", STORE])
        self.store("old.tga", PLAIN)
        self.mount("--delay=1000000")
        write(VIEW / "new.tga", PLAIN)
        write(VIEW / "filler", bytes(shutil.disk_usage(VIEW).free))
        with self.assertRaisesRegex(OSError, "No space"), open(VIEW / "old.tga", "r+b") as file:
            file.write(b"x")
        self.remount()
        self.assert_shows("old.tga", PLAIN)
        self.assert_shows("new.tga", PLAIN)
        self.assertFalse(is_compressed("new.tga"))
        self.assertEqual(sorted(os.listdir(STORE)), ["filler", "new.tga", "old.tga"])
