"""The sizes past which input is refused, before memory is taken for it."""

import math
import os
from contextlib import suppress
from pathlib import Path

#: Particles count in float32, which is exact up to 16.7 million.
MAX_TOKENS = 10_000_000
MAX_TOPICS = 20_000
MAX_WORDS = 20_000_000
MAX_DOCUMENTS = 200_000_000
#: Topics times words in a model: 8 GB of float64.
MAX_MODEL_CELLS = 1_000_000_000
#: Topics times distinct words in one document, at 30 to 100 bytes each.
MAX_DOCUMENT_CELLS = 500_000_000
#: Characters in a line: room for a document of the most tokens allowed.
MAX_LINE = 200_000_000
#: Characters in a table's row or a JSON record, whose parsers take four bytes for each.
MAX_CELL = 60_000_000
#: Within this range, products of priors and probabilities stay inside float32.
MIN_ALPHA, MAX_ALPHA = 1e-12, 1e12


def check_limit(size: float, limit: int, what: str, advice: str) -> None:
    """Refuse a size that is past its limit."""
    if size > limit:
        shown = f"{size:,.0f}" if size < 1e18 else "over 10^18"
        raise ValueError(f"{shown} {what} is past the limit of {limit:,}. {advice}")


def check_model_size(n_topics: int, n_words: int, copies: int = 1) -> None:
    """Refuse a model that is too large to hold so many copies of."""
    advice = "Topics are rows and words are columns; prune the vocabulary if that is so."
    check_limit(n_topics, MAX_TOPICS, "topics", advice)
    check_limit(n_words, MAX_WORDS, "words", advice)
    check_limit(n_topics * n_words, MAX_MODEL_CELLS, "topic-word probabilities", advice)
    what = f"a model of {n_topics:,} topics and {n_words:,} words"
    check_memory(8 * copies * n_topics * n_words, what, "Use fewer topics or words.")


def check_memory(n_bytes: float, what: str, advice: str) -> None:
    """Refuse work that is within the limits, but not within this process's memory."""
    if n_bytes > 5e7 and n_bytes > (room := _room()):
        raise ValueError(
            f"{what} would take {n_bytes / 1e9:,.1f} GB, which is past the limit of the "
            f"{max(room, 0) / 1e9:,.1f} GB of memory that is left. {advice}"
        )


def _room() -> float:
    """Give the least that the machine, a container or a ulimit leaves, as far as they tell."""
    rooms, mapped, resident = [math.inf], 0, 0
    with suppress(OSError, ValueError, AttributeError):
        page = os.sysconf("SC_PAGE_SIZE")
        with suppress(OSError):
            mapped, resident = (
                page * int(n) for n in Path("/proc/self/statm").read_text().split()[:2]
            )
        rooms.append(page * os.sysconf("SC_PHYS_PAGES") - resident)
        rooms.append(int(Path("/sys/fs/cgroup/memory.max").read_text()) - resident)
    with suppress(ImportError):
        import resource

        for kind, used in ((resource.RLIMIT_AS, mapped), (resource.RLIMIT_DATA, resident)):
            if (cap := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                rooms.append(cap - used)
    return min(rooms)
