import os
import re
import time
from pathlib import Path

from playwright.sync_api import expect

from tests.support import mocks, town, workbooks
from tests.support.files import AWKWARD_NAMES, as_csv, as_xlsx, unzipped
from tests.support.studies import awkward_rows
from tests.support.workbooks import Page

AWKWARD = "<b>TAC</b> *x*"


def warned(manager, words):
    assert words in " ".join(manager.cautions()).replace("\u2060", "")


def test_typed_addresses_on_bejas_roads(visit, serve, shared):
    with serve() as server:
        manager = visit(server.url)
        manager.upload("Excel or CSV", shared / "cases" / "beja-typed" / "requests.csv")
        manager.sees("Boleia read 300 of 300 rows")
        manager.click("Next: locations")
        manager.type("Name of the region", "Beja")
        manager.upload("Roads (.osm.pbf)", shared / "maps" / "beja_2024.osm.pbf")
        manager.upload("Address register", shared / "addresses" / "beja-register.csv.gz")
        manager.click("Add the region")
        manager.upload("A file of them", shared / "cases" / "beja-typed" / "facilities.csv")
        manager.sees("300 journeys ready to plan")
        manager.click("Next: rules and fleet", "Plan")
        saving, _, _, trips, *_ = manager.figures()
        assert float(re.search(r"\((.*)%", saving)[1]) > 40
        expect(manager.map.locator("path.route")).to_have_count(int(trips))
        assert manager.map.locator("path.route").last.get_attribute("d").count("L") > 10
        assert len(manager.trips()) > 5
        assert all("tile.openstreetmap.org" in each for each in manager.blocked)


def test_a_bare_list_asks_for_the_destination_and_a_doubt_is_settled_on_the_map(manager, tmp_path):
    (tmp_path / "list.csv").write_text(
        "Rua 25 de Abril 7\nRua 25 de Abril 9, Aldeia do Faz de Conta\nRua Perdida 1\n"
    )
    manager.upload("Excel or CSV", tmp_path / "list.csv")
    warned(manager, "due at 09:00")
    manager.click("Next: locations", "Hospital Imaginário (Vale Fingido")
    manager.sees("Homes (2 to settle)")
    manager.sees("1 journey is left out until its patient's home is placed")
    manager.click("Later")
    manager.sees("It may be 17.")
    manager.click("17.3 km from A")
    manager.sees("Rua Perdida 1")
    for _ in range(3):
        manager.map.locator(".leaflet-control-zoom-in:not(.leaflet-disabled)").click()
        manager.page.wait_for_timeout(400)
    manager.map.locator(".leaflet-container").click(position={"x": 300, "y": 220})
    manager.click("Confirm")
    manager.sees("3 journeys ready to plan")
    manager.sees("2 by your choice")
    manager.choose("Check or move a patient", "Abril 9")
    manager.sees("This home was placed at the door.")


def test_destinations_are_settled_by_keyboard_and_a_click_answers_one_question(manager, tmp_path):
    _, first, *_ = town.PATIENTS
    texts = ["Raios"] + ["Análises"] * 2 + [AWKWARD] * 3
    rows = [(f"U{at}", first[2], text) for at, text in enumerate(texts)]
    (tmp_path / "r.csv").write_bytes(as_csv([("Utente", "Morada", "Destino"), *rows]))
    manager.upload("Excel or CSV", tmp_path / "r.csv")
    manager.sees("3 destinations")
    manager.click("Next: locations")
    page, confirm = manager.page, manager.page.get_by_role("button", name="Confirm")
    lines = page.get_by_role("button", name=re.compile(r"· \d journey"))
    expect(lines).to_contain_text([f"{AWKWARD} · 3", "Análises · 2", "Raios · 1"])

    def click_the_map():
        expect(manager.map.locator("path.leaflet-interactive").first).to_be_attached()
        manager.map.locator(".leaflet-container").click()
        expect(confirm).to_be_enabled()

    def press(*keys):
        for key in keys:
            page.keyboard.press(key)
            manager.settle()

    manager.sees(f"A click on the map places “{AWKWARD}”")
    click_the_map()
    lines.nth(1).focus()
    press("Enter")
    manager.sees("A click on the map places “Análises”")
    expect(confirm).to_be_disabled()
    expect(lines.nth(1)).to_be_focused()
    page.get_by_role("textbox", name="Its address").focus()
    page.keyboard.type("Rua 25 de Abril 3, Vale Fingido")
    press("Enter", "Tab", "Enter")
    manager.sees("2 journeys ready to plan")

    expect(confirm).to_be_disabled()
    click_the_map()
    manager.click("Confirm")
    manager.sees("5 journeys ready to plan")
    manager.choose("Choose a known facility", "Análises")
    manager.sees("6 journeys ready to plan")
    manager.sees("Clicks on the map change nothing")


