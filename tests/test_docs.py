"""Runs the code of the manual, page by page, in an empty folder.

A page's `python` blocks share their names, and one that starts with `# name.py` is also saved as that file.
A `toml` block that declares a plugin installs it. Of an `sh` block, only the `vftaws` lines run; each must
exit with 0, or as its comment says: `# exits with 1`. Each line of an `output` block must have been printed
by the commands since the last one.
"""

import re
import shlex
import tomllib
from pathlib import Path

import pytest
from plugging import site

from vftaws_core._cli import run

ROOT = Path(__file__).parents[1]


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```$", (ROOT / page).read_text(encoding="utf-8"), re.S | re.M)


def lines_of(text):
    return {" ".join(line.split()) for line in text.splitlines()}


def run_commands(script):
    lines = [line for line in script.replace("\\\n", " ").splitlines() if line.startswith("vftaws ")]
    for line in lines:
        code = re.search(r"#.*exits with (\d+)", line)
        assert run(shlex.split(line, comments=True)[1:]) == (int(code[1]) if code else 0), line
    return len(lines)


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "docs/concepts.md",
        "docs/tutorial.md",
        "docs/restrictions.md",
        "docs/demands.md",
        "docs/roads.md",
        "docs/paper.md",
        "docs/files.md",
        "docs/audits.md",
        "docs/thinning.md",
        "docs/plugins.md",
    ],
)
def test_the_code_runs(page, tmp_path, monkeypatch, capsys):
    if page == "docs/tutorial.md":
        pytest.importorskip("topohub")
    monkeypatch.chdir(tmp_path)
    names, ran = {"__name__": "__main__"}, 0
    with site(tmp_path) as install:
        for language, text in blocks(page):
            if language == "python":
                if file := re.match(r"# (\w+\.py)\n", text):
                    Path(file[1]).write_text(text, encoding="utf-8")
                exec(compile(text, page, "exec"), names)
                ran += 1
            elif language == "sh":
                ran += run_commands(text)
            elif language == "output":
                assert lines_of(text) - lines_of(capsys.readouterr().out) == set()
            elif language == "toml":
                project = tomllib.loads(text)["project"]
                install(project["name"], *project["entry-points"]["vftaws"].values())
    assert ran


def test_the_readme_shows_a_result_of_the_tutorial():
    shown = next(text for language, text in blocks("README.md") if language == "text")
    assert any(
        lines_of(shown) <= lines_of(text) for kind, text in blocks("docs/tutorial.md") if kind == "output"
    )


def test_a_new_space_takes_25_lines_or_fewer():
    (module,) = [text for _, text in blocks("docs/plugins.md") if text.startswith("# vftaws_manhattan.py")]
    assert len(module.splitlines()) <= 25


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda it: it.name
)
def test_each_link_leads_somewhere(page):
    for file, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"
