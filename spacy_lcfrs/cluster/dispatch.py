"""Hands shards to a Dask cluster, a few for each worker at a time, and takes their results."""

from __future__ import annotations

import logging
import queue
import secrets
import sys
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from itertools import islice

import dask
from dask.system import CPU_COUNT
from distributed import Client, Future, KilledWorker, LocalCluster

from ..errors import InputError
from ..files.messages import warn
from .job import Model, Result, Settings, Shard, Watch
from .worker import parse_shard

#: One to parse and two in wait, so that no worker idles while the client writes.
_SHARDS_PER_WORKER = 3
#: If more records of one shard kill workers, the fault is hardly theirs.
_MAX_CRASHED_RECORDS = 3

_LOCAL_CONFIG = {
    # Dask always opens an HTTP port on the scheduler and on each worker. These serve nothing.
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
    # Dask would close a worker for good that takes 15 seconds to come back after a death.
    "distributed.deploy.lost-worker-timeout": "1h",
    # What only a dashboard would show is not worth the interruptions.
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "500ms",
    "distributed.admin.system-monitor.log-length": 10,
    # Dask has malloc give back every freed array, and the next batch pays for its pages again.
    "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": None,
}


@contextmanager
def connect(scheduler: str | None, workers: int | None) -> Iterator[Client]:
    """Join the cluster of a scheduler, or else start one on loopback."""
    with ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings())
        warnings.filterwarnings("ignore", "Sending large graph")
        # Dask logs a traceback for a lost scheduler, beside the error that it raises.
        logger = logging.getLogger("distributed.client")
        stack.callback(logger.setLevel, logger.level)
        logger.setLevel(logging.CRITICAL)
        # Each connection would keep its last thousand messages, with the shards in them.
        stack.enter_context(dask.config.set({"distributed.admin.low-level-log-length": 0}))
        if scheduler is None:
            stack.enter_context(dask.config.set(_LOCAL_CONFIG))
            cluster = LocalCluster(
                n_workers=workers or CPU_COUNT,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
                # Dask would pause a worker for good whose model takes most of its share.
                memory_limit=0,
                silence_logs=logging.CRITICAL,
            )
            yield stack.enter_context(Client(stack.enter_context(cluster), set_as_default=False))
            return
        try:
            client = Client(scheduler, set_as_default=False)
        # Dask has a type of its own for each mistake in an address or in the TLS settings.
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise InputError(f"cannot join this scheduler: {error}", scheduler) from error
        stack.callback(client.close)
        threads = client.nthreads().values()
        if not threads:
            print("Waiting for the scheduler's first worker.", file=sys.stderr)
        elif max(threads) > 1:
            warn("a worker uses one thread: start one process for each core, with --nthreads 1")
        yield client


def parse_shards(
    client: Client, shards: Iterator[Shard], model: Model, settings: Settings, gpu_id: int = -1
) -> Iterator[tuple[int, int, Result | None]]:
    """Yield the number, weight and result of each shard, as they come.

    Dask gives the shards of a worker that died to another, until too many have died with them. It
    blames all that waited on that worker alike, so each such suspect is then tried alone. The
    result is None for a shard that cannot be parsed even so.
    """
    name = f"parse-shard-{secrets.token_hex(8)}"

    def submit(shard: Shard, watch: Watch | None = None) -> Future:
        key = (name, shard.number) if watch is None else (name, shard.number, len(watch.skipped))
        arguments = shard, model, settings, gpu_id, watch
        with _cluster_errors():
            return client.submit(parse_shard, *arguments, key=key, priority=-shard.number)

    running: dict[Future, Shard] = {}
    suspects: list[Shard] = []
    done: queue.SimpleQueue[Future] = queue.SimpleQueue()
    while True:
        while suspects and not running:
            shard = suspects.pop(0)
            yield shard.number, shard.weight, _parse_alone(client, shard, name, submit)
        with _cluster_errors():
            room = _SHARDS_PER_WORKER * max(1, len(client.nthreads())) - len(running)
        for shard in islice(shards, 0 if suspects else max(0, room)):
            running[future := submit(shard)] = shard
            future.add_done_callback(done.put)
        if not running:
            return
        # The wait is short, so that workers that join meanwhile get shards.
        with suppress(queue.Empty):
            future = done.get(timeout=1)
            shard = running.pop(future)
            if (result := _result(future)) is None:
                suspects.append(shard)
            else:
                yield shard.number, shard.weight, result


def _parse_alone(
    client: Client, shard: Shard, key: str, submit: Callable[[Shard, Watch], Future]
) -> Result | None:
    """Parse a shard while no other runs, and leave out each record that workers still die on."""
    watch = Watch(key)
    while len(watch.skipped) <= _MAX_CRASHED_RECORDS:
        with _cluster_errors():
            client.set_metadata(key, None)
        if (result := _result(submit(shard, watch))) is not None:
            return result
        with _cluster_errors():
            position = client.get_metadata(key, None)
        if position is None:
            break
        watch = Watch(key, (*watch.skipped, position))
    if places := shard.places():
        first, last = places[0], places[-1]
        cause = f"workers kept dying on the shard from here to {last.file}:{last.line}"
        warn(cause, first.file, first.line)
    return None


def _result(future: Future) -> Result | None:
    """Wait for a shard. None means that Dask has given it up."""
    try:
        with _cluster_errors(), suppress(KilledWorker):
            return future.result()
        return None
    finally:
        future.release()


@contextmanager
def _cluster_errors() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    # Whatever a worker raises arrives here, beside Dask's errors for a lost scheduler.
    except (Exception, CancelledError) as error:
        cause = f"the cluster failed with {type(error).__name__}: {error}"
        advice = "The finished shards are kept: run the same command again to go on."
        raise InputError(f"{cause}\n{advice}") from error
