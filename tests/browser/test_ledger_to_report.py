import re

import pypdf

from tests.support.files import as_csv, unzipped
from tests.support.ledgers import total_of, town_ledger


def test_a_ledgers_prices_are_adopted_and_the_report_tells_the_match(manager, district, tmp_path):
    rows = town_ledger(district, per_km=0.65)
    (tmp_path / "faturas.csv").write_bytes(as_csv(rows, ";"))
    manager.plan(tmp_path / "faturas.csv", "Teste")
    manager.sees("At this scenario's prices, Boleia bills the ledger's 24 trips")
    manager.sees("One bill is worth a query.")
    assert b"U9, U10, U11" in b"".join(
        unzipped(manager.download("For the finance office", tmp_path).read_bytes()).values()
    )
    manager.click("Adopt these prices")
    manager.sees("At prices fitted to the ledger")
    manager.click("3 Rules", "Places and prices: van")
    manager.sees(re.compile(r"Price per km.*from the ledger"))
    manager.click("6 Report")
    report = pypdf.PdfReader(manager.download("Report for the board", tmp_path))
    first = " ".join(report.pages[0].extract_text().split())
    match = re.search(
        r"At prices fitted to the ledger, Boleia bills the ledger's 24 trips at €([\d,.]+), "
        r"[\d.]+% below the €([\d,.]+) that was paid, and comes within 5% on 23 of them",
        first,
    )
    cost, paid = (float(each.replace(",", "")) for each in match.groups())
    inflated = total_of(row for row in rows if row[8] == "G5")
    assert paid == round(total_of(rows), 2)
    assert abs(paid - cost - inflated * 0.6 / 1.6) < 0.25
