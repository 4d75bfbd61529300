import statistics
import time


def median_seconds(*works, repeats=5):
    """For each piece of work, after a run to warm up. They take turns, so a busy moment slows all alike."""
    times = [[] for _ in works]
    for _ in range(repeats + 1):
        for work, its in zip(works, times, strict=True):
            start = time.perf_counter()
            work()
            its.append(time.perf_counter() - start)
    return [statistics.median(its[1:]) for its in times]


def report(work, measured, baseline, most, unit="s"):
    """One row of the table. `most` is the greatest ratio that meets the target."""
    ratio = measured / baseline
    verdict, target = "met" if ratio <= most else "**missed**", f"≤ {most:g}×"
    amounts = " | ".join(
        f"{value:,.{0 if value >= 100 else 1 if value >= 10 else 2}f} {unit}"
        for value in (measured, baseline)
    )
    print(f"| {work} | {amounts} | {ratio:.{3 if ratio < 0.1 else 2}f}× | {target} | {verdict} |", flush=True)
