"""Stored weights and words to scores, with numpy and C++ alone."""
