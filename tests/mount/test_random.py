"""The same random operations on the view and on a plain folder give the same results."""

import ctypes
import mmap
import os
import random
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from mounted import PLAIN, PNG, RUN_LENGTH, STORE, VIEW, MountTest, is_compressed

NAMES = [folder + name for folder in ("", "d/", "e/")
         for name in ("a.tga", "b.tga", "c.png", "d.png", "e.bak")]
SEEDS = range(int(os.environ.get("BELLEVUE_MOUNT_SEEDS", 8)))


def described(status):
    return status.st_mode, status.st_nlink, status.st_size


def snapshot(root):
    return {str(path.relative_to(root)): path.is_dir()
            or (described(path.stat()), path.read_bytes()) for path in root.rglob("*")}


class Player:
    """Takes the operations that `seed` gives, whatever their results."""

    def __init__(self, root, seed, contents):
        self.root, self.random, self.contents, self.files = root, random.Random(seed), contents, {}

    def step(self):
        pick = self.random
        self.name, self.other = (self.root / pick.choice(NAMES) for _ in range(2))
        self.data, self.slot = pick.choice(self.contents), pick.randrange(3)
        self.offset = pick.choice([0, 2, 20, 4096, pick.randrange(15000)])
        self.flags = pick.choice([os.O_RDONLY, os.O_RDWR, os.O_WRONLY | os.O_APPEND,
                                  os.O_RDWR | os.O_CREAT, os.O_RDWR | os.O_TRUNC])
        name = pick.choice(["save"] * 3 + ["read", "rename"] * 2 + [
            "save_aside", "open", "close", "close", "read_open", "write_open", "map", "truncate",
            "unlink", "link", "exchange", "chmod", "rename_folder", "pause"])
        try:
            return name, self.name.name, getattr(self, name)()
        except (OSError, KeyError, ValueError) as error:
            return name, self.name.name, type(error), getattr(error, "errno", None)

    def save(self):
        self.name.parent.mkdir(exist_ok=True)
        self.name.write_bytes(self.data)

    def save_aside(self):
        (self.root / "draft").write_bytes(self.data)
        (self.root / "draft").replace(self.name)

    def read(self):
        return described(self.name.stat()), self.name.read_bytes()

    def open(self):
        if self.slot not in self.files:
            self.files[self.slot] = os.open(self.name, self.flags, 0o640)

    def close(self):
        os.close(self.files.pop(self.slot))

    def read_open(self):
        file = self.files[self.slot]
        return described(os.fstat(file)), os.pread(file, 9000, self.offset)

    def write_open(self):
        return os.pwrite(self.files[self.slot], self.data[:500], self.offset)

    def map(self):
        with mmap.mmap(self.files[self.slot], 0) as mapped:
            mapped[self.offset % len(mapped)] ^= 1
            mapped.flush()
            return mapped[:]

    def truncate(self):
        os.truncate(self.name, self.offset)

    def rename(self):
        self.name.replace(self.other)

    def exchange(self):
        return ctypes.CDLL(None).renameat2(-100, bytes(self.name), -100, bytes(self.other), 2)

    def rename_folder(self):
        (self.root / "de"[self.slot % 2]).rename(self.root / "ed"[self.slot % 2])

    def unlink(self):
        self.name.unlink()

    def link(self):
        os.link(self.name, self.other)

    def chmod(self):
        self.name.chmod(0o600 + self.slot)

    def pause(self):
        """Lets the compressor come between."""
        time.sleep(0.01 if self.root.parent == VIEW else 0)


class Random(MountTest):
    def play(self, seed):
        view, plain = VIEW / str(seed), Path("plain", str(seed))
        contents = [PLAIN, PLAIN, RUN_LENGTH, PNG, self.coded, b"", b"text"]
        players = [Player(root, seed, contents) for root in (view, plain)]
        try:
            for number in range(600):
                seen, expected = (player.step() for player in players)
                self.assertTrue(seen == expected, f"seed {seed}, step {number}: "
                                f"{str(seen)[:200]} is not {str(expected)[:200]}\n"
                                + self.log()[-500:])
        finally:
            for player in players:
                list(map(os.close, player.files.values()))

    def test_they_agree_at_once_and_after_a_remount(self):
        for name in NAMES[:-5]:
            if not name.endswith("bak"):
                self.store(f"0/{name}", {"a": PLAIN, "b": RUN_LENGTH}.get(Path(name).stem, PNG))
        self.coded = (STORE / "0/a.tga").read_bytes()
        for seed in SEEDS[1:]:
            shutil.copytree(STORE / "0", STORE / str(seed))
        self.mount("--delay=0")
        shutil.copytree(VIEW, "plain")
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(self.play, SEEDS))
        self.assertTrue(snapshot(VIEW) == snapshot(Path("plain")))
        self.remount()
        self.assertTrue(snapshot(VIEW) == snapshot(Path("plain")))
        due = [path.relative_to("plain") for path in Path("plain").rglob("*.tga")
               if path.stat().st_nlink == 1 and path.read_bytes() in (PLAIN, RUN_LENGTH)]
        self.assertGreater(sum(map(is_compressed, due)), len(due) // 2)
