"""The model of Chen, Belmonte and Griffin (2021): play, pay, imitate, reproduce."""

from typing import Any

import numpy as np

from ug_mesa.agents import Player
from ug_mesa.mesa_versions import NumberingModel
from ug_mesa.parameters import PAIRINGS, RunOptions, check_mesa_settings, parse_settings
from ug_mesa.recording import make_collector
from ug_mesa.rules.imitation import imitate
from ug_mesa.rules.life import NOBODY, draw_parents, wander
from ug_mesa.rules.measures import Events, measures_of
from ug_mesa.rules.neighbours import Neighbours
from ug_mesa.rules.pairing import draw_games, games_for
from ug_mesa.rules.phases import Agents
from ug_mesa.rules.ranking import ranking_for
from ug_mesa.rules.start import draw_start, pick_seed
from ug_mesa.space import players_around, settle


class UltimatumModel(NumberingModel):
    """Agents play the Ultimatum Game, pay a cost of living, imitate the richer, die and breed.

    Args:
        rng: The seed, or a NumPy generator to draw one from. It may also be given as `seed`.
        rounds: Stop after this round. By default only a collapse stops the model.
        player_class: A subclass of Player to make the agents from.
        collect_distributions: Record everyone's theta, lambda and B as arrays each round.
        collect_agents: Record a row for each agent each round.
        **kwargs: The settings, such as `n` and `kappa`: see `ug_mesa.parameters.Settings`.

    Attributes:
        kappa: The cost of living, which may be changed between steps.
        measures: The latest row of the history.
        distributions: Everyone's theta, lambda_ and B at the end of that round, as arrays.
        grid: The network as a Mesa space, or None.
    """

    player_class: type[Player] = Player

    def __init__(
        self,
        *,
        rng: Any = None,
        rounds: int | None = None,
        player_class: type[Player] | None = None,
        collect_distributions: bool = True,
        collect_agents: bool = False,
        **kwargs: Any,
    ) -> None:
        kwargs.pop("scenario", None)  # Mesa 3.5's SolaraViz passes an empty one on Reset
        self.seed = pick_seed(rng, kwargs.pop("seed", None))
        self.settings = check_mesa_settings(parse_settings(**kwargs))
        self.rounds = None if rounds is None else RunOptions.check_value("rounds", rounds)
        super().__init__(rng=self.seed)
        self.kappa = self.settings.kappa
        self.player_class = player_class or self.player_class

        *traits, edges = draw_start(self.settings, self.rng)
        players = [self.player_class(self, *row) for row in np.transpose(traits).tolist()]
        self.grid = None if edges is None else settle(players, edges, self.random)

        self.acceptance_rate = self.unpaired_share = np.nan
        self.datacollector = make_collector(collect_distributions, collect_agents)
        self._end_round(deaths=0, births=0)

    def step(self) -> None:
        """Play one round."""
        if not self.agents:
            return
        self._follow_schedule()
        living = len(self.agents)
        self.game()
        self.cost_of_living()
        survivors = len(self.agents)
        if survivors:
            self.mimic()
            self.reproduce()
        if self.settings.noise:
            self.wander()
        self._end_round(deaths=living - survivors, births=len(self.agents) - survivors)

    def game(self) -> None:
        """Pair the agents at random, and let each proposer offer a share of the prize."""
        players, seats = list(self.agents), games_for(len(self.agents))
        pairing = PAIRINGS.index(self.settings.pairing)
        games, share, unpaired = draw_games(
            self.rng, pairing, len(players), self._neighbours(players), seats
        )
        prize = share * self.settings.prize
        seated = [players[i] for i in seats[: 2 * games].tolist()]
        pairs = zip(seated[::2], seated[1::2], strict=True)
        accepted = [proposer.play(responder, prize) for proposer, responder in pairs]
        self.acceptance_rate = sum(accepted) / games if games else np.nan
        self.unpaired_share = unpaired / len(players)

    def cost_of_living(self) -> None:
        """Everyone pays kappa, and those left with nothing die."""
        for player in list(self.agents):
            player.pay(self.kappa)

    def mimic(self) -> None:
        """Everyone moves towards those who are richer, the more the richer they are.

        x_i += imitation_rate * sum_j p_ij (x_j - x_i) for x = theta and lambda, where p_ij is
        proportional to max(B_j - B_i, 0).
        """
        players = list(self.agents)
        theta, lambda_, B = _traits_of(players)
        rate = self.settings.imitation_rate
        imitate(theta, lambda_, B, rate, self._neighbours(players), ranking_for(len(B)))
        for player, offer, demand in zip(players, theta.tolist(), lambda_.tolist(), strict=True):
            player.theta, player.lambda_ = offer, demand

    def reproduce(self) -> None:
        """Each free place goes to the offspring of a survivor, drawn in proportion to wealth."""
        if not self.settings.reproduction or len(self.agents) >= self.settings.n:
            return
        players = list(self.agents)
        if self.grid is None:
            places, candidates = [None] * (self.settings.n - len(players)), None
        else:
            places = [cell for cell in self.grid.all_cells if cell.is_empty]
            candidates = players_around(places, players)
        B = np.array([player.B for player in players], float)
        parents = np.empty(len(places), np.int32)
        draw_parents(self.rng, B, candidates, parents, np.empty_like(B))
        for place, parent in zip(places, parents, strict=True):
            if parent != NOBODY:
                players[parent].give_birth().cell = place

    def wander(self) -> None:
        """Every offer and demand takes a random step."""
        theta, lambda_, _ = self.strategies_and_wealth()
        wander(self.rng, theta, lambda_, self.settings.noise)
        for player, offer, demand in zip(
            self.agents, theta.tolist(), lambda_.tolist(), strict=True
        ):
            player.theta, player.lambda_ = offer, demand

    def strategies_and_wealth(self) -> Agents:
        """New arrays of theta, lambda and B, in the order of `agents`."""
        return _traits_of(list(self.agents))

    def _neighbours(self, players: list[Player]) -> Neighbours | None:
        if self.grid is None:
            return None
        return players_around([player.cell for player in players], players)

    def _follow_schedule(self) -> None:
        if schedule := self.settings.kappa_schedule:
            self.kappa = dict(schedule.changes).get(self.steps, self.kappa)

    def _end_round(self, deaths: int, births: int) -> None:
        self.distributions = self.strategies_and_wealth()
        events = Events(float(self.acceptance_rate), float(self.unpaired_share), deaths, births)
        self.measures = measures_of(self.steps, self.kappa, *self.distributions, events)
        self.datacollector.collect(self)
        if not self.agents or self.steps == self.rounds:
            self.running = False


def _traits_of(players: list[Player]) -> Agents:
    return Agents(
        np.fromiter([player.theta for player in players], float, len(players)),
        np.fromiter([player.lambda_ for player in players], float, len(players)),
        np.fromiter([player.B for player in players], float, len(players)),
    )
