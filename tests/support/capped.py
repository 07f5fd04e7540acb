"""Read a file in a process that is short of memory and of time. Linux only."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor

from dashboard.study.stored_form import read_study
from data.rows.matrix import Matrix
from solver import InputError
from tests.support.files import reading_of

READERS = {"requests": reading_of, "study": read_study, "matrix": Matrix}


def refusal(kind, path):
    """Each in a new process, forked from one that has done the slow imports."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload([__name__])
    with ProcessPoolExecutor(1, context) as process:
        return process.submit(_refusal, kind, path).result()


def _refusal(kind, path):
    import resource  # noqa: PLC0415 - Windows has none

    resource.setrlimit(resource.RLIMIT_DATA, (1200 * 2**20,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
    try:
        READERS[kind](path.read_bytes())
    except InputError as error:
        return str(error)
    return ""
