"""The help, and the spellings of flags."""

import re
from pathlib import Path

import pytest

from fastvirial.cli.main import COMMANDS, main

pytestmark = pytest.mark.usefixtures("in_empty_folder")
MIXING = "pressure-effect O2 CO2 --T 303 --p 10bar"


def help_text(capsys, *command):
    with pytest.raises(SystemExit):
        main([*command, "--help"])
    return capsys.readouterr().out


def test_the_help_lists_each_command_once_under_a_heading(capsys):
    groups = dict(re.findall(r"(?m)^(\w[\w ]*):\n((?:  \w.*\n)+)", help_text(capsys)))
    listed = [line.split()[0] for lines in groups.values() for line in lines.splitlines()]
    assert len(groups) > 1 and sorted(listed) == sorted(COMMANDS)


@pytest.mark.parametrize(
    ("line", "listed", "former"),
    [
        ("virial R134a --T 300", "--method tsonopoulos", "--methods tsonopoulos"),
        ("cross-virial R32 R125 --T 300", "--kij 0.02", "--k12 0.02"),
        ("cross-virial R32 R125 --T 300", "--kij r125/R32=0.02", "--k12 0.02"),
        ("cross-virial R32 R125 --T 300", "--rule woolley", "--rules woolley"),
        (MIXING, "--equation pavlov", "--method pavlov"),
        (MIXING, "--method tsonopoulos", "--B-method tsonopoulos"),
        (MIXING, "--method pavlov --method tsonopoulos", "--method pavlov --B-method tsonopoulos"),
    ],
)
def test_a_former_spelling_gives_the_same_table(command, line, listed, former):
    default, new, old = (command(f"{line} {flags}").out for flags in ("", listed, former))
    assert new == old != default


def test_a_former_spelling_gives_the_same_model(command):
    command("virial-model R134a --method tsonopoulos -o new.toml")
    command("virial-model R134a --B tsonopoulos -o old.toml")
    assert Path("new.toml").read_bytes() == Path("old.toml").read_bytes()


@pytest.mark.parametrize("flag", ["--coolprop", "--reference"])
def test_fit_takes_either_name_for_a_reference_equation(command, flag):
    assert "does not go with --coolprop" in command(f"fit {flag} R32 --matrix 3x3", 2).err


@pytest.mark.parametrize(
    ("name", "flag"),
    [
        ("virial", "--methods"),
        ("cross-virial", "--k12"),
        ("cross-virial", "--rules"),
        ("pressure-effect", "--B-method"),
        ("virial-model", "--B"),
        ("fit", "--reference"),
    ],
)
def test_former_spellings_are_not_listed(capsys, name, flag):
    assert flag not in help_text(capsys, name)


def test_kij_for_another_pair_is_refused(command):
    assert "R32/CO2" in command("cross-virial R32 R125 --T 300 --kij R32/CO2=0.02", 2).err
