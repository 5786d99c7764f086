"""Gives a new model the weights of a trained one, whose labels and words may be others."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

import torch
from thinc.api import Model
from torch import Tensor, nn

from ..errors import InputError
from ..grammar.inventory import Inventory, numbered
from ..models.ensemble import members_of

#: The rows of a weight that both models have: their numbers in the new one, and in the earlier.
_Rows = tuple[list[int], list[int]]
_OTHER_NETWORK = "a run cannot start from this model, as its config has another network"


def take_weights(
    model: Model, labels: Inventory, earlier: Model, earlier_labels: Inventory, source: str
) -> None:
    """Copy all that `earlier` has learned. A new label or word feature starts as the mean one."""
    ours, theirs = _modules(model), _modules(earlier)
    if list(map(_layers, ours)) != list(map(_layers, theirs)):
        raise InputError(_OTHER_NETWORK, source)
    rows = _label_rows(labels, earlier_labels)
    rows["vectors"] = _shared(ours[0].keys.tolist(), theirs[0].keys.tolist())
    for new, old in zip(ours, theirs, strict=True):
        for name, weight in new.named_parameters():
            if not _copy(weight, old.get_parameter(name), rows.get(name)):
                raise InputError(f"{_OTHER_NETWORK}: the size of {name} differs", source)
    for node in model.walk():
        node.shims[0].cache = {}  # type: ignore[attr-defined]


def require_word_embed(models: Iterable[Model], source: str) -> None:
    """No other `tok2vec` can give or take weights."""
    if any(model.get_ref("tok2vec").name != "lcfrs_word_embed" for model in models):
        cause = "to start from a trained model, both must have spacy-lcfrs.WordEmbed.v1 as tok2vec"
        raise InputError(cause, source)


def _modules(model: Model) -> list[Any]:
    """The table of word features, and then the networks."""
    shims: list[Any] = [*model.get_ref("tok2vec").shims, *model.shims]
    return [shims[0].module, *members_of(shims[1].module)]


def _layers(module: nn.Module) -> list[str]:
    return [name for name, _ in module.named_parameters()]


def _label_rows(new: Inventory, old: Inventory) -> dict[str, _Rows]:
    supertags = _shared(new.supertags, old.supertags)
    words = _shared(_word_labels(new), _word_labels(old))
    return {
        "part_vectors": _shared(new.part_ids, old.part_ids),
        **dict.fromkeys(["supertags.weight", "supertags.bias"], supertags),
        **dict.fromkeys(["words.weight", "words.bias"], words),
    }


def _word_labels(labels: Inventory) -> list[Hashable]:
    return [(head, label) for head, own in enumerate(labels.word_classes) for label in own]


def _shared(new: Iterable[Hashable], old: Iterable[Hashable]) -> _Rows:
    numbers = numbered(old)
    pairs = {row: numbers[name] for row, name in enumerate(new) if name in numbers}
    return list(pairs), list(pairs.values())


@torch.no_grad()
def _copy(weight: Tensor, earlier: Tensor, rows: _Rows | None) -> bool:
    """Whether the sizes fit."""
    ours, theirs = rows or (..., ...)
    if fits := weight[ours].shape == earlier[theirs].shape:
        if rows:
            # A random row could beat all the trained ones, whose logits may lie far below 0.
            weight[:] = earlier.mean(0).to(weight)
        weight[ours] = earlier[theirs].to(weight)
    return fits
