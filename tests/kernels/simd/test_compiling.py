"""The compiled code and its cache."""

import os
import platform
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

import fastvirial
from fastvirial.kernels import layout
from fastvirial.kernels.simd.lanes import WIDTH, any_lane, every_lane, new_sheet, splat
from fastvirial.kernels.virial import coefficients, density, flash, state


@numba.njit(error_model="numpy")
def use_the_hot_stages(model, job):
    sheet, one = new_sheet(layout.ROW_COUNT), splat(1.0)
    coefficients.set_temperature(model, sheet, one)
    state.gas_state(model, sheet, 0, one, True)
    density.gas_density(model, sheet, one, one, every_lane(True))
    return any_lane(flash.newton_flash(model, job, sheet, one, one, every_lane(True))[2])


@pytest.mark.parametrize(
    "stage",
    [coefficients.set_temperature, state.gas_state, density.gas_density, flash.newton_flash],
)
def test_the_hot_loops_are_vector_code(stage):
    use_the_hot_stages.compile((numba.from_dtype(layout.MODEL), numba.from_dtype(layout.JOB)))
    (code,) = stage.inspect_llvm().values()
    vector = len(re.findall(rf"(?:fmul|fadd|fsub|fdiv|call) <{WIDTH} x double>", code))
    assert vector > 5 * len(re.findall(r"(?:fmul|fadd|fsub|fdiv) double", code))
    assert not re.search(r"call .*@(?:llvm\.)?(?:log|exp|pow)\b", code)
    if platform.machine() in ("x86_64", "AMD64"):
        (assembly,) = stage.inspect_asm().values()
        packed = re.findall(r"(?:mul|add|fn?madd\d+)pd\s.*%([xyz])mm", assembly)
        assert len(packed) > 10 * len(re.findall(r"(?:mul|add|fn?madd\d+)sd\s", assembly))
        assert WIDTH < 32 or set(packed) == {"z"}


SCRIPT = "import fastvirial as fv; print(repr(fv.fluid('R134a').evaluate(p=5e5, h=4.4e5)['T']))"


def start(script, folder, **environment):
    return subprocess.Popen(
        [sys.executable, "-c", script],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(folder)} | environment,
        text=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    )


@pytest.fixture
def install(tmp_path):
    """A copy of the package beside whose kernels nothing can be written, even by root."""
    source = Path(fastvirial.__file__).parent
    shutil.copytree(source, tmp_path / "fastvirial", ignore=shutil.ignore_patterns("__pycache__"))
    for package in (tmp_path / "fastvirial" / "kernels").rglob("__init__.py"):
        package.with_name("__pycache__").touch()
    return tmp_path


@pytest.mark.slow
def test_a_read_only_install_compiles_in_racing_processes_and_then_hits_the_cache(install):
    home = {"XDG_CACHE_HOME": str(install / "cache"), "HOME": str(install), "NUMBA_CACHE_DIR": ""}
    expected = f"{fastvirial.fluid('R134a').evaluate(p=5e5, h=4.4e5)['T']!r}\n"
    for process in [start(SCRIPT, install, **home) for _ in range(2)]:
        printed, messages = process.communicate()
        assert printed == expected, messages
        assert "compiling" in messages
    assert start(SCRIPT, install, **home).communicate() == (expected, "")


PROBE = """
from fastvirial.kernels.simd.compiling import kernel
from fastvirial.kernels.callee import value

@kernel
def probe():
    return value()
"""
CALLEE = (
    "from fastvirial.kernels.simd.compiling import stage\n@stage\ndef value():\n    return {}\n"
)


def test_the_cache_notices_an_edited_callee_and_survives_damage_and_absence(install):
    kernels, cache = install / "fastvirial" / "kernels", install / "cache"
    (kernels / "probe.py").write_text(PROBE)

    def run(**environment):
        script = "from fastvirial.kernels.probe import probe; print(probe())"
        environment = {"NUMBA_CACHE_DIR": str(cache)} | environment
        printed, messages = start(script, install, **environment).communicate()
        return printed.strip(), "compiling" in messages

    (kernels / "callee.py").write_text(CALLEE.format(1))
    assert [run(), run()] == [("1", True), ("1", False)]
    (kernels / "callee.py").write_text(CALLEE.format(22))
    assert run() == ("22", True)
    for file in cache.rglob("*.nb?"):
        file.write_bytes(file.read_bytes()[:40])
    assert [run(), run()] == [("22", True), ("22", False)]
    nowhere = str(kernels / "__pycache__" / "below-a-file")
    assert run(NUMBA_CACHE_DIR=nowhere, XDG_CACHE_HOME=nowhere, HOME=nowhere) == ("22", True)


@pytest.mark.slow
def test_narrower_vectors_give_the_same_numbers(install):
    """Without AVX-512 the kernels are built on 8 lanes."""
    from fastvirial.kernels.simd.compiling import cpu_features

    features = cpu_features().replace("+avx512", "-avx512").replace("+avx10", "-avx10")
    script = (
        "import fastvirial as fv, numpy as np; from fastvirial.kernels.simd.lanes import WIDTH;"
        "print(WIDTH, *fv.fluid('R454C').evaluate(p=8e5, h=np.linspace(1.5e5, 5e5, 45))['rho'])"
    )
    process = start(
        script, install, NUMBA_CPU_FEATURES=features, NUMBA_CACHE_DIR=str(install / "c")
    )
    width, *rho = map(float, process.communicate()[0].split())
    expected = fastvirial.fluid("R454C").evaluate(p=8e5, h=np.linspace(1.5e5, 5e5, 45))["rho"]
    assert (width, rho) == (8, expected.tolist())


@pytest.mark.parametrize(
    "change",
    [
        "del caching.FunctionCache",
        "del caching.CompileResultCacheImpl",
        "caching.FunctionCache.__init__ = lambda self, function: setattr(self, '_impl', "
        "caching.CompileResultCacheImpl(function))",
    ],
)
def test_kernels_run_without_a_cache_if_numbas_private_names_change(install, change):
    kernels, cache = install / "fastvirial" / "kernels", install / "cache"
    (kernels / "probe.py").write_text(PROBE)
    (kernels / "callee.py").write_text(CALLEE.format(7))
    script = (
        "import numba; numba.njit(lambda: 0)(); from numba.core import caching\n"
        f"{change}\nfrom fastvirial.kernels.probe import probe; print(probe())"
    )
    printed, messages = start(script, install, NUMBA_CACHE_DIR=str(cache)).communicate()
    assert printed == "7\n", messages
    assert "cannot keep them" in messages and not list(cache.rglob("*.nb?"))


def test_numbas_private_modules_are_imported_in_one_file():
    files = Path(fastvirial.__file__).parent.rglob("*.py")
    users = [file.name for file in files if "numba.core" in file.read_text("utf-8")]
    assert users == ["numba_private.py"]


@pytest.mark.parametrize("command", ["table R32 --T 300 --p 1bar", "virial R32 --T 300"])
def test_a_disabled_jit_gets_a_message(command):
    done = subprocess.run(
        [sys.executable, "-m", "fastvirial", *command.split()],
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        text=True,
        capture_output=True,
    )
    assert done.returncode and "NUMBA_DISABLE_JIT is set" in done.stderr
    assert "Traceback" not in done.stderr
