"""The article's claims, each judged from the results on one dataset."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Literal

from matrixbuild.common.arrays import Floats
from pipelines.study.article import GAIN_PAIRS
from pipelines.study.findings import RANDOM_ROUTES, Findings
from pipelines.study.statistics import SIGNIFICANCE, Contrast, anova
from pipelines.study.wording import fitness_text, p_text

Outcome = Literal["holds", "partly", "fails", "unclear"]

ClaimJudge = Callable[[Findings], tuple[Outcome, str]]

_RELIABLE_SHARE = 0.9
# "About 2.5 times", with room for another language and machine.
_SPEED_UP = (1.5, 4.0)


def compare(contrasts: Sequence[Contrast], pairs: Sequence[tuple[str, str]]) -> tuple[Outcome, str]:
    """Judge the claim that the first of each pair beats the second. One reversal refutes it."""
    winners = {frozenset((each.first, each.second)): each.winner for each in contrasts}
    won = [pair for pair in pairs if winners[frozenset(pair)] == pair[0]]
    lost = [pair for pair in pairs if winners[frozenset(pair)] == pair[1]]
    level = [pair for pair in pairs if pair not in won + lost]
    evidence = " ".join(
        f"{label}: {', '.join(f'{first} {sign} {second}' for first, second in group)}."
        for label, sign, group in (
            ("As claimed", ">", won),
            ("The reverse", "<", lost),
            ("No significant difference", "≈", level),
        )
        if group
    )
    if lost:
        return "fails", evidence
    if won:
        return "partly" if level else "holds", evidence
    return "unclear", evidence


def first_exceeds(first: Floats, second: Floats) -> Outcome:
    """For two groups, Tukey's test is the analysis of variance."""
    if not anova([first, second]).significant:
        return "unclear"
    return "holds" if first.mean() > second.mean() else "fails"


def verdicts_on(findings: Findings) -> Iterator[dict[str, str]]:
    for claim, judge in CLAIMS.items():
        outcome, evidence = judge(findings)
        yield {"claim": claim, "verdict": outcome, "evidence": evidence}


def _scenarios_beat(*numbers: tuple[int, int]) -> ClaimJudge:
    pairs = [(f"S{better}", f"S{worse}") for better, worse in numbers]
    return lambda findings: compare(findings.scenario_contrasts, pairs)


def _cox_beats(*others: str) -> ClaimJudge:
    pairs = [("COX", other) for other in others]
    return lambda findings: compare(findings.crossover_contrasts, pairs)


def _gain(findings: Findings) -> tuple[Outcome, str]:
    gain, published = findings.gain, findings.case.published
    if gain is None:
        return "unclear", "Some runs of S2 or S8 found no feasible route, so there is no ratio."
    if findings.run_count == 1:
        return "unclear", f"The gain is {gain.mean:.2f}%, but one run gives no interval."
    low, high = gain.interval
    evidence = f"The gain is {gain.mean:.2f}% (95% interval {low:.1f} to {high:.1f})"
    if published:
        evidence += f" against the article's {published.gain_percent:.2f}%"
    evidence += "; single runs give {:.0f}% to {:.0f}%.".format(*gain.single_runs)
    if stuck := [old for _, old in GAIN_PAIRS if not findings.ever_improves(old)]:
        evidence += f" No run of {' or '.join(stuck)} improves on the first population."
    if low <= 0:
        return "fails" if high <= 0 else "unclear", evidence
    return "partly" if published and high < published.gain_percent else "holds", evidence


def _finds_the_optimum(findings: Findings) -> tuple[Outcome, str]:
    hits, runs = findings.hits("S6"), findings.run_count
    evidence = (
        f"S6 reached the {findings.target_name}, {fitness_text(findings.target)}, "
        f"in {hits} of {runs} runs."
    )
    if findings.case.printed_routes:
        printed = findings.printed_sample[1][0]
        evidence += f" The route that the article prints as optimal has {fitness_text(printed)}."
    if (published := findings.case.published) and published.shortest:
        evidence += f" The optimum is a distance of {1 / findings.target:.6f}"
        evidence += f"; the article's best is {published.shortest}."
    if not hits:
        return "fails", evidence
    if not findings.default.optimal:
        return "unclear", evidence
    return "holds" if hits >= _RELIABLE_SHARE * runs else "partly", evidence


