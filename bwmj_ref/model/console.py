"""Printing on a console whose encoding lacks our signs, as that of Windows may."""

import io
import sys


def escape_what_cannot_be_printed() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
