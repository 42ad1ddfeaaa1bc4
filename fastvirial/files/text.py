"""Text as people save it: UTF-8, UTF-16 or UTF-32, with or without a BOM, or a code page."""

import codecs
import re
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from fastvirial.errors import FastvirialError
from fastvirial.files.guard import will_read

MOST_TEXT_BYTES = 8_000_000  # of a job or model file
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ("cp1252", "cp1251", "cp1250", "cp866", "koi8-r", "cp850", "mac-roman")
_USUAL_SIGNS = "°²³µ±·×§%€№–—‘’“”„«»…\xa0£©®™½"
_SAMPLE_BYTES = 1 << 16


@dataclass(frozen=True)
class Encoding:
    """A codec's name and, if it had to be inferred, a sentence that says so."""

    name: str
    doubt: str | None = None


def _oddity(text: str) -> float:
    """How unlike Latin or Cyrillic writing the characters beyond ASCII are."""
    odd = float(sum(not (c.isascii() or c.isalpha() or c in _USUAL_SIGNS) for c in text))
    for word in re.findall(r"[^\W\d_²³µ½]+", text):
        foreign = sum(not letter.isascii() for letter in word)
        if re.search("[Ѐ-ӿ]", word):
            odd += (foreign < len(word)) + len(re.findall("[^А-яЁёіїєІЇЄ]", word)) / 2
        elif foreign == len(word):
            odd += 0 if word in "àèéåÀÉ" else foreign
        elif foreign:
            odd += bool(re.search("[^ -~]{4}|[ªºˆˇ]", word))
        if foreign and len(word) > 3 and not (word.isupper() or word[1:].islower()):
            odd += 0.5
    return odd


def _code_page(sample: bytes, label: str, remedy: str) -> Encoding | None:
    readings = {}
    for page in _CODE_PAGES:
        try:
            readings[page] = sample.decode(page)
        except UnicodeDecodeError:
            continue
    best = min(readings, key=lambda page: _oddity(readings[page]))
    words = [word for word in re.findall(r'[^ \t-\r,;"]+', readings[best]) if not word.isascii()]
    if not words or _oddity(readings[best]) > len(words) / 4:
        return None
    if readings.get("cp1252") == readings.get("cp1251") == readings[best]:
        return Encoding(best)
    return Encoding(
        best,
        f"{label} is not UTF-8. It was read as {best}, which gives {max(words, key=len)[:30]!r}. "
        f"If that is wrong: {remedy}",
    )


def _marked(head: bytes) -> str | None:
    for mark, name in _MARKS.items():
        if head.startswith(mark):
            return name
    # Without a BOM, UTF-16 shows in the zero byte of each digit and line end.
    even, odd = head[0:4096:2].count(0), head[1:4096:2].count(0)
    if max(even, odd) > min(len(head), 4096) / 8 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _first_error(blocks: Iterable[bytes], name: str) -> tuple[bool, bool]:
    """Whether decoding fails, and whether anything beyond ASCII decoded before that."""
    decoder, foreign = codecs.getincrementaldecoder(name)(), False
    try:
        for block in blocks:
            if name != "utf-8" or not block.isascii() or decoder.getstate()[0]:
                foreign |= not decoder.decode(block).isascii()
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        return True, foreign or len(re.findall(b"[\x80-\xff]", error.object[: error.start])) > 3
    except UnicodeError:
        return True, foreign
    return False, foreign


def _failing_line(blocks: Iterable[bytes], name: str) -> int:
    line = 1
    for text in codecs.iterdecode(blocks, name, errors="replace"):
        before, failed, _ = text.partition("\ufffd")
        line += before.count("\n")
        if failed:
            break
    return line


def detect_encoding(
    blocks: Callable[[], Iterable[bytes]], label: str, remedy: str, declared: str | None = None
) -> Encoding:
    """An encoding in which the whole file decodes. `blocks()` reads it from its start."""
    head = next(iter(blocks()), b"")
    try:
        "".encode(declared or "utf-8")
    except LookupError:
        raise FastvirialError(
            f"Unknown encoding {declared!r}. Use one such as utf-8, utf-16, cp1251 or cp1252."
        ) from None
    certain = _marked(head) or (declared and codecs.lookup(declared).name)
    if not certain and head[:4096].count(0) > 4:
        raise FastvirialError(f"{label} is not a text file.")
    encoding = Encoding(certain or "utf-8")
    failed, foreign = _first_error(blocks(), encoding.name)
    if failed and not certain and not foreign:
        sample = b""
        for block in blocks():
            if not block.isascii():
                sample += b"\n".join(line for line in block.splitlines() if not line.isascii())
            if len(sample) > _SAMPLE_BYTES:
                break
        if not (inferred := _code_page(sample[:_SAMPLE_BYTES], label, remedy)):
            raise FastvirialError(
                f"{label}, line {_failing_line(blocks(), 'utf-8')}, is not UTF-8, and the code "
                f"page is not evident. {remedy}"
            )
        encoding = inferred
        failed, _ = _first_error(blocks(), encoding.name)
    if failed:
        raise FastvirialError(
            f"{label}, line {_failing_line(blocks(), encoding.name)}, is not valid "
            f"{encoding.name}: the file is cut short, or in another or a mixed encoding. {remedy}"
        )
    return encoding


def read_text(path: Path) -> str:
    """A small file's text, with \\n line ends. An inferred code page gives a warning."""
    will_read(path)
    try:
        with path.open("rb") as file:
            content = file.read(MOST_TEXT_BYTES + 1)
    except OSError as error:
        raise FastvirialError(f"Cannot read {path}: {error.strerror}.") from None
    if len(content) > MOST_TEXT_BYTES:
        raise FastvirialError(
            f"{path} is larger than {MOST_TEXT_BYTES // 10**6} MB, the limit for a job or model "
            "file. A long list of states belongs in a table, for `eval`."
        )
    encoding = detect_encoding(lambda: [content], str(path), "Save it as UTF-8.")
    if encoding.doubt:
        warnings.warn(encoding.doubt, UnicodeWarning, stacklevel=2)
    text = content.decode(encoding.name).lstrip("\ufeff").rstrip("\x1a")
    return re.sub(r"\r+\n?", "\n", text) if "\r" in text else text
