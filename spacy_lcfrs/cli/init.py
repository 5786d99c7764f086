"""`spacy-lcfrs init`: a project in which to train, without a checkout."""

from __future__ import annotations

import argparse
import os
import shlex
import subprocess
import sys
from pathlib import Path

from .. import about
from ..errors import InputError
from ..files.output import open_output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="FOLDER", help="made if need be; nothing is overwritten")


def run(args: argparse.Namespace) -> None:
    if not args.folder:
        args.usage_error("name a folder; . is the present one")
    folder = Path(args.folder)
    sources = about.project_files()
    if "project.yml" not in sources:
        raise InputError("this installation lacks project.yml: install spacy-lcfrs again")
    files = {folder / name: content for name, content in sources.items()}
    for path, content in files.items():
        _check_room(path, content)
    missing = [path for path in files if not path.exists()]
    for path in missing:
        with open_output(path) as file:
            file.write(files[path])
    done = f"Wrote {len(missing)} files to {folder}" if missing else f"{folder} has all its files"
    join = subprocess.list2cmdline if os.name == "nt" else shlex.join
    command = join(["spacy", "project", "run", "all", args.folder])
    print(f"{done}. To train on the demo treebank:\n\n    {command}", file=sys.stderr)


def _check_room(path: Path, content: bytes) -> None:
    """Refuse unless the file can be made, or is there already as we would write it."""
    advice = "Nothing was written: move it away, or name another folder"
    for parent in path.parents:
        if os.path.lexists(parent) and not parent.is_dir():
            raise InputError(f"this is no folder. {advice}", str(parent))
    if os.path.lexists(path) and not (path.is_file() and path.read_bytes() == content):
        raise InputError(f"this exists, and differs from ours. {advice}", str(path))
