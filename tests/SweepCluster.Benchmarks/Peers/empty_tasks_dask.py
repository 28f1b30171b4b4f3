"""Empty tasks a second on a Dask cluster of two one-thread worker processes. usage: empty_tasks_dask.py TASKS"""
import sys
import time

from distributed import Client, LocalCluster


def nothing(number):
    return number


if __name__ == "__main__":
    tasks = int(sys.argv[1])
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with cluster, Client(cluster) as client:
        client.gather(client.map(nothing, range(-200, 0)))
        start = time.perf_counter()
        results = client.gather(client.map(nothing, range(tasks)))
        print(f"results {len(set(results))} per_s {tasks / (time.perf_counter() - start):.1f}")
