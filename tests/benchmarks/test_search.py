from itertools import islice
from pathlib import Path

import spacy
from spacy.tokens import Doc

from benchmarks import search
from spacy_lcfrs import evaluate, read_treebank

DEV = Path(__file__).parents[2] / "assets" / "demo" / "dev.mrg"


def test_our_row_has_the_scores_of_the_pipeline(trained):
    nlp, gold = spacy.load(trained), list(islice(read_treebank(DEV), 8))
    rows = search.compare(nlp, gold, rounds=2, seconds=0)
    # The benchmark has no second search.
    supertagger = nlp.get_pipe("lcfrs_supertagger")
    supertagger.k, supertagger.retry_k = 10, 0
    docs = nlp.pipe(Doc(nlp.vocab, words=[word.text for word in tree.words]) for tree in gold)
    assert rows[0].scores == evaluate(gold, [doc._.trees[0] for doc in docs])
    assert [len(row.rates) for row in rows] == [2] * len(rows)


def test_ratios_are_taken_round_by_round():
    ours = search.Row(search.OURS, 10, [100, 600, 300], {"cons_f": 0.8, "disc_f": 0.6})
    peer = search.Row("peer", 10, [10, 20, 5], {"cons_f": 0.75, "disc_f": 0.5}, is_peer=True)
    assert search.report([ours, peer]).endswith("30.0 (10.0 to 60.0), with +5.00 F1")
