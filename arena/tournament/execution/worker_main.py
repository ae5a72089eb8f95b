"""A worker. It plays the jobs from its standard input, and exits as soon as that closes."""

import os
import queue
import sys
import threading
from functools import partial
from pathlib import Path
from time import monotonic
from typing import IO, TypeVar

import msgspec

from arena.core.errors import InputError
from arena.tournament.execution.play_job import play_job, remove_folder
from arena.tournament.records import Job, MachineFailure, PlayedMatch
from arena.transports.process import os_compat

T = TypeVar("T")

_SIZE_BYTES = 8
_PROGRESS_SECONDS = 0.5


class Answer(msgspec.Struct):
    """At most one field is set. An empty answer says that the match has advanced."""

    played: PlayedMatch | None = None
    failure: MachineFailure | None = None
    input_error: str = ""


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
    # An in-process bot may read and print, so the pipes move to other file descriptors.
    job_pipe, answer_pipe = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    devnull = os.open(os.devnull, os.O_RDWR)
    os.dup2(devnull, 0)
    os.dup2(devnull, 1)
    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()

    leader = os.getpid()

    def exit_now() -> None:
        remove_folder(scratch)
        os_compat.kill_group(leader)  # the cleanup process of a running match then stops the bots
        os._exit(1)

    def listen() -> None:
        try:
            while True:
                jobs.put(receive(job_pipe, Job))
        finally:
            exit_now()

    threading.Thread(target=listen, daemon=True).start()

    reported_at = monotonic()

    def report_progress(_: object) -> None:
        nonlocal reported_at
        if monotonic() - reported_at > _PROGRESS_SECONDS:
            reported_at = monotonic()
            send(answer_pipe, Answer())

    def play(job: Job) -> None:
        if job.in_process:  # a process that the bot forks must not hold the pipe open
            os_compat.after_fork(lambda: os.dup2(devnull, answer_pipe.fileno(), inheritable=False))
        try:
            end = play_job(job, snapshots_folder, scratch, [report_progress])
            answer = Answer(played=end) if isinstance(end, PlayedMatch) else Answer(failure=end)
        except InputError as error:
            answer = Answer(input_error=str(error))
        try:
            send(answer_pipe, answer)
        except OSError:
            exit_now()

    while True:
        job = jobs.get()
        # In-process bots can change any module, so they play in a fork or the worker is replaced.
        if job.in_process and os_compat.CAN_FORK:
            os_compat.in_a_copy(partial(play, job))
        else:
            play(job)


if __name__ == "__main__":
    _serve(Path(sys.argv[1]), Path(sys.argv[2]))
