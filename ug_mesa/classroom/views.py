"""What a phone and the projector are told. Whatever is left out here, they cannot learn."""

import json
from bisect import bisect_left
from collections.abc import Collection
from functools import lru_cache
from statistics import fmean
from typing import Any

from ug_mesa.classroom.room import MOST_STUDENTS, STAGE_2, Room

SHARED = ("stage", "turn", "deadline", "pie", "rounds")
View = dict[str, Any]
_read_story = lru_cache(2 * MOST_STUDENTS)(json.loads)  # every answer has every view made anew


class Snapshot:
    """The room as it is on disk, to be read while the next changes are being made."""

    def __init__(self, room: Room) -> None:
        self.state = state = dict(room.state)
        everyone = [dict(row) for row in room.sql("SELECT * FROM players")]
        self.by_token = {player["token"]: player for player in everyone}
        self.players = [player for player in everyone if not player["removed"]]
        self.answers, self.plays = (
            {
                row["player"]: row
                for row in room.sql(f"SELECT * FROM {table} WHERE turn = ?", [turn])
            }
            for table, turn in (("answers", state["turn"]), ("plays", state["turn"] - 1))
        )
        self.worlds = [self._world(number) for number in range(1 + self.is_split)]
        self.synthetic = any(player["kind"] == "synthetic" for player in self.players)

    @property
    def is_split(self) -> bool:
        return self.state["dear_kappa"] is not None

    def phone(self, token: str) -> View | None:
        """None for a phone that the room does not know."""
        if (player := self.by_token.get(token)) is None:
            return None
        if player["removed"]:
            return {"shut": "The teacher has removed you from this room."}
        view = {name: self.state[name] for name in SHARED} | {"synthetic": self.synthetic}
        view |= {name: player[name] for name in ("name", "offer", "demand")}
        view["saved"] = player["id"] in self.answers
        if self.state["stage"] in STAGE_2:
            world = self.worlds[player["world"]]
            view |= {"world": world["name"], "kappa": world["kappa"], "wealth": player["wealth"]}
            if play := self.plays.get(player["id"]):
                ahead = bisect_left(world["ranked"], -player["wealth"], key=lambda p: -p["wealth"])
                view["last"] = {
                    "story": _read_story(player["story"]),
                    "place": ahead + 1,
                    "of": len(world["ranked"]),
                    "richer": [play["richer_offer"], play["richer_demand"]] if ahead else None,
                }
        return view

    def screen(self, connected: Collection[str]) -> View:
        """The teacher's page is often the projector's too, so it is told no more than that."""
        view = {name: value for name, value in self.state.items() if name not in ("key", "seed")}
        view["synthetic"] = self.synthetic
        view["players"] = [
            {name: player[name] for name in ("id", "name", "kind")}
            | {"answered": player["id"] in self.answers}
            | {"connected": player["token"] is None or player["token"] in connected}
            for player in self.players
        ]
        view["worlds"] = self.worlds if self.state["stage"] in STAGE_2 else []
        return view

    def _world(self, number: int) -> View:
        """As the last turn left it: what is being chosen for the next one stays private."""
        members = [player for player in self.players if player["world"] == number]
        played = [(p, self.plays[p["id"]]) for p in members if p["id"] in self.plays]
        ranked = [
            {"name": p["name"], "kind": p["kind"], "wealth": play["wealth"]}
            | {"offer": play["end_offer"], "demand": play["end_demand"]}
            for p, play in sorted(played, key=lambda pair: -pair[1]["wealth"])
        ]
        games, accepted, deaths = (
            sum(play[name] for _, play in played) for name in ("games", "accepted", "deaths")
        )
        return {
            "name": world_name(number, self.is_split),
            "kappa": self.state["dear_kappa" if number else "kappa"],
            "size": len(members),
            "ranked": ranked,
            "offer": fmean(p["offer"] for p in ranked) if ranked else None,
            "demand": fmean(p["demand"] for p in ranked) if ranked else None,
            "accepted": accepted / games if games else None,
            "deaths": deaths,
        }


def world_name(number: int, is_split: bool) -> str:
    return ("Cheap world", "Dear world")[number] if is_split else ""
