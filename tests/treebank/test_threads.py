"""Threads share the readers' and the matcher's caches, which are emptied when they are full."""

import random
import sys
from concurrent.futures import ThreadPoolExecutor

from spacy_lcfrs import TreeMatcher, read_treebank
from spacy_lcfrs.matcher import descriptions


def test_threads_read_and_search_as_one_does(tmp_path, monkeypatch, request):
    monkeypatch.setattr(descriptions, "_MAX_REMEMBERED", 50)
    interval = sys.getswitchinterval()
    request.addfinalizer(lambda: sys.setswitchinterval(interval))
    sys.setswitchinterval(1e-5)
    numbers = random.Random(0).sample(range(100_000), 6000)
    parts = [numbers[start::6] for start in range(6)]
    for n, part in enumerate(parts):
        (tmp_path / str(n)).write_text("".join(f"(S (X{x}-F (N w{x})))\n" for x in part))
    matcher = TreeMatcher("/^X.*7-F$/ << /^w/")

    def search(n):
        trees = read_treebank(tmp_path / str(n))
        return [int(match.node.label[1:]) for tree in trees for match in matcher(tree)]

    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(search, range(6))) == [[x for x in p if x % 10 == 7] for p in parts]
