import re
from pathlib import Path

import openpyxl
import pypdf
from playwright.sync_api import expect

from data.case import demo
from tests.support import mocks
from tests.support.browser import streamlit_run


def test_the_demo_draws_routes_beside_savings_with_no_network(manager):
    manager.click("Try the example")
    manager.sees("schematic roads")
    saving, gain, cost, trips, *_ = manager.figures()
    monday = manager.trips()
    expect(manager.map.locator("path.route")).to_have_count(len(monday))
    expect(manager.map.locator(".leaflet-container .pin.carrier").first).to_be_visible()
    manager.sees("8 to 14 March 2027 · 389 patient journeys · 5 facilities")
    assert monday[0][0] == "1"
    assert re.fullmatch(r".+ → .+\n\d patients? · leaves .+ at \d\d:\d\d", monday[0][1])

    manager.open_trip(2)
    expect(manager.map.locator("path.route[stroke-width='6']")).to_have_count(1)
    manager.sees("How the price is made up")
    riders = manager.page.locator(".riders li").count()
    numbered = manager.map.locator(".leaflet-container .pin:not(.facility, .carrier)")
    expect(numbered).to_have_text([str(order + 1) for order in range(riders)])
    manager.map.locator("path.route").nth(-2).dispatch_event("click")  # under the chosen one
    manager.sees("Trip 1 ·")
    expect(manager.page.locator(".trips .chosen button")).to_have_text("1")

    manager.pick_days("All days")
    expect(manager.map.locator("path.route")).to_have_count(int(trips))
    manager.sees(f"Gain over today (estimate): {gain.split()[0]}")
    manager.sees(f"{cost} shared = {saving.split()[0]} saved")

    manager.map.locator("body").evaluate("body => body.dataset.kept = 'yes'")
    manager.map.get_by_text("Everyone alone").click()
    manager.page.mouse.move(300, 400)
    manager.page.mouse.down()
    manager.page.mouse.move(400, 450)
    manager.page.mouse.up()
    manager.click("Timetable", "Vehicles' days")
    expect(manager.map.locator("body[data-kept] path.alone-route")).to_have_count(1)
    assert manager.figures()[:4] == [saving, gain, cost, trips]
    assert manager.blocked == []


def test_the_whole_story(manager, visit, server, tmp_path):
    manager.click("Try the example")
    first = manager.figures()
    manager.click("5 What if", "Compare scenarios", "Copy as a new scenario")
    manager.type("Name of this scenario", "<b>Three</b> seats")
    manager.type("People on board", 3)
    manager.click("4 Result")
    manager.sees("Out of date")
    manager.click("Plan again")
    second = manager.figures()
    assert second != first

    manager.click("5 What if")
    for words in (first[0], second[0], "<b>Three</b> seats", "≠ People on board"):
        manager.sees(words)
    manager.click("Ask a question", "How many seats")
    manager.sees("seats give 99%")
    manager.sees("Today (estimate), the dashed line")
    expect(manager.page.get_by_test_id("stVegaLiteChart")).to_have_count(2)

    manager.click("6 Report")
    report = pypdf.PdfReader(manager.download("Report for the board", tmp_path))
    printed = " ".join(page.extract_text() for page in report.pages)
    assert all(each in printed for each in (*second[:3], first[0]))
    summary = openpyxl.load_workbook(manager.download("Workbook", tmp_path))["Summary"]
    assert f"€{summary['B3'].value:,.2f}" == second[2]
    study = manager.download("Save the study", tmp_path)

    later = visit(server.url)
    later.upload(".boleia file", study)
    assert later.figures() == second
    later.choose("Scenario", "1. Scenario 1")
    assert later.figures() == first


def test_rebooking_reaches_the_board_with_the_same_totals(manager, tmp_path):
    manager.click("Try the example")
    before = manager.figures()
    manager.click("5 What if", "Move appointments")
    manager.type("Appointments, at most", 10)
    manager.click("Find the best moves", "Show in the board's report")
    expect(manager.page.get_by_test_id("stVegaLiteChart")).to_have_count(1)
    desk = openpyxl.load_workbook(manager.download("List for the booking desk", tmp_path)).active
    on_the_page = [next(e for e in row if e.startswith("U")) for row in manager.table()]
    assert [row[1].value for row in desk.iter_rows(min_row=2)][: len(on_the_page)] == on_the_page

    manager.click("Apply as a new scenario")
    manager.sees("more point")
    warning = f"{desk.max_row - 1} bookings must be moved before this plan is run."
    assert warning in manager.cautions()
    compared = manager.page.get_by_test_id("stTable").inner_text()
    manager.click("6 Report")
    after = manager.figures()
    assert float(after[2][1:].replace(",", "")) < float(before[2][1:].replace(",", ""))
    assert all(each in compared for each in (*before[:3], *after[:3]))
    report = pypdf.PdfReader(manager.download("Report for the board", tmp_path))
    first, *others = (page.extract_text() for page in report.pages)
    yearly = manager.page.get_by_test_id("stTable").locator("td:nth-child(3)").all_inner_texts()
    assert len(yearly) >= 2
    assert all(each.strip() in first for each in yearly[:2])
    assert all(
        each in "".join(others)
        for each in ("What would moving appointments", *before[:3], *after[:3])
    )


