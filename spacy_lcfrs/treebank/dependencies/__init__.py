"""Dependency trees as phrase trees, the arcs of any tree, and universal parts of speech."""
