"""The dashboard for those who use a keyboard, a screen reader or weak eyes."""

import pypdf
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support.files import as_csv
from tests.support.town import PATIENTS

MOST_TABS = 80
FOCUSED = """() => {
    let at = document.activeElement;
    while (at.shadowRoot?.activeElement) at = at.shadowRoot.activeElement;
    if (at === document.body || at.matches("[data-testid=stMain]")) return "";
    const chooser = at.closest("[data-testid=stFileUploader]");
    return chooser?.innerText ?? at.ariaLabel ?? at.labels?.[0]?.innerText ?? at.innerText;
}"""


def serious_faults(manager):
    """What axe-core finds in the page and in each of its maps."""
    manager.settle()
    options = {"iframes": False, "resultTypes": ["violations"]}
    return [
        (fault["id"], node["html"])
        for frame in manager.page.frames
        for fault in Axe().run(frame, options=options).response["violations"]
        if fault["impact"] in ("serious", "critical")
        for node in fault["nodes"]
    ]


def test_axe_finds_no_serious_fault_in_any_step(manager):
    faults = {"first screen": serious_faults(manager)}
    manager.click("Try the example")
    manager.open_trip(1)
    expect(manager.map.locator(".leaflet-container .town").first).to_be_visible()
    manager.page.locator(".picker [name=open]").click()
    faults["result"] = serious_faults(manager)
    manager.page.keyboard.press("Escape")
    for part in (
        *("Totals", "Vehicles' days", "1 Patients", "2 Locations", "Carriers", "3 Rules"),
        *("5 What if", "Rota", "Where", "Move appointments", "Compare scenarios"),
        *("6 Report", "Help and more"),
    ):
        manager.click(part)
        faults[part] = serious_faults(manager)
    assert {part: found for part, found in faults.items() if found} == {}

    manager.page.evaluate("document.body.append(document.createElement('button'))")
    assert [name for name, _ in serious_faults(manager)] == ["button-name"]


def tab_to(manager, name):
    """Press Tab until the control of that name has the focus."""
    manager.settle()
    for _ in range(MOST_TABS):
        if name in manager.page.evaluate(FOCUSED):
            return
        manager.page.keyboard.press("Tab")
    raise AssertionError(f"Tab never reaches “{name}”.")


def press(manager, name, *keys):
    tab_to(manager, name)
    for key in keys or ("Enter",):
        manager.page.keyboard.press(key)
    manager.settle()


def test_every_step_is_done_by_keyboard(manager, tmp_path):
    page, (header, *rows) = manager.page, PATIENTS
    dates = "04/01/2027", "08/01/2027", "seg qua sex"
    week = [(*header, "Data", "Até", "Dias"), *((*each, *dates) for each in rows)]
    (tmp_path / "week.csv").write_bytes(as_csv(week))
    # Listening takes a moment to begin, so it must begin well before the key is pressed.
    page.on("filechooser", lambda chooser: chooser.set_files(tmp_path / "week.csv"))
    press(manager, "Excel or CSV")
    manager.sees("Next: locations")
    press(manager, "Next: locations")
    press(manager, "Next: rules and fleet")
    tab_to(manager, "People on board")
    page.keyboard.press("Control+A")
    page.keyboard.type("2\n")
    press(manager, "Plan")
    assert len(manager.figures()) == 6

    press(manager, "Mon 4 January")
    press(manager, "Wed 6 January")
    manager.sees("6 January only")
    first, second, *_ = (row[0] for row in manager.trips())
    press(manager, f"Trip {first}", "ArrowDown", "Enter")
    manager.sees(f"Trip {second} ·")
    assert page.evaluate(FOCUSED) == f"Trip {second}"

    press(manager, "What would save more?")
    press(manager, "Find what to do")
    manager.sees("All together")
    press(manager, "1 Patients", *["ArrowRight"] * 5, "Enter")
    tab_to(manager, "Report for the board")
    with page.expect_download() as report:
        page.keyboard.press("Enter")
    assert pypdf.PdfReader(report.value.path()).pages
