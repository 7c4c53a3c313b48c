"""What a class shows: beside the model, as a report, and as a table."""

from dataclasses import replace
from functools import cached_property
from textwrap import fill
from typing import Any

import numpy as np
import pandas as pd

from ug_mesa import published
from ug_mesa.classroom.imitation import FEWEST_PEOPLE, TRAITS, Rate, imitation_rate, in_a_turn
from ug_mesa.classroom.room import Room
from ug_mesa.classroom.views import View, world_name
from ug_mesa.classroom.world import Seat, play_turn
from ug_mesa.humans import Comparison, compare, read_people, report
from ug_mesa.humans.ensemble import run_seeds
from ug_mesa.humans.estimates import central_range
from ug_mesa.parameters import DEFAULTS
from ug_mesa.simulation import simulate

RUNS, FEWEST_ANSWERS = 100, 3
AMOUNTS = ["offer", "demand", "end_offer", "end_demand", "richer_offer", "richer_demand", "wealth"]


class Findings:
    """Quick to make, from a copy of the room's tables. The methods run the model."""

    def __init__(self, room: Room) -> None:
        self.state = dict(room.state)
        self.players = pd.read_sql(
            "SELECT id AS player, name, kind, removed FROM players", room.store.db
        )
        self.answers, self.plays = (
            pd.read_sql(f"SELECT * FROM {table}", room.store.db).apply(pd.to_numeric)
            for table in ("answers", "plays")
        )

    def stage_1(self) -> View:
        if isinstance(result := self._comparison, str):
            tenths = (10 * self._first_answers + 0.5).astype(int)
            counts = {trait: np.bincount(tenths[trait], minlength=11) for trait in TRAITS}
            shares = {f"{t}_people": (counts[t] / max(len(tenths), 1)).tolist() for t in TRAITS}
            return {"shares": shares | {"share": [k / 10 for k in range(11)]}, "words": [result]}
        return {
            "shares": result.distributions.reset_index().to_dict("list"),
            "caption": f"Beside the model {report.model_words(result)}",
            "table": report.measure_rows(result),
            "words": [report.verdict(result, name) for name in result.fits],
        }

    def stage_2(self) -> View:
        plays, rounds = self._kept(self.plays), self.state["rounds"]
        last_world = plays.groupby("player")["world"].transform("last")
        rate = imitation_rate(plays[plays["kind"] != "agent"])
        return {
            "paths": [self._path(int(world), part) for world, part in plays.groupby(last_world)],
            "rate": rate and rate._asdict(),
            "paper": in_a_turn(published.IMITATION_RATE, rounds),
            "model": in_a_turn(DEFAULTS["imitation_rate"], rounds),
            "words": _rate_words(rate, rounds),
        }

    def report(self) -> str:
        parts = [str(self._comparison)]
        if len(self.plays):
            found = self.stage_2()
            lines = [line for path in found["paths"] for line in _path_words(path)] + found["words"]
            indents = {"initial_indent": "  ", "subsequent_indent": "    "}
            body = "\n".join(fill(line, report.WIDTH, **indents) for line in lines)  # type: ignore
            parts.append(f"{self._title}, stage 2: survival\n{body}")
        return "\n\n".join(parts) + "\n"

    def csv(self) -> str:
        """A row for each player and turn, in amounts. Turn 0 is stage 1."""
        pie, keys = self.state["pie"], ["turn", "player"]
        rows = self.plays.set_index(keys).combine_first(sent := self.answers.set_index(keys))
        rows = rows.reindex(columns=self.plays.columns.drop(keys))
        rows = rows.assign(sent=rows.index.isin(sent.index).astype(int), pie=pie).reset_index()
        rows[AMOUNTS] = (rows[AMOUNTS].astype(float) * pie).round(9)
        rows = rows.astype(dict.fromkeys(["world", "games", "accepted", "deaths"], "Int64"))
        rows = self.players.merge(rows, on="player").sort_values(keys)
        return rows.drop(columns="player").rename(columns={"name": "person"}).to_csv(index=False)

    @property
    def _title(self) -> str:
        rehearsal = (self._kept(self.answers)["kind"] == "synthetic").any()
        return "A rehearsal with synthetic students" if rehearsal else "The class"

    @cached_property
    def _comparison(self) -> Comparison | str:
        """Or why there is none."""
        first, pie = self._first_answers, self.state["pie"]
        if len(first) < FEWEST_ANSWERS:
            return f"A comparison with the model needs {FEWEST_ANSWERS} answers or more."
        people = read_people(first.mul(pie).round(9).assign(pie=pie))
        return compare(replace(people, name=self._title, notes=()))

    @property
    def _first_answers(self) -> pd.DataFrame:
        return self._kept(self.answers).query("turn == 0").set_index("player")[list(TRAITS)]

    def _kept(self, table: pd.DataFrame) -> pd.DataFrame:
        return table.merge(self.players[self.players["removed"] == 0], on="player")

    def _path(self, world: int, plays: pd.DataFrame) -> View:
        """Those who ended in one world, and the model from the first answers of its founders."""
        first = plays[plays["turn"] == plays["turn"].min()].set_index("player")[list(TRAITS)]
        first.update(self._first_answers)
        turns = plays.groupby("turn")[["end_offer", "end_demand", "kappa"]].mean()
        runs = _model_paths(first, turns["kappa"].round(9).tolist(), self.state["rounds"])
        path: View = {
            "name": world_name(world, self.state["dear_kappa"] is not None),
            "turns": [int(turns.index[0]) - 1, *turns.index.tolist()],
            "players": plays["player"].nunique(),
            "agents": int(plays.loc[plays["kind"] == "agent", "player"].nunique()),
            "runs": RUNS,
            "survived": len(runs),
        }
        for column, trait in enumerate(TRAITS):
            path[trait] = {"class": [first[trait].mean(), *turns[f"end_{trait}"]]}
            if runs:
                band = central_range(np.array(runs)[..., column])
                path[trait] |= dict(
                    zip(("model", "low", "high"), np.array(band).tolist(), strict=True)
                )
        return path


