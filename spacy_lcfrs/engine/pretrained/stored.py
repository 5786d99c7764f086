"""A frozen encoder as a pipeline saves it: with its weights, or with their place on the hub."""

from __future__ import annotations

import io
import json
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from tokenizers import Tokenizer

from ...errors import InputError
from . import array_files, conversion, hub, unigrams
from .array_files import Arrays
from .cache import cached

#: The first holds the pretrained weights and the tokenizer, and the second a `hub.Source`.
WHOLE, ON_HUB = 1, 2
_TYPICAL = "typical."
# A file on the hub has a model's name before those of its arrays, and old ones name a norm's.
_HUB_NAME = re.compile(r"(?:\w+\.)?((?:embeddings\w*|encoder\.layer\.(\d+))\..*)")
_OLD_NAMES = {"gamma": "weight", "beta": "bias"}


class StoredEncoder:
    """`facts` has the encoder's `config`, the `layers` that are read, a `digest` of it all, and
    what `Pieces` needs. `weights` has safetensors arrays, among them each product's usual inputs.
    """

    def __init__(self, facts: dict[str, Any], weights: bytes) -> None:
        self.facts, self._weights = facts, weights
        self.source = hub.Source(**facts["source"]) if "source" in facts else None
        #: The layers that are run. Not every family's config has the same name for their number.
        self.depth: int = max(1, *map(max, facts["layers"]))

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> StoredEncoder:
        return cls(json.loads(data["facts"]), data["weights"])

    def to_data(self) -> dict[str, Any]:
        return {"facts": json.dumps(self.facts), "weights": self._weights}

    @property
    def format_version(self) -> int:
        return ON_HUB if self.source else WHOLE

    @property
    def typical(self) -> Arrays:
        """The mean and the spread of the inputs of each product. Only BERT's kind has them."""
        arrays = array_files.views(self._weights).items()
        return {k.removeprefix(_TYPICAL): v for k, v in arrays if k.startswith(_TYPICAL)}

    def pretrained(self) -> tuple[str, Arrays]:
        """The tokenizer, and the weights in float16. It may download them."""
        if self.source is None:
            arrays = array_files.views(self._weights).items()
            return self.facts["tokenizer"], {k: v for k, v in arrays if not k.startswith(_TYPICAL)}
        paths = hub.fetch(self.source)
        return self._tokenizer(paths), self._read(paths, lambda name: True)

    def converted(self) -> tuple[Arrays, Arrays]:
        """The tokenizer as `Pieces` takes it, and the weights as the kernels do.

        Those of an encoder on the hub are downloaded and converted once on each machine. Models
        share its embeddings, but each has its own conversion of the layers.
        """
        source, typical, words = self.source, self.typical, conversion.WORDS
        if source is None:
            tokenizer, arrays = self.pretrained()
            layers = conversion.convert(arrays, typical, self.depth)
            return unigrams.take_apart(tokenizer), {**layers, words: arrays[words]}
        paths = cache(lambda: hub.fetch(source))

        def make_pieces() -> Arrays:
            tokenizer = unigrams.take_apart(self._tokenizer(paths()))
            return tokenizer | self._read(paths(), lambda name: name == words)

        def make_layers() -> Arrays:
            arrays = self._read(paths(), lambda name: name != words)
            return conversion.convert(arrays, typical, self.depth)

        changes, digest = self.facts["tokenizer_changes"], self.facts["digest"]
        pieces = cached(source.name, "pieces", [source.digests, changes], make_pieces)
        layers = cached(source.name, "layers", [source.digests, digest], make_layers)
        return pieces, {**layers, words: pieces.pop(words)}

    def _tokenizer(self, paths: dict[str, Path]) -> str:
        plain = json.loads(paths[hub.TOKENIZER].read_bytes())
        changed = plain | self.facts["tokenizer_changes"]
        return json.dumps(changed, ensure_ascii=False, separators=(",", ":"))

    def _read(self, paths: dict[str, Path], is_wanted: Callable[[str], bool]) -> Arrays:
        names = {}
        for name, array in array_files.map_file(paths[hub.WEIGHTS]).items():
            match = _HUB_NAME.fullmatch(name)
            if match and int(match[2] or 0) < self.depth and array.dtype.kind == "f":
                layer, _, kind = match[1].rpartition(".")
                if is_wanted(own := f"{layer}.{_OLD_NAMES.get(kind, kind)}"):
                    names[name] = own
        return {names[k]: v for k, v in array_files.read_halves(paths[hub.WEIGHTS], names).items()}

    def on_hub(self, name: str, revision: str | None = None) -> StoredEncoder:
        """This encoder without what the hub's model `name` holds, which must be the very same."""
        if self.source is not None:
            return self
        source = hub.look_up(name, revision)
        facts = {**self.facts, "source": source._asdict(), "tokenizer_changes": {}}
        tokenizer = facts.pop("tokenizer")
        weights = io.BytesIO()
        array_files.write({_TYPICAL + k: v for k, v in self.typical.items()}, weights)
        other = StoredEncoder(facts, weights.getvalue())
        (plain, found), (_, own) = other.pretrained(), self.pretrained()
        if found.keys() != own.keys() or not all(
            np.array_equal(found[k].view(np.uint16), own[k].view(np.uint16)) for k in own
        ):
            raise InputError(f"revision {source.revision} has other weights than the model", name)
        # transformers changes a tokenizer as it loads it, for one to put a space before each word.
        theirs, ours = _settled(plain), _settled(tokenizer)
        if theirs.pop("model") != ours.pop("model"):
            raise InputError(f"revision {source.revision} has other pieces than the model", name)
        facts["tokenizer_changes"] = {k: v for k, v in ours.items() if v != theirs.get(k)}
        return other


def _settled(tokenizer: str) -> dict[str, Any]:
    """Without what differs between two ways to write one tokenizer."""
    written = Tokenizer.from_str(tokenizer).to_str()
    return json.loads(written, parse_float=lambda number: round(float(number), 8))
