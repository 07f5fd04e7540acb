"""What step 1 understood, and step 2's questions, without a browser."""

import pytest

from dashboard.study import destinations
from dashboard.study.study import Study
from dashboard.text.language import Language
from dashboard.text.understood import facts
from data.case.facility_names import Known, plausible
from data.rows.facilities import FacilityEntry, read_carriers
from tests.support import town
from tests.support.files import as_csv, table_of
from tests.support.pages import named, opened
from tests.support.reading_pages import cautions, plain
from tests.support.studies import planned

HOME, DOOR = town.PATIENTS[1][2], "Rua 25 de Abril 3, Vale Fingido"


def going_to(district, *texts):
    rows = [(f"U{at}", HOME, text) for at, text in enumerate(texts)]
    header = "Utente", "Morada", "Destino"
    study = planned(district, [header, ("H", HOME, "Hospital Imaginário"), *rows])
    return study, opened(study, "locations")


def lines(app):
    return [plain(each.label) for each in app.button if (each.key or "").startswith("line")]


def says(app, words):
    return any(words in plain(each.value) for each in (*app.markdown, *app.error))


def press(app, label):
    next(each for each in app.button if plain(each.label).startswith(label)).click().run()


def give(app, label, place):
    named(app.text_input, label).set_value(place).run()
    press(app, "Confirm")


def test_step_1_counts_people_and_journeys_once_however_they_are_written():
    rows = (
        "id;Serviço;Destino;Data;Dias;Até\n"
        "A;Diálise;Rins;1/3/2027;seg qua sex;7/3/2027\n"
        "A;DIALISE;rins;3/3/2027;qua;3/3/2027\n"
        "B;;H;2/3/2027\n"
        "C;Consulta;Hospital;2/3/2027"
    )
    study = Study(table=table_of(rows.encode()))
    found = facts(study.reading, {"H": "Hospital"}, Language())
    assert [(each.title, *each.details) for each in found] == [
        ("3 patients", "1 travels more than once."),
        ("5 journeys", "All are out and back."),
        ("7 days", "1 to 7 March 2027", "4 days have journeys."),
        ("2 services", "Diálise (3)", "No service named (1)", "Consulta (1)"),
        ("2 destinations", "Rins (3)", "Hospital (2)"),
    ]
    assert all(says(opened(study, "patients"), each) for each in ("3 patients", "5 journeys"))


def test_a_bare_list_is_summed_up_in_portuguese():
    found = facts(
        Study(table=table_of(f"Morada\n{DOOR.replace(',', '')}".encode())).reading,
        {},
        Language("pt"),
    )
    assert [each.title for each in found] == [
        "1 utente",
        "1 deslocação",
        "1 dia",
        "Sem serviço indicado",
        "Sem destino indicado",
    ]


def test_step_1_warns_in_one_line_and_shows_the_drivers_columns_as_read():
    app = opened(Study(table=table_of(b"id;Hora;Telefone\nA;9h;000\nB;cedo;")), "patients")
    assert cautions(app)[0].startswith("1 row needs mending.")
    assert (len(app.warning), named(app.selectbox, "Telefone").value) == (0, "telephone")


def test_every_unknown_destination_is_listed_with_most_journeys_first(district):
    texts = [f"Lab {number}" for number in range(1, 31) for _ in range(1 + (number == 17))]
    _, app = going_to(district, *texts, "LAB 30", "lab  30.")
    assert lines(app)[:3] == ["Lab 30 · 3 journeys", "Lab 17 · 2 journeys", "Lab 1 · 1 journey"]
    assert sum(each.startswith("Lab") for each in lines(app)) == 30
    assert cautions(app)[0].startswith("33 journeys are left out")
    assert (len(app.warning), says(app, "A click on the map places “Lab 30”.")) == (0, True)


