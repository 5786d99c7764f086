import gzip
import json
import re
from pathlib import Path

import pytest

from spacy_lcfrs import render, write_treebank
from spacy_lcfrs.cli import main, outputs
from spacy_lcfrs.tree import Tree, Word
from tests.trees import hearing


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    write_treebank([hearing(), hearing()], tmp_path / "trees")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def figures():
    return pytest.importorskip("spacy_lcfrs.render.figures")


@pytest.mark.parametrize(
    ("command", "name"),
    [
        *[("draw", name) for name in ("a.JPG", "a.eps", "a.ptb", "a.tsv")],
        *[("search NP", name) for name in ("a.xlsx", "a.docx", "a.json")],
        *[("convert", name) for name in ("a.pdf", "a.tex", "a.tar.gz", "a.zip")],
        ("search --count NP", "a.pdf"),
        ("evaluate trees", "a.html"),
        ("parse", "a.svg"),
    ],
)
def test_a_format_that_is_not_written_is_refused(command, name, capsys):
    with pytest.raises(SystemExit, match="2"):
        main([*command.split(), "trees", "-o", name])
    assert "does not write ." in capsys.readouterr().err and not Path(name).exists()


def test_the_extension_gives_compression_and_json():
    assert main(["draw", "trees", "-o", "a.svg.gz"]) == 0
    assert gzip.decompress(Path("a.svg.gz").read_bytes()).decode() == render("trees", "svg")
    assert main(["evaluate", "trees", "trees", "-o", "a.json"]) == 0
    assert json.loads(Path("a.json").read_text())["cons_f"] == 1


@pytest.mark.parametrize(
    ("command", "pages"), [("draw", 2), ("search NP{gap}", 2), ("search SBAR", 1)]
)
def test_a_pdf_has_a_page_for_each_sentence(figures, command, pages):
    assert main([*command.split(), "trees", "-o", "a.pdf"]) == 0
    data = Path("a.pdf").read_bytes()
    assert data.startswith(b"%PDF-") and len(re.findall(rb"/Type /Page\b", data)) == pages
    assert b"/FontFile2" in data and b"/Type3" not in data


def test_a_png_has_the_shapes_of_the_svg(figures):
    from PIL import Image

    assert main(["draw", "trees", "--to", "png", "-o", "a"]) == 0
    svg = render("trees", "svg")
    with Image.open("a") as image:
        scale = image.width / int(re.search(r'width="(\d+)"', svg)[1])
        boxes = re.findall(r'<rect x="(\d+)" y="(\d+)"[^>]*? fill="#(\w+)"', svg)[:9]
        found = [image.getpixel(((int(x) + 3) * scale, (int(y) + 10) * scale)) for x, y, _ in boxes]
    assert [bytes(pixel[:3]).hex() for pixel in found] == [fill for *_, fill in boxes]
    assert len({*found}) == 4


def test_words_stay_text_and_a_missing_glyph_is_reported(figures, caplog, monkeypatch):
    manager = figures.font_manager.fontManager
    monkeypatch.setattr(manager, "ttflist", [f for f in manager.ttflist if "DejaVu" in f.name])
    words = [r"$\frac$", "Ärger", "\U00016a40"]
    write_treebank(Tree("S", [Word(n, word, "$") for n, word in enumerate(words)]), "odd.jsonl")
    assert main(["draw", "odd.jsonl", "-o", "a.pdf"]) == 0
    assert f"no installed font has '{words[2]}'," in caplog.text


def test_too_large_a_png_is_refused(figures, capsys):
    write_treebank([hearing()] * 100, "many")
    assert main(["draw", "many", "-o", "a.png"]) == 1
    assert "draw fewer sentences" in capsys.readouterr().err and not Path("a.png").exists()


def test_without_matplotlib_it_is_named(monkeypatch, capsys):
    monkeypatch.setattr(outputs, "find_spec", lambda name: None)
    assert main(["draw", "trees", "-o", "a.pdf"]) == 1
    assert 'PDF needs matplotlib: pip install "matplotlib' in capsys.readouterr().err


def test_pictures_show_doubtful_phrases():
    tree = hearing()
    for phrase in tree.walk():
        phrase.confidence = 0.42 if phrase.label == "PP" else 0.5
    assert re.findall(r"\w+ \d+%", render(tree)) == ["PP 42%"]
    [group] = re.findall(r'class="phrase doubtful">(.*?)</g>', render(tree, "svg"), re.DOTALL)
    assert ">PP 42%<" in group and group.count("dasharray") == 2
    assert r"{PP\ 42\%}" in render(tree, "tikz") and "dashed" in render(tree, "tikz")
    assert "A doubtful phrase" in render(tree, "html")
    assert not re.search("doubtful|dash", render(hearing(), "html"))
