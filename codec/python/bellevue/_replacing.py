"""Writes a file so that a failure leaves a whole copy: the steps of docs/replacing.md."""

from __future__ import annotations

import errno
import os
import secrets
import stat
import sys
import tempfile
from contextlib import suppress
from typing import BinaryIO

# The system will not, as opposed to a disk that is full or failing.
_REFUSALS = (errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY)
# SMB's client lists none of its own. Only an administrator may read the first and the last.
_NETWORK_LISTS = ("system.cifs_ntsd_full", "system.cifs_ntsd", "system.cifs_acl",
                  "system.nfs4_acl", "system.nfs4_dacl", "system.nfs4_sacl")
_ABOUT_THE_CONTENT = ("user.bellevue", "user.bellevue.as-stored", "security.ima", "security.evm")


def _status(path: str) -> os.stat_result | None:
    try:
        return os.stat(path)
    except FileNotFoundError:
        return None


def _follow_links(path: str) -> str | None:
    """None for a name such as /dev/stdout, which stands for a file that is already open."""
    with suppress(FileNotFoundError):
        while stat.S_ISLNK(os.lstat(path).st_mode):
            folder = os.path.dirname(path)
            if os.path.realpath(folder).startswith("/proc/"):
                return None
            path = os.path.join(folder, os.readlink(path))
    return None if os.path.dirname(path) == "/dev/fd" else path


def _attributes(file: str | int) -> dict[str, bytes]:
    names, found = [*_NETWORK_LISTS], {}
    try:
        names += os.listxattr(file)
    except OSError as error:
        if error.errno != errno.ENOTSUP:
            raise
    for name in set(names).difference(_ABOUT_THE_CONTENT):
        try:
            found[name] = os.getxattr(file, name)
        except OSError as error:
            if (error.errno not in (errno.ENOTSUP, errno.ENODATA, errno.EINVAL)
                    and name not in (_NETWORK_LISTS[0], _NETWORK_LISTS[-1])):
                raise
    return found


def _copy_rights(target: str, old: os.stat_result, draft: int) -> bool:
    """Whether the draft has them now. Some file systems give every file the same, and refuse."""
    if sys.platform != "linux":
        return False

    def give(names: list[str]) -> None:
        for name in names:
            if name not in wanted:
                os.removexattr(draft, name)
            elif _attributes(draft).get(name) != wanted[name]:
                os.setxattr(draft, name, wanted[name])

    try:
        if (os.stat(draft).st_uid, os.stat(draft).st_gid) != (old.st_uid, old.st_gid):
            os.chown(draft, old.st_uid, old.st_gid)
        wanted = _attributes(target)
        # A list of access rights may take away the right to set the others.
        give(sorted({*wanted, *_attributes(draft)}.difference(_NETWORK_LISTS),
                    key=lambda name: name.startswith("system.")))
        with suppress(OSError):
            os.chmod(draft, stat.S_IMODE(old.st_mode))
        give([name for name in _NETWORK_LISTS if name in wanted])  # That has rewritten them.
        now = os.stat(draft)
        return ((now.st_mode, now.st_uid, now.st_gid, _attributes(draft))
                == (old.st_mode, old.st_uid, old.st_gid, wanted))
    except OSError:
        return False


def _sync(file: BinaryIO) -> None:
    file.flush()
    if sys.platform == "darwin":  # There fsync leaves the data in the drive's cache.
        import fcntl
        with suppress(OSError):
            fcntl.fcntl(file, fcntl.F_FULLFSYNC)
            return
    try:
        os.fsync(file.fileno())
    except OSError as error:
        if error.errno != errno.EINVAL:
            raise


def _holds(path: str, file: os.stat_result) -> bool:
    """Opens it, since a network file system may answer a mere question from its cache."""
    try:
        with open(path, "rb") as opened:
            now = os.stat(opened.fileno())
    except OSError:
        return False
    return now.st_nlink > 0 and os.path.samestat(now, file) and now.st_size == file.st_size


class _Replacement:
    def __init__(self, target: str, old: os.stat_result | None, data: bytes) -> None:
        self.target, self.old, self.data = target, old, data
        self.draft: str | None = None
        self.draft_is_only_copy = False  # The old file may be gone or half overwritten.

    def run(self) -> None:
        if self.old:
            open(self.target, "r+b").close()  # Renaming would get round a protection.
        try:
            file, renames = self.create_draft(os.path.dirname(self.target)), True
        except OSError as error:
            if not self.old or error.errno not in _REFUSALS:
                raise
            # A file may be writable in a folder that is not.
            file, renames = self.create_draft(tempfile.gettempdir()), False
        with file:
            file.write(self.data)
            file.flush()
            if self.old:
                renames = (renames and self.old.st_nlink == 1
                           and _copy_rights(self.target, self.old, file.fileno()))
                _sync(file)
            written = os.stat(file.fileno())
        if not (renames and self.try_to_rename(written)):
            self.copy_in()
        self.draft_is_only_copy = False

    def state(self) -> tuple[str, ...]:
        if self.draft_is_only_copy:
            return (f"it may be damaged or gone, and its new contents are kept in {self.draft}",)
        return ("the old file is unchanged",) if self.old else ()

    def create_draft(self, folder: str) -> BinaryIO:
        name = os.path.join(os.path.realpath(folder), f".bellevue-{secrets.token_hex(8)}.tmp")
        mode = 0o600 if self.old else 0o666  # Secret until it has the old file's rights.
        descriptor = os.open(name, os.O_WRONLY | os.O_CREAT | os.O_EXCL
                             | getattr(os, "O_BINARY", 0), mode)
        self.draft = name
        return open(descriptor, "wb")

    def try_to_rename(self, written: os.stat_result) -> bool:
        """False if it is refused and the old file is whole."""
        assert self.draft
        self.draft_is_only_copy = self.old is not None
        try:
            os.replace(self.draft, self.target)
        except OSError as error:
            if self.old and _holds(self.target, self.old):
                self.draft_is_only_copy = False
                if error.errno in _REFUSALS:
                    return False
                raise
            # A server may rename and lose its answer, or an SMB client delete an open target.
            if not _holds(self.target, written):
                os.replace(self.draft, self.target)
        self.draft = None
        return True

    def copy_in(self) -> None:
        with open(self.target, "r+b") as file:
            if sys.platform == "linux":  # Meets a full disk before any old byte is overwritten.
                before = os.stat(file.fileno()).st_size
                self.draft_is_only_copy = True  # It lengthens the file.
                try:
                    os.posix_fallocate(file.fileno(), 0, len(self.data))
                except OSError as error:
                    file.truncate(before)
                    if error.errno not in (errno.EOPNOTSUPP, errno.EINVAL):
                        self.draft_is_only_copy = False
                        raise
            self.draft_is_only_copy = True
            file.write(self.data)
            file.truncate()
            _sync(file)


def replace_file(path: str | os.PathLike[str], data: bytes) -> None:
    """A failure is an OSError that says where a whole copy is."""
    name = os.fsdecode(path)
    old = _status(name)
    target = _follow_links(name) if not old or stat.S_ISREG(old.st_mode) else None
    if target is None:
        with open(name, "ab") as stream:
            stream.write(data)
        return
    job = _Replacement(target, old, data)
    try:
        job.run()
    except OSError as error:
        raise OSError(error.errno, "; ".join([str(error.strerror), *job.state()]), name) from None
    except KeyboardInterrupt as interruption:
        interruption.args += job.state()
        raise
    finally:
        if job.draft and not job.draft_is_only_copy:
            with suppress(OSError):
                os.unlink(job.draft)
