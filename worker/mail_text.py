"""The e-mail at the end of a batch."""

from email.message import EmailMessage
from email.utils import formatdate, make_msgid

from solver.errors import counted
from store.config import Config
from store.records.batches import BatchSummary


def compose(config: Config, summary: BatchSummary) -> EmailMessage:
    batch = summary.batch
    outcomes = ", ".join(f"{count:,} {state}" for state, count in summary.counts.items())
    lines = [f"{batch.name}: {counted(summary.size, 'run')}; {outcomes}.", ""]
    for run in summary.best:
        broken = counted(run.common_violations or 0, "hard violation")
        lines.append(
            f"Best for {run.instance.name}: run {run.id}, cost {run.common_cost:,}, {broken}."
        )
    if config.public_url:
        lines += ["", f"{config.public_url}/batches/{batch.id}"]
    message = EmailMessage()
    message["From"], message["To"] = config.mail_from, batch.owner.email
    # A header would decode "=?" in the name as the start of an encoded word.
    message["Subject"] = f"examplan: batch {batch.id} has ended ({batch.name.replace('=?', '= ?')})"
    message["Date"], message["Message-ID"] = formatdate(), make_msgid(domain="examplan.invalid")
    message["Auto-Submitted"] = "auto-generated"
    message.set_content("\n".join(lines), cte="quoted-printable")
    return message
