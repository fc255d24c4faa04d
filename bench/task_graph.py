"""Predicts a program's speed on any number of cores, from the graph of its tasks that FERROGL_TASK_LOG records.

The tasks keep the times that they took on one thread, so the model leaves out that cores share memory bandwidth and
fetch from each other's caches.
"""
import heapq
import itertools
from collections import deque
from dataclasses import dataclass, field
from pathlib import Path

# In nanoseconds: for a task to reach another core, for an idle worker to fall asleep, and for it to wake.
HAND_OVER = 400
PATIENCE = 200_000
WAKING = 50_000


@dataclass(eq=False)
class Task:
    # Nanoseconds of work, or a verb: `offer` another task, `wait` for some, or end a `frame`.
    steps: list[int | tuple[str, list["Task"]]] = field(default_factory=list)
    after: list["Task"] = field(default_factory=list)


def read(log: Path) -> Task:
    """The program's own thread, through the second half of its frames."""
    stack, tasks = [Task()], dict[str, Task]()
    loops: list[list[Task]] = []
    for line in log.read_text(encoding="ascii").splitlines():
        nanoseconds, event, address = line.split()
        steps = stack[-1].steps
        steps.append(int(nanoseconds))
        if event == "Offer":
            tasks[address] = Task()
            steps.append(("offer", [tasks[address]]))
        elif event == "Begin":
            stack.append(tasks[address])
        elif event == "After":
            stack[-1].after.append(tasks[address])
        elif event in ("Wait", "Finish"):
            steps.append(("wait", [tasks[address]]) if event == "Wait" else ("frame", []))
        elif event == "Fork":
            loops.append([])
            steps += [("offer", loops[-1]), ("wait", loops[-1])]
        if event in ("End", "Turn", "Join"):
            stack.pop()
        if event in ("Fork", "Turn"):
            stack.append(Task())
            loops[-1].append(stack[-1])
        elif event == "Join":
            loops.pop()
    ends = [index for index, step in enumerate(stack[0].steps) if step == ("frame", [])]
    return Task(stack[0].steps[ends[len(ends) // 2] + 1:ends[-1] + 1])


class Machine:
    """Gives each task that can go on to a free core, and those that have begun first."""

    def __init__(self, cores: int) -> None:
        self.now, self.order = 0, itertools.count()
        self.hand_over = HAND_OVER if cores > 1 else 0
        # Since when each core has been idle. The program's own never sleeps.
        self.idle, self.asleep, self.waking = [0] * cores, 0, 0
        self.cores = cores
        self.events: list[tuple[int, int, Task | None]] = []
        self.ready: deque[Task] = deque()
        self.progress: dict[Task, int] = {}
        self.obstacles: dict[Task, int] = {}
        self.waiters: dict[Task, list[Task]] = {}

    def hold(self, task: Task, others: list[Task]) -> bool:
        """Whether it has to wait for any of them."""
        unfinished = [other for other in others if other in self.progress]
        for other in unfinished:
            self.waiters.setdefault(other, []).append(task)
        self.obstacles[task] = len(unfinished)
        return bool(unfinished)

    def offer(self, task: Task) -> None:
        if task.steps:
            self.progress[task] = 0
            if not self.hold(task, task.after):
                self.ready.append(task)

    def advance(self, task: Task) -> None:
        while self.progress[task] < len(task.steps):
            step = task.steps[self.progress[task]]
            self.progress[task] += 1
            if isinstance(step, int):
                heapq.heappush(self.events, (self.now + step, next(self.order), task))
                return
            if step[0] == "offer":
                for other in step[1]:
                    self.offer(other)
            elif self.hold(task, step[1]):
                self.idle.append(self.now)
                return
        del self.progress[task]
        self.idle.append(self.now)
        for waiter in self.waiters.pop(task, []):
            self.obstacles[waiter] -= 1
            if not self.obstacles[waiter]:
                self.ready.appendleft(waiter)

    def hand_out(self) -> None:
        while self.idle and self.now - self.idle[0] > PATIENCE and self.asleep + self.waking + 1 < self.cores:
            self.idle.pop(0)
            self.asleep += 1
        while self.ready and self.idle:
            delay = self.hand_over if self.idle.pop() < self.now else 0
            heapq.heappush(self.events, (self.now + delay, next(self.order), self.ready.popleft()))
        while self.asleep and self.waking < len(self.ready):
            self.asleep, self.waking = self.asleep - 1, self.waking + 1
            heapq.heappush(self.events, (self.now + WAKING, next(self.order), None))

    def run(self, program: Task) -> int:
        self.offer(program)
        self.hand_out()
        while program in self.progress:
            self.now, _, task = heapq.heappop(self.events)
            if task:
                self.advance(task)
            else:
                self.waking -= 1
                self.idle.append(self.now)
            self.hand_out()
        return self.now


def frames_a_second(program: Task, cores: int) -> float:
    return 1e9 * program.steps.count(("frame", [])) / Machine(cores).run(program)


def own_share(program: Task) -> float:
    """Of all the work, what the program and its calls do on its own thread."""
    return sum(step for step in program.steps if isinstance(step, int)) / Machine(1).run(program)
