"""The page, as a real browser lays it out."""

import html
import json
import os
import re
import shutil
import subprocess
from itertools import combinations

import pytest

from spacy_lcfrs import render, write_treebank
from spacy_lcfrs.cli import main
from spacy_lcfrs.tree import Tree, Word
from tests.render.samples import MARKUP, WIDE, tangle
from tests.trees import hearing

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="chromium is not on PATH")

TREES = [hearing(), tangle(WIDE, WIDE), tangle(WIDE, ["X"]), tangle(MARKUP, MARKUP)]
TREES[-1].id = MARKUP[0]
FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --dump-dom"
)
MEASURE = """<script>
const box = e => (r => [r.left, r.top, r.right, r.bottom])(e.getBoundingClientRect());
const all = (e, selector) => [...e.querySelectorAll(selector)];
const paint = e => getComputedStyle(e)[e.localName == "b" ? "backgroundColor" : "fill"];
const measure = () => JSON.stringify({
  title: document.title,
  width: document.documentElement.clientWidth,
  key: all(document, ".key > div").map(e => [e.textContent, all(e, "b").map(paint)]),
  elements: all(document.body, "*").map(e => e.localName),
  figures: all(document, "figure").map(figure => ({
    caption: figure.querySelector("figcaption").textContent,
    image: box(figure.querySelector("svg")),
    words: all(figure, ".word").map(e => [e.textContent, box(e)]),
    tags: all(figure, ".tag").map(box),
    phrases: all(figure, ".phrase").map(e => all(e, "rect, text").map(box)),
    fills: all(figure, ".phrase").map(e => [e.textContent.trim(), paint(all(e, "rect")[0])]),
    inks: all(figure, ".word").map(paint),
    clicked: (all(figure, "div")[0].focus({preventScroll: true}), box(all(figure, "svg")[0])),
  })),
});
// :focus matches nothing until the window has the focus, which can come after the page has loaded.
// An open frame holds back the end of loading, at which Chromium prints the page.
const frame = document.head.appendChild(document.createElement("iframe"));
frame.contentDocument.open();
const report = () => {
  if (!document.hasFocus()) return setTimeout(report, 10);
  try {
    document.body.dataset.seen = measure();
  } finally {
    frame.contentDocument.close();
  }
};
report();
</script>"""


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    return show(render(TREES, "html"), tmp_path_factory.mktemp("browser"))


def show(text, folder):
    path = folder / "trees.html"
    path.write_text(text.replace("</body>", MEASURE + "</body>"), "utf-8")
    command = [CHROMIUM, *FLAGS.split(), f"--user-data-dir={folder / 'profile'}", path.as_uri()]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.insert(1, "--no-sandbox")  # Chromium does not start as root without it.
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=180, check=True)
    return json.loads(html.unescape(re.search('data-seen="([^"]*)"', done.stdout)[1]))


def apart(a, b):
    return a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]


def within(a, b):
    return b[0] <= a[0] < a[2] <= b[2] and b[1] <= a[1] < a[3] <= b[3]


def test_words_stand_in_sentence_order(page):
    for tree, figure in zip(TREES, page["figures"], strict=True):
        words = sorted(figure["words"], key=lambda word: word[1][0])
        assert [text for text, _ in words] == [word.text for word in tree.words]


def test_nothing_overlaps_or_is_cut_off(page):
    for figure in page["figures"]:
        assert all(within(label, frame) for frame, label in figure["phrases"])
        boxes = [box for _, box in figure["words"]] + figure["tags"]
        boxes += [frame for frame, _ in figure["phrases"]]
        assert all(within(box, figure["image"]) for box in boxes)
        assert all(apart(*pair) for pair in combinations(boxes, 2))


def test_markup_is_shown_and_not_run(page):
    assert page["title"] == "Trees"
    assert page["elements"].count("script") == 1
    ours = {"figure", "figcaption", "b", "bdi", "div", "svg", "g", "path", "rect", "text"}
    assert set(page["elements"]) == ours | {"script"}
    assert page["figures"][-1]["caption"] == " ".join([MARKUP[0], *MARKUP])


def test_the_page_of_a_search(tmp_path):
    wide = Tree("S", [Word(n, "word", "NN") for n in range(60)] + [Word(60, "today", "NN")])
    write_treebank([hearing(), wide], trees := tmp_path / "trees.jsonl")
    assert main(["search", "PP|today", str(trees), "-o", str(found := tmp_path / "out.html")]) == 0
    seen = show(found.read_text("utf-8"), tmp_path)
    first, second = seen["figures"]
    meanings = {colour: text for text, colours in seen["key"] for colour in colours}
    explained = [(label, meanings[colour]) for label, colour in first["fills"]]
    assert [label for label, meaning in explained if "matches" in meaning] == ["PP ●"]
    assert sorted(label for label, meaning in explained if "a gap" in meaning) == ["NP", "VP", "VP"]
    assert len(set(second["inks"][:-1])) == 1 and second["inks"][-1] != second["inks"][0]
    assert second["caption"].startswith(f"{trees}:2 word")
    assert second["words"][-1][1][2] < second["image"][2] < seen["width"] < second["clicked"][2]
