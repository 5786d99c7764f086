"""Starts from a trained model, which keeps its labels and words and gains those of a new corpus."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from itertools import groupby, islice
from typing import Any

import torch
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from thinc.api import Model

from ..engine.words._keys import feature_keys
from ..engine.words.features import form_and_shape, plain_word
from ..errors import InputError
from ..grammar.inventory import Inventory, numbered
from ..models.ensemble import members_of
from ..models.shim import TorchShim
from .other_ranks import convert, differ_in_ranks
from .store import stored_sentence
from .upstream import upstream_pipes

_Data = dict[str, Any]
_PARSER = "lcfrs_parser"
#: The sentences on which the factors of a matrix are fitted.
_SAMPLE = 1000


def copy_weights(
    model: Model,
    nlp: Language | None,
    earlier: Model,
    start: Language,
    source: str,
    run: Callable[[], None],
) -> bool:
    """Give a model, and the pipes that it listens to, the weights that they have in `start`.

    Where the ranks differ, `run` has `start` read some sentences, and the result is True.
    """
    settings = [dict(node.attrs) for node in model.walk()]
    ours = [pipe.model for pipe in upstream_pipes(nlp, model)] if nlp else []
    theirs = [pipe.model for pipe in upstream_pipes(start, earlier)]
    try:
        for new, old in zip([*ours, model], [*theirs, earlier], strict=True):
            new.from_bytes(old.to_bytes())
        shims: Any = model.shims[0], earlier.shims[0]
        if is_converted := differ_in_ranks(*shims):
            convert(shims[0], shims[1], run)
        # Weights that do not fit show only once torch has them.
        torch_modules(model)
    except (KeyError, ValueError, RuntimeError) as error:
        cause = "a run cannot start from this model, as its config has another network"
        advice = "`spacy project run all . --vars.start_from MODEL` takes the model's own"
        raise InputError(f"{cause}. {advice}", source) from error
    for node, own in zip(model.walk(), settings, strict=True):
        node.attrs.update(own)
    return is_converted


def read_sample(start: Language, get_examples: Callable[[], Iterable[Example]]) -> None:
    """Have a pipeline read some training sentences, those of one length together."""
    if (stored := next(map(stored_sentence, get_examples()), None)) is not None:
        count = sum(sentences for sentences, _ in stored.store.parts)
        numbers = range(0, count, max(1, count // _SAMPLE))
        sentences: list[Any] = [(stored.store.sentence(number)[0], None) for number in numbers]
    else:
        spans = (span for example in get_examples() for span in example.reference.sents)
        sentences = [
            ([token.text for token in span], [token.tag_ for token in span])
            for span in islice(spans, _SAMPLE)
        ]
    sentences.sort(key=lambda sentence: len(sentence[0]))
    parsers = [name for name in start.pipe_names if start.get_pipe_meta(name).factory == _PARSER]
    for length, alike in groupby(sentences, lambda sentence: len(sentence[0])):
        starts: Any = [True] + [False] * (length - 1)
        docs = [Doc(start.vocab, words, tags=tags, sent_starts=starts) for words, tags in alike]
        list(start.pipe(docs, disable=parsers))


def extend(
    model: Model, cfg: _Data, is_converted: bool, labels: _Data, scheme: _Data, words: Counter[str]
) -> _Data:
    """Add labels and words to the model of a pipe with this `cfg`, and give all its labels."""
    # The supertags of two schemes make no one grammar.
    old = cfg["labels"] if cfg["scheme"] == scheme else {**cfg["labels"], "supertags": []}
    joined = {
        head: list({json.dumps(label): label for label in [*old.get(head, ()), *new]}.values())
        for head, new in labels.items()
    }
    shim: Any = model.shims[0]
    has_new_stand_ins = is_converted and members_of(shim.module)[0].stand_ins is not None
    if has_new_stand_ins:
        # The common supertags are those of this corpus.
        joined["supertags"] = list(dict.fromkeys([*labels["supertags"], *old["supertags"]]))
    _add_labels(model, Inventory(cfg["labels"]), Inventory(joined))
    if has_new_stand_ins and (network := shim.module).screens:
        network.stand_ins.start_as(network.supertag_weights(), network.supertags.bias)
    for node in model.walk():
        if "fit_words" in node.attrs:
            _add_words(node, words)
    return joined


@torch.no_grad()
def _add_labels(model: Model, old: Inventory, new: Inventory) -> None:
    shim: Any = model.shims[0]
    earlier = members_of(shim.module)
    shim.build(**{**shim.cfg, **new.head_sizes()})
    spans = len(earlier[0].words.bias) - sum(map(len, old.word_classes))
    before, after = _row_labels(old, spans), _row_labels(new, spans)
    for network, trained in zip(members_of(shim.module), earlier, strict=True):
        for name, weight in network.named_parameters():
            known: torch.Tensor = trained.get_parameter(name)
            if name in after:
                # A new label starts as the mean one. A random row could beat all the trained
                # ones, whose logits may lie far below 0.
                rows = numbered(before[name])
                known = torch.cat([known, known.mean(0, keepdim=True)])
                known = known[[rows.get(label, -1) for label in after[name]]]
            weight.copy_(known)


def _row_labels(labels: Inventory, spans: int) -> dict[str, Iterable[Hashable]]:
    """What each row stands for, in the weights that have a row for each label.

    After the heads of the words come `spans` rows for the span scores.
    """
    heads = [*labels.word_classes, range(spans)]
    words = [(head, label) for head, own in enumerate(heads) for label in own]
    return {
        **dict.fromkeys(["part_vectors", "span_vectors"], labels.part_ids),
        **dict.fromkeys(["supertags.weight", "supertags.bias"], labels.supertags),
        **dict.fromkeys(["words.weight", "words.bias"], words),
    }


@torch.no_grad()
def _add_words(embed: Model, words: Counter[str]) -> None:
    """Add the features that the layer would choose from these words alone.

    At first they change little: a new form has the vector of the unknown one, and any other
    feature a vector of zeros.
    """
    shim: Any = embed.shims[0]
    state = shim.module.state_dict()
    embed.attrs["fit_words"](embed, words)
    found = shim.module
    is_new = ~torch.isin(found.keys, state["keys"])
    forms = torch.tensor([feature_keys(*form_and_shape(plain_word(word)))[0] for word in words]).to(
        found.keys
    )
    vectors = torch.isin(found.keys[is_new], forms)[:, None] * state["vectors"][0]
    added = {"keys": found.keys[is_new], "counts": found.counts[is_new], "vectors": vectors}
    state.update({name: torch.cat([state[name], rows]) for name, rows in added.items()})
    shim.build(**{**shim.cfg, "rows": len(state["keys"])})
    shim.module.load_state_dict(state)


def torch_modules(model: Model) -> dict[TorchShim, torch.nn.Module]:
    shims = (shim for node in model.walk() for shim in node.shims)
    return {shim: shim.module for shim in shims if isinstance(shim, TorchShim)}
