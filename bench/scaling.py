"""How the scenes' frame rates follow the number of threads and of processes, as measured and as predicted."""
import os
import subprocess
from pathlib import Path

import task_graph

PROCESSES = 8
PREDICTED_CORES = 16
ROUNDS = 3


def total_rate(program: Path, scene: str, env: dict[str, str], processes: int, seconds: float) -> float:
    command = [str(program), scene, str(seconds)]
    children = [subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True) for _ in range(processes)]
    return sum(float(child.communicate()[0].split()[0]) for child in children)


def record(program: Path, scene: str, env: dict[str, str], threads: int) -> task_graph.Task:
    log = program.with_name("tasks.log")
    total_rate(program, scene, dict(env, FERROGL_THREADS=str(threads), FERROGL_TASK_LOG=str(log)), 1, 0.15)
    return task_graph.read(log)


def row(program: Path, scene: str, env: dict[str, str]) -> str:
    """Other load on the machine only ever slows a run, so each figure is the best of several."""
    measured = {threads: max(total_rate(program, scene, dict(env, FERROGL_THREADS=str(threads)), 1, 0.3) for _ in range(ROUNDS))
                for threads in (1, 2)}
    graphs = {threads: max((record(program, scene, env, threads) for _ in range(ROUNDS)),
                           key=lambda graph: task_graph.frames_a_second(graph, 1))
              for threads in (1, 2, PREDICTED_CORES)}
    modelled = {threads: task_graph.frames_a_second(graph, threads) for threads, graph in graphs.items()}
    # Over the fastest of the rates on one thread, so that no error of the model or of a run flatters the prediction.
    alone = max(measured[1], modelled[1], task_graph.frames_a_second(graphs[PREDICTED_CORES], 1))
    return (f"| `{scene}` | {measured[2] / measured[1]:.2f} | {modelled[1] / measured[1]:.2f} | {modelled[2] / measured[2]:.2f} "
            f"| {task_graph.own_share(graphs[PREDICTED_CORES]):.1%} | {modelled[PREDICTED_CORES] / alone:.1f} |")


def report_threads(scenes: dict[str, Path], env: dict[str, str]) -> None:
    print("| Scene | Two threads over one | Model over measure, one thread | The same, two threads | Own thread "
          f"| Predicted for {PREDICTED_CORES} cores |\n|---|--:|--:|--:|--:|--:|")
    for scene, program in scenes.items():
        print(row(program, scene, env), flush=True)


def report_processes(program: Path, env: dict[str, str]) -> None:
    """Processes of one thread never poll, so they show what sharing the cores and their caches costs by itself."""
    print(f"\n| Scene | {PROCESSES} processes over one, on {len(os.sched_getaffinity(0))} cores "
          f"| Over {PROCESSES} of one thread each |\n|---|--:|--:|")
    for scene in "lists", "objects", "immediate", "corridor":
        runs = [[total_rate(program, scene, env, 1, 2), total_rate(program, scene, env, PROCESSES, 2),
                 total_rate(program, scene, dict(env, FERROGL_THREADS="1"), PROCESSES, 2)] for _ in range(ROUNDS)]
        alone, together, unthreaded = map(max, zip(*runs))
        print(f"| `{scene}` | {together / alone:.2f} | {together / unthreaded:.2f} |", flush=True)