def warm_up() -> None:
    """Compile before the room opens, so that no turn or reveal waits for it."""
    seats = [Seat("", 0.5, 0, 9), Seat("", 0.5, 0, 0.1), Seat("", 0.5, 0, 9)]
    play_turn(seats, 1, 1, np.random.default_rng(0))
    simulate(rounds=1, seed=0, progress=False)


def _model_paths(first: pd.DataFrame, kappas: list[float], rounds: int) -> list[np.ndarray]:
    """The mean offer and demand after each turn, of the runs that do not collapse."""
    if len(first) < 2:
        return []
    settings: dict[str, Any] = {
        "population": first.set_axis(["theta", "lambda_"], axis=1),
        "kappa_schedule": {turn * rounds + 1: kappa for turn, kappa in enumerate(kappas)},
        "rounds": rounds * len(kappas),
    }
    histories = (
        simulate(seed=seed, record_every=rounds, progress=False, **settings).history
        for seed in run_seeds(0, RUNS)
    )
    paths = (history[["mean_theta", "mean_lambda"]].to_numpy() for history in histories)
    return [path for path in paths if np.isfinite(path).all()]


def _path_words(path: View) -> list[str]:
    who = f"{path['players']} players, of whom {path['agents']} model agents"
    lines = [f"{path['name'] or 'One world'}: {who}, to turn {path['turns'][-1]}."]
    for trait in TRAITS:
        course = path[trait]
        line = f"The mean {trait} went from {course['class'][0]:.1%} to {course['class'][-1]:.1%}."
        if path["survived"]:
            model, low, high = (course[name][-1] for name in ("model", "low", "high"))
            line += f" The model's ends at {model:.1%} (95% of runs: {low:.1%} to {high:.1%})."
        lines.append(line)
    return [*lines, f"{path['survived']} of the model's {RUNS} runs escaped collapse."]


def _rate_words(rate: Rate | None, rounds: int) -> list[str]:
    ours, theirs = DEFAULTS["imitation_rate"], published.AUTHOR_RULES["imitation_rate"]
    beside = (
        f"The paper states a rate of {published.IMITATION_RATE:g}: all the way in one round. Its "
        f"first author's scripts use {theirs:g} a round, or {in_a_turn(theirs, rounds):.2f} in a "
        f"turn, and this model {ours:g}, or {in_a_turn(ours, rounds):.2f}."
    )
    if rate is None:
        needs = f"two turns, and {FEWEST_PEOPLE} people who differ in strategy and wealth"
        return [f"An imitation rate needs {needs}.", beside]
    verdict = "That is more than chance would give."
    if rate.low <= 1e-9:
        verdict = "They moved away." if rate.high < -1e-9 else "That may be chance."
    return [
        f"In a turn, students moved {rate.value:z.2f} of the way towards the richer (95% interval "
        f"{rate.low:z.2f} to {rate.high:z.2f}; {rate.moves} moves by {rate.people} people). "
        + verdict,
        beside,
    ]
