"""What the tests of bias can say about triangles that are not Schedule P."""

from lossmart.report.findings.conclusions import Conclusion
from lossmart.report.reader import Reader
from lossmart.report.wording import counted


def why_untested(reader: Reader) -> Conclusion | None:
    """Say what the triangles lack, if that is why no bias was estimated."""
    skips = reader.rows_if_present("""
        select reason from audit.skipped
        where analysis = 'reserves' and subject = 'bias' order by scope_id, reason
    """)
    if not skips:
        return None
    others = f" `audit.skipped` names {counted(len(skips) - 1, 'other line')}." * (len(skips) > 1)
    return Conclusion(skips[0].reason + others)


def case_reserve_warnings(reader: Reader) -> list[str]:
    """Warn that a triangle's incurred losses, unlike Schedule P's, may leave out IBNR."""
    others = reader.rows_if_present("""
        select 1 as found from core.triangles anti join core.schedule_p using (insurer_id, line)
        where incurred_loss - paid_loss is not null and earned_premium is not null
            and origin_months = 12 and age_months % 12 = 0
        limit 1
    """)
    warning = (
        "The reserve here is incurred less paid. If your incurred losses hold no IBNR, that is "
        "the case reserve, which is expected to fall short."
    )
    return [warning] if others and not reader.setting("incurred_includes_ibnr") else []
