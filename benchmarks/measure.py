import os
import subprocess
import time
import timeit


def best_times(*works, repeats=15, calls=1):
    """Taken in turns, so that a busy spell of the machine slows them all alike."""
    rounds = [[timeit.timeit(work, number=calls) / calls for work in works] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


def timed_process(arguments, folder=None, env=None):
    """Seconds, the peak memory in GB of the largest process in its tree, and the exit status."""
    start = time.perf_counter()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen(arguments, cwd=folder, env=env, **quiet)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    return time.perf_counter() - start, usage.ru_maxrss / 1e6, process.returncode


def succeeded(arguments, folder=None, env=None):
    seconds, memory, status = timed_process(arguments, folder, env)
    if status:
        raise SystemExit(f"{arguments} failed")
    return seconds, memory
