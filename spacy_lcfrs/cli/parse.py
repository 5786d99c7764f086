"""`spacy-lcfrs parse`"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from tqdm import tqdm

from ..about import builtin_languages
from ..cluster.job import Counts
from ..cluster.model_digest import builtin_language
from ..engine.tiers import tier_of
from ..files.text import check_encoding
from ..treebank.fallbacks import warn_of_fallbacks
from ..treebank.formats import FORMATS
from ..treebank.reading import read_for_parsing
from ..treebank.records import KINDS, WITH_OFFSETS, Reader
from .options import add_traces
from .outputs import TREEBANKS, output_style
from .overwriting import check_output
from .startup import collector_paused, import_spacy_without_torch

if TYPE_CHECKING:
    from ..pipeline.parsed import Parsed

WRITABLE = [name for name, format in FORMATS.items() if format.can_write]
KINDS_HELP = (
    "text: raw text (the default); lines: one sentence a line; tokens: the same, already "
    "tokenized; jsonl: one text record or tree a line"
)


def positive(text: str) -> int:
    """The type of an option that counts something."""
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of 1 or more")
    return int(text)


def _gpu(text: str) -> int:
    if not text.isdecimal() and text != "-1":
        raise argparse.ArgumentTypeError(f"{text!r} is not the number of a GPU, nor -1")
    return int(text)


def add_shared_arguments(parser: argparse.ArgumentParser) -> None:
    """The options that `parse-corpus` has too."""
    add = parser.add_argument
    model = "builtin:fast (the default), builtin:accurate, a folder or an installed pipeline"
    languages = ", ".join(builtin_languages())
    add("--model", metavar="PIPELINE", help=model)
    add("--lang", metavar="CODE", help=f"of the built-in model: {languages} (default: en)")
    add("--gpu-id", "-g", type=_gpu, default=-1, metavar="N", help="default: -1, the CPU")
    add("--text-field", default="text", metavar="NAME", help="of a JSON record (default: text)")
    add("--id-field", default="id", metavar="NAME", help="of a JSON record (default: id)")
    add("--encoding", help="of the input (default: told from the content)")
    add("--functions", action="store_true", help="show function labels in bracket formats")
    add_traces(parser)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    inputs = "files, folders or archives (default: standard input)"
    add("inputs", nargs="*", default=["-"], metavar="INPUT", help=inputs)
    add("-o", "--output", metavar="FILE", help="default: standard output")
    add(
        "--from",
        dest="source_format",
        default="text",
        choices=list(dict.fromkeys([*KINDS, *FORMATS])),
        help=f"{KINDS_HELP}; or the words of a treebank",
    )
    add("--to", choices=WRITABLE, help="default: by the extension of FILE, else discbracket")
    add_shared_arguments(parser)
    add("--threads", type=positive, metavar="N", help="default: one for each core")


def run(args: argparse.Namespace) -> None:
    check_output(args, args.inputs, args.output, reads_trees=False)
    format = output_style(args, TREEBANKS, "discbracket")
    encoding = args.encoding and check_encoding(args.encoding)
    tier = tier_of(args.model)
    lang = builtin_language(args.lang, tier) if tier else args.lang
    # spaCy takes seconds to import, which a mistake in the arguments should not wait for.
    with collector_paused():
        if tier and args.gpu_id < 0 and args.owns_process:
            import_spacy_without_torch()
        from ..pipeline.streaming import load_model, parse_items, parse_records, write_parses

        nlp = load_model(args.model, args.threads, lang=lang, gpu_id=args.gpu_id)
    parses: Iterator[Parsed]
    if args.source_format in KINDS:
        reader = Reader(
            args.source_format,
            encoding,
            args.text_field,
            args.id_field,
            finds_offsets=format in WITH_OFFSETS,
            prefers_trees=True,
        )
        parses = (parsed for _, parsed in parse_records(nlp, reader.read(args.inputs)))
    else:
        trees = read_for_parsing(args.inputs, args.source_format, encoding, args.traces)
        parses = parse_items(nlp, trees)
    # A bar would run through the trees where both go to the terminal.
    is_hidden = args.output in (None, "-") and sys.stdout.isatty()
    counted = _counted(parses, counts := Counts(), is_hidden)
    write_parses(counted, args.output, format, functions=args.functions, traces=args.traces)
    warn_of_fallbacks(counts.fallbacks, counts.sentences, format)


def _counted(parses: Iterable[Parsed], counts: Counts, is_hidden: bool) -> Iterator[Parsed]:
    with tqdm(unit=" words", unit_scale=True, leave=False, disable=is_hidden or None) as bar:
        for parsed in parses:
            bar.update(len(parsed.doc))
            counts.sentences += len(parsed.sentences)
            counts.fallbacks += sum(is_fallback for _, _, is_fallback in parsed.sentences)
            yield parsed
