"""`python -m tests.replays.clocked CLOCK ...` is `pserve ...`, with the time that the file CLOCK holds."""

import mmap
import struct
import sys
import time
from pathlib import Path

from pyramid.scripts import pserve


class Clock:
    """It stands still, for all the processes that have opened it, until one moves it."""

    def __init__(self, path):
        with Path(path).open("ab+") as file:
            file.truncate(8)
            self._shared = mmap.mmap(file.fileno(), 8)

    def time_ns(self):
        return struct.unpack("q", self._shared)[0]

    def move(self, seconds):
        self._shared[:] = struct.pack("q", self.time_ns() + int(seconds * 1e9))


if __name__ == "__main__":
    time.time_ns = Clock(sys.argv[1]).time_ns
    sys.exit(pserve.main(["pserve", *sys.argv[2:]]))
