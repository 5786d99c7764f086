"""The supertagger that a parser holds itself, where no pipe before it is one, and its copy."""

from __future__ import annotations

import json
import shutil
import warnings
from pathlib import Path
from typing import Any

import srsly
from spacy.language import Language

from ..about import builtin_folder, builtin_languages
from ..engine.tiers import no_builtin, tier_of
from ..errors import InputError
from .builtin import BuiltinSupertagger
from .named_supertagger import BorrowedSupertagger
from .saving import blaming, write_files
from .supertagger import SETTINGS, Supertagger

FORMAT_VERSION = 2
Held = BuiltinSupertagger | BorrowedSupertagger
_KINDS: dict[str, type[Held]] = {k.KIND: k for k in (BuiltinSupertagger, BorrowedSupertagger)}
#: The kind of a supertagger that is a pipe, and so is saved by the pipeline.
_PIPE = "pipe"


class Source:
    """Loads what the setting `supertagger` names on first use, unless a saved copy came first."""

    def __init__(self, nlp: Language, name: str | None) -> None:
        self._nlp, self._tier = nlp, tier_of(name)
        # It is loaded later, perhaps from another working directory.
        is_folder = name and not self._tier and Path(name).is_dir()
        self._name = str(Path(name or "").resolve()) if is_folder else name
        self._held: Held | None = None
        self._had_pipe = False

    @property
    def exists(self) -> bool:
        """Whether there is anything to load, as far as that can be told without trying."""
        if self._held is not None or self._tier is None:
            return True
        return self._nlp.lang in builtin_languages(self._tier)

    @property
    def is_at_hand(self) -> bool:
        """A named pipeline may be gone, until it is loaded."""
        return self._held is not None or self._tier is not None

    def load(self) -> Held:
        if self._held is None:
            if self._tier is None:
                self._held = BorrowedSupertagger.load(str(self._name))
            elif self.exists:
                folder = builtin_folder(self._nlp.lang, self._tier)
                self._held = BuiltinSupertagger.from_disk(self._nlp.vocab, folder)
            else:
                raise self.missing()
        return self._held

    def supertagger(self) -> Supertagger:
        if self._had_pipe and not self._name:
            self._had_pipe = False
            warnings.warn(
                "lcfrs_parser was saved behind an lcfrs_supertagger that is not in this pipeline, "
                "so the built-in model takes its place. To keep a trained model, source or load "
                "both pipes.",
                stacklevel=2,
            )
        return self.load().supertagger

    def missing(self) -> InputError:
        if self._name and self._tier:
            return no_builtin(self._tier, self._nlp.lang)
        return InputError(
            "lcfrs_parser needs a supertagger, but no lcfrs_supertagger runs before it and none "
            f"is built in for the language {self._nlp.lang!r}. The languages with a built-in "
            f"model are: {', '.join(builtin_languages())}. Train one with "
            "`spacy project run all`, then load that pipeline or name it: "
            'nlp.add_pipe("lcfrs_parser", config={"supertagger": "training/NAME/model-best"})'
        )

    def _to_save(self, has_pipe: bool) -> tuple[bytes, Held | None]:
        held = self.load() if (self.exists or self._name) and not has_pipe else None
        cfg = {
            "format_version": FORMAT_VERSION,
            "supertagger": held.KIND if held else _PIPE if has_pipe else None,
            "settings": {name: getattr(held.supertagger, name) for name in SETTINGS if held},
        }
        return json.dumps(cfg).encode(), held

    def to_disk(self, folder: Path, *, has_pipe: bool) -> None:
        cfg, held = self._to_save(has_pipe)
        folder.mkdir(parents=True, exist_ok=True)
        if (folder / "supertagger").is_dir():
            shutil.rmtree(folder / "supertagger")
        if held is not None:
            held.to_disk(folder / "supertagger")
        write_files(folder, {"cfg": cfg})

    def to_bytes(self, *, has_pipe: bool) -> bytes:
        cfg, held = self._to_save(has_pipe)
        return srsly.msgpack_dumps([cfg, *(held.to_parts() if held else ())])

    def from_disk(self, folder: Path) -> None:
        kind, settings = self._read_cfg((folder / "cfg").read_bytes(), str(folder / "cfg"))
        if kind is not None:
            self._hold(kind.from_disk(self._nlp.vocab, folder / "supertagger"), settings)

    def from_bytes(self, data: bytes, name: str) -> None:
        with blaming(name):
            cfg, *parts = srsly.msgpack_loads(data)
            kind, settings = self._read_cfg(cfg, name)
            if kind is not None:
                self._hold(kind.from_parts(self._nlp.vocab, parts, name), settings)

    def _read_cfg(self, data: bytes, source: str) -> tuple[type[Held] | None, dict[str, Any]]:
        with blaming(source):
            cfg = json.loads(data)
            if (version := cfg["format_version"]) == 1:
                # It holds no copy of a built-in model, and so goes on with the present one.
                return BorrowedSupertagger if cfg["has_supertagger"] else None, {}
            if version != FORMAT_VERSION:
                raise InputError.from_version(version, FORMAT_VERSION, source)
            self._had_pipe = cfg["supertagger"] == _PIPE
            if cfg["supertagger"] in (None, _PIPE):
                return None, {}
            return _KINDS[cfg["supertagger"]], {name: cfg["settings"][name] for name in SETTINGS}

    def _hold(self, held: Held, settings: dict[str, Any]) -> None:
        for name, value in settings.items():
            setattr(held.supertagger, name, value)
        self._held = held
