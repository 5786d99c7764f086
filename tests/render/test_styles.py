import re
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st
from wcwidth import wcswidth

from spacy_lcfrs import Tree, render
from spacy_lcfrs.errors import InputError
from spacy_lcfrs.render import STYLES, text
from spacy_lcfrs.render.glyphs import visible
from spacy_lcfrs.tree import Word
from spacy_lcfrs.treebank.formats.discbracket import parse_tree
from tests.render.samples import MARKUP, hard_trees, tangle
from tests.trees import hearing, trees

PICTURE = """\
             ROOT
               │
               S
           ┌───┴───┐
          NP       │
    ╒══════╧═══════│══════════╕
    │             VP          │
    │        ╒═════╧═════╕    │
    │        │          VP    │
    │        │      ╒════╧════│═══════════╕
    │        │      │        PP           │
    │        │      │      ┌──┴──┐        │
   NP        │      │      │    NP       NP
 ┌──┴──┐     │      │      │   ┌─┴──┐     │
DT    NN    VBZ    VBN    IN  DT   NN    NN
 A  hearing is  scheduled on  the issue today
"""
UP, DOWN = set("│║├┼┤┴╞╪╡╧"), set("│║┌┬┐├┼┤╒╤╕╞╪╡")


def texts(markup, role):
    nodes = ElementTree.fromstring(markup).iter("{http://www.w3.org/2000/svg}text")
    return [node.text for node in nodes if node.get("class") == role]


def test_text():
    assert render(hearing()) == PICTURE


@given(hard_trees())
def test_lines_of_text_join_up_beside_wide_words(tree):
    lines = re.sub("[\u2068\u2069]", "", render(tree)).splitlines()
    assert lines[-1].split() == [word.text for word in tree.words]
    rows = ["".join(sign * wcswidth(sign) for sign in line).ljust(1000) for line in lines]
    for upper, lower in zip(rows, rows[1:], strict=False):
        for above, below in zip(upper, lower, strict=True):
            assert above not in DOWN or below in UP or below.isalnum() or below == "-"
            assert below not in UP or above in DOWN or above.isalnum() or above == "-"


def test_right_to_left_words_keep_their_places_in_a_terminal():
    words = render(tangle(["שלום", "עולם", "a"], ["X"])).splitlines()[-1].split()
    assert words == ["\u2068שלום\u2069", "\u2068עולם\u2069", "a"]


def test_a_phrase_alone_shows_its_gap():
    subject = hearing().children[0].children[0]
    assert texts(render(subject, "svg"), "word") == ["A", "hearing", "…", "on", "the", "issue"]


def test_phrases_with_a_gap_are_told_apart_in_svg():
    groups = ElementTree.fromstring(render(hearing(), "svg")).iterfind(".//*[@class='phrase gap']")
    assert sorted(group[-1].text for group in groups) == ["NP", "VP", "VP"]


ANYTHING = st.sampled_from(MARKUP) | st.text(st.characters(), min_size=1, max_size=4)


@given(trees(4, ANYTHING, ANYTHING, ANYTHING))
def test_any_word_or_label_stays_text(tree):
    image = render(tree, "svg")
    assert texts(image, "word") == [visible(word.text) for word in tree.words]
    assert texts(image, "tag") == [visible(word.tag) for word in tree.words]
    assert sorted(texts(image, "label")) == sorted(visible(p.label) for p in tree.walk())
    assert not re.search(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e]", render(tree))
    assert render(tree, "html").encode().count(b"<") == image.count("<") + PAGE_TAGS


PAGE_TAGS = render(hearing(), "html").count("<") - render(hearing(), "svg").count("<")


def test_terminal_commands_are_spelled_out():
    picture = render(tangle(["\x1b[2J", "a\nb"], ["\x07"]))
    assert picture.splitlines()[-1].split() == [r"\x1b[2J", r"a\nb"]


def test_tex_commands_are_escaped():
    code = render(Tree("S", [Word(0, r"}\input{x}$%#_^~&", "X")]), "tikz")
    assert r"{\}\textbackslash{}input\{x\}\$\%\#\_\textasciicircum{}\textasciitilde{}\&};" in code


@pytest.mark.skipif(
    not (shutil.which("pdflatex") and shutil.which("pdftotext")),
    reason="pdflatex (with TikZ) or pdftotext is not on PATH",
)
def test_tikz_compiles_and_shows_markup_as_text(tmp_path):
    pictures = render([tangle([word, "a"], [word]) for word in MARKUP], "tikz")
    pictures += "\n" + render(tangle(["w" * 5000, "a"], ["X"]), "tikz")
    (tmp_path / "trees.tex").write_text(
        "\\documentclass{article}\\usepackage{tikz}\\pdfpagewidth=100cm\n"
        f"\\begin{{document}}\n{pictures}\\end{{document}}\n"
    )
    for command in "pdflatex -halt-on-error -no-shell-escape trees", "pdftotext -raw trees.pdf":
        subprocess.run(command.split(), cwd=tmp_path, check=True, stdin=subprocess.DEVNULL)
    shown = (tmp_path / "trees.txt").read_text("utf-8")
    assert all(part in shown for part in ["</text></svg><img", "&amp;]]><!--", r"}\input{x}"])


@pytest.mark.parametrize("style", STYLES)
def test_every_style_marks_wrong_and_missing_phrases(style):
    gold = parse_tree("(S (VP (VB 0=Look) (RP 2=up)) (NP (PRP 1=it)))")
    parse = parse_tree("(S (VB 0=Look) (PP (NP (PRP 1=it)) (RP 2=up)))")
    picture = (
        render(parse, style, gold=gold).replace("\\ ", " ").replace(r"\ensuremath{\times}", "×")
    )
    assert re.findall(r"[A-Z]+ [×?]", picture) == ["PP ×", "VP ?"]


@pytest.mark.parametrize("style", STYLES)
def test_a_very_deep_tree(style):
    deep = hearing()
    for _ in range(2000):
        deep = Tree("DEEP", [deep])
    assert render(deep, style).count("DEEP") == 2000


def test_a_huge_text_picture_is_refused(monkeypatch):
    monkeypatch.setattr(text, "MAX_CELLS", 100)
    with pytest.raises(InputError, match="draw it as SVG"):
        render(hearing())


def test_an_unknown_style():
    with pytest.raises(ValueError, match="'png'; choose one of text, svg, html, tikz"):
        render(hearing(), "png")


def test_a_tree_shows_itself_in_a_notebook():
    assert render(hearing(), "svg") in hearing()._repr_html_()


def test_the_picture_in_the_docs_is_current():
    path = Path(__file__).parents[2] / "docs" / "images" / "hearing.svg"
    assert path.read_text("utf-8") == render(hearing(), "svg")


def test_render_is_the_function_whatever_was_imported_first():
    code = "import spacy_lcfrs.render.svg, spacy_lcfrs.cli.draw; print(type(spacy_lcfrs.render))"
    printed = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert printed == "<class 'function'>\n"
