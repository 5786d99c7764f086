"""Keeps a Python from any address but that of the stand-in for the hub.

`mock_hub.py` puts this folder on PYTHONPATH, so each Python that a test starts runs this first.
"""

import os
import socket


class StrayRequest(BaseException):
    """No `Exception`, which the code under test would report as a failed download."""


def look_up(host, port, *arguments, real=socket.getaddrinfo, **options):
    if f"http://{host}:{port}" != os.environ["HF_ENDPOINT"]:
        raise StrayRequest(f"a request was meant for {host}:{port}, and not for the stand-in")
    return real(host, port, *arguments, **options)


if __name__ == "sitecustomize":
    socket.getaddrinfo = look_up
