"""The step that gets an open corpus, at its pinned commit."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from ..errors import InputError
from ..files.output import writing
from ..treebank.corpora import CORPORA
from .results import write_json

# The dot hides it from the treebank readers.
_RECORD = ".download.json"


def download(corpus: str, source: str, url: str = "", commit: str = "") -> None:
    """Make the folder `source`, with the corpus's part of its repository and nothing else."""
    origin = CORPORA[corpus].repository if corpus in CORPORA else None
    if origin is None:
        names = ", ".join(name for name, known in CORPORA.items() if known.repository)
        cause = f"{corpus} cannot be downloaded, only {names}"
        raise InputError(f"{cause}. Name your own copy with --vars.source")
    url, commit, target = url or origin.url, commit or origin.commit, Path(source)
    if _downloaded(target) == (corpus, commit):
        print(f"{target} already holds {corpus} at {commit}")
        return
    if target.exists() and (not target.is_dir() or any(target.iterdir())):
        raise InputError(f"this is in the way of {corpus} at {commit}: move or delete it", source)
    if shutil.which("git") is None:
        raise InputError("the download needs git")
    if Path(url).exists():
        url = Path(url).resolve().as_uri()

    target.parent.mkdir(parents=True, exist_ok=True)
    with writing(target), tempfile.TemporaryDirectory("", ".download-", target.parent) as scratch:
        files = Path(scratch, "files").resolve()
        # The history stays beside the files, and goes with the scratch folder.
        steps = [
            ["init", "--quiet", f"--separate-git-dir={files.with_name('git')}"],
            ["config", "core.autocrlf", "false"],
            ["remote", "add", "--", "origin", url],
            ["sparse-checkout", "set", "--cone", *origin.folders],
            ["fetch", "--depth=1", "--filter=blob:none", "--", "origin", commit],
            ["checkout", "--quiet", "--detach", "FETCH_HEAD"],
        ]
        files.mkdir()
        for step in steps:
            environment = {**os.environ, "GIT_TERMINAL_PROMPT": "0"}
            if subprocess.run(["git", *step], cwd=files, env=environment, check=False).returncode:
                raise InputError(f"git could not get the commit {commit}", url)
        for folder in origin.folders:
            if not (files / folder).is_dir():
                raise InputError(f"the commit {commit} has no folder {folder}", url)
        (files / ".git").unlink()
        write_json(files / _RECORD, {"corpus": corpus, "url": url, "commit": commit})
        if target.exists():
            target.rmdir()
        files.rename(target)
    print(f"Wrote {corpus} at {commit} to {target}. Its licence: {origin.licence}")


def _downloaded(folder: Path) -> tuple[str, str] | None:
    try:
        record = json.loads((folder / _RECORD).read_bytes())
        return record["corpus"], record["commit"]
    except (OSError, ValueError, KeyError):
        return None
