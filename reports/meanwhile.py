"""Writing two things at once."""

import contextlib
import os
import sys
import threading
from collections.abc import Callable, Iterator


@contextlib.contextmanager
def meanwhile(write: Callable[[], object]) -> Iterator[None]:
    """Write on another core where it is safe to fork. Otherwise, or if that fails, write afterwards."""
    if sys.platform != "linux" or threading.active_count() > 1:
        yield
        write()
        return
    if (child := os.fork()) == 0:
        status = 1
        try:
            write()
            status = 0
        finally:
            os._exit(status)
    try:
        yield
    finally:
        status = os.waitpid(child, 0)[1]
    if status:
        write()
