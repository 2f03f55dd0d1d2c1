"""Damage schedules as people do, and see whether a failing column can then pass without a word about its row.

Each schedule has one row that fails. After the damage, the check must fail it still, refuse the file, or warn of that
row. Then the readers of all three kinds of table are given random edits and very long cells, on which they must
neither hang nor show a traceback.

Usage: python benchmarks/damage.py [SCHEDULES]
"""

import copy
import logging
import random
import re
import sys
import tempfile
import time
import warnings
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import openpyxl

import sidesway
from sidesway.cases.schedule.schedule import read_schedule
from sidesway.cases.specimens.database import read_specimens
from sidesway.workflows.check import by_code

HEADER = ["id", "combination", "type", "shape", "Fy", "fc", "L [m]", "sustained", "creep", "NEd [kN]", "MEd [kNm]"]
SECTION = ["rcft", "SHS 400x400x16", "S355", "C40/50"]
L, SUSTAINED, P, M = (HEADER.index(name) for name in ("L [m]", "sustained", "NEd [kN]", "MEd [kNm]"))
# Each fails for one of its values alone: its load, its moment, its length, or the creep under it.
FAILING = [("4", "0.1", "13050", "40"), ("4", "0.1", "12750", "75"), ("4", "0.1", "900", "1250")]
FAILING += [("16.5", "0.1", "5200", "40"), ("12.5", "0.9", "5750", "40")]


@dataclass
class Typed:
    """A schedule as rows of texts. `failing` is the very list that is its failing row."""

    rows: list[list[str]]
    failing: list[str]
    delimiter: str = ","
    quoted: bool = True
    """Whether a cell that holds the delimiter is put in quotes, as a spreadsheet does and a person forgets."""
    in_a_workbook: bool = False
    done: list[str] = field(default_factory=list)

    @property
    def at(self) -> int:
        return next(at for at, row in enumerate(self.rows) if row is self.failing)

    @property
    def columns(self) -> list[list[str]]:
        return [row for row in self.rows if len(row) >= len(HEADER) and row[0] not in ("id", "Total")]

    def save(self, folder: Path) -> Path:
        if self.in_a_workbook:
            book = openpyxl.Workbook()
            for row in self.rows:
                book.active.append([float(cell) if re.fullmatch(r"\d+(\.\d\d?)?", cell) else cell for cell in row])
            book.save(folder / "s.xlsx")
            return folder / "s.xlsx"
        cells = [[f'"{c}"' if self.quoted and self.delimiter in c else c for c in row] for row in self.rows]
        (folder / "s.csv").write_text("\n".join(map(self.delimiter.join, cells)), "utf-8")
        return folder / "s.csv"


def clean(draw: random.Random) -> Typed:
    rows, failing = [[*HEADER, "notes"]], draw.choice(FAILING)
    count, place = draw.randint(2, 6), draw.random()
    for at in range(count):
        is_failing = at == int(place * count)
        light = draw.choice(["3", "3.5", "4"]), "0.1", draw.choice(["800", "950", "1500"]), draw.choice(["20", "120"])
        length, sustained, load, moment = failing if is_failing else light
        rows.append([f"C{at // 2}", f"ULS{at}", *SECTION, length, sustained, "2", load, moment, ""])
    return Typed(rows, rows[1 + int(place * count)])


def stray_quotes(typed: Typed, draw: random.Random) -> None:
    column = draw.choice([1, -1, -1])
    for row in draw.sample(typed.columns, min(draw.randint(1, 3), len(typed.columns))):
        row[column] = draw.choice(['"', '"', '"see detail 4', '6" slab', '"typical"', '""'])


def another_separator(typed: Typed, draw: random.Random) -> None:
    typed.delimiter = draw.choice(";\t|")


def a_separator_too_many_or_too_few(typed: Typed, draw: random.Random) -> None:
    row, at = draw.choice([typed.failing, draw.choice(typed.columns)]), draw.randrange(2, len(HEADER))
    row[at : at + 2] = draw.choice([["", *row[at : at + 2]], ["".join(row[at : at + 2])], row[at + 1 : at + 2]])


def no_empty_cells_at_the_end(typed: Typed, draw: random.Random) -> None:
    for row in typed.rows:
        while row and not row[-1]:
            row.pop()


