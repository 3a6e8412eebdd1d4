"""Build a database from Python, and read its tables and findings."""

import importlib
import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import duckdb

from lossmart.errors import LossmartError, did_you_mean
from lossmart.report.findings import Finding, cautions, findings
from lossmart.report.findings.terminal import summary_lines
from lossmart.warehouse import build as warehouse
from lossmart.warehouse.database import changing_nothing, open_built, quoted, table_names
from lossmart.warehouse.request import Listener, Request


@dataclass(frozen=True)
class BuildResult:
    """A built database. It holds no connection, so it never blocks the next build.

    Attributes
    ----------
    path : pathlib.Path
        The DuckDB file. The methods read it as it is when they are called.
    findings : tuple of Finding
        What each analysis found, in the sentences of the terminal and the report.
    notices : tuple of str
        What else to know, such as unreadable rows or a view that no longer works.
    kept : tuple of str
        The analyses that were not run again, since nothing that they rest on had changed.

    Examples
    --------
    >>> import lossmart
    >>> import pandas as pd
    >>> accidents = pd.DataFrame([{"device_id": "car 7", "occurred_at": "2024-03-01 08:00"}])
    >>> result = lossmart.build({"accidents": accidents}, "example.duckdb")
    >>> result.path.name
    'example.duckdb'
    """

    path: Path
    findings: tuple[Finding, ...]
    notices: tuple[str, ...]
    kept: tuple[str, ...]
    _summary: str = field(repr=False, compare=False)

    def __repr__(self) -> str:
        return f"Lossmart database {self.path}\n{self._summary}"

    def __getitem__(self, name: str) -> Any:
        return self.table(name)

    def table_names(self) -> list[str]:
        """List the tables.

        Returns
        -------
        list of str
            Each name with its schema, such as ``reserves.reserve_bias``.

        Examples
        --------
        >>> import lossmart
        >>> import pandas as pd
        >>> accidents = pd.DataFrame([{"device_id": "car 7", "occurred_at": "2024-03-01 08:00"}])
        >>> result = lossmart.build({"accidents": accidents}, "example.duckdb")
        >>> "reserves.reserve_bias" in result.table_names()
        True
        """
        with open_built(self.path) as session:
            return sorted(name for name in table_names(session) if not name.startswith("_"))

    def table(self, name: str, format: Literal["pandas", "polars", "arrow"] = "pandas") -> Any:
        """Read a whole table. ``result[name]`` does the same.

        Parameters
        ----------
        name : str
            The table, such as ``reserves.reserve_bias``. The schema may be left out.
        format : {"pandas", "polars", "arrow"}
            The kind of frame to return. Polars must be installed to be asked for.

        Returns
        -------
        pandas.DataFrame, polars.DataFrame or pyarrow.Table
            The table's rows.

        Raises
        ------
        LossmartError
            If no table has that name, or several have.

        Examples
        --------
        >>> import lossmart
        >>> import pandas as pd
        >>> accidents = pd.DataFrame([{"device_id": "car 7", "occurred_at": "2024-03-01 08:00"}])
        >>> result = lossmart.build({"accidents": accidents}, "example.duckdb")
        >>> result.table("audit.inputs")[["input", "rows_read"]]
               input  rows_read
        0  accidents          1
        """
        names = self.table_names()
        found = [one for one in names if name in (one, one.partition(".")[2])]
        if len(found) > 1:
            raise LossmartError(f'"{name}" could be {" or ".join(found)}. Give its schema too.')
        if not found:
            raise LossmartError(f'There is no table "{name}".{did_you_mean(name, names)}')
        return self.query(f"from {quoted(*found[0].split('.', 1))}", format)

    def query(self, sql: str, format: Literal["pandas", "polars", "arrow"] = "pandas") -> Any:
        """Run a query, with the database read-only.

        Parameters
        ----------
        sql : str
            The query, in DuckDB's SQL.
        format : {"pandas", "polars", "arrow"}
            The kind of frame to return.

        Returns
        -------
        pandas.DataFrame, polars.DataFrame or pyarrow.Table
            The query's rows.

        Raises
        ------
        LossmartError
            If the query fails, or the format is unknown.

        Examples
        --------
        >>> import lossmart
        >>> import pandas as pd
        >>> accidents = pd.DataFrame([{"device_id": "car 7", "occurred_at": "2024-03-01 08:00"}])
        >>> result = lossmart.build({"accidents": accidents}, "example.duckdb")
        >>> result.query("select count(*) as n from audit.rejected_rows", "arrow").to_pylist()
        [{'n': 0}]
        """
        if format not in ("pandas", "polars", "arrow"):
            raise LossmartError(f'format is "{format}", but it must be pandas, polars or arrow.')
        with open_built(self.path) as session:
            try:
                result = session.sql(sql)
                if result is None:
                    raise LossmartError("The statement is not a query.")
                if format == "pandas":
                    return result.df()
                rows = result.to_arrow_table()
            except duckdb.Error as error:
                raise LossmartError(str(error)) from None
        return rows if format == "arrow" else importlib.import_module("polars").from_arrow(rows)


