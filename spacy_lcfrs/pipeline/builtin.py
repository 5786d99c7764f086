"""The supertaggers that ship in the package, under `data/`.

`python -m spacy_lcfrs.pipeline.builtin PIPELINE` makes one of a trained pipeline.
"""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import spacy
import srsly
from spacy.language import Language
from spacy.vocab import Vocab

from ..about import builtin_folder
from ..engine.network import Settings
from ..errors import InputError
from ..models.shim import TorchShim
from . import saving
from .loading import load_pipeline
from .supertagger import Supertagger, first_supertagger

_NAME = "lcfrs_supertagger"
_CONFIG = "config.json"
#: The licences of the training data ask for this file to go wherever the weights go.
_CREDITS = "ATTRIBUTION.md"


class BuiltinSupertagger:
    """A built-in model, or the copy of one that a saved parser holds."""

    KIND = "builtin"

    def __init__(self, vocab: Vocab, files: dict[str, bytes], source: Path) -> None:
        with saving.blaming(str(source / _CONFIG)):
            self._config = json.loads(files[_CONFIG])
            model = spacy.registry.resolve({"model": self._config["model"]})["model"]
            settings = Settings(**{n: v for n, v in self._config.items() if n in Settings._fields})
        self.supertagger = Supertagger(vocab, model, _NAME, scheme={}, settings=settings)
        saving.load(self.supertagger, files, source)
        self._texts = {name: files[name] for name in (_CONFIG, _CREDITS) if name in files}

    @classmethod
    def from_disk(cls, vocab: Vocab, folder: Path) -> BuiltinSupertagger:
        present = (name for name in (_CREDITS, saving.CONFIDENCE) if (folder / name).is_file())
        names = [_CONFIG, *saving.PARTS, *present]
        return cls(vocab, {name: (folder / name).read_bytes() for name in names}, folder)

    @classmethod
    def from_parts(cls, vocab: Vocab, parts: Sequence[Any], source: str) -> BuiltinSupertagger:
        return cls(vocab, parts[0], Path(source))

    def to_disk(self, folder: Path) -> None:
        saving.write_files(folder, *self.to_parts())

    def to_parts(self) -> list[Any]:
        return [{**self._texts, **saving.dump(self.supertagger)}]

    def to_pipeline(self, lang: str) -> Language:
        """A pipeline whose only pipe is a copy of this supertagger."""
        nlp = spacy.blank(lang)
        pipe: Any = nlp.add_pipe(_NAME, config={**self._config, **self.supertagger.cfg["scheme"]})
        pipe.from_bytes(srsly.msgpack_dumps(saving.dump(self.supertagger)))
        return nlp


def save_supertagger(pipeline: str | Path, revision: str | None = None) -> Path:
    """Store a pipeline's supertagger as a built-in one of its language, in 8 bits.

    One that reads a frozen encoder becomes the accurate model, and keeps of its encoder only the
    name, the `revision` and the digest.
    """
    nlp = load_pipeline(pipeline)
    name, supertagger = first_supertagger(nlp, str(pipeline))
    config = nlp.config.interpolate()["components"][name]
    kept = {setting: config[setting] for setting in ("model", *Settings._fields)}
    tok2vec = supertagger.model.get_ref("tok2vec")
    if is_accurate := tok2vec.name == "lcfrs_frozen_encoder":
        from ..models.pretrained.frozen import refer_to_hub

        refer_to_hub(supertagger.model, revision)
        kept["model"]["tok2vec"]["cache"] = None
    elif tok2vec.name != "lcfrs_word_embed":
        cause = "a built-in model reads spacy-lcfrs.WordEmbed.v1 or spacy-lcfrs.FrozenEncoder.v1"
        raise InputError(cause, str(pipeline))
    for shim in (*tok2vec.shims, *supertagger.model.shims):
        if isinstance(shim, TorchShim):
            shim.saves_int8 = True
    folder = builtin_folder(nlp.lang, "accurate" if is_accurate else "fast")
    text = json.dumps(kept, indent=2) + "\n"
    (folder / saving.CONFIDENCE).unlink(missing_ok=True)
    saving.write_files(folder, {**saving.dump(supertagger), _CONFIG: text.encode()})
    return folder


def main() -> None:
    parser = argparse.ArgumentParser(description="Make a built-in model of a trained pipeline.")
    parser.add_argument("pipeline")
    parser.add_argument("--revision", help="of a frozen encoder on the hub (default: the latest)")
    try:
        print(f"Wrote {save_supertagger(**vars(parser.parse_args()))}")
    except InputError as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