def test_moving_locking_and_cancelling(manager):
    manager.click("Try the example")
    before = manager.figures()
    manager.open_trip(1)
    manager.choose("Move to", "Trip 14:")
    manager.sees("Not lawful")
    manager.click("Make this move")
    manager.sees("must not be run as it is")
    manager.click("Undo the move")
    assert manager.figures() == before
    manager.open_trip(1)
    manager.click("Lock this trip")
    manager.open_trip(2)
    manager.click("Cancel this request")
    manager.sees("Not planned (1)")
    manager.sees("Unlock 1 trip")


def test_every_page_opens_in_portuguese(visit, server):
    manager = visit(server.url, locale="pt-PT")
    manager.click("Experimentar o exemplo")
    assert manager.figures()[2].endswith("€")
    for clicks, words in (
        (["Quem vai sozinho", "Pressupostos"], "sem fonte confirmada"),
        (["1 Utentes"], "O Boleia leu 234 de 234 linhas"),
        (["2 Locais"], "389 deslocações prontas"),
        (["3 Regras"], "Desvio máximo"),
        (["5 E se"], "Descobrir o que fazer"),
        (["Escala"], "Utentes que não podem mudar"),
        (["Guia de marcação"], "Criar o guia"),
        (["Onde"], "Os utentes podem ir para"),
        (["Mudar marcações"], "Só trocas"),
        (["O preço do tempo"], "Traçar o gráfico"),
        (["6 Relatório"], "Guardar o estudo"),
        (["Ajuda e mais"], "Para onde vão as moradas?"),
    ):
        manager.click(*clicks)
        manager.sees(words)
    manager.page.get_by_text("EN", exact=True).click()
    manager.sees("Where do the addresses go?")


def test_real_roads_replace_the_schematic_ones(visit, serve):
    """The server's roads are the demo's own, all as slow as a street."""
    elements = [
        {"type": "way", "id": each.id, "nodes": each.nodes, "tags": {"highway": "residential"}}
        if each.type == "way"
        else {"type": "node", "id": each.id, "lat": each.lat, "lon": each.lon, "tags": each.tags}
        for each in demo.schematic_elements()
    ]
    answer = mocks.overpass(elements)
    with mocks.server(answer) as overpass, serve(BOLEIA_OVERPASS_URL=overpass.url) as server:
        manager = visit(server.url)
        manager.click("Try the example")
        schematic = manager.figures()
        manager.click("Use the real roads")
        expect(manager.page.get_by_text("schematic")).to_have_count(0)
        assert manager.figures() != schematic
        expect(manager.map.get_by_text("OpenStreetMap contributors (ODbL)")).to_be_visible()


def test_neither_a_lost_network_nor_a_damaged_study_harms_the_open_one(manager, tmp_path):
    manager.click("Try the example")
    before = manager.figures()
    manager.click("Use the real roads")
    manager.sees("cannot be reached")
    assert manager.figures() == before
    (tmp_path / "bad.boleia").write_bytes(b"PK half a file")
    manager.click("1 Patients", "Start again")
    manager.upload(".boleia file", tmp_path / "bad.boleia")
    manager.sees("or it is damaged")
    manager.click("4 Result")
    assert manager.figures() == before


def test_team_orienteering(manager, tmp_path):
    (tmp_path / "t.txt").write_text("n 4\nm 1\ntmax 4\n0 0 0\n1 1 5\n9 9 50\n2 0 0\n")
    manager.click("Help and more", "Team Orienteering")
    manager.upload("Chao, Golden", tmp_path / "t.txt")
    manager.click("Solve")
    expect(manager.page.get_by_test_id("stMetricValue")).to_have_text("5")
    expect(manager.page.get_by_test_id("stVegaLiteChart")).to_be_visible()


def test_streamlit_run_works_too(visit, serve):
    app = Path(__file__).parents[2] / "dashboard" / "app.py"
    with serve(command=streamlit_run(app), PYTHONPATH="") as server:
        visit(server.url).sees("Try the example")
