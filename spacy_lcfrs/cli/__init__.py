"""The `spacy-lcfrs` command. Each module here has `add_arguments(parser)` and `run(args)`."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from .. import about
from ..errors import InputError
from ..files.output import writing

COMMANDS = {
    "init": "Write a project in which to train: project.yml, configs and a demo treebank.",
    "convert": "Convert treebanks from one format to another.",
    "extract": "Write the lexicalized grammar of a treebank.",
    "parse": "Parse text, tokens or the words of a treebank.",
    "evaluate": "Score predicted trees against gold trees.",
    "search": "Find the phrases and words that match a pattern.",
    "draw": "Draw trees as text, SVG, HTML, TikZ, PDF or PNG.",
    "parse-corpus": "Parse a large corpus on a Dask cluster, resumably.",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    arguments = list(sys.argv[1:] if argv is None else argv)
    parser = argparse.ArgumentParser(
        prog="spacy-lcfrs", description="Discontinuous constituency parsing for spaCy."
    )
    # Looking the version up would slow every command.
    version = about.version() if arguments and arguments[0].startswith("--v") else ""
    parser.add_argument("--version", action="version", version=f"%(prog)s {version}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        # Only the command that runs is imported, which keeps the start quick.
        if arguments[:1] == [name]:
            module = import_module(f".{name.replace('-', '_')}", __name__)
            module.add_arguments(command)
            command.set_defaults(run=module.run, usage_error=command.error)
    parser.set_defaults(owns_process=argv is None)
    args = parser.parse_args(arguments)
    try:
        status = args.run(args) or 0
        with writing("standard output"):
            sys.stdout.flush()
        return status
    except BrokenPipeError:
        # The reader has had enough, as `head` does.
        _drop_output()
        return 0
    except OSError as error:
        if error.filename == "standard output":
            _drop_output()
        cause = f"{error.filename}: {error.strerror}" if error.filename else error
        print(f"spacy-lcfrs: error: {cause}", file=sys.stderr)
        return 1
    except InputError as error:
        print(f"spacy-lcfrs: error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


def _drop_output() -> None:
    """Python would complain at its exit, when it flushes what could not be written."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
