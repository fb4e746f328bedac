"""A file, perhaps compressed and in any Unicode encoding, to text."""

import io
import json
import re
from pathlib import Path
from typing import Any

from xopen import xopen

from ..inputs.errors import FuzzyInputError

_NO_TEXT = "If it is a workbook or an archive, save it as CSV, or unpack it and pass the edge list."
_ENCODINGS = (
    "encoding='cp1252' for Western European Windows, 'cp1250' for Central European, 'cp1251' for "
    "Cyrillic, 'gb18030' or 'big5' for Chinese, 'cp932' for Japanese or 'cp949' for Korean"
)


def read_text(path: Any, encoding: str | None) -> str:
    """Return the text of a path or an open file."""
    data = path.read() if hasattr(path, "read") else Path(path).read_bytes()
    text = data if isinstance(data, str) else _decoded(_unpacked(data), encoding)
    if "\0" in text.rstrip("\0\x1a\r\n"):
        raise FuzzyInputError(f"The file is not plain text. {_NO_TEXT}")
    return text.lstrip("\ufeff")


def _unpacked(data: bytes) -> bytes:
    try:
        with xopen(io.BytesIO(data), "rb", threads=0) as file:
            return bytes(file.read())
    except Exception as error:  # each library of compression has errors of its own
        raise FuzzyInputError(
            f"The archive cannot be read ({error}). Fetch it again, or unpack it and pass the "
            "edge list."
        ) from None


def _decoded(data: bytes, encoding: str | None) -> str:
    # A file that marks itself as Unicode is that, whatever the caller expects of unmarked files.
    name: str = json.detect_encoding(data)
    name = encoding if encoding and name == "utf-8" else name
    try:
        return data.decode(name)
    except LookupError:
        raise FuzzyInputError(f"encoding={encoding!r} is not known. Try {_ENCODINGS}.") from None
    except UnicodeDecodeError as error:
        before = error.object[: error.start].decode(name, "replace")
        line = len(re.findall(r"\r\n|\r|\n", before)) + 1
        raise FuzzyInputError(
            f"The text on line {line} is not {name.upper()}, and a legacy encoding cannot be told "
            f"from the file. Name it, such as {_ENCODINGS}. {_NO_TEXT}"
        ) from None
