"""The store that keeps a browser's work in memory after its page is gone, within limits."""

import gc
import threading
import time
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Protocol
from weakref import WeakKeyDictionary

import msgspec

from dashboard.study.stored_form import read_study, write_study
from dashboard.study.study import Study
from dashboard.views.session.alerts import log_fault
from dashboard.views.session.job import Jobs
from dashboard.views.session.session import Session
from data.storage import MEGABYTE
from data.tables.table import Table
from solver.model.messages import msg

TIDY_EVERY_SECONDS, COLLECT_EVERY_SECONDS = 10.0, 30.0
SMALL_PARTS = MEGABYTE  # an allowance for the parts of a packed session that are not measured


class Page(Protocol):
    """A browser tab, as far as the keeper needs to know it."""

    def is_connected(self) -> bool: ...

    def release(self) -> None:
        """Let go of the work, and of every copy of it."""


@dataclass(frozen=True)
class Limits:
    """The limits on how long work is kept, and on how much of it.

    Work is packed when its page has been gone for `grace_seconds`, or to make room. It is forgotten
    when the page has been gone for `keep_seconds` too.
    """

    keep_seconds: float
    grace_seconds: float
    most_unpacked: int = 20
    most_packed_bytes: int = 1024 * MEGABYTE


@dataclass(frozen=True)
class _Packed:
    """A session in compact form, without the distances and maps that make it large."""

    rest: Session
    study: bytes
    sheets: bytes
    is_saved: bool

    @classmethod
    def of(cls, session: Session) -> "_Packed":
        study = write_study(session.study)
        read_study(study)  # raises if it cannot be read back, before the original is dropped
        view = replace(session.view, sheets=[], offer=None, before_edit=None)
        rest = replace(session, study=Study(), view=view, jobs=Jobs(share=session.jobs.share))
        rest = replace(rest, _saved=None, _locator=None, derived=WeakKeyDictionary())
        sheets = zlib.compress(msgspec.json.encode(session.view.sheets))
        return cls(rest, study, sheets, not session.has_unsaved_work)

    @property
    def size(self) -> int:
        return len(self.study) + len(self.sheets) + SMALL_PARTS

    def unpack(self) -> Session:
        sheets = msgspec.json.decode(zlib.decompress(self.sheets), type=list[Table])
        session = replace(self.rest, study=read_study(self.study))
        session.view.sheets = sheets
        if self.is_saved:
            session.mark_saved()
        return session


@dataclass(eq=False)
class _Kept:
    """One browser's work, with the page that has it or last had it.

    `seen` is when that page was last connected, and `used` is when it last asked for the work.
    """

    work: Session | _Packed
    page: Page
    seen: float
    used: float
    cannot_be_packed: bool = False
    lock: threading.Lock = field(default_factory=threading.Lock)


