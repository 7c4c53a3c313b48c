"""The model as one compiled loop. For the same seed it gives the same run as the Mesa model."""

from numpy.random import Generator

from ug_mesa.engines.arrays import ArrayRun
from ug_mesa.rules.imitation import imitate
from ug_mesa.rules.jit import Array, jit
from ug_mesa.rules.life import wander
from ug_mesa.rules.measures import Events, measure
from ug_mesa.rules.neighbours import Neighbours
from ug_mesa.rules.pairing import draw_games, games_for, redeal
from ug_mesa.rules.phases import Agents, Rules, bury, pay, play_games, reproduce
from ug_mesa.rules.places import Places
from ug_mesa.rules.ranking import Ranking


class CompiledRun(ArrayRun):
    """A run of the discrete dynamics."""

    def play(self, kappas: Array, history: Array) -> None:
        neighbours = None if self.places is None else self.places.around
        self.round, self.living, deaths = _play_rounds(
            self.rng, self.rules, self.agents, self.places, neighbours, self.round, self.living,
            kappas, games_for(self.settings.n), self.ranking, history,
        )  # fmt: skip
        self.deaths += deaths


@jit
def _play_rounds(
    rng: Generator,
    rules: Rules,
    agents: Agents,
    places: Places | None,
    neighbours: Neighbours | None,
    round_: int,
    living: int,
    kappas: Array,
    seats: Array,
    ranking: Ranking,
    history: Array,
) -> tuple[int, int, int]:
    theta, lambda_, B = agents
    deaths = 0
    for step, kappa in enumerate(kappas):
        round_, players = round_ + 1, living
        games, share, unpaired = draw_games(rng, rules.pairing, players, neighbours, seats)
        accepted = play_games(agents, seats, games, share * rules.prize)
        if not rules.selection:
            redeal(rng, theta[:players], lambda_[:players])
        pay(agents, players, kappa)
        left = bury(agents, players, kappa, places)
        if left:
            imitate(
                theta[:left], lambda_[:left], B[:left], rules.imitation_rate, neighbours, ranking
            )
        living = reproduce(rng, agents, left, rules, places, ranking)
        wander(rng, theta[:living], lambda_[:living], rules.noise)

        deaths += players - left
        if len(history) > 1 or step == len(kappas) - 1 or not living:
            events = Events(accepted / games, unpaired / players, players - left, living - left)
            row = history[min(step, len(history) - 1)]
            measure(
                round_, kappa, theta[:living], lambda_[:living], B[:living], events, ranking, row
            )
        if not living:
            break
    return round_, living, deaths
