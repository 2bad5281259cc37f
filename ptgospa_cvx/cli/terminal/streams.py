"""Standard output and error on which a write never fails, so that results are still saved."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO


class GuardedStream:
    """A text stream that keeps its first `error`, and drops whatever is written from then on."""

    def __init__(self, stream: TextIO, title: str) -> None:
        self._stream, self.title = stream, title
        self.error: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._guard():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._guard():
            self._stream.flush()

    @contextmanager
    def _guard(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.error = self.error or error
            # Python would try the buffer again as it exits, and complain.
            with open(os.devnull, "wb") as null:
                os.dup2(null.fileno(), self._stream.fileno())


@contextmanager
def guarded_streams() -> Iterator[tuple[GuardedStream, GuardedStream]]:
    """Put guards in the place of both streams. One that was closed from the start is None."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # Not every encoding can spell every id.
        sys.stdout.reconfigure(errors="backslashreplace")
    output: Any = GuardedStream(sys.stdout or io.StringIO(), "standard output")
    errors: Any = GuardedStream(sys.stderr or io.StringIO(), "standard error")
    with redirect_stdout(output), redirect_stderr(errors):
        yield output, errors
