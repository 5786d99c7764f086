"""The two pipes, and trees on the Doc. Importing this registers the extensions."""

from .constituent import Constituent, set_extensions

__all__ = ["Constituent"]

set_extensions()
