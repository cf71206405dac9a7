"""Writes a file so that a failure leaves a whole copy of the picture."""

from __future__ import annotations

import errno
import os
import secrets
import sys
from pathlib import Path
from typing import BinaryIO


def _rights(path: Path) -> object:
    status = path.stat()
    if sys.platform != "linux":
        return object()  # Unknown, and so unlike any other.
    try:
        attributes = {name: os.getxattr(path, name) for name in os.listxattr(path)}
    except OSError:
        return object()
    return status.st_uid, status.st_gid, status.st_mode, status.st_nlink, attributes


def _write(file: BinaryIO, data: bytes, sync: bool) -> None:
    file.write(data)
    file.truncate()
    if sync:
        os.fsync(file.fileno())


def _reserve(path: Path, size: int) -> None:
    """Meets a full disk before any old byte is overwritten."""
    if sys.platform == "linux":
        with open(path, "r+b") as file:
            before = os.fstat(file.fileno()).st_size
            try:
                os.posix_fallocate(file.fileno(), 0, size)
            except OSError as error:
                file.truncate(before)
                if error.errno not in (errno.EOPNOTSUPP, errno.EINVAL):
                    raise OSError(error.errno, error.strerror, os.fspath(path)) from None


def replace_file(path: str | os.PathLike[str], data: bytes) -> None:
    """Renames a draft, or copies it in if the file would lose its rights or its hard links."""
    exists = os.path.exists(path)
    if exists and not os.path.isfile(path):
        Path(path).write_bytes(data)
        return
    target = Path(os.path.realpath(path))
    if exists:
        open(path, "r+b").close()  # Renaming would get round a protection.
    draft = target.with_name(f".bellevue-{secrets.token_hex(8)}.tmp")
    mode = 0o600 if exists else 0o666
    try:
        file = open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode))
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    try:
        with file:
            _write(file, data, sync=exists)
        if exists:
            draft.chmod(target.stat().st_mode)
        if not exists or _rights(draft) == _rights(target):
            draft.replace(target)
            return
        draft.chmod(mode)
        _reserve(target, len(data))
    except BaseException:
        draft.unlink()
        raise
    try:
        with open(target, "r+b") as old:
            _write(old, data, sync=True)
    except OSError as error:
        raise OSError(error.errno, f"{error.strerror}; the new contents are kept in {draft}",
                      os.fspath(path)) from error
    draft.unlink()
