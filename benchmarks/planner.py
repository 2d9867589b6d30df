"""The figures on the planner's page. ``python -m benchmarks.planner`` prints them."""

from dataclasses import replace

import numpy as np

import reversedq as rq
from benchmarks import blackjack, problems, suites
from benchmarks.step import race
from benchmarks.suites import END, Task, share
from reversedq.book.peers import tuned
from reversedq.book.study import late_scores

POOLED, PLANNER, RIVAL = "Planner-Pooled", "Planner", "ReversedQ"
FIRST_SEED = 5000  # the planner was shaped on seeds below this
SEEDS = 10
# Luck makes the seeds of these problems differ widely.
MORE_SEEDS = {"Long shot": 100, "Gambler": 30, "Two arms": 100, "Rare clicks": 30}
HANDS = 20_000


def taxi_seconds() -> float:
    """Seconds for 1,000 episodes of Taxi, on one thread."""
    taxi = rq.from_gymnasium("Taxi-v4", 200)
    return race({0: lambda: rq.run(taxi, POOLED, episodes=1000, seeds=1, jobs=1)}, rounds=3)[0]


def against_tuned(name: str, task: Task, planners: list[str]) -> rq.Results:
    """Race tuned ReversedQ. Each episode is credited with its policy's exact value."""
    seeds = MORE_SEEDS.get(name, SEEDS)
    learners = {planner: planner for planner in planners}
    learners |= tuned(task.env, task.episodes, seeds // 3, [RIVAL])
    found = rq.run(
        task.env, learners, episodes=task.episodes, seeds=seeds, seed=FIRST_SEED, regret=True
    )
    exact = {
        label: replace(runs, returns=runs.oracle[:, None] - runs.regret)
        for label, runs in found.items()
    }
    return rq.Results(exact)


def report_set_aside() -> None:
    tasks = problems.set_aside()
    found = {name: against_tuned(name, task, [POOLED, PLANNER]) for name, task in tasks.items()}
    rows = []
    for name, results in found.items():
        late = late_scores(results[POOLED], tasks[name].episodes // 10)
        rows.append([name, *(runs.score for runs in results.values()), rq.estimate(late)])
    print(rq.Table(["Problem", POOLED, PLANNER, RIVAL, "Pooled, last tenth"], rows, digits=0))
    print("The planner's share of ReversedQ's regret:", share(found.values(), PLANNER, RIVAL))
    print("The pooled planner's share of the planner's:", share(found.values(), POOLED, PLANNER))


def report_shaped_on() -> None:
    tasks = suites.development() | suites.held_out()
    found = {name: against_tuned(name, task, [PLANNER]) for name, task in tasks.items()}
    rows = [
        [suites.ABOUT[name], *(runs.score for runs in results.values())]
        for name, results in found.items()
    ]
    print(rq.Table(["Problem", PLANNER, RIVAL], rows, digits=0))
    differing = [
        found[name] for name, task in tasks.items() if not task.alike and task.env.shape[0] > 1
    ]
    print("The planner's share of ReversedQ's regret:", share(found.values(), PLANNER, RIVAL))
    print(f"On the {len(differing)} whose steps differ:", share(differing, PLANNER, RIVAL))


def counts(mdp: rq.MDP, episodes: int, seed: int) -> np.ndarray:
    """How often the pooled planner has tried each action of each state, after these episodes."""
    looks = rq.watch(
        mdp, POOLED, lambda t: t.N[0], episodes=episodes, every=episodes, seed=FIRST_SEED + seed
    )
    return looks[-1]


def report_gambler() -> None:
    game, episodes, _ = problems.set_aside()["Gambler"]
    H, S, A = game.shape
    # In this copy every bet pays 1, so a policy's value is the length of its games.
    rows = [(*row[:-1], 1) for row in problems.gambler(np.random.default_rng(0), H, S, A)]
    bets = rq.MDP.from_transitions(rows, horizon=H, states=S, actions=A)
    for name, policy in {"Oracle": rq.solve(game).policy, "Random": None}.items():
        won, length = rq.evaluate(game, policy), rq.evaluate(bets, policy)
        print(f"{name} wins {won:.1%} of games, which last {length:.1f} bets")
    lengths = [
        counts(game, episodes, seed).sum() / episodes for seed in range(MORE_SEEDS["Gambler"])
    ]
    print(f"The pooled planner's games last {rq.estimate(lengths):.1f} bets")


def best_policy(mdp: rq.MDP, episodes: int, seed: int) -> np.ndarray:
    agent = rq.Agent.for_env(mdp, learner=POOLED, seed=FIRST_SEED + seed)
    agent.train(mdp, episodes, progress=False)
    return agent.best_policy


def q_learning(mdp: rq.MDP, start: np.ndarray, episodes: int, seed: int) -> np.ndarray:
    """The greedy policy of Q-learning with one table, ε = 0.1 and a rate of 1/n."""
    _, S, A = mdp.shape
    rng = np.random.default_rng(FIRST_SEED + seed)
    Q, N = np.zeros((S, A)), np.zeros((S, A))
    for s in rng.choice(S, episodes, p=start):
        while s != END:
            a = rng.integers(A) if rng.random() < 0.1 else Q[s].argmax()
            outcomes = mdp.transitions(0, s, a)
            s_next, _, reward = outcomes[rng.choice(len(outcomes), p=[p for _, p, _ in outcomes])]
            target = reward if s_next == END else reward + Q[s_next].max()
            N[s, a] += 1
            Q[s, a] += (target - Q[s, a]) / N[s, a]
            s = s_next
    return Q.argmax(axis=1)


def report_blackjack() -> None:
    game, deal = blackjack.game(), blackjack.deal()
    policies = {
        "Oracle": [rq.solve(game).policy],
        POOLED: [best_policy(game, HANDS, seed) for seed in range(SEEDS)],
        "Q-learning": [q_learning(game, deal, HANDS, seed) for seed in range(SEEDS)],
    }
    rows = [
        [name, rq.estimate([rq.evaluate(game, policy) for policy in each])]
        for name, each in policies.items()
    ]
    print(rq.Table(["Blackjack", "Reward for a hand"], rows, digits=3))


def report_blackjack_tries() -> None:
    tries = counts(blackjack.game(), HANDS, seed=0)
    met, lesser = np.median(tries.sum(axis=1)), np.median(tries.min(axis=1))
    print(f"The median state is met {met:g} times; the median lesser action is tried {lesser:g}")


def main() -> None:
    report_set_aside()
    report_shaped_on()
    report_gambler()
    report_blackjack()
    report_blackjack_tries()


if __name__ == "__main__":
    main()
