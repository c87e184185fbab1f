"""The manual's examples run, and its links lead somewhere.

The blocks of a page that are fenced as sh or python run in order, in a scratch folder that holds
runs/ and build/apsis. A toml block whose first line is `# NAME.toml` is saved there as that file.
"""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

TOP = Path(__file__).resolve().parents[2]
PAGES = sorted([*TOP.glob("README.md"), *TOP.glob("docs/*.md"), *TOP.glob("runs/**/*.md")])
BLOCK = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(TOP)))


def blocks(page):
    text = page.read_text(encoding="utf-8")
    for match in BLOCK.finditer(text):
        indent, language, body = match.groups()
        line = text.count("\n", 0, match.start(3))
        yield language, re.sub(f"^{indent}", "", body, flags=re.MULTILINE), line


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text("utf-8")), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@each_page
def test_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(TOP / "runs", tmp_path / "runs")
    (tmp_path / "build").mkdir()
    for program in ["apsis", "apsis-plot"]:
        (tmp_path / "build" / program).symlink_to(shutil.which(program))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")

    variables = {}
    for language, body, line in blocks(page):
        assert language not in ["", "bash", "shell", "py"], f"line {line}: is this block to be run?"
        if language == "python":
            exec(compile("\n" * line + body, page, "exec"), variables)
        elif language == "sh":
            command = ["bash", "-eu", "-c", body]
            code = subprocess.run(command, stdin=subprocess.DEVNULL, timeout=300).returncode
            assert code == 0, f"line {line}:\n{body}"
        elif language == "toml" and (name := re.match(r"# ([\w-]+\.toml)\n", body)):
            Path(name[1]).write_text(body, encoding="utf-8")


@each_page
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
    for name, anchor in re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)", prose):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"
