"""Times scenes on each library in turn, and compares their pictures."""
import argparse
import statistics
import subprocess
from dataclasses import dataclass
from pathlib import Path

MESAS = ("llvmpipe", "peer")
CHANNEL_SLACK = 12
# OpenGL leaves room in which pixels a line or a point covers; elsewhere only edges may differ.
DIFFERING_PERCENT = {"wireframe": 6.0, "points": 3.0}
DIFFERING_PERCENT_ELSEWHERE = 0.5


@dataclass
class Result:
    scene: str
    rates: dict[str, float]
    # For each of our sides, against the faster Mesa.
    ratios: dict[str, float]
    differing: float

    def is_wrong(self) -> bool:
        return self.differing > DIFFERING_PERCENT.get(self.scene, DIFFERING_PERCENT_ELSEWHERE)


def differing_percent(ours: Path, theirs: Path) -> float:
    a, b = (path.read_bytes().split(b"\n", 3)[3] for path in (ours, theirs))
    far = [abs(x - y) > CHANNEL_SLACK for x, y in zip(a, b, strict=True)]
    return 300 * sum(map(any, zip(far[0::3], far[1::3], far[2::3]))) / len(far)


def time_scene(program: Path, scene: str, sides: dict[str, dict[str, str]], args: argparse.Namespace) -> Result:
    pictures = {side: args.out / f"{scene}-{side}.ppm" for side in sides}

    def frames_a_second(side: str) -> float:
        command = [program, scene, args.seconds, pictures[side], *args.size.split("x")]
        return float(subprocess.check_output(command, env=sides[side], text=True).split()[0])

    runs = [{side: frames_a_second(side) for side in sides} for _ in range(args.rounds)]
    rates = {side: statistics.median(run[side] for run in runs) for side in sides if side in ("ferrogl", *MESAS)}
    ratios = {side: statistics.median(run[side] / max(run.get(mesa, 0) for mesa in MESAS) for run in runs)
              for side in sides if side not in MESAS}
    return Result(scene, rates, ratios, differing_percent(pictures["ferrogl"], pictures["llvmpipe"]))


def report(program: Path, scenes: list[str], sides: dict[str, dict[str, str]], args: argparse.Namespace) -> list[Result]:
    results: list[Result] = []
    for scene in scenes:
        result = time_scene(program, scene, sides, args)
        if not results:
            headings = [*(f"{side}, frames/s" for side in result.rates), "Ratio", *list(result.ratios)[1:], "Pixels that differ"]
            print(f"| Scene | {' | '.join(headings)} |\n|---|{'--:|' * len(headings)}")
        results.append(result)
        cells = [*(f"{rate:.0f}" for rate in result.rates.values()), *(f"{ratio:.1f}" for ratio in result.ratios.values())]
        print(f"| `{scene}` | {' | '.join(cells)} | {result.differing:.2f}% |", flush=True)
    if results:
        means = (statistics.geometric_mean(result.ratios[side] for result in results) for side in results[0].ratios)
        print(f"| Geometric mean |{' |' * len(results[0].rates)} {' | '.join(f'{mean:.1f}' for mean in means)} | |\n", flush=True)
    return results
