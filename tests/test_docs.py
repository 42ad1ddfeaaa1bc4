"""Every `sh` and `python` block of the docs runs, a page at a time in a folder of its own.

A `text` block that directly follows one holds lines that it prints.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import fastvirial
import fastvirial.coolprop
from fastvirial.cli.main import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?ms)^```(sh|python)\n(.*?)^```(?:\n\n```text\n(.*?)^```)?")


def read(page):
    return page.read_text(encoding="utf-8")


def blocks(page):
    return BLOCK.findall(read(page))


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", re.sub(r"(?ms)^```.*?^```", "", read(page)))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def run_command(line):
    words = shlex.split(line, comments=True)
    if words[:1] == ["fastvirial"] and not set(words) & {"|", ">", "<", "&&"}:
        assert main(words[1:]) == 0, line
    else:
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        subprocess.run(line, shell=True, check=True, env=os.environ | {"PATH": path})


@pytest.mark.filterwarnings("ignore::fastvirial.RangeWarning")
@pytest.mark.parametrize("page", [*filter(blocks, PAGES)], ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch, capfd):
    for folder in "data", "docs":
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, text, shown in blocks(page):
        if language == "python":
            exec(compile(text, page.name, "exec"), names)
        else:
            for line in text.replace("\\\n", " ").splitlines():
                run_command(line)
        printed = "".join(capfd.readouterr())
        for line in shown.splitlines():
            assert line in printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", read(page)):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"


def test_the_readme_lists_every_page():
    listed = set(re.findall(r"\]\(docs/([\w-]+\.md)", read(PAGES[0])))
    assert {page.name for page in PAGES[1:]} - listed == {"index.md"}  # the site's front page


def test_the_api_reference_lists_every_public_name():
    others = [f"coolprop.{name}" for name in fastvirial.coolprop.__all__]
    listed = re.findall(r"(?m)^::: fastvirial\.(\S+)", read(ROOT / "docs" / "api.md"))
    assert sorted(listed) == sorted([*fastvirial.__all__, *others, "tespy.FastvirialEngine"])
