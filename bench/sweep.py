"""Runs the jobs of sweep/ on each library in turn, and reports those that gain least."""
import re
import statistics
import subprocess
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

SCALES = (1, 10)
SECONDS = 0.004
TURNS = 2
# A job that seems slower than this is timed for longer, since one disturbed turn is enough for that.
DOUBTFUL_RATIO = 1.3
DOUBTFUL_TURNS = 8


@dataclass
class Timing:
    job: str
    scale: int
    seconds: dict[str, float]

    def ratio(self) -> float:
        """Against the faster Mesa."""
        return min(seconds for side, seconds in self.seconds.items() if side != "ferrogl") / self.seconds["ferrogl"]


def time_job(runners: dict[str, "subprocess.Popen[str]"], job: str, scale: int) -> Timing:
    """The best turn of each, since other load on the machine only ever slows one."""
    timing = Timing(job, scale, dict.fromkeys(runners, float("inf")))
    for turn in range(DOUBTFUL_TURNS):
        if turn >= TURNS and timing.ratio() > DOUBTFUL_RATIO:
            break
        for side, runner in runners.items():
            assert runner.stdin and runner.stdout
            print(job, scale, SECONDS, file=runner.stdin, flush=True)
            if not (answer := runner.stdout.readline()):
                raise SystemExit(f"{job} failed on {side}")
            timing.seconds[side] = min(timing.seconds[side], float(answer))
    return timing


def run(program: Path, sides: dict[str, dict[str, str]], pattern: str, table: Path) -> list[Timing]:
    jobs = [job for job in subprocess.check_output([program, "--list"], text=True).split() if re.search(pattern, job)]
    if not jobs:
        raise SystemExit(f"no job of the sweep matches {pattern}")
    timings = []
    with ExitStack() as stack, table.open("w", encoding="utf-8") as rows:
        runners = {side: stack.enter_context(subprocess.Popen([program], env=env, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True))
                   for side, env in sides.items()}
        print("job", "scale", "ratio", *(f"{side}, microseconds" for side in sides), sep="\t", file=rows)
        for job in jobs:
            for scale in SCALES:
                timings.append(timing := time_job(runners, job, scale))
                times = (f"{1e6 * seconds:.1f}" for seconds in timing.seconds.values())
                print(job, scale, f"{timing.ratio():.2f}", *times, sep="\t", file=rows, flush=True)
    return timings


def report(timings: list[Timing]) -> None:
    families: dict[str, list[Timing]] = {}
    for timing in timings:
        families.setdefault(timing.job.split("/")[0], []).append(timing)
    print("\n| Jobs | Count | Mean | At ten times | Growth | Under 1 | Least | Which |\n|---|--:|--:|--:|--:|--:|--:|---|")
    for family, members in [*families.items(), ("", timings)]:
        usual, tenfold = ([timing for timing in members if timing.scale == scale] for scale in SCALES)
        means = " | ".join(f"{statistics.geometric_mean(map(Timing.ratio, some)):.1f}" for some in (usual, tenfold))
        growth = statistics.median(large.seconds["ferrogl"] / small.seconds["ferrogl"] for small, large in zip(usual, tenfold))
        least = min(members, key=Timing.ratio)
        print(f"| {f'`{family}`' if family else 'All'} | {len(usual)} | {means} | {growth:.1f} "
              f"| {sum(timing.ratio() < 1 for timing in members)} | {least.ratio():.2f} | `{least.job.removeprefix(family + '/')}` |")
    slower = [f"{timing.job} at {timing.scale} ({timing.ratio():.2f})" for timing in timings if timing.ratio() < 1]
    print(f"\nSlower than llvmpipe, of {len(timings)} timings: {', '.join(slower) or 'none'}", flush=True)
