"""The telling of a formula's saved 0 from the 0 that stands in for a result.

A program that cannot calculate writes 0 for each formula, and asks Excel to calculate on loading.
Programs that did calculate can ask for that too.
"""

from .grid import UNSAVED, Grid


class Results:
    """A witness of a workbook's formulas, which marks the zeros that nothing vouches for."""

    def __init__(self) -> None:
        self._zeros: list[tuple[Grid, int, int, str]] = []
        self._of_numbers: set[tuple[Grid, int]] = set()
        self._of_texts: set[tuple[Grid, int]] = set()
        self._was_calculated = False

    def add(
        self, grid: Grid, row: int, column: int, result: object, on_load: bool, formula: str = ""
    ) -> None:
        """Take a formula's saved result, and whether it is to be calculated on loading."""
        if result == 0 and result is not False:
            self._zeros += [(grid, row, column, formula)] * on_load
        elif result != "":
            (self._of_texts if isinstance(result, str) else self._of_numbers).add((grid, column))
            self._was_calculated |= on_load

    def mark_stand_ins(self) -> None:
        """Mark each doubtful 0 as unsaved, unless other results show that it was calculated.

        Those of other columns do not vouch for a 0 among texts.
        """
        for grid, row, column, formula in self._zeros:
            is_likely = self._was_calculated and (grid, column) not in self._of_texts
            if not (is_likely or (grid, column) in self._of_numbers or grid.fault):
                grid.put(row, column, UNSAVED + formula)
