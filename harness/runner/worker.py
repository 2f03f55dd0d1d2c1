"""The process that holds OpenSees. It reads pickled tasks on stdin and answers on stdout, until stdin closes."""

import faulthandler
import gc
import os
import pickle
import sys
import traceback
from typing import Any

from sidesway.inelastic.version import MODEL_VERSION
from sidesway.models import opensees
from sidesway.runner.own_code import ALL_SOURCES
from sidesway.runner.tasks import Fingerprint

GRACE_SECONDS = 10


def serve() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)

    def reply(value: Any) -> None:
        pickle.dump(value, replies)
        replies.flush()

    try:
        reply(Fingerprint(opensees.version(), MODEL_VERSION, ALL_SOURCES))
    except opensees.OpenSeesUnavailable as error:
        reply(error)
        return
    while True:
        task, timeout = pickle.load(sys.stdin.buffer)
        # The supervisor kills a worker that hangs. This ends one whose supervisor is gone.
        faulthandler.dump_traceback_later(timeout + GRACE_SECONDS, exit=True)
        try:
            answer = task.function(*task.arguments)
        except Exception as error:
            traceback.print_exc()
            answer = f"{type(error).__name__}: {error}"
        faulthandler.cancel_dump_traceback_later()
        reply(answer)


if __name__ == "__main__":
    gc.freeze()
    try:
        serve()
    except (EOFError, BrokenPipeError):
        os._exit(0)
