"""Spaces to search: suite files whose fields may be ranges."""
