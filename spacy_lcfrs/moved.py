"""The names that modules had in earlier releases, which programs and users' pickles still hold."""

from __future__ import annotations

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "cluster.identity": "cluster.model_digest",
    "cluster.lines": "files.lines",
    "cluster.records": "treebank.records",
    "doc.bulk": "doc.storage",
    "doc.retokenizing": "text.retokenizing",
    "doc.running_text": "text.running_text",
    "doc.sentences": "text.sentences",
    "doc.splitter": "text.splitter",
    "doc.splitter.languages": "text.splitter.languages",
    "doc.splitter.learning": "text.vocabulary",
    "doc.splitter.lexicon": "text.splitter.lexicon",
    "doc.splitter.lines": "text.splitter.lines",
    "doc.splitter.stops": "text.splitter.stops",
    "doc.splitter.unmarked": "text.splitter.unmarked",
    "doc.token_texts": "text.token_texts",
    "models.embed": "models.words.embed",
    "models.int8._network": "engine.kernels._network",
    "models.packing": "models.pretrained.packing",
    "models.pretrained.linear": "engine.pretrained.conversion",
    "models.pretrained.pieces": "engine.pretrained.pieces",
    "models.spelling": "models.words.spelling",
    "models.tagged": "models.words.tagged",
    "models.transformer": "models.pretrained.transformer",
    "models.words.kept_vectors": "engine.words.vectors",
    "models.words.shape": "engine.words.shape",
    "passages": "files.passages",
    "pipeline.alignment": "training.alignment",
    "pipeline.batches": "doc.batches",
    "pipeline.borrowed": "pipeline.named_supertagger",
    "pipeline.constituent": "doc.constituent",
    "pipeline.corpus": "training.corpus",
    "pipeline.decoding": "pipeline.parser",
    "pipeline.docbin": "doc.docbin",
    "pipeline.forest": "grammar.forest",
    "pipeline.fork_safety": "pipeline.cores",
    "pipeline.forks": "pipeline.cores",
    "pipeline.inventory": "grammar.inventory",
    "pipeline.notes": "doc.user_data",
    "pipeline.scorer": "training.scorer",
    "pipeline.sentences": "text.sentences",
    "pipeline.storage": "doc.storage",
    "pipeline.targets": "training.targets",
    "pipeline.training": "training.loop",
    "pipeline.tree_arrays": "grammar.forest",
    "training._classes": "grammar._classes",
    "training.inventory": "grammar.inventory",
    "training.encoding": "training.upstream",
    "training.head_start": "training.warm_start",
    "treebank.alpino": "treebank.formats.alpino",
    "treebank.brackets": "treebank.formats.brackets",
    "treebank.discbracket": "treebank.formats.discbracket",
    "treebank.elements": "treebank.formats.xml_elements",
    "treebank.escapes": "treebank.formats.escapes",
    "treebank.export": "treebank.formats.export",
    "treebank.identifiers": "treebank.formats.identifiers",
    "treebank.jsonl": "treebank.formats.jsonl",
    "treebank.labels": "treebank.formats.labels",
    "treebank.limits": "files.limits",
    "treebank.messages": "files.messages",
    "treebank.output": "files.output",
    "treebank.ptb": "treebank.formats.ptb",
    "treebank.sources": "files.sources",
    "treebank.text": "files.text",
    "treebank.tigerxml": "treebank.formats.tigerxml",
}
_PREFIX = "spacy_lcfrs."


class _OldNames:
    """A finder and loader for `sys.meta_path` that gives a module under its old name too."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name.startswith(_PREFIX) and name.removeprefix(_PREFIX) in MOVED:
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        # An import gives whatever it finds in `sys.modules` after this call.
        new_name = _PREFIX + MOVED[module.__name__.removeprefix(_PREFIX)]
        sys.modules[module.__name__] = import_module(new_name)


def keep_old_names() -> None:
    # Python's own finder would load a second copy of a module whose package has moved with it.
    sys.meta_path.insert(0, _OldNames())
