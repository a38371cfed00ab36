"""Keeping compiled templates beside Python's own bytecode. Compiling takes longer than a page."""

import zlib
from contextlib import suppress
from pathlib import Path

import jinja2
from jinja2.bccache import Bucket, FileSystemBytecodeCache


class TemplateCache(FileSystemBytecodeCache):
    """Any fault of it is a mere miss. `set_up_in` is the module that makes the environment."""

    def __init__(self, set_up_in: Path) -> None:
        super().__init__(str(set_up_in.with_name("__pycache__")), "%s.jinja")
        self._inputs = f"{jinja2.__version__} {zlib.crc32(set_up_in.read_bytes())}"

    def get_source_checksum(self, source: str) -> str:
        return super().get_source_checksum(self._inputs + source)

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(Exception):
            super().load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            Path(self.directory).mkdir(exist_ok=True)
            super().dump_bytecode(bucket)
