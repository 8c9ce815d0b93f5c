"""Mail that needs a person."""

from accounts.mail.letters import send_letter
from accounts.models.documents import Channel, Document, Status
from office.demo.stories import Story, story
from office.demo.town import Town


@story()
def unconfirmed_email(town: Town) -> Story:
    """The mail server went silent in the middle of an email. It waits on the Print and mail page."""
    account = town.take(email=True)
    yield town.today
    letter = send_letter(
        account,
        "documents/demo_letter.html",
        {},
        kind="letter",
        title="Access to your meter",
        on=town.day,
        key=f"meter-access:{account.pk}",
        channel=Channel.EMAIL,
    )
    # A demo talks to no mail server, so the outcome is written in.
    Document.objects.filter(pk=letter.pk).update(
        status=Status.UNKNOWN, attempts=1, trouble="The mail server did not answer: timed out"
    )
