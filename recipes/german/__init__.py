"""The recipe of the built-in German models."""
