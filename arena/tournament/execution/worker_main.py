"""A process that plays the jobs on its standard input, and ends the moment that closes."""

import gc
import os
import queue
import shutil
import sys
import threading
from functools import partial
from pathlib import Path
from typing import IO, TypeVar

import msgspec

from arena.core.errors import InputError
from arena.tournament.records import Job, Played, Spoiled
from arena.transports.process import os_compat

T = TypeVar("T")

_SIZE_BYTES = 8


class Answer(msgspec.Struct):
    """One of the three."""

    played: Played | None = None
    spoiled: Spoiled | None = None
    refusal: str = ""


def send(pipe: IO[bytes], message: Job | Answer) -> None:
    data = msgspec.msgpack.encode(message)
    pipe.write(len(data).to_bytes(_SIZE_BYTES) + data)
    pipe.flush()


def receive(pipe: IO[bytes], kind: type[T]) -> T:
    size = int.from_bytes(pipe.read(_SIZE_BYTES))
    data = pipe.read(size)
    if not size or len(data) < size:
        raise EOFError
    return msgspec.msgpack.decode(data, type=kind)


def _serve(snapshots_folder: Path, scratch: Path) -> None:
    # A bot in this process may read and print, so the pipes move out of its way.
    inbox, outbox = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()

    leader = os.getpid()

    def leave() -> None:
        shutil.rmtree(scratch, ignore_errors=True)
        os_compat.kill_group(leader)  # even in mid-match, whose janitor then ends the bots
        os._exit(1)

    def listen() -> None:
        try:
            while True:
                jobs.put(receive(inbox, Job))
        finally:
            leave()

    threading.Thread(target=listen, daemon=True).start()
    from arena.tournament.execution.play_job import play_job, rehearse

    def play(job: Job) -> None:
        if job.in_process:  # a bot's fork must not answer, nor hide that this process has ended
            os_compat.after_fork(lambda: os.dup2(nowhere, outbox.fileno(), inheritable=False))
        try:
            end = play_job(job, snapshots_folder, scratch)
            answer = Answer(played=end) if isinstance(end, Played) else Answer(spoiled=end)
        except InputError as error:
            answer = Answer(refusal=str(error))
        try:
            send(outbox, answer)
        except OSError:
            leave()

    rehearsed = set()
    while True:
        job = jobs.get()
        # In-process bots can change any module. So they get a copy of the worker, or use it up.
        if job.in_process and os_compat.CAN_FORK:
            if job.game not in rehearsed:
                rehearsed.add(job.game)
                rehearse(job, scratch)
                gc.freeze()  # or each copy's collector would touch, and so copy, all of this memory
            os_compat.in_a_copy(partial(play, job))
        else:
            play(job)


if __name__ == "__main__":
    _serve(Path(sys.argv[1]), Path(sys.argv[2]))
