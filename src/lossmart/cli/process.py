"""Settings of the whole process that make a build faster. A library must leave these alone."""

import ctypes
import gc
import os
import sys
from contextlib import suppress

# The names of glibc's malloc.h.
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


def tune_for_building() -> None:
    """Set up the command's process. Call it before NumPy is imported."""
    # Lossmart's threads fill the cores, and those of BLAS would spin beside them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A thread that returns from a kernel waits this long for another to give up the interpreter.
    sys.setswitchinterval(0.0005)
    # A build makes millions of objects and few cycles.
    gc.set_threshold(100_000, 50, 100)
    if sys.platform == "linux":
        # glibc would hand back each large array's pages, and the next array would fault them in.
        with suppress(AttributeError, OSError):
            set_option = ctypes.CDLL(None).mallopt
            set_option(_M_MMAP_THRESHOLD, 32 << 20)
            set_option(_M_TRIM_THRESHOLD, 64 << 20)
