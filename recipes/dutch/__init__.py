"""The recipe of the built-in Dutch models."""