def test_a_destination_is_taken_for_a_facility_in_all_its_spellings_and_then_changed(district):
    study, app = going_to(district, "Raios", "RAIOS", "Lab")
    named(app.selectbox, "Choose a known").set_value("Hospital Imaginário").run()
    assert app.subheader[0].value == "3 journeys ready to plan"
    assert says(app, "A click on the map places “Lab”.")
    press(app, "Raios → Hospital Imaginário")
    named(app.text_input, "Its address").set_value(DOOR).run()
    named(app.text_input, "Its name").set_value("Radiologia")
    press(app, "Confirm")
    assert study.facilities == (FacilityEntry("Raios", "Radiologia", None, DOOR, "Poente"),)
    assert [each.facility for each in study.case.demand.requests][1:] == ["Raios"] * 2


@pytest.mark.parametrize(
    ("typed", "why"), [("Xyzzy", "was not found"), ("41.1, -8.6", "outside this region")]
)
def test_a_place_that_cannot_be_used_is_refused_beside_its_field(district, typed, why):
    _, app = going_to(district, "Lab")
    named(app.text_input, "Its address").set_value(typed).run()
    assert (says(app, why), named(app.button, "Confirm").disabled) == (True, True)


def test_a_facility_placed_only_by_its_town_stays_in_doubt_until_it_is_moved(district):
    study, app = going_to(district, "Lab")
    give(app, "Its address", "Vale Fingido")
    assert "“Lab” needs checking" in cautions(app)[0]
    press(app, "Lab · 1 journey · check its place")
    give(app, "Another address", "39.001, -8.0")
    assert ([each.point for each in study.facilities], study.facility_warnings) == (
        [(39.001, -8.0)],
        (),
    )


def test_a_removed_facility_leaves_its_rows_to_be_settled_again(district):
    study, app = going_to(district, "Lab", "Raios")
    give(app, "Its address", DOOR)
    named(app.selectbox, "Choose a known").set_value("Lab").run()
    named(app.pills, "What to place").set_value("destinations").run()
    press(app, "Lab · 2 journeys")
    press(app, "Remove this facility")
    assert lines(app)[:2] == ["Lab · 1 journey", "Raios · 1 journey"]
    assert (study.facilities, study.chosen) == ((), {})


def test_a_new_facility_cannot_take_anothers_name(district):
    study, app = going_to(district, "Lab")
    press(app, "Add a facility")
    named(app.text_input, "Its name").set_value("hospital imaginario")
    give(app, "Its address", DOOR)
    assert (says(app, "There is already a facility"), study.facilities) == (True, ())


def test_a_file_of_facilities_replaces_namesakes_and_keeps_the_others():
    lab, rays = FacilityEntry("Lab", "Lab", town.WEST), FacilityEntry("RX", "Raios", town.WEST)
    study = Study(facilities=(lab, rays), chosen={"TAC": "RX"})
    destinations.add_listed(study, [listed := FacilityEntry("7", "RAIOS", town.EAST)])
    assert (study.facilities, study.chosen) == ((listed, lab), {"TAC": "7"})


def test_only_facilities_that_share_a_telling_word_are_suggested():
    known = [Known("Centro de Saúde de Urbe"), Known("Hospital de São Ninguém")]
    assert plausible("Hospital Novo de Ninguém", known) == plausible("Hospital", known) == known[1:]
    assert (plausible("CS Aldeola", known), plausible("", known)) == ([], known[::-1])


def test_a_home_in_doubt_is_placed_by_a_typed_address(district):
    study = planned(district)
    app = opened(study, "locations")
    assert says(app, "A click on the map places the home of U3.")
    give(app, "Another address", DOOR)
    home = study.location(study.reading.entries[2])
    assert (home.point, home.precision) == (town.door(town.WEST, 0, 3), "chosen")
    assert says(app, "Clicks on the map change nothing")


def test_a_carrier_is_moved_by_typed_coordinates_and_no_home_with_it(district):
    study = planned(district)
    study.set_carriers(read_carriers(as_csv([("Nome", "Lat", "Lon"), ("Quartel", *town.STATION)])))
    app, homes = opened(study, "locations"), dict(study.located)
    named(app.pills, "What to place").set_value("carriers").run()
    press(app, "Quartel")
    assert (says(app, "moves the base of “Quartel”"), says(app, "the home of")) == (True, False)
    give(app, "Another address", "39.001, -8.0")
    assert (study.carriers[0].point, study.located) == ((39.001, -8.0), homes)
