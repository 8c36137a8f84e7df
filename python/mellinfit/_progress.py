"""How long calls show their progress."""

import shutil
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass

BAR_WIDTH = 20
# In seconds: when the first line comes, and the longest time between the lines of a log.
FIRST_LINE = 1.0
LONGEST_SILENCE = 300.0


@dataclass(frozen=True)
class Progress:
    """How far a call has come.

    `share_done` is from 0 to 1, or None if it cannot be told, as in a fit. `description` is one
    line for people to read.
    """

    share_done: float | None
    description: str

    def __str__(self) -> str:
        if self.share_done is None:
            return self.description
        filled = int(BAR_WIDTH * self.share_done)
        bar = "█" * filled + "░" * (BAR_WIDTH - filled)
        return f"{bar} {self.share_done:4.0%} · {self.description}"


class Display:
    """Follows one call, as its argument `progress` asks.

    In a terminal or a notebook, one line of standard error is rewritten, and erased at the end. A
    log gets a new line at ever longer intervals.
    """

    def __init__(self, choice: bool | Callable[[Progress], object]) -> None:
        if not (isinstance(choice, bool) or callable(choice)):
            raise TypeError("progress must be True, False or a function of a mellinfit.Progress")
        self.choice = choice
        self.started = time.monotonic()
        self.next_line = FIRST_LINE
        # The length of the line that stands on the screen.
        self.width = 0

    def show(self, share_done: float | None, description: str) -> None:
        progress = Progress(share_done, description)
        if callable(self.choice):
            self.choice(progress)
        elif self.choice and sys.stderr and time.monotonic() - self.started >= self.next_line:
            self.write(str(progress))

    def write(self, line: str) -> None:
        if sys.stderr.isatty():
            # A line that wraps could not be rewritten.
            self.rewrite(line[: shutil.get_terminal_size().columns - 1])
        elif type(sys.stderr).__module__.startswith("ipykernel"):
            self.rewrite(line)
        else:
            print(line, file=sys.stderr, flush=True)
            self.next_line += min(self.next_line, LONGEST_SILENCE)

    def rewrite(self, line: str) -> None:
        print("\r" + line.ljust(self.width), end="", file=sys.stderr, flush=True)
        self.width = len(line)

    def close(self) -> None:
        if self.width:
            print("\r" + " " * self.width, end="\r", file=sys.stderr, flush=True)
