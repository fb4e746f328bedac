"""A file, perhaps compressed and in any Unicode encoding, to text."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import tarfile
import zlib
from pathlib import Path
from typing import Any

from ..inputs.errors import FuzzyInputError

_COMPRESSED: dict[bytes, Any] = {rb"\x1f\x8b": gzip, rb"BZh\d1AY": bz2, rb"\xfd7zXZ": lzma}
_FOREIGN = {
    rb"PK\x03\x04|\xd0\xcf\x11\xe0": "a workbook or an archive. Save it as CSV, or unpack it",
    rb"\x28\xb5\x2f\xfd": "compressed with zstd. Unpack it, or pass zstandard.open(path)",
    rb"\x04\x22\x4d\x18|7z\xbc\xaf|Rar!\x1a|\x1f\x9d": "an lz4, 7z, rar or Z archive. Unpack it",
    rb"PAR1\x15|ARROW1\0": "a Parquet or Arrow table. Load it, and use nx.from_pandas_edgelist",
}
_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it begins with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_text(path: Any, encoding: str | None) -> str:
    """Return the text of a path or an open file."""
    data = path.read() if hasattr(path, "read") else Path(path).read_bytes()
    return (data if isinstance(data, str) else _decode(_unpack(data), encoding)).lstrip("\ufeff")


def _unpack(data: bytes) -> bytes:
    try:
        for start, module in _COMPRESSED.items():
            if re.match(start, data):
                data = module.decompress(data)
        if data[257:262] == b"ustar" and b"\0" in data[:100]:
            data = _edges_in(tarfile.TarFile(fileobj=io.BytesIO(data)))
    except (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError, tarfile.TarError) as error:
        raise FuzzyInputError(
            f"The archive cannot be read ({error}). Fetch it again, or unpack it and pass the "
            "edge list."
        ) from None
    for start, advice in _FOREIGN.items():
        if re.match(start, data):
            raise FuzzyInputError(f"The file is {advice}.")
    return data


def _edges_in(archive: tarfile.TarFile) -> bytes:
    """Return an archive's only file, or the one that KONECT keeps its edges in."""
    files = [member for member in archive if member.isfile()]
    files = [member for member in files if Path(member.name).name.startswith("out.")] or files
    if len(files) != 1 or (file := archive.extractfile(files[0])) is None:
        raise ValueError(f"it holds {len(files)} files")
    return file.read()


def _decode(data: bytes, encoding: str | None) -> str:
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if not (marked or encoding) and b"\0" in data[:8]:  # UTF-16 pads the separators with zeros
        marked = "utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"
    name = marked or encoding or "utf-8"
    try:
        return data.decode(name)
    except LookupError:
        raise FuzzyInputError(f"encoding={encoding!r} is not known. Try 'cp1252'.") from None
    except UnicodeDecodeError as error:
        before = error.object[: error.start].decode(name, "replace")
        line = len(re.findall(r"\r\n|\r|\n", before)) + 1
        raise FuzzyInputError(
            f"The text on line {line} is not {name.upper()}, and a legacy encoding cannot be told "
            "from the file. Name it, such as encoding='cp1252' for Western European Windows."
        ) from None
