"""Ids and labels as people type them, cleaned the same way wherever they come from."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

#: No-break spaces are read as spaces, and the other invisible characters are dropped.
_UNSEEN = str.maketrans("\xa0\u202f", "  ", "\ufeff\u200b\x1a")
_WHOLE = re.compile(r"(-?)0*(\d+)([.,]0+)?")
EXPONENT = re.compile(r"-?\d(?:[.,]\d+)?([eE])\+\d\d")
#: What a spreadsheet shows for a failed formula, which is nobody's name. In every language it is
#: like "#REF!" or "#N/A", but for the few words for the latter.
_ERROR = re.compile(r"#([¡¿]?[\w/.]+[!?]|\w/\w|nv|yok|hiányzik|nedostupný)|#+", re.IGNORECASE)
#: What programs and people write for a missing value. Where the ids are words, these may also be
#: real names.
_MISSING = {"", "-", "--", "?", ".", "na", "n/a", "n.a.", "<na>", "nan", "null", "none", r"\n"}


def clean(text: str) -> str:
    """Trim a text, and give it Unicode's composed form."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_UNSEEN))
    return text.strip().rstrip("\x1a\0")  # old programs end a file with Ctrl-Z, or pad with NUL


def plain_id(label: Any) -> str:
    """Return an id as clean text, and a whole number however it was written as its digits."""
    text = clean(str(label))
    return number[1] + number[2] if (number := _WHOLE.fullmatch(text)) else text


def spelt_out(label: str) -> str | None:
    """Return the digits of a whole number that is written with an exponent, if none was lost."""
    if not (parts := EXPONENT.fullmatch(label)):
        return None
    value = Decimal(label.replace(",", "."))
    is_rounded = parts[1] == "E" and value >= 1e11  # as spreadsheets show long numbers
    return str(int(value)) if value == int(value) and not is_rounded else None


def folded(label: Any) -> str:
    """Return a label without its case, spacing and Unicode form, and a number without ".0"."""
    text = " ".join(unicodedata.normalize("NFKC", clean(str(label))).casefold().split())
    if "+" in text:
        return spelt_out(str(label)) or text
    return re.sub(r"^(-?\d+)[.,]0+$", r"\1", text) if text.endswith("0") else text


def lookalikes(labels: Iterable[Any]) -> list[list[Any]]:
    """Return the groups of labels that differ only in how they are written."""
    spellings = defaultdict(list)
    for label in labels:
        spellings[folded(label)].append(label)
    # R writes a dot for each space or sign in a name that has been a column's header.
    if any("." in text for text in spellings):
        for text in [text for text in spellings if text[:1].isalpha()]:
            if (dotted := re.sub(r"\W", ".", text)) != text and dotted in spellings:
                spellings[dotted] += spellings.pop(text)
    return [group for group in spellings.values() if len(group) > 1]


def is_error(text: str) -> bool:
    """Tell whether a cell is a spreadsheet's error, such as ``#N/A`` or ``#REF!``."""
    return text.startswith("#") and _ERROR.fullmatch(text) is not None


def is_missing(text: str) -> bool:
    """Tell whether a cell may stand for a missing value."""
    return text.casefold() in _MISSING or is_error(text)