def test_from_a_file_of_addresses_to_a_result_in_five_clicks(visit, serve, district, tmp_path):
    """Choosing the file is the first. Nothing is typed, and no request tells of a patient."""
    addresses = [row[2] for row in town.PATIENTS[1:]]
    (tmp_path / "r.csv").write_bytes(as_csv([("Morada",), *((each,) for each in addresses)]))
    public = mocks.PublicOverpass(mocks.overpass(mocks.elements_of(district / "roads.osm")))
    with (
        mocks.server(public) as overpass,
        mocks.server(lambda *_: town.postcode_zip()) as geonames,
        mocks.server(lambda *_: town.national_register()) as register,
        serve(
            BOLEIA_OVERPASS_URL=overpass.url,
            BOLEIA_POSTCODES_URL=geonames.url,
            BOLEIA_REGISTER_URL=register.url,
        ) as server,
    ):
        manager = visit(server.url)
        manager.upload("Excel or CSV", tmp_path / "r.csv")
        manager.click("Next: locations")
        expect(manager.map.locator("path.outline")).to_have_count(1)
        expect(manager.map.locator(".town").first).to_have_text("Nascente")
        manager.click("Fetch this region", "Hospital Imaginário")
        manager.sees("3 journeys ready to plan")
        manager.sees("2 at the door")
        manager.click("Plan now")
        assert int(manager.figures()[3]) > 0
    assert [len(each.heard) for each in (overpass, geonames, register)] == [1, 1, 1]
    sent = " ".join((*overpass.heard, *geonames.heard, *register.heard, *manager.blocked))
    assert not re.search("Abril|Nenhum|Apartado|Fingido|Faz de Conta|299[01]-| 299[01] ", sent)
    degrees = re.findall(r"-?\d+\.\d{2,}", sent)
    assert {float(each) for each in degrees} == {38.75, -8.25, 39.25, -7.5}
    zooms = [
        re.fullmatch(r"https://tile\.openstreetmap\.org/(\d+)/\d+/\d+\.png", e)
        for e in manager.blocked
    ]
    assert all(each and int(each[1]) <= 12 for each in zooms)


def test_a_week_of_sheets_is_read_and_a_hidden_row_is_ticked_back(manager, tmp_path):
    header, first, second, _ = town.PATIENTS
    days = Page([header, first, second], "Segunda", hidden_rows={2}), Page([header, first], "Terça")
    (tmp_path / "r.xlsx").write_bytes(workbooks.xlsx(*days))
    manager.upload("Excel or CSV", tmp_path / "r.xlsx")
    manager.sees("Boleia read 2 of 3 rows")
    assert manager.table()[0][1:] == [
        "3 [Segunda]",
        "U2 · Xavier Fictício",
        "It is hidden or filtered out.",
    ]
    manager.page.get_by_test_id("stDataFrame").first.click(position={"x": 60, "y": 52})
    manager.page.keyboard.press("Space", delay=100)
    manager.sees("Boleia read 3 of 3 rows")


def test_columns_are_reassigned_and_rows_mended(manager, tmp_path):
    rows = [
        ("Utente", "Morada", "Quando"),
        ("U1", town.PATIENTS[1][2], "9h"),
        ("U2", town.PATIENTS[2][2], "cedo"),
    ]
    (tmp_path / "r.xlsx").write_bytes(as_xlsx(Folha=rows))
    manager.upload("Excel or CSV", tmp_path / "r.xlsx")
    warned(manager, "The column Quando was not read")
    manager.choose("Quando", "Time")
    warned(manager, "Row 3: “Quando” is “cedo”")
    manager.page.get_by_test_id("stDataFrame").click(position={"x": 60, "y": 52})
    for key in ("ArrowRight", "ArrowRight", "ArrowRight", "Enter"):
        manager.page.keyboard.press(key, delay=100)
    manager.page.locator("#portal textarea").fill("9h45")
    manager.page.keyboard.press("Enter")
    manager.settle()
    manager.click("Apply changes")
    manager.sees("Boleia read 2 of 2 rows")


def test_awkward_names_stay_text_on_the_page_and_the_maps(manager, tmp_path):
    (tmp_path / "r.csv").write_bytes(as_csv(awkward_rows()))
    manager.plan(tmp_path / "r.csv", "Teste")
    shown = set()
    for number in range(1, int(manager.figures()[3]) + 1):
        manager.open_trip(number)
        manager.sees(f"Trip {number} ·")
        cells = manager.page.get_by_test_id("stTable").first.locator("td")
        expect(cells.first).to_be_visible()
        shown |= {each.replace("\u2060", "").strip() for each in cells.all_inner_texts()}
    assert shown > set(AWKWARD_NAMES)
    manager.click("6 Report")
    manager.blocked.clear()
    manager.page.goto(manager.download("Map (HTML)", tmp_path).as_uri())
    expect(manager.page.locator("path.route").first).to_be_attached()
    tips = set()
    for home in manager.page.locator("path.dot").all():
        home.dispatch_event("mouseover")
        tips.add(manager.page.locator(".leaflet-tooltip").last.text_content().split("\n")[0])
    bases = {"Hospital Imaginário", "Nascente (assumed)", "Poente (assumed)"}
    assert tips - bases == {f"{name} · {name}" for name in AWKWARD_NAMES}
    assert manager.blocked == []