class Keeper:
    """The store of every browser's work, by the browser's ticket.

    One of a browser's pages at a time has the work. Times are by the wall clock, which goes on
    while a laptop sleeps.
    """

    def __init__(self, limits: Limits, clock: Callable[[], float] = time.time) -> None:
        self.limits, self._clock = limits, clock
        self._kept: dict[str, _Kept] = {}
        self._has_let_go, self._collected = False, clock()

    def claim(self, ticket: str, page: Page) -> Session | None:
        """Hand a browser's work to this page, from whichever had it, or return None."""
        if (kept := self._kept.get(ticket)) is None:
            return None
        with kept.lock:
            if self._kept.get(ticket) is not kept or self._has_lapsed(kept):
                self.forget(ticket)
                return None
            if isinstance(kept.work, _Packed):
                kept.work = kept.work.unpack()
            former, kept.page = kept.page, page
            kept.seen = kept.used = self._clock()
            if former is not page:
                former.release()
            return kept.work

    def keep(self, ticket: str, page: Page, session: Session) -> None:
        """Keep a session as this browser's work, in place of whatever it had."""
        self.forget(ticket, but=page)
        self._kept[ticket] = _Kept(session, page, self._clock(), self._clock())

    def is_with(self, ticket: str, page: Page) -> bool:
        """Whether this page has its browser's work.

        Asking counts as using the work.
        """
        kept = self._kept.get(ticket)
        if kept is None or kept.page is not page or isinstance(kept.work, _Packed):
            return False
        kept.seen = kept.used = self._clock()
        return True

    def forget(self, ticket: str, but: Page | None = None) -> None:
        """Drop a browser's work, and have its page let go of it, unless that page is `but`."""
        if kept := self._kept.pop(ticket, None):
            self._has_let_go = True
            if isinstance(kept.work, Session):
                kept.work.forget()
            if kept.page is not but:
                kept.page.release()

    def tidy(self) -> None:
        """Pack or forget the work whose page is gone, and any that is over the limits on size."""
        for ticket, kept in list(self._kept.items()):
            with kept.lock:
                if self._kept.get(ticket) is kept:
                    self._tidy_one(ticket, kept)
        self._bound_the_unpacked()
        self._bound_the_packed()

    def _has_lapsed(self, kept: _Kept) -> bool:
        """Whether the work's page has been gone for longer than work is kept."""
        allowed = max(self.limits.keep_seconds, self.limits.grace_seconds)
        return self._clock() - kept.seen > allowed and not kept.page.is_connected()

    def _tidy_one(self, ticket: str, kept: _Kept) -> None:
        if kept.page.is_connected():
            kept.seen = self._clock()
        elif self._has_lapsed(kept):
            self.forget(ticket)
        elif self._clock() - kept.seen > self.limits.grace_seconds:
            self._pack(ticket, kept)

    def _pack(self, ticket: str, kept: _Kept) -> None:
        """Pack a session to save memory, or forget it if it holds nothing.

        If a job is still running, it is stopped, and the packing is left to a later call.
        """
        if not isinstance(session := kept.work, Session) or kept.cannot_be_packed:
            return
        if (job := session.jobs.running) and not job.finished():
            if not job.is_stopping:
                session.alerts.notices.append(
                    msg("The work in progress was stopped while this page was away.")
                )
            job.cancel()
            return
        session.collect()
        study, used = session.study, kept.used
        if (
            study.table is None
            and session.view.top is None
            and study.scenarios == Study().scenarios
        ):
            self.forget(ticket)
            return
        try:
            packed = _Packed.of(session)
        except Exception as error:  # it stays as it is, until it lapses
            log_fault(error)
            kept.cannot_be_packed = True
            return
        if kept.used == used:
            kept.work, self._has_let_go = packed, True
            kept.page.release()

    def _bound_the_unpacked(self) -> None:
        """Pack idle sessions while too many are unpacked, the longest unused first.

        Their pages offer to bring them back.
        """
        oldest_first = sorted(self._kept.items(), key=lambda each: each[1].used)
        unpacked = [each for each in oldest_first if isinstance(each[1].work, Session)]
        idle = [each for each in unpacked if not _is_working(each[1])]
        for ticket, kept in idle[: max(0, len(unpacked) - self.limits.most_unpacked)]:
            with kept.lock:
                self._pack(ticket, kept)

    def _bound_the_packed(self) -> None:
        """Forget packed sessions while they take too much memory.

        Saved studies are given up before unsaved ones, and old before new.
        """
        every = list(self._kept.items())
        packed = [(e.work, e.used, key) for key, e in every if isinstance(e.work, _Packed)]
        excess = sum(work.size for work, _, _ in packed) - self.limits.most_packed_bytes
        for work, _, ticket in sorted(packed, key=lambda each: (not each[0].is_saved, each[1])):
            if excess > 0 and (kept := self._kept.get(ticket)):
                with kept.lock:
                    if kept.work is work:
                        self.forget(ticket)
                excess -= work.size

    def schedule_collection(self) -> bool:
        """Return whether to collect garbage now and, if so, count it as done.

        It is due after any work is let go, and now and then while any is in use.
        """
        now, uses = self._clock(), [each.used for each in list(self._kept.values())]
        is_due = now - self._collected > COLLECT_EVERY_SECONDS
        if not (self._has_let_go or (is_due and any(each > self._collected for each in uses))):
            return False
        self._has_let_go, self._collected = False, now
        return True

    def tidy_for_ever(self) -> None:
        while True:
            has_garbage = self.schedule_collection()
            time.sleep(min(TIDY_EVERY_SECONDS, max(0.5, self.limits.grace_seconds / 5)))
            if has_garbage:  # by now its page has let go too
                gc.collect()
            try:
                self.tidy()
            except Exception as error:
                log_fault(error)


def _is_working(kept: _Kept) -> bool:
    job = kept.work.jobs.running if isinstance(kept.work, Session) else None
    return job is not None and not job.finished()
