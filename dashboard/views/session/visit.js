function (state) {
  const A_MONTH = 30 * 24 * 3600;
  const isFirst = !("boleiaVisit" in window);
  window.boleiaVisit = state;

  function leaveTicket() {
    if (!window.boleiaVisit) return;
    const value = window.boleiaVisit.cookie + (window.boleiaVisit.unsaved ? ".unsaved" : "");
    const secure = location.protocol === "https:" ? "; Secure" : "";
    document.cookie = `${value}; Max-Age=${A_MONTH}; SameSite=Strict${secure}`;
  }

  if (state) document.documentElement.lang = state.language; // for screen readers
  leaveTicket();
  if (!isFirst) return;
  addEventListener("beforeunload", (event) => {
    if (window.boleiaVisit?.unsaved) event.preventDefault();
  });
  // A download does not draw the page again, so the server cannot say that it was saved.
  addEventListener("click", (event) => {
    if (window.boleiaVisit && event.target.closest?.("[class*=st-key-save-study] button")) {
      window.boleiaVisit.unsaved = false;
      leaveTicket();
    }
  }, true);
}