def stacked_tables(typed: Typed, draw: random.Random) -> None:
    other = draw.choice([typed.rows[0], [*HEADER, "notes", "level"], [*HEADER[:-1], "MEd [kip-ft]", "notes"], HEADER])
    at = draw.randint(2, len(typed.rows))
    typed.rows[at:at] = [*draw.choice([[], [[]], [[], ["Level 2"]]]), list(other)]
    if draw.random() < 0.3:
        typed.rows[0] = ["Stütze", "LF", "Typ", "Profil", "Stahl", "Beton", "Länge", "Anteil", "φ", "Last", "Moment"]


def blank_cells(typed: Typed, draw: random.Random) -> None:
    for at in draw.sample(range(len(typed.failing)), draw.randint(1, 2)):
        typed.failing[at] = draw.choice(["", "", "-", "n/a", "ditto"])


def repeats_left_blank(typed: Typed, draw: random.Random) -> None:
    rows = copy.deepcopy(typed.columns)
    for above, row in zip(rows, typed.columns[1:], strict=False):
        if row[0] == above[0]:
            row[:P] = ["" if cell == same else cell for cell, same in zip(row[:P], above, strict=False)]


def titles(typed: Typed, draw: random.Random) -> None:
    title = draw.choice([["Tower 2"], ["Job", "1234", "Rev", "B"], ["# checked in May"], ["Column", "Section"], []])
    typed.rows.insert(draw.choice([0, 0, draw.randint(0, len(typed.rows))]), title)


def totals(typed: Typed, draw: random.Random) -> None:
    sums = [str(sum(int(row[at]) for row in typed.columns if row[at].isdigit())) for at in (P, M)]
    typed.rows.append([draw.choice(["", "Total"]), *[""] * (P - 1), *sums, ""])


def number_formats(typed: Typed, draw: random.Random) -> None:
    group, decimal = draw.choice([",.", ",.", ".,", ".,", " ,", "'."])
    typed.quoted = draw.random() < 0.5
    for row in draw.choice([typed.columns, [typed.failing]]):
        for at in range(L, min(len(row), len(HEADER))):
            row[at] = re.sub(r"(?<=\d)(?=\d{3}$)", group, row[at].replace(".", decimal))


def two_values_or_a_suffix(typed: Typed, draw: random.Random) -> None:
    if len(row := typed.failing) > M:
        at = draw.choice([L, P, M, SUSTAINED])
        row[at] = draw.choice(["{}/3", "3/{}", "{} / 3", "{}-3", "({})", "~{}", "{}?", "{}*"]).format(row[at])


def a_workbook(typed: Typed, draw: random.Random) -> None:
    typed.in_a_workbook = True


DAMAGES: list[Callable[[Typed, random.Random], None]] = [
    *(stray_quotes, another_separator, a_separator_too_many_or_too_few, no_empty_cells_at_the_end, stacked_tables),
    *(blank_cells, repeats_left_blank, titles, totals, number_formats, two_values_or_a_suffix, a_workbook),
]


def outcome(typed: Typed, folder: Path) -> str:
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            schedule = read_schedule(typed.save(folder), "benchmark")
        except sidesway.InputError:
            return "refused"
    judged = by_code.judged(by_code.code_in_force(schedule)[0], ignore_scope=False)
    if any(one.utilisation > 1 and one.row.number == typed.at + 1 for one in judged):
        return "still fails"
    named = (re.findall(r"\brows? ([\d, ]+)", str(warning.message)) for warning in caught)
    numbers = {int(number) for texts in named for number in re.findall(r"\d+", " ".join(texts))}
    has_doubts = any(row.number == typed.at + 1 and row.doubts for row in schedule.rows)
    return "warned of" if typed.at + 1 in numbers or (caught and has_doubts) else "SILENT PASS"


def damaged(seed: int) -> Typed:
    typed = clean(draw := random.Random(seed))
    for damage in draw.sample(DAMAGES, draw.randint(1, 3)):
        # Where repeats are left blank, a value that is lost cannot be told from one that is repeated.
        if typed.columns and not {blank_cells.__name__, repeats_left_blank.__name__} <= {*typed.done, damage.__name__}:
            damage(typed, draw)
            typed.done.append(damage.__name__)
    return typed


