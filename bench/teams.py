"""Chooses teams on one half of the questions, and scores them afresh on the other.

    python3 bench/teams.py [RESULTS PRICES --budgets 1 3 10 --without o1] [--protocols best cascade]

RESULTS has agent, question, answer, correct, input_chars and output_chars. Without it the tables are
synthetic, and the run ends by timing 50 models on 10,000 questions. The scoring shares no code with subsup.
"""

from __future__ import annotations

import argparse
import csv
import json
import math
import random
import subprocess
import tempfile
import time
from collections import Counter
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parent.parent


class Attempt(NamedTuple):
    answer: str
    correct: bool
    cost: float


Results = dict[str, dict[str, Attempt]]
"""By question, and then by agent."""


def read(results: Path, prices: Path, without: str | None) -> Results:
    tariffs = {row["agent"]: row for row in csv.DictReader(prices.read_text().splitlines())}
    table: Results = {}
    for row in csv.DictReader(results.read_text().splitlines()):
        tariff = tariffs.get(row["agent"])
        if tariff and not (without and row["agent"].startswith(without)):
            sides = ("input", "output")
            cost = sum(float(row[f"{side}_chars"]) * float(tariff[f"{side}_price"]) for side in sides) / 4e6
            attempt = Attempt(row["answer"], row["correct"] == "1", cost)
            table.setdefault(row["question"], {})[row["agent"]] = attempt
    return table


def synthetic(agents: int, questions: int, *, level: float, wrong_answers: int) -> Results:
    """An item-response model. Agents of a family share strengths, and able ones tend to be dear."""
    draw = random.Random(0)
    abilities = [draw.gauss(0, 0.8) for _ in range(agents)]
    prices = [6e-4 * math.exp(1.2 * ability + draw.gauss(0, 1)) for ability in abilities]
    slips, table = range(1, wrong_answers + 1), {}
    for question in range(questions):
        difficulty, families = draw.gauss(-level, 2), [draw.gauss(0, 1.2) for _ in range(6)]
        wrong = draw.choices(slips, [1 / slip**2 for slip in slips], k=agents)
        attempts = {}
        for agent, (ability, price) in enumerate(zip(abilities, prices, strict=True)):
            right = draw.random() * (1 + math.exp(difficulty - ability - families[agent % 6])) < 1
            answer = "a0" if right else "" if draw.random() < 0.03 else f"a{wrong[agent]}"
            attempts[f"m{agent}"] = Attempt(answer, right, price * draw.lognormvariate(0, 0.3))
        table[f"q{question}"] = attempts
    return table


def is_right(protocol: str, attempts: list[Attempt]) -> bool:
    if protocol in ("verify", "cascade") or len(attempts) == 1:
        return any(attempt.correct for attempt in attempts)
    if protocol == "agree":
        first, second, third = attempts
        return first.correct if first.answer and first.answer == second.answer else third.correct
    votes = Counter(attempt.answer for attempt in attempts if attempt.answer)
    return max(attempts, key=lambda attempt: votes[attempt.answer]).correct


def accuracy(results: Results, protocol: str, team: list[str]) -> float:
    return 100 * mean(is_right(protocol, [row[agent] for agent in team]) for row in results.values())


def write(results: Results, path: Path) -> None:
    with path.open("w", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["agent", "question", "answer", "correct", "cost"])
        for question, attempts in results.items():
            for agent, (answer, correct, cost) in attempts.items():
                rows.writerow([agent, question, answer, int(correct), f"{cost:.6g}"])


def choose(subsup: Path, results: Path, protocol: str, budget: float) -> Any:
    flags = [f"--protocol={protocol}", f"--budget={budget}", "--format=json"]
    return json.loads(subprocess.check_output([subsup, "team", results, *flags]))


def halves(name: str, results: Results, given: argparse.Namespace, path: Path) -> None:
    """Prints means over the splits: held-out accuracies, and how the estimate and its interval fared."""
    lines: dict[tuple[float, str], list[list[float]]] = {}
    for seed in range(given.splits):
        questions = random.Random(seed).sample(sorted(results), len(results))
        known, new = ({question: results[question] for question in questions[side::2]} for side in (0, 1))
        write(known, path)
        agents = next(iter(known.values()))
        bills = {agent: 1000 * mean(row[agent].cost for row in known.values()) for agent in agents}
        ranking = sorted(agents, key=lambda agent: (-accuracy(known, "single", [agent]), bills[agent]))
        for budget in given.budgets:
            single = accuracy(new, "single", [next(agent for agent in ranking if bills[agent] <= budget)])
            for protocol in given.protocols:
                team = choose(given.subsup, path, protocol, budget)
                held_out = accuracy(new, team["protocol"], team["selected"])
                error = 100 * team["expected_accuracy"] - held_out
                line = [single, held_out, held_out - single, error, len(team["selected"])]
                lines.setdefault((budget, protocol), []).append(line)
    for (budget, protocol), runs in lines.items():
        means = "{:7.1f} {:6.1f} {:+6.2f} {:+12.2f} {:7.1f}".format(*map(mean, zip(*runs, strict=True)))
        print(f"{name:16} {budget:6g} {protocol:8} {means}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path, metavar="RESULTS PRICES")
    parser.add_argument("--budgets", nargs="+", type=float, default=[1, 3, 10])
    parser.add_argument("--protocols", nargs="+", default=["best"])
    parser.add_argument("--splits", type=int, default=20)
    parser.add_argument("--without", help="leave out the agents whose names start with this")
    parser.add_argument("--subsup", type=Path, help="the command; by default a release build")
    given = parser.parse_args()
    if given.subsup is None:
        subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
        given.subsup = ROOT / "target/release/subsup"
    print(f"{'data':16} budget protocol  single   team   lead estimate off members")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "results.csv")
        if given.files:
            halves(given.files[0].stem, read(given.files[0], given.files[1], given.without), given, path)
            return
        halves("free answers", synthetic(28, 720, level=-1, wrong_answers=40), given, path)
        halves("multiple choice", synthetic(28, 2000, level=1, wrong_answers=3), given, path)
        write(synthetic(50, 10_000, level=0, wrong_answers=10), path)
        for protocol in ("best", "vote", "agree", "verify", "cascade"):
            seconds = []
            for budget in (3, 10, 100):
                started = time.perf_counter()
                choose(given.subsup, path, protocol, budget)
                seconds.append(f"{time.perf_counter() - started:.2f} s at {budget} USD")
            print(f"50 models, 10,000 questions, {protocol}: {', '.join(seconds)}")


if __name__ == "__main__":
    main()
