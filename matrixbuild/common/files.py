"""Reading files within a size limit, and writing them whole or not at all."""

import os
import secrets
import shutil
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path

from matrixbuild.errors import InputError

MEGABYTE = 1_000_000

_swept: set[Path] = set()


def require_file(path: Path, max_bytes: int) -> None:
    """Refuse, without reading it, a file that is missing or larger than `max_bytes`."""
    try:
        if not path.is_file():
            cause = "not a regular file" if path.exists() else "no such file"
            raise InputError(f"{path}: {cause}")
        size = path.stat().st_size
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    refuse_above(max_bytes, size, f"{path}: the file is")


def require_writable(folder: Path) -> None:
    """Refuse before anything is spent."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not nearest.is_dir():
        raise InputError(f"{folder}: cannot hold the results: {nearest} is not a folder")
    try:
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror}") from error


def refuse_above(limit: int, size: int, subject: str) -> None:
    if size > limit:
        raise InputError(
            f"{subject} {size / MEGABYTE:,.0f} MB, above the limit of {limit / MEGABYTE:,.0f} MB"
        )


def read_bytes(path: Path, max_bytes: int) -> bytes:
    require_file(path, max_bytes)
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error


@contextmanager
def on_disk(content: bytes, suffix: str, name: str) -> Iterator[Path]:
    """Yield a scratch file, for a reader that takes a path. Errors call the file `name`."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, f"content{suffix}")
        file.write_bytes(content)
        try:
            yield file
        except InputError as error:
            raise InputError(str(error).replace(str(file), name)) from None


@contextmanager
def atomic_path(target: Path) -> Iterator[Path]:
    """Yield a scratch path that replaces `target` only if the block succeeds."""
    scratch = _scratch_for(target)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with _writing_in(target.parent):
            yield scratch
            with scratch.open("rb+") as written:
                os.fsync(written.fileno())
            scratch.replace(target)
    except OSError as error:
        raise InputError(f"{target}: cannot be written: {error.strerror or error}") from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_all(contents: Mapping[Path, bytes | None]) -> None:
    """Replace every file, or else leave them all as they were. None removes a file."""
    with ExitStack() as tidying, ExitStack() as undoing:
        try:
            for target in contents:
                for folder in reversed([it for it in target.parents if not it.exists()]):
                    folder.mkdir(exist_ok=True)
                    undoing.callback(_quietly, folder.rmdir)
                tidying.enter_context(_writing_in(target.parent))
            drafts = {target: _scratch_for(target) for target in contents}
            for target, content in contents.items():
                undoing.callback(_quietly, drafts[target].unlink)
                if content is not None:
                    with drafts[target].open("wb") as draft:
                        draft.write(content)
                        draft.flush()
                        os.fsync(draft.fileno())
            for target, content in contents.items():
                if target.is_file():
                    old = _scratch_for(target)
                    tidying.callback(_quietly, old.unlink)
                    link_or_copy(target, old)
                    undoing.callback(_quietly, partial(old.replace, target))
                else:
                    undoing.callback(_quietly, target.unlink)
                if content is None:
                    target.unlink(missing_ok=True)
                else:
                    drafts[target].replace(target)
        except OSError as error:
            fault = "cannot be written"
            if contents[target] is None:
                fault = "is left from an earlier run and cannot be removed"
            raise InputError(f"{target}: {fault}: {error.strerror or error}") from error
        undoing.pop_all()


def link_or_copy(file: Path, twin: Path) -> None:
    try:
        twin.hardlink_to(file)
    except OSError:
        shutil.copyfile(file, twin)


def _quietly(tidy: Callable[[], object]) -> None:
    with suppress(OSError):
        tidy()


def _scratch_for(target: Path) -> Path:
    return target.with_name(f".{target.stem}.{secrets.token_hex(4)}.tmp{target.suffix}")


@contextmanager
def _writing_in(folder: Path) -> Iterator[None]:
    """Writers share a lock on the folder. One who is alone sweeps up after any that were killed."""
    with ExitStack() as stack:
        # Windows and some network file systems have no such lock, and keep the litter.
        with suppress(ImportError, OSError):
            import fcntl

            handle = os.open(folder, os.O_RDONLY)
            stack.callback(os.close, handle)
            if folder not in _swept:
                with suppress(OSError):
                    fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    _swept.add(folder)
                    for litter in folder.glob(f".*.{'[0-9a-f]' * 8}.tmp*"):
                        litter.unlink()
            fcntl.flock(handle, fcntl.LOCK_SH)
        yield


def write_atomically(target: Path, content: str | bytes) -> None:
    with atomic_path(target) as scratch:
        scratch.write_bytes(content.encode() if isinstance(content, str) else content)
