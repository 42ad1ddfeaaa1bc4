import warnings
from dataclasses import dataclass
from typing import Literal

import pytest

from fastvirial import FastvirialError
from fastvirial.files.text import read_text
from fastvirial.files.toml import from_toml, read_toml


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_unicode_is_read_without_comment(tmp_path, encoding):
    (path := tmp_path / "a").write_bytes('name = "Опыт 30 °C"\r\n'.encode(encoding))
    with warnings.catch_warnings(action="error"):
        assert read_text(path) == 'name = "Опыт 30 °C"\n'


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Давление, МПа", "cp1251"),
        ("Т, К", "cp1251"),
        ("Давление паров", "cp866"),
        ("Давление паров", "koi8-r"),
        ("Prüfstand, kg/m³", "cp1252"),
    ],
)
def test_an_inferred_code_page_is_announced(tmp_path, text, encoding):
    (path := tmp_path / "a").write_bytes(text.encode(encoding))
    with pytest.warns(UnicodeWarning, match=encoding):
        assert read_text(path) == text


def test_a_mixed_encoding_is_refused_with_its_line(tmp_path):
    (path := tmp_path / "a").write_bytes("Опыт\nb\n".encode() + b"\xe9\n")
    with pytest.raises(FastvirialError, match="line 3"):
        read_text(path)


@pytest.mark.parametrize(
    ("line", "remedy"),
    [
        ("x = 0,85", "decimals with a point"),
        ("x = [0,85, 0,9]", "decimal commas"),
        ("x = [0,85; 0,9]", "decimals with a point"),
        ("fluid = “R32”", "straight quotes"),
        (r'input = "C:\Users\me\a.csv"', "single quotes"),
        (r'input = "runs\new.csv"', "single quotes"),
        ("extrapolate = True", "lower case"),
        ("p = 4bar", "in quotes"),
        ("T = −20", "minus"),
        ("a = 2", "only once"),
    ],
)
def test_toml_slips_get_their_remedy(tmp_path, line, remedy):
    (path := tmp_path / "a.toml").write_text(f"a = 1\n{line}\n", encoding="utf-8")
    with pytest.raises(FastvirialError, match=f"line 2.*{remedy}"):
        read_toml(path)


def test_what_only_resembles_a_slip_is_read(tmp_path):
    lines = [r'd = "\t"', r"a = 'C:\new.csv'", r'b = "C:\\new.csv"', "T = [300,310]  # [1,5, 2,5]"]
    (path := tmp_path / "a.toml").write_text("\n".join(lines))
    assert read_toml(path) == {"d": "\t", "a": r"C:\new.csv", "b": r"C:\new.csv", "T": [300, 310]}


@dataclass
class Entry:
    header_row: int
    basis: Literal["mass", "mole"]


def test_keys_and_choices_come_in_any_case():
    assert from_toml(Entry, {"Header-Row": 2, "BASIS": "Mass"}, "job") == Entry(2, "mass")
    with pytest.raises(FastvirialError, match="twice"):
        from_toml(Entry, {"header_row": 2, "basis": "mass", "Basis": "mole"}, "job")
