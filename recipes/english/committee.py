"""Two pipelines with the same labels that parse as one, and the encoder of the second."""

from __future__ import annotations

import io
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import spacy
import srsly
from spacy.language import Language

from spacy_lcfrs.decoder.scores import Scores, SpanLabels
from spacy_lcfrs.doc.batches import Sentences
from spacy_lcfrs.errors import InputError
from spacy_lcfrs.pipeline.predictions import Predictions
from spacy_lcfrs.pipeline.supertagger import first_supertagger

#: In nats below a word's best supertag: the least that a member is taken to give any other.
_FLOOR = 13.0
#: From the names of spaCy's layers to those of transformers.
_LAYERS = {
    "mha.output": "attention.output.dense",
    "attn_output_layernorm": "attention.output.LayerNorm",
    "ffn.intermediate": "intermediate.dense",
    "ffn.output": "output.dense",
    "ffn_output_layernorm": "output.LayerNorm",
}


def committee(first: Path, second: Path) -> Language:
    """A pipeline whose parser searches the mean of the scores of both."""
    members = [first_supertagger(spacy.load(path), str(path))[1] for path in (first, second)]
    if members[0].label_data != members[1].label_data:
        raise InputError(f"this model has other labels than {first}", str(second))
    nlp = spacy.blank("en")
    parser: Any = nlp.add_pipe("lcfrs_parser", config={"supertagger": str(first)})

    def start(sentences: Sentences, *, wide: bool = False) -> Callable[[], Predictions]:
        return lambda: mean(*(member.start(sentences, wide=wide)() for member in members))

    parser.supertagger.start = start
    return nlp


def mean(one: Predictions, other: Predictions) -> Predictions:
    """The mean of all log-probabilities and logits."""
    a, b = one.scores, other.scores
    assert a.first is not None and a.last is not None and a.span_ends is not None and a.span_labels
    assert b.first is not None and b.last is not None and b.span_ends is not None and b.span_labels
    supertags = np.hstack([a.supertags, b.supertags])
    is_kept = np.hstack([np.isfinite(a.log_probs), np.isfinite(b.log_probs)])
    is_kept[:, a.supertags.shape[1] :] &= ~_matches(b.supertags, a).any(axis=2)
    logs = np.where(is_kept, (_log_probs(supertags, a) + _log_probs(supertags, b)) / 2, -np.inf)
    best = np.argsort(-logs, axis=1, kind="stable")[:, : a.supertags.shape[1]]
    # The two hidden layers of the span scores stand side by side.
    halves = zip(np.hsplit(a.span_ends, 2), np.hsplit(b.span_ends, 2), strict=True)
    ours, theirs = a.span_labels.vectors, b.span_labels.vectors
    vectors = np.hstack([ours[:, :-1], theirs[:, :-1], ours[:, -1:] + theirs[:, -1:]]) / 2
    heads = ("phrase_functions", "tags", "chains", "word_functions")
    logits = zip(heads, one.classes[3:], other.classes[3:], strict=True)
    arrays = {
        "supertags": np.take_along_axis(supertags, best, axis=1),
        "log_probs": np.take_along_axis(logs, best, axis=1).astype(np.float32),
        "first": (a.first + b.first) / 2,
        "last": (a.last + b.last) / 2,
        "span_ends": np.hstack([half for pair in halves for half in pair]),
        "span_labels": SpanLabels(vectors.astype(np.float32), a.span_labels.weight),
        **{name: (x + y) / 2 for name, x, y in logits},
    }
    return Predictions.of(one.inventory, one.decoder, a.lengths, arrays)


def _matches(supertags: Any, scores: Scores) -> Any:
    is_kept = np.isfinite(scores.log_probs)
    return (supertags[:, :, None] == scores.supertags[:, None]) & is_kept[:, None]


def _log_probs(supertags: Any, scores: Scores) -> Any:
    """What a member gives these. One that it has not kept is a little worse than its last."""
    logs = scores.log_probs
    known = np.where(_matches(supertags, scores), logs[:, None], -np.inf).max(axis=2)
    return np.maximum(known, np.maximum(logs[:, -1:] - 1, logs[:, :1] - _FLOOR))


def export_encoder(pipeline: str, like: str, folder: Path) -> None:
    """Save the RoBERTa of spaCy's `en_core_web_trf`, with the config and the pieces of `like`."""
    import torch
    from transformers import AutoConfig, AutoModel, AutoTokenizer

    root = spacy.util.get_package_path(pipeline) if spacy.util.is_package(pipeline) else pipeline
    if (path := next(Path(root).rglob("transformer/model"), None)) is None:
        raise InputError("this is no installed pipeline and no folder with a transformer", pipeline)
    (shim,) = (shim for shims in srsly.read_msgpack(path)["shims"] for shim in shims)
    state = io.BytesIO(srsly.msgpack_loads(shim)["state"])
    weights = {}
    for key, array in torch.load(state, weights_only=True, map_location="cpu").items():
        *_, name, kind = key.split(".")
        if not (match := re.search(r"layers\.(\d+)\.(.*)\.\w+$", key)):
            weights[f"embeddings.{'LayerNorm' if name == 'layer_norm' else name}.{kind}"] = array
        elif match[2] == "mha.input":
            for part, rows in zip(("query", "key", "value"), array.chunk(3), strict=True):
                weights[f"encoder.layer.{match[1]}.attention.self.{part}.{kind}"] = rows
        else:
            weights[f"encoder.layer.{match[1]}.{_LAYERS[match[2]]}.{kind}"] = array
    model = AutoModel.from_config(AutoConfig.from_pretrained(like), add_pooling_layer=False)
    model.load_state_dict(weights)
    model.save_pretrained(folder)
    AutoTokenizer.from_pretrained(like).save_pretrained(folder)