def _raised_rate_helps(findings: Findings) -> tuple[Outcome, str]:
    raised, fixed = findings.finals("S6"), findings.finals("S6 fixed rate")
    outcome = first_exceeds(raised, fixed)
    doubt = ", which is no significant difference" if outcome == "unclear" else ""
    return outcome, (
        f"S6 averages {raised.mean():#.4g} with the rise and {fixed.mean():#.4g} without{doubt}."
    )


def _keeps_diversity(findings: Findings) -> tuple[Outcome, str]:
    modified, plain = (findings.curves(name, "diversity").mean(axis=1) for name in ("S6", "S5"))
    return first_exceeds(modified, plain), (
        f"Averaged over a run, {modified.mean():.1%} of the routes are distinct in S6 "
        f"and {plain.mean():.1%} in S5."
    )


def _entropy_falls(findings: Findings) -> tuple[Outcome, str]:
    if findings.entropy_correlation is None:
        return "unclear", "Entropy or fitness is the same for all the random routes."
    rho, p = findings.entropy_correlation
    evidence = f"Spearman's ρ is {rho:.2f} over {RANDOM_ROUTES:,} random routes (p {p_text(p)})."
    if p >= SIGNIFICANCE:
        return "unclear", evidence
    return "holds" if rho < 0 else "fails", evidence


def _scenarios_differ(findings: Findings) -> tuple[Outcome, str]:
    result = findings.anova_of_runs
    if result.p is None:
        return "unclear", "ANOVA needs two runs of each scenario, and results that vary."
    return "holds" if result.significant else "unclear", (
        f"On independent runs F({result.between_df}, {result.within_df}) = {result.f:.1f} "
        f"(p {p_text(result.p)})."
    )


def _small_is_quicker(findings: Findings) -> tuple[Outcome, str]:
    large, small = findings.mean_seconds("S6"), findings.mean_seconds("S12")
    if not small:
        return "unclear", "The runs were too short for this machine's clock."
    kept = {name: findings.finals(name).mean() / findings.target for name in ("S12", "S6")}
    evidence = (
        f"S12 is {large / small:.1f} times as quick, and averages {kept['S12']:.0%} of the "
        f"{findings.target_name} where S6 averages {kept['S6']:.0%}."
    )
    if _SPEED_UP[0] <= large / small <= _SPEED_UP[1]:
        return "holds", evidence
    return "partly" if large > small else "fails", evidence


CLAIMS: dict[str, ClaimJudge] = {
    "The proposed GA gains over the traditional one": _gain,
    "S6 finds the optimal route": _finds_the_optimum,
    "COX beats CX": _scenarios_beat((4, 1), (5, 2), (6, 3), (10, 7), (11, 8), (12, 9)),
    "COX beats a CX that picks its cycle at random": _cox_beats("Random-cycle CX"),
    "COX beats PMX, OX and LOX": _cox_beats("PMX", "OX", "LOX"),
    "The modified tournament beats the plain one": _scenarios_beat(
        (3, 2), (6, 5), (9, 8), (12, 11)
    ),
    "The modified tournament beats random selection": _scenarios_beat(
        (3, 1), (6, 4), (9, 7), (12, 10)
    ),
    "The tournament beats random selection": _scenarios_beat((2, 1), (5, 4), (8, 7), (11, 10)),
    "Raising the mutation rate improves the result": _raised_rate_helps,
    "The modified tournament keeps the population more diverse": _keeps_diversity,
    "Fitter routes have lower entropy": _entropy_falls,
    "The scenarios differ significantly": _scenarios_differ,
    "The scenarios rank S6 down to S1, and S12 down to S7": _scenarios_beat(
        *pairwise(range(6, 0, -1)), *pairwise(range(12, 6, -1))
    ),
    "S12 is about 2.5 times as quick as S6": _small_is_quicker,
}
