"""A stand-in for the Hugging Face hub on this machine, with a cache folder of its own."""

import hashlib
import json
import os
import re
import socket
import threading
from collections import Counter
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import huggingface_hub.constants
import huggingface_hub.utils

from tests.hub_guard import sitecustomize as guard

COMMIT = "0123456789abcdef" * 2 + "01234567"
#: The models whose files are refused, each with the hub's status and its code for the cause.
REFUSED = {"our/gated": (401, "GatedRepo"), "our/forbidden": (403, "Other")}

_SETTING = re.compile(r"(HF|HUGGING_?FACE)_.*|.*_proxy", re.IGNORECASE)
_PATH = re.compile(r"(?:/api/models)?/(\w+/\w+)(?:/(resolve|revision|tree)/([\w.]+))?/?([^?]*).*")


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        name, kind, revision, file = _PATH.fullmatch(self.path).groups()
        if name != "our/tiny":
            return self._refuse(*REFUSED.get(name, (404, "RepoNotFound")))
        if revision not in (None, "main", "v1", COMMIT):
            return self._refuse(404, "RevisionNotFound")
        if file and not (self.server.folder / file).is_file():
            return self._refuse(404, "EntryNotFound")
        if kind == "resolve":
            data = (self.server.folder / file).read_bytes()
            self.server.downloads.update([file] if self.command == "GET" else [])
        else:
            data = json.dumps([] if kind == "tree" else {"id": name, "sha": COMMIT}).encode()
        self._answer(200, len(data), ETag=f'"{hashlib.sha256(data).hexdigest()}"')
        if self.command == "GET":
            self.wfile.write(data)

    do_HEAD = do_GET

    def _refuse(self, status, code):
        self._answer(status, 0, **{"X-Error-Code": code})

    def _answer(self, status, length, **headers):
        self.server.requests.append(self.path)
        self.send_response(status)
        for key, value in {"Content-Length": length, "X-Repo-Commit": COMMIT, **headers}.items():
            self.send_header(key, str(value))
        self.end_headers()

    def log_message(self, *arguments):
        pass


def _forget_sessions():
    """Before version 1, the client's session stays as offline or online as it was made."""
    getattr(huggingface_hub.utils, "reset_sessions", lambda: None)()


class Hub(ThreadingHTTPServer):
    """Serves `folder` as the model our/tiny, to this process and to those that it starts."""

    def __init__(self, folder, monkeypatch):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.folder, self.downloads, self.requests = Path(folder), Counter(), []
        self.url = f"http://127.0.0.1:{self.server_port}"
        self._monkeypatch = monkeypatch
        for name in [name for name in os.environ if _SETTING.fullmatch(name)]:
            monkeypatch.delenv(name)
        monkeypatch.setenv("HF_ENDPOINT", self.url)
        monkeypatch.setenv("no_proxy", "*")
        # Should a library keep another copy of the hub's address, no request goes there.
        monkeypatch.setattr(socket, "getaddrinfo", guard.look_up)
        monkeypatch.setenv("PYTHONPATH", str(Path(guard.__file__).parent), prepend=os.pathsep)
        template = self.url + "/{repo_id}/resolve/{revision}/{filename}"
        self._set(ENDPOINT=self.url, HUGGINGFACE_CO_URL_TEMPLATE=template, HF_HUB_OFFLINE=False)
        self._set(HF_HUB_DISABLE_IMPLICIT_TOKEN=True)
        # The copies of the address that some versions of the libraries keep.
        for name, value in {
            "huggingface_hub.file_download.HUGGINGFACE_CO_URL_TEMPLATE": template,
            "huggingface_hub.hf_api.api.endpoint": self.url,
            "transformers.utils.hub._hf_api": None,
        }.items():
            monkeypatch.setattr(name, value, raising=False)

    def _set(self, **constants):
        for name, value in constants.items():
            self._monkeypatch.setattr(huggingface_hub.constants, name, value)
        _forget_sessions()

    def use_home(self, home):
        """As if this were another machine."""
        self._set(
            HF_HOME=str(home), HF_HUB_CACHE=str(home / "hub"), HF_ASSETS_CACHE=str(home / "assets")
        )
        self._monkeypatch.setenv("HF_HOME", str(home))
        # transformers 4 keeps its own copy.
        self._monkeypatch.setattr(
            "transformers.utils.hub.TRANSFORMERS_CACHE", str(home / "hub"), raising=False
        )
        self.downloads.clear()
        self.requests.clear()

    def forbid_network(self):
        self._set(HF_HUB_OFFLINE=True)
        self._monkeypatch.setenv("HF_HUB_OFFLINE", "1")

    def stop(self):
        # From version 1 on, the client waits between its attempts.
        self._monkeypatch.setattr("time.sleep", lambda seconds: None)
        self.shutdown()
        self.server_close()


@contextmanager
def serving(folder, home, monkeypatch):
    # It notes on import where its cache is, and whether the hub is offline.
    import transformers.utils.hub  # noqa: F401

    hub = Hub(folder, monkeypatch)
    hub.use_home(home)
    threading.Thread(target=hub.serve_forever, args=(0.01,), daemon=True).start()
    try:
        yield hub
    finally:
        hub.stop()
        _forget_sessions()
