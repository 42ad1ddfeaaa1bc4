import dataclasses
import inspect

import pytest

import fastvirial as fv
from fastvirial.batch.runner import Settings
from fastvirial.cli.main import main
from fastvirial.quantities import COMPOSITION_INPUTS, STATE_INPUTS
from fastvirial.reading.options import ReadOptions


def test_every_option_is_spelled_out_with_its_default():
    settings = dataclasses.asdict(Settings())
    del settings["keep_finished_files"]
    for function in fv.table, fv.saturation, fv.evaluate_file, fv.run:
        parameters = inspect.signature(function).parameters
        assert {name: parameters[name].default for name in settings} == settings
    assert {*STATE_INPUTS, *COMPOSITION_INPUTS} <= set(inspect.signature(fv.table).parameters)
    assert set(vars(ReadOptions())) <= set(inspect.signature(fv.evaluate_file).parameters)


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (fv.table, ["R32", "out.csv"]),
        (fv.saturation, ["R32", "out.csv"]),
        (fv.evaluate_file, ["R32", "in.csv", "out.csv"]),
        (fv.run, ["job.toml"]),
    ],
)
def test_a_misspelt_keyword_gets_a_suggestion(function, arguments):
    with pytest.raises(fv.FastvirialError, match="Did you mean overwrite"):
        function(*arguments, overwite=True)


def test_saturation_writes_what_the_command_writes(tmp_path):
    ours, theirs = tmp_path / "function.csv", tmp_path / "command.csv"
    summary = fv.saturation("R407C", ours, p=[2e5, 5e5], outputs="h", reference="NBP")
    flags = ["--p", "2bar,5bar", "--outputs", "h", "--reference", "NBP", "-o", str(theirs)]
    main(["saturation", "R407C", *flags])
    assert summary.statuses == {fv.Status.OK: 2}
    assert ours.read_text() == theirs.read_text()
