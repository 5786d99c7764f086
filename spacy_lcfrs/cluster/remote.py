"""Input on a web server, which is fetched in one request, since a server may ignore ranges."""

from __future__ import annotations

import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

import fsspec

from ..errors import InputError
from ..extras import require
from ..files.output import writing

# HTML, or the index that an object store such as S3 gives for a bucket.
_PAGE = re.compile(
    rb"(?:\xef\xbb\xbf)?\s*(?:<\?xml[^>]*>\s*)?"
    rb"<(?:!doctype\s+html|html|ListBucketResult|EnumerationResults)\b",
    re.I,
)
_BLOCK = 1 << 20
#: Seconds for which a server may send nothing.
_SILENCE = 300


def file_system(url: str) -> tuple[fsspec.AbstractFileSystem, str]:
    """The file system of a URL, and the path in it."""
    if not re.match("https?://", url):
        return fsspec.url_to_fs(url)
    require("aiohttp", "reading a URL", extra="dask")
    from aiohttp import ClientTimeout

    # By default aiohttp ends any request after five minutes, however well it is going.
    timeout = ClientTimeout(total=None, sock_connect=_SILENCE, sock_read=_SILENCE)
    settings = fsspec.config.conf.get("https", {}) | fsspec.config.conf.get("http", {})
    options = {"timeout": timeout, **settings.get("client_kwargs", {})}
    return fsspec.url_to_fs(url, client_kwargs=options)


def is_web(fs: fsspec.AbstractFileSystem) -> bool:
    return "http" in ([fs.protocol] if isinstance(fs.protocol, str) else fs.protocol)


def blocks(fs: Any, url: str) -> Iterator[bytes]:
    """The content of a file. A web page, as a server gives for a folder or a login, is refused."""
    is_html = fs.info(url).get("mimetype") in ("text/html", "application/xhtml+xml")
    with fs.open(url, "rb", block_size=0) as file:
        head = b""
        while len(head) < 1024 and (block := file.read(1024)):
            head += block
        if _PAGE.match(head) or (is_html and head.lstrip().startswith(b"<")):
            advice = "name the files that it lists, or a pattern such as URL/*.txt"
            raise InputError(f"this is a web page, not a corpus; {advice}", url)
        yield head
        yield from iter(lambda: file.read(_BLOCK), b"")


@contextmanager
def downloaded(fs: Any, url: str) -> Iterator[IO[bytes]]:
    """A temporary copy. No server would keep a request open for as long as parsing takes."""
    with writing(f"a copy of {url} in {tempfile.gettempdir()}"), tempfile.TemporaryFile() as copy:
        copy.writelines(blocks(fs, url))
        copy.seek(0)
        yield copy
