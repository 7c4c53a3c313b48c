"""How much of the server its visitors may take. Nothing counts by address: a hall shares one."""

import threading
import time

VISITORS = 400
KEPT_SECONDS = 600  # how long a lost connection keeps its page's state
MESSAGE_BYTES = 64_000
UPLOAD_BYTES = 12_000_000


class Slots:
    """Room for a few long jobs. A claim lapses unless renewed, so a vanished visitor frees it."""

    def __init__(self, count: int, busy: str, seconds: float = 30) -> None:
        self.count, self.busy, self.seconds = count, busy, seconds
        self._ends: dict[int, float] = {}
        self._lock = threading.Lock()

    def claim(self, owner: object) -> bool:
        """Take a slot or renew it. False if all are taken by others."""
        now = time.monotonic()
        with self._lock:
            self._ends = {key: end for key, end in self._ends.items() if end > now}
            if id(owner) not in self._ends and len(self._ends) >= self.count:
                return False
            self._ends[id(owner)] = now + self.seconds
            return True

    def release(self, owner: object) -> None:
        with self._lock:
            self._ends.pop(id(owner), None)


SWEEPS = Slots(8, "The server is busy with other visitors' sweeps. Try again in a moment.")
