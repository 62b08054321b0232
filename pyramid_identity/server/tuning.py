"""What a server's process asks of the interpreter, the C library and the kernel."""

import ctypes
import gc
import os
import platform
import sys
from contextlib import suppress

_GLIBC = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None
M_ARENA_MAX = -8  # from malloc.h
SWITCH_SECONDS = 0.0005


def apply() -> None:
    """Call before the workers are forked."""
    # The event loop gives up the interpreter's lock at each system call, and waits this long to have it back.
    sys.setswitchinterval(SWITCH_SECONDS)
    # A thread that is woken then waits its turn, rather than break in on the one that holds that lock.
    with suppress(AttributeError, OSError):  # Linux alone has it
        os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))
    if _GLIBC:
        _GLIBC.mallopt(M_ARENA_MAX, 1)  # threads take turns anyway, and each can then use what another has freed
    # Frozen, the application's memory stays shared.
    gc.collect()
    gc.freeze()


def give_memory_back() -> None:
    """glibc would keep all that a password check or a long list has freed."""
    if _GLIBC:
        _GLIBC.malloc_trim(0)
