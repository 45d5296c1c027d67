"""Ends the process at Ctrl-C, even in the middle of a compiled kernel."""

from __future__ import annotations

import os
import signal
import socket
import threading

from vftaws_core.tools.files import abandon_drafts

_SIGNALS = (signal.SIGINT, signal.SIGTERM)


def stop_on_interrupt() -> None:
    """Python runs a signal's handler only between two bytecodes, but writes to its wakeup socket at once."""
    listener, bell = socket.socketpair()
    bell.setblocking(False)
    signal.set_wakeup_fd(bell.detach())
    for number in _SIGNALS:
        signal.signal(number, lambda *_: None)
    threading.Thread(target=_wait, args=(listener,), daemon=True).start()


def _wait(listener: socket.socket) -> None:
    while (number := listener.recv(1)[0]) not in _SIGNALS:
        pass
    try:
        abandon_drafts()
        os.write(2, b"\nInterrupted.\n")
    finally:
        os._exit(128 + number)
