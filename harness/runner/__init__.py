"""Parallel, resumable execution of analyses, and the store of their results."""
