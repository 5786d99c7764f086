"""Threads that share one pipeline, and forks while they run, over untidy text."""

import multiprocessing
import random
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
import spacy

from spacy_lcfrs.text import tokens

# Each needs mending, and with a new word in it is in no cache.
UNTIDY = [
    "{}\xadung",
    "don't—{}",
    "{}-\nheit",
    "{}’s",
    "({}-)teil",
    "{}str. 4",
    "1954. {}",
    "{}\u200b.",
]


def untidy_texts(count):
    rng = random.Random(0)

    def part():
        return rng.choice(UNTIDY).format("".join(rng.choices("aeilmnort", k=6)).title())

    return [f"Die {part()} hat {part()} und {part()}" for _ in range(count)]


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_threads_and_forks_give_the_trees_of_one_thread(monkeypatch):
    nlp = spacy.blank("de")
    nlp.add_pipe("lcfrs_parser")
    texts = untidy_texts(240)
    # The shared tokenizer is replaced while others use it.
    monkeypatch.setattr(tokens, "_MAX_LEXEMES", len(nlp.vocab) + 400)
    context = multiprocessing.get_context("fork")

    def parse(text):
        return [str(tree) for tree in nlp(text)._.trees]

    def in_child(text):
        reader, writer = context.Pipe(duplex=False)
        child = context.Process(target=lambda: writer.send(parse(text)))
        child.start()
        try:
            assert reader.poll(60), "the child hangs"
            return reader.recv()
        finally:
            child.kill()
            child.join()

    parse(texts[0])
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            futures = [pool.submit(parse, text) for text in texts]
            forked = []
            for number in range(0, 200, 40):
                futures[number].result()
                forked.append(in_child(texts[-1 - number]))
            shared = [future.result() for future in futures]
    finally:
        sys.setswitchinterval(interval)
    tokens._mended.cache_clear()
    alone = list(map(parse, texts))
    assert shared == alone and forked == alone[::-1][:200:40]