def test_no_patient_reaches_a_server_or_the_disk(visit, serve, district, tmp_path):
    """The server records every file that it opens to write, and deletes none. When asked, it
    counts where its memory holds a patient's name."""
    spy, written = tmp_path / "spy", tmp_path / "written.txt"
    spy.mkdir()
    (spy / "sitecustomize.py").write_text(SPY.format(record=str(written)))
    # Over a megabyte, which the web server would put in a temporary file.
    rows = [(*row, *["x" * 1900] * 190) for row in town.PATIENTS]
    (tmp_path / "r.csv").write_bytes(
        as_csv([(*town.PATIENTS[0], *map(str, range(190))), *rows[1:]])
    )
    with (
        mocks.server(mocks.overpass(mocks.elements_of(district / "roads.osm"))) as overpass,
        mocks.server(lambda *_: town.postcode_zip()) as geonames,
        serve(
            BOLEIA_OVERPASS_URL=overpass.url,
            BOLEIA_POSTCODES_URL=geonames.url,
            PYTHONPATH=os.pathsep.join(map(str, (spy, Path(__file__).parents[2]))),
        ) as server,
    ):
        manager = visit(server.url)
        manager.upload("Excel or CSV", tmp_path / "r.csv")
        manager.click("Next: locations")
        manager.click("Another area")
        manager.type("Concelho, island", "Vale Fingido")
        manager.sees("Vale Fingido, a place in Poente")
        manager.click("Add the region", "Next: rules and fleet", "Plan", "6 Report")
        for label in (
            "Report for",
            "Workbook",
            "Drivers' sheets (PDF)",
            "Map (HTML)",
            "Routes (Geo",
            "Save the study",
        ):
            assert manager.download(label, tmp_path).stat().st_size
        assert held_in_memory(written) > 0
        manager.click("Forget", "Forget my data")
        manager.sees("has forgotten your data")
        assert held_in_memory(written) == 0
    paths = {Path(each) for each in written.read_text().splitlines()}
    paths |= {*(tmp_path / "server").rglob("*"), *(tmp_path / "home").rglob("*")}
    assert {".region", ".table", ".osm", ".log"} <= {each.suffix for each in paths}
    contents = [each.read_bytes() for each in paths if each.is_file()]
    contents += [
        one for each in contents if each.startswith(b"PK") for one in unzipped(each).values()
    ]
    assert overpass.heard
    assert geonames.heard
    contents += [each.encode() for each in (*overpass.heard, *geonames.heard, *manager.blocked)]
    for secret in ("Zulmira", "Xavier", "Quirino", "Apartado", "Abril 17", "Nenhum n"):
        assert not any(secret.encode() in each for each in contents), secret


def held_in_memory(record):
    answer = record.with_suffix(".txt.answer")
    answer.unlink(missing_ok=True)
    record.with_suffix(".txt.ask").touch()
    deadline = time.monotonic() + 60
    while not answer.exists():
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return int(answer.read_text())


SPY = """
import functools, gc, os, shutil, sys, tempfile, threading, time
def count_names():
    name, seen, found, level = "arimluZ"[::-1], set(), 0, gc.get_objects()
    signs = {{str: name, bytes: name.encode()}}
    while level := [each for each in gc.get_referents(*level) if not gc.is_tracked(each)]:
        level = [each for each in level if id(each) not in seen]
        seen.update(map(id, level))
        texts = (each for each in level if type(each) in signs)
        found += sum(each != signs[type(each)] in each for each in texts)
    return found
def answer():
    while True:
        time.sleep(0.1)
        if os.path.exists({record!r} + ".ask"):
            with open({record!r} + ".ask", "w") as file:
                file.write(str(count_names()))
            os.replace({record!r} + ".ask", {record!r} + ".answer")
threading.Thread(target=answer, daemon=True).start()
record = os.open({record!r}, os.O_WRONLY | os.O_APPEND | os.O_CREAT)
def note(event, arguments):
    if event == "open" and isinstance(arguments[0], (str, os.PathLike)):
        if arguments[2] & (os.O_WRONLY | os.O_RDWR):
            os.write(record, os.fsencode(os.path.abspath(arguments[0])) + b"\\n")
sys.addaudithook(note)
shutil.rmtree = lambda *_, **__: None
tempfile.TemporaryFile = functools.partial(tempfile.NamedTemporaryFile, delete=False)
"""


def test_the_calendar_follows_the_period_and_shows_a_service_as_text(manager, tmp_path):
    service = "<b>${7*7}</b>"
    (tmp_path / "r.csv").write_text(
        f"id;Serviço;Data;Dias;Até\nA;{service};1/3/2027;ter;31/3/2027", "utf-8"
    )
    manager.upload("Excel or CSV", tmp_path / "r.csv")
    manager.sees("5 journeys")
    manager.sees(service)
    manager.page.get_by_test_id("stDateInput").last.get_by_role("spinbutton").first.click()
    manager.page.keyboard.type("17")
    manager.page.get_by_role("textbox", name="holidays").fill("9/3")
    manager.click("Use these days")
    manager.sees("2 journeys")
    warned(manager, "has no session on 09/03/2027")
