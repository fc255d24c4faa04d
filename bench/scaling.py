"""How the scenes' frame rates follow the number of threads and of processes."""
import os
import shutil
import statistics
import subprocess
from pathlib import Path

SCENES = ["mesh", "corridor", "sprites", "lists", "objects", "immediate"]
PROCESSES = 8
PREDICTED_CORES = 16
ROUNDS = 5


def total_rate(program: Path, scene: str, env: dict[str, str], processes: int, seconds: float) -> float:
    command = [str(program), scene, str(seconds)]
    children = [subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True) for _ in range(processes)]
    return sum(float(child.communicate()[0].split()[0]) for child in children)


def serial_share(program: Path, scene: str, env: dict[str, str]) -> float:
    """The share of one thread's profile that lies outside the kernels, which any thread can run."""
    profile = program.with_name("perf.data")
    record = ["perf", "record", "--quiet", "--delay=500", "--output", str(profile), str(program), scene, "2"]
    subprocess.run(record, env=dict(env, FERROGL_THREADS="1"), stdout=subprocess.DEVNULL, check=True)
    symbols = subprocess.check_output(["perf", "script", "--input", profile, "--fields", "ip,sym"], text=True)
    return statistics.mean("enabled" not in symbol for symbol in symbols.splitlines())


def report(program: Path, env: dict[str, str]) -> None:
    cores = len(os.sched_getaffinity(0))
    print(f"\n| Scene | {cores} threads over 1 | {PROCESSES} processes over 1 | Serial share "
          f"| Predicted for {PREDICTED_CORES} cores |\n|---|--:|--:|--:|--:|")
    for scene in SCENES:
        # Other load on the machine only ever slows a run, so the best of several is the steadiest figure.
        runs = [[total_rate(program, scene, dict(env, FERROGL_THREADS="1"), 1, 0.5),
                 total_rate(program, scene, env, 1, 0.5),
                 total_rate(program, scene, env, PROCESSES, 3)] for _ in range(ROUNDS)]
        one_thread, alone, together = map(max, zip(*runs))
        prediction = "needs perf | "
        if shutil.which("perf"):
            share = serial_share(program, scene, env)
            prediction = f"{share:.1%} | {1 / (share + (1 - share) / PREDICTED_CORES):.1f}"
        print(f"| `{scene}` | {alone / one_thread:.2f} | {together / alone:.2f} | {prediction} |", flush=True)
