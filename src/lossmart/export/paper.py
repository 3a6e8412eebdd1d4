"""Write a paper's tables as LaTeX, Markdown or Word files."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from duckdb import DuckDBPyConnection

from lossmart.errors import LossmartError
from lossmart.export.folder import staging_folder
from lossmart.export.regression_tables import Cell, Line, PaperTable, paper_tables

_LATEX = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}
_MINUS = "\N{MINUS SIGN}"


def export_paper_tables(
    session: DuckDBPyConnection, folder: Path, file_format: str, only: Sequence[str] = ()
) -> dict[str, PaperTable]:
    """Write a file for each of the law study's tables, and return the tables by their files."""
    if others := [name for name in only if name != "law"]:
        raise LossmartError(
            f"--format {file_format} writes the law study's tables, and none of {others[0]}."
        )
    ending, write = PAPER_FORMATS[file_format]
    tables = {f"{table.name}.{ending}": table for table in paper_tables(session)}
    with staging_folder(folder, file_format, list(tables)) as draft:
        for name, table in tables.items():
            write(table, draft / name)
    return tables


def _write_latex(table: PaperTable, path: Path) -> None:
    def escaped(text: str) -> str:
        return "".join(_LATEX.get(character, character) for character in text)

    def number(cell: Cell) -> str:
        digits = re.sub(r",(?=\d)", "{,}", cell.text).replace("∞", r"\infty")
        stars = f"^{{{'*' * cell.stars}}}" if cell.stars else ""
        return f"${digits}{stars}$" if digits else ""

    def row(line: Line) -> str:
        return " & ".join([escaped(line.label), *map(number, line.cells)]) + r" \\"

    headings = [rf"\parbox[b]{{7em}}{{\centering {escaped(name)}}}" for name in table.outcomes]
    lines = [
        r"% It needs \usepackage{booktabs} and \usepackage{graphicx}.",
        r"\begin{table}[htbp]",
        r"\centering",
        rf"\caption{{{escaped(table.title)}}}",
        rf"\label{{tab:{table.name}}}",
        # It shrinks only a table that is too wide, and then one that is too tall.
        r"\resizebox*{!}{\ifdim\totalheight>0.8\textheight 0.8\textheight\else\totalheight\fi}{%",
        r"\resizebox{\ifdim\width>\linewidth \linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{l{'c' * len(headings)}}}",
        r"\toprule",
        " & ".join(["", *headings]) + r" \\",
        r"\midrule",
        *map(row, table.estimates),
        r"\midrule",
        *map(row, table.totals),
        r"\bottomrule",
        r"\end{tabular}}}",
        r"\par\smallskip",
        rf"\parbox{{\linewidth}}{{\footnotesize {escaped(table.note)}}}",
        r"\end{table}",
    ]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")


def _plain_rows(table: PaperTable) -> list[list[str]]:
    """Return the headings and every line as plain text."""
    rows = [["", *table.outcomes]]
    for line in (*table.estimates, *table.totals):
        cells = [cell.text.replace("-", _MINUS) + "*" * cell.stars for cell in line.cells]
        rows.append([line.label, *cells])
    return rows


def _write_markdown(table: PaperTable, path: Path) -> None:
    def escaped(text: str) -> str:
        return re.sub(r"[\\`*_|<>$]", r"\\\g<0>", text)

    headings, *rows = [f"| {' | '.join(map(escaped, row))} |" for row in _plain_rows(table)]
    rule = "|:---|" + ":---:|" * len(table.outcomes)
    lines = [f"**{escaped(table.title)}**", "", headings, rule, *rows, "", escaped(table.note)]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")


def _write_word(table: PaperTable, path: Path) -> None:
    from docx import Document
    from docx.enum.section import WD_ORIENT
    from docx.enum.text import WD_ALIGN_PARAGRAPH
    from docx.shared import Inches, Pt

    document, rows = Document(), _plain_rows(table)
    document.core_properties.title, document.core_properties.author = table.title, "Lossmart"
    document.core_properties.comments = ""
    page = document.sections[0]
    page.orientation, page.page_width, page.page_height = (
        WD_ORIENT.LANDSCAPE,
        Inches(11),
        Inches(8.5),
    )
    page.left_margin = page.right_margin = Inches(0.75)
    document.styles["Normal"].font.size = Pt(9)
    document.add_paragraph(table.title, "Caption")
    grid = document.add_table(len(rows), len(rows[0]), "Light Shading")
    grid.autofit = False
    widths = [Inches(2.75)] + [Inches(1.35)] * len(table.outcomes)
    for column, width in zip(grid.columns, widths, strict=True):
        column.width = width
    for row, texts in zip(grid.rows, rows, strict=True):
        for position, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
            cell.text, cell.width = text, widths[position]
            if position:
                cell.paragraphs[0].alignment = WD_ALIGN_PARAGRAPH.CENTER
    document.add_paragraph(table.note)
    document.save(str(path))


#: Each format's file ending and writer.
PAPER_FORMATS: dict[str, tuple[str, Callable[[PaperTable, Path], None]]] = {
    "latex": ("tex", _write_latex),
    "markdown": ("md", _write_markdown),
    "docx": ("docx", _write_word),
}
