"""How an analysis declares its findings, and the one routine that computes them."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TypeVar

from lossmart.catalog.analyses import ANALYSES
from lossmart.report.discovery import module_of
from lossmart.report.origins import Source, has_data, source_of_table
from lossmart.report.reader import MISSING_TABLE_OR_COLUMN, Reader

_Found = TypeVar("_Found")


@dataclass(frozen=True)
class Conclusion:
    """A finding's sentences, with all that the report says of its source."""

    text: str
    #: The method, its limits and the figures beside the main one. Only the report shows them.
    details: Sequence[str] = ()
    #: Reasons to doubt this result in particular. The terminal shows them too.
    warnings: Sequence[str] = ()
    #: It is given only where it differs from the source of the topic's table.
    source: Source | None = None


@dataclass(frozen=True)
class Answer:
    """An analysis in three sentences: the answer, how sure it is, and what to do next."""

    result: str
    certainty: str
    next_step: str
    #: It is given only where it differs from the source of the topic's table.
    source: Source | None = None

    @property
    def text(self) -> str:
        return f"{self.result} {self.certainty} {self.next_step}"


Conclude = Callable[[Reader], Conclusion | None]


@dataclass(frozen=True)
class Topic:
    """Findings that rest on the same inputs. Each function returns None if it has no estimate."""

    #: The main result's table. The catalog says which inputs it rests on.
    table: str
    main: Conclude
    others: Sequence[Conclude] = ()
    #: Whether it is passed over in silence when it has no estimate.
    is_optional: bool = False
    #: The first topic that has one gives the analysis's answer.
    answer: Callable[[Reader], Answer | None] | None = None


def answer_of(reader: Reader) -> Answer | None:
    """Return the answer of the reader's analysis, with its source, or None if it had no data."""
    topics = _topics(reader)
    for topic in topics:
        if topic.answer and (found := _attempt(topic.answer, reader)):
            return replace(found, source=found.source or source_of_table(reader, topic.table))
    if not topics:
        return None
    return Answer(
        "The data was read, but it supports no estimate.",
        "Nothing here should be taken for a result of zero.",
        "Read what was left out, and why, in audit.skipped.",
        source_of_table(reader, topics[0].table),
    )


def conclusions(reader: Reader) -> list[Conclusion]:
    """Compute the findings of the reader's analysis, each with its source."""
    found = []
    for topic in _topics(reader):
        source = source_of_table(reader, topic.table)
        main = _attempt(topic.main, reader)
        if main is None and not topic.is_optional:
            main = _no_estimate(reader, topic.table)
        others = [_attempt(conclude, reader) for conclude in topic.others]
        found += [replace(each, source=each.source or source) for each in (main, *others) if each]
    return found


def skip_reasons(reader: Reader, inputs: Sequence[str]) -> list[str]:
    """Return the reasons why the analysis could do nothing with these inputs."""
    skips = reader.rows_if_present(
        """
        select distinct reason from audit.skipped
        where analysis = ? and subject = 'analysis' and scope_id in ? order by reason
        """,
        reader.analysis,
        list(inputs),
    )
    return [skip.reason for skip in skips if skip.reason]


def subject_reasons(reader: Reader, subject: str) -> list[str]:
    """Return the first few reasons that the analysis gives for one subject of its skips."""
    skips = reader.rows_if_present(
        """
        select distinct reason from audit.skipped
        where analysis = ? and subject = ? and reason is not null order by 1 limit 5
        """,
        reader.analysis,
        subject,
    )
    return [skip.reason for skip in skips]


def _topics(reader: Reader) -> list[Topic]:
    module = module_of(__package__, reader.analysis)
    if module is None or reader.build is None:
        return []
    return [topic for topic in module.TOPICS if has_data(reader, topic.table)]


def _attempt(conclude: Callable[[Reader], _Found | None], reader: Reader) -> _Found | None:
    # An older database may lack what a finding reads.
    with suppress(*MISSING_TABLE_OR_COLUMN):
        return conclude(reader)
    return None


def _no_estimate(reader: Reader, table: str) -> Conclusion:
    return Conclusion(
        f"The result in {reader.analysis}.{table} was not estimated, or is not in this database.",
        warnings=skip_reasons(reader, ANALYSES[reader.analysis].inputs_of_table(table)),
    )