def build(
    inputs: Mapping[str, Any] | None = None,
    output: str | os.PathLike[str] = "lossmart.duckdb",
    *,
    input_dir: str | os.PathLike[str] | None = None,
    settings: Mapping[str, Any] | None = None,
    only: str | Sequence[str] = (),
    full_refresh: bool = False,
    scheduler: str | None = None,
    shard_storage: str | None = None,
) -> BuildResult:
    """Read the inputs, run the analyses and their tests, and publish the database.

    This is what ``lossmart build`` does. With neither `inputs` nor `input_dir`, it builds the demo.

    Parameters
    ----------
    inputs : mapping of str to table, optional
        Tables by the name of their input, such as ``{"schedule_p": frame}``. Each is a pandas or
        Polars frame, an Arrow table or a DuckDB relation. Amounts are in dollars.
        They get the same checks as files, and are not changed.
    output : str or path
        The database to make or renew.
    input_dir : str or path, optional
        A folder of files, for the inputs that `inputs` does not give. The settings and the column
        mappings of its ``lossmart.yml`` apply to the tables too. It may be in a bucket, as
        ``s3://BUCKET/FOLDER``.
    settings : mapping, optional
        Settings by name, which stand over those of ``lossmart.yml``.
    only : str or sequence of str
        Rebuild these analyses, and keep the rest as they are.
    full_refresh : bool
        Also rebuild the analyses whose inputs, settings and code have not changed.
    scheduler : str, optional
        The address of a Dask scheduler, to share out the telematics.
    shard_storage : str, optional
        A URL such as ``s3://BUCKET/FOLDER`` for the cluster's working files, so that the workers
        need not share the output's folder.

    Returns
    -------
    BuildResult
        The findings, and the way to the tables.

    Raises
    ------
    LossmartError
        If an input or a setting is wrong, or the output cannot be replaced. The message names the
        place and the cause, and the earlier database stays as it was.

    Examples
    --------
    >>> import lossmart
    >>> import pandas as pd
    >>> losses = pd.DataFrame(
    ...     {
    ...         "insurer_id": "A",
    ...         "line": "Commercial auto",
    ...         "accident_year": [2022, 2022, 2023],
    ...         "report_year": [2022, 2023, 2023],
    ...         "paid_loss": [400, 700, 450],
    ...         "incurred_loss": [900, 950, 1000],
    ...         "earned_premium": [1500, 1500, 1600],
    ...     }
    ... )
    >>> result = lossmart.build(inputs={"schedule_p": losses}, output="example.duckdb")
    >>> len(result.table("core.schedule_p"))
    3
    """
    overrides = dict(settings or {})
    if input_dir is not None:
        overrides["input_dir"] = os.fspath(input_dir)
    if inputs is not None and not isinstance(inputs, Mapping):
        raise LossmartError('inputs must map names to tables, as in {"schedule_p": frame}.')
    if inputs is not None and not inputs and "input_dir" not in overrides:
        raise LossmartError("inputs is empty. Give a table, or leave it out to build the demo.")
    request = Request(
        output=Path(output).absolute(),
        overrides=overrides,
        tables=inputs or {},
        only=[only] if isinstance(only, str) else list(only),
        full_refresh=full_refresh,
        scheduler=scheduler,
        shard_storage=shard_storage,
    )
    with changing_nothing():
        outcome = warehouse.build(request, _Warner())
    with open_built(request.output) as session:
        return BuildResult(
            request.output,
            tuple(findings(session)),
            (*cautions(session), *outcome.notices),
            tuple(outcome.kept),
            "\n".join([*summary_lines(session), *outcome.notices]),
        )


class _Warner(Listener):
    def on_warning(self, text: str) -> None:
        warnings.warn(text, stacklevel=5)
