"""Play, pause, step and reset, for one run or several side by side."""

import time
from collections.abc import Callable

import solara

from ug_mesa import published
from ug_mesa.ui.charts.live_run import LiveRun
from ug_mesa.ui.charts.views import Trace
from ug_mesa.ui.widgets import Box, Button, Choice, Metronome

# Rounds in a frame, and the least time between frames in ms.
SPEEDS = {"Slow": (1, 250), "Normal": (1, 40), "Fast": (5, 40), "Fastest": (100, 20)}
MOST_FRAMES_SKIPPED = 10


class Playback:
    """The runs that `start` makes, and whether they are playing."""

    def __init__(self, start: Callable[[], list[LiveRun]]) -> None:
        self._start = start
        self.runs = start()
        self.previous: Trace | None = None  # of the first run, before the last reset
        self.playing = False
        self.speed = "Normal"
        self.beat = 0
        self._last_frame = 0.0

    @property
    def over(self) -> bool:
        return all(run.over for run in self.runs)

    @property
    def round(self) -> int:
        return max(run.round for run in self.runs)

    def toggle(self) -> None:
        self.playing = not self.playing and not self.over
        self._last_frame = time.perf_counter()

    def pause(self) -> None:
        self.playing = False

    def set_speed(self, speed: str) -> None:
        self.speed = speed

    def step(self) -> None:
        self.pause()
        self._advance(1)

    def tick(self) -> None:
        self.beat += 1
        if self.playing:
            # Pause once where the paper's runs end.
            rounds, to_go = self._rounds_due(), published.ROUNDS - self.round
            self._advance(min(rounds, to_go) if to_go > 0 else rounds)
            self.playing = not self.over and self.round != published.ROUNDS

    def reset(self) -> None:
        self.pause()
        if self.round:
            self.previous = self.runs[0].trace()
        self.runs = self._start()

    def _rounds_due(self) -> int:
        """When frames come late, as for a whole class on one server, each covers more rounds."""
        rounds, interval = SPEEDS[self.speed]
        previous, self._last_frame = self._last_frame, time.perf_counter()
        frames = int(1000 * (self._last_frame - previous) / interval)
        return rounds * min(max(frames, 1), MOST_FRAMES_SKIPPED)

    def _advance(self, rounds: int) -> None:
        for run in self.runs:
            run.advance(rounds)
        for run in self.runs:  # one may have run out of time sooner than another
            while run.round < self.round and not run.over:
                run.advance(self.round - run.round)


def Transport(
    playback: Playback, redraw: Callable, on_reset: Callable[[], None] | None = None
) -> solara.Element:
    """The buttons of a playback. `redraw` comes from `use_redraw` in the page that draws it."""
    label = "Pause" if playback.playing else "Play"
    with Box("ug-row ug-transport") as row:
        over = playback.over
        Button(label, redraw(playback.toggle), icon=label.lower(), primary=True, disabled=over)
        Button("Step", redraw(playback.step), icon="skip-next", disabled=over)
        Button("Reset", redraw(on_reset or playback.reset), icon="restart")
        Choice("Speed", playback.speed, redraw(playback.set_speed), list(SPEEDS))
        Metronome(
            running=playback.playing,
            beat=playback.beat,
            interval=SPEEDS[playback.speed][1],
            event_tick=redraw(lambda _: playback.tick()),
        )
    return row
