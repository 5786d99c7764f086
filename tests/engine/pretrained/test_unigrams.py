"""With only the pieces of a batch, a unigram tokenizer cuts words as it does with all of them."""

import json
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from tokenizers import Tokenizer, models, normalizers, pre_tokenizers, processors

from spacy_lcfrs.engine.pretrained.pieces import Pieces
from spacy_lcfrs.engine.pretrained.unigrams import _bytes, take_apart


def make_tokenizer(scheme="always"):
    draw = random.Random(0)
    pieces = {"".join(draw.choices("▁abé.'s", k=draw.randint(1, 5))) for _ in range(400)}
    # Few different scores, so that there are ties.
    entries = [(piece, -float(draw.randint(1, 12))) for piece in sorted(pieces - {"é"})]
    marks = ["<s>", "</s>", "<unk>"]
    tokenizer = Tokenizer(models.Unigram([*((m, 0.0) for m in marks), *entries, ("z", -40.0)], 2))
    tokenizer.add_special_tokens(marks)
    tokenizer.normalizer = normalizers.Sequence([normalizers.NFKC(), normalizers.Replace("-", "")])
    steps = [pre_tokenizers.WhitespaceSplit(), pre_tokenizers.Metaspace(prepend_scheme=scheme)]
    tokenizer.pre_tokenizer = pre_tokenizers.Sequence(steps)
    tokenizer.post_processor = processors.RobertaProcessing(("</s>", 1), ("<s>", 0))
    return tokenizer


@pytest.fixture(scope="module")
def both():
    text = make_tokenizer().to_str()
    apart = take_apart(text)
    assert len(json.loads(apart["tokenizer"].tobytes())["model"]["vocab"]) == 1
    return Pieces(apart, 2, 30), Pieces({"tokenizer": _bytes(text)}, 2, 30)


WORDS = st.lists(st.sampled_from([*"abé.'s -ª日▁", "<s>", "<unk>", "e\u0301"])).map("".join)


@given(st.lists(st.lists(WORDS, max_size=8), max_size=3))
def test_the_pieces_are_those_of_the_whole_tokenizer(both, sentences):
    assert both[0].windows(sentences) == both[1].windows(sentences)


def test_a_tokenizer_that_would_differ_stays_whole():
    added = make_tokenizer()
    added.add_tokens(["abba"])
    for tokenizer in (added, make_tokenizer("first")):
        assert take_apart(tokenizer.to_str()).keys() == {"tokenizer"}
