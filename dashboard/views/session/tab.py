"""One browser tab, as Streamlit's server knows it.

All our use of Streamlit's internals is here.
"""

import asyncio

from streamlit.runtime import Runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

CLOSING_SECONDS = 2.0
"""The wait before checking a released tab again: one being reloaded may go before it reruns."""


class Tab:
    """A handle on the browser tab whose script is running when the handle is made."""

    def __init__(self) -> None:
        if (context := get_script_run_ctx()) is None:
            raise RuntimeError("Open the dashboard with `boleia` or `streamlit run`.")
        self._runtime, self._id = Runtime.instance(), context.session_id
        self._session = self._runtime.get_app_session(self._id)
        self._state = context.session_state._state

    def is_connected(self) -> bool:
        return self._runtime.is_active_session(self._id)

    def release(self) -> None:
        """Make the tab let go of its work, from any thread.

        A tab that is open runs again, and finds that it has no work. One that is gone is closed.
        """
        self._runtime._get_async_objs().eventloop.call_soon_threadsafe(self._release)

    def _release(self) -> None:
        if self._session and self.is_connected():
            self._session.request_rerun(None)
            asyncio.get_running_loop().call_later(CLOSING_SECONDS, self._close_if_gone)
        self._close_if_gone()

    def _close_if_gone(self) -> None:
        if not self.is_connected():
            # Left alone, Streamlit keeps a tab that has timed out until some other tab goes.
            self._runtime.close_session(self._id)
            self.empty()
            self._runtime.media_file_mgr.remove_orphaned_files()

    def empty(self, **kept: object) -> None:
        """Clear the tab's state, widgets, uploads and downloads, and store only `kept` in it."""
        self._state.clear()
        self.drop_past_widgets()
        for name, value in kept.items():
            self._state[name] = value
        self._runtime.uploaded_file_mgr.remove_session_files(self._id)
        self._runtime.dataframe_source_mgr.clear_all_for_session(self._id)
        self._runtime.media_file_mgr.clear_session_refs(self._id)
        self._runtime.media_file_mgr.remove_orphaned_files()  # downloads go only at the second call

    def drop_past_widgets(self) -> None:
        """Drop the callbacks of the widgets that are no longer on the page.

        Streamlit keeps the callbacks of every widget that it ever drew, and with them every file
        and result that they refer to.
        """
        callbacks = self._state._new_widget_state.widget_metadata
        for widget in callbacks.keys() - self._state._keys():
            callbacks.pop(widget, None)