READERS: dict[str, tuple[Callable[[Path], object], str]] = {
    "schedule": (
        lambda path: read_schedule(path, "benchmark"),
        "id,LC,type,H [mm],B [mm],shape,Fy,fc,bars,Lx [ft],Ly,frame,G_top,G_bottom,K,Pu [kN],Mux [kNm],beta,notes\n"
        "A,1,src,450,450,HEB 200,S355,C30/37,4T20,14,4 m,sway,1,2,,1500,40,-0.5,a\n"
        "B,2,rcft,,,HSS12X8X1/2,A500 C,5 ksi,,14,4 m,braced,,,0.9,900,40,,b",
    ),
    "sections": (
        lambda path: sidesway.sections(table=path),
        "id,type,units,D,t,H,B,Fy,fc,bars,bar_positions,bar_size,notes\nA,ccft,si,300,8,,,355,30,,,,a\n"
        "B,rc,si,,,400,400,,30,4,(-150 -150) (150 -150) (-150 150) (150 150),T20,b",
    ),
    "tests": (
        read_specimens,
        "Author,Year,D (mm),t,t_units,Fy (MPa),fc (MPa),fc_type,L (mm),K,ends,e (mm),Pexp (kN),Mix,Notes\n"
        "A,2001,150,4,mm,350,50,Cube 150,1500,1,pinned,20,900,B7,a\nB,2002,150,4,mm,350,50,Cyl,900,1,,0,1300,B8,b",
    ),
}
PIECES = [*",;\t|\"'\n #%/-+.()[]0x1 9eE\x00½²×Ø", "1e999", "nan", "inf", "mm", "kN", "0/0", "ft", "9" * 400, "{}"]
REPEATED = ["x", "1", "1 ", "1,", "1.", "1/", "-", "(", "[", " ", "1x", "'", "e", "kN ", "(1 2) ", "cube ", "pin", "1d"]


def seconds_to_read(kind: str, text: str, folder: Path) -> float:
    """Anything but a result or a refusal is raised."""
    (path := folder / "fuzz.csv").write_text(text, "utf-8")
    start = time.process_time()
    try:
        with warnings.catch_warnings(action="ignore"):
            READERS[kind][0](path)
    except sidesway.InputError:
        pass
    return time.process_time() - start


def edited(kind: str, seed: int) -> str:
    draw, text = random.Random(seed), READERS[kind][1]
    for _ in range(draw.randint(1, 4)):
        at = draw.randrange(len(text))
        text = text[:at] + draw.choice(["", *PIECES]) + text[at + draw.choice([0, 0, 1, 5]) :]
    return text


def with_a_long_cell(kind: str, row: int, column: int, piece: str, length: int) -> str:
    rows = [line.split(",") for line in READERS[kind][1].split("\n")]
    rows[row][column] = f'"{piece * (length // len(piece))}!"'
    return "\n".join(map(",".join, rows))


def main(count: int = 20_000) -> None:
    logging.getLogger("sidesway").disabled = True
    with tempfile.TemporaryDirectory() as name:
        folder, outcomes = Path(name), Counter[str]()
        for seed in range(count):
            outcomes[found := outcome(typed := damaged(seed), folder)] += 1
            if found == "SILENT PASS":
                print(f"Seed {seed} passes in silence after {', '.join(typed.done)}", flush=True)
        print(f"{count:,} damaged schedules: {dict(outcomes.most_common())}", flush=True)
        for kind, (_, text) in READERS.items():
            slowest = max(seconds_to_read(kind, edited(kind, seed), folder) for seed in range(count))
            print(f"{kind}: {count:,} random edits gave no traceback; the slowest took {slowest:.2f} s", flush=True)
            columns = range(text.partition("\n")[0].count(",") + 1)
            places = [(row, column, piece) for row in (0, 1, 2) for column in columns for piece in REPEATED][:count]
            times = {one: seconds_to_read(kind, with_a_long_cell(kind, *one, 100_000), folder) for one in places}
            worst = max(times, key=times.__getitem__)
            growth = times[worst] / seconds_to_read(kind, with_a_long_cell(kind, *worst, 10_000), folder)
            slow = f"the slowest, {worst}, took {times[worst]:.2f} s, and {growth:.0f} times as long as a tenth of it"
            print(f"{kind}: of {len(places):,} cells of 100,000 characters, {slow}", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
