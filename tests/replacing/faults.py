"""What every host must do on a disk that fails, and on a network share. faults.c plays those."""

import ctypes
import errno
import itertools
import mmap
import os
import re
import shutil
import tempfile
from pathlib import Path

LOCAL, SMB, SMB_HELD_ONCE, SMB_HELD_OPEN, SMB_REFUSES, ANSWER_IS_LOST = range(6)
FOR_EVER, KILL = 2**31 - 1, 0


class Plan(ctypes.Structure):
    _fields_ = [(name, ctypes.c_int) for name in
                ("first", "last", "cause", "rename", "list_is_listed", "calls", "renames")] + [
        (name, ctypes.c_char * size) for name, size in
        (("program", 64), ("folder", 1024), ("pause_at", 32), ("list", 32), ("failed", 32))]


def rights(path):
    status = path.stat()
    return status.st_mode, status.st_uid, status.st_gid, {
        name: os.getxattr(path, name) for name in os.listxattr(path) if name != "user.bellevue"}


class Faults:
    """For a TestCase with `program`, the name of the process that writes, `old`, the contents to
    replace, and `write(path)`, which returns the error's text or None."""

    copies_in = True
    name = "a.btga"

    @classmethod
    def setUpClass(cls):
        cls.home = Path(tempfile.mkdtemp()).resolve()
        cls.addClassCleanup(shutil.rmtree, cls.home)
        with open(cls.home / "plan", "w+b") as file:
            file.truncate(ctypes.sizeof(Plan))
            cls.plan = Plan.from_buffer(mmap.mmap(file.fileno(), 0))
        cls.plan.program = cls.program.encode()
        cls.preload = {"LD_PRELOAD": os.environ["BELLEVUE_FAULTS_LIBRARY"],
                       "BELLEVUE_FAULTS": str(cls.home / "plan")}
        cls.folder = cls.home / "disk"
        cls.target = cls.folder / cls.name

    def setUp(self):
        self.prepare()
        self.assertIsNone(self.attempt())
        self.new = self.target.read_bytes()
        self.assertNotEqual(self.new, self.old)

    def prepare(self, link=False, **attributes):
        shutil.rmtree(self.folder, ignore_errors=True)
        self.folder.mkdir()
        self.target.write_bytes(self.old)
        self.target.chmod(0o640)
        if os.geteuid() == 0:
            os.chown(self.target, 1234, 5678)
        try:
            for name, value in {"origin": b"scanner", **attributes}.items():
                os.setxattr(self.target, "user." + name, value)
        except OSError:
            self.skipTest("this file system has no extended attributes")
        if link:
            os.link(self.target, self.folder / "link")
        self.rights, self.names = rights(self.target), sorted(os.listdir(self.folder))

    def arm(self, **plan):
        for name, value in {"first": 0, "last": 0, "cause": errno.EIO, "rename": LOCAL,
                            "list_is_listed": 0, "calls": 0, "renames": 0, "list": b"",
                            "failed": b"", "folder": bytes(self.folder), **plan}.items():
            setattr(self.plan, name, value)

    def attempt(self, **plan):
        self.arm(**plan)
        return self.write(self.target)

    def outcome(self, error, tidy=True):
        """Where the whole copy is, once that has been checked."""
        if kept := re.search(r"kept in (\S+\.tmp)", error or ""):
            self.assertEqual(Path(kept[1]).read_bytes(), self.new)
            return "draft"
        self.assertEqual(rights(self.target), self.rights)
        for name in self.names:
            self.assertEqual((self.folder / name).read_bytes(), self.old if error else self.new)
        if error:
            self.assertIn(self.name, error)
        if tidy:
            self.assertEqual(sorted(os.listdir(self.folder)), self.names)
        return "old" if error else "new"

    def fail_each_call(self, lasting, link=False, **plan):
        """Returns the names of the calls, and the outcomes."""
        calls, outcomes = set(), set()
        for number in itertools.count(1):
            self.prepare(link)
            error = self.attempt(first=number, last=FOR_EVER if lasting else number, **plan)
            call = self.plan.failed.decode()
            if not call:
                return calls, outcomes
            calls.add(call.removesuffix("64"))
            with self.subTest(number=number, call=call, error=error):
                outcomes.add(self.outcome(error, not lasting and call not in ("unlink", "remove")))

    def test_each_call_fails_once(self):
        calls, outcomes = self.fail_each_call(lasting=False)
        self.assertLessEqual({"open", "fchown", "fsetxattr", "fchmod", "close", "rename"}, calls)
        self.assertEqual(outcomes, {"old", "new"})

    def test_a_share_goes_away_at_each_call(self):
        _, outcomes = self.fail_each_call(lasting=True, rename=SMB_HELD_ONCE)
        self.assertLessEqual({"old", "draft"}, outcomes)

    def test_each_call_fails_for_a_file_with_hard_links(self):
        if not self.copies_in:
            self.prepare(link=True)
            self.assertEqual(self.outcome(self.attempt()), "old")
            return
        calls, outcomes = self.fail_each_call(lasting=False, link=True, cause=errno.ENOSPC)
        self.assertLessEqual({"fallocate", "write", "ftruncate", "fsync"}, calls)
        self.assertEqual(outcomes, {"old", "new", "draft"})

    def test_renaming_on_a_share(self):
        for rename, outcome, renames in [
                (SMB, "new", 1), (SMB_HELD_ONCE, "new", 2), (SMB_HELD_OPEN, "draft", 2),
                (SMB_REFUSES, "new" if self.copies_in else "old", 1), (ANSWER_IS_LOST, "new", 1)]:
            with self.subTest(rename):
                self.prepare()
                self.assertEqual(self.outcome(self.attempt(rename=rename)), outcome)
                self.assertEqual(self.plan.renames, renames)

    def test_the_access_list_of_a_share_is_kept(self):
        for name in (b"cifs_acl", b"cifs_ntsd", b"cifs_ntsd_full", b"nfs4_acl", b"nfs4_dacl"):
            with self.subTest(name):
                self.prepare(**{"server-list": b"artists only"})
                error = self.attempt(rename=SMB, list=b"system." + name,
                                     list_is_listed=name.startswith(b"nfs"))
                self.assertEqual((self.outcome(error), self.plan.renames), ("new", 1))
