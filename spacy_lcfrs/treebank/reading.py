"""Read treebanks."""

import os
import re
import tarfile
from pathlib import Path

from . import alpino, discbracket, ptb


def _files(path):
    if path.is_dir():
        for child in sorted(path.iterdir()):
            yield from _files(child)
    elif ".tar" in path.name:
        with tarfile.open(path) as archive:
            files = [(m.name, archive.extractfile(m).read()) for m in archive if m.isfile()]
        yield from sorted(files)
    else:
        yield str(path), path.read_bytes()


def read_treebank(sources, format=None, *, encoding=None):
    for source in [sources] if isinstance(sources, (str, os.PathLike)) else sources:
        for name, data in _files(Path(source)):
            if name.endswith(".spacy"):
                from ..pipeline import docbin

                yield from docbin.read(data, name)
            elif b"<alpino_ds" in data[:500]:
                yield from alpino.read(data)
            else:
                text = data.decode(encoding or "utf-8-sig")
                reader = discbracket if re.search(r" 0=", text[:3000]) else ptb
                yield from reader.read(text.split("\n"))
