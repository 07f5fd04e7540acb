"""Export and import of regions, with the postcode table, for a computer with no internet."""

from pathlib import Path

from data import storage
from data.addresses import postcodes
from data.regions import library
from data.regions.region import read_region, write_region
from solver.model.errors import InputError
from solver.model.messages import Message, msg


def export(name: str, folder: Path) -> None:
    """Write a saved region to a folder, with the postcode table if there is one."""
    write_region(library.open_region(name), folder / library.path_of(name).name)
    if table := postcodes.stored():
        postcodes.keep(table, folder)


def take(folder: Path) -> list[Message]:
    """Import the regions and the postcode table that `export` wrote to a folder.

    Nothing that is saved here is replaced. It returns a message for each region passed over.
    """
    if not (files := sorted(folder.glob(f"*{library.SUFFIX}"))):
        raise InputError(
            msg(
                "“{path}” holds no region. Give the folder that “boleia region export” wrote.",
                path=str(folder),
            )
        )
    passed_over = []
    for file in files:
        if (path := library.path_of(file.stem)).exists():
            passed_over.append(
                msg("A region named “{name}” is already saved here, and stays.", name=path.stem)
            )
        else:
            read_region(file)  # a damaged copy is refused now, and not when it is needed
            storage.write_atomically(path, storage.load(file, bytes))
    if postcodes.stored() is None and (table := postcodes.stored(folder)):
        postcodes.keep(table)
    return passed_over
