from datetime import timedelta

from accounts.models.meters import Read
from accounts.reads import correct_read
from billing.corrections import Request, cancel_and_rebill, difference_of, preview
from core.duties import Role
from office.demo.stories import Story, story
from office.demo.town import Town


@story()
def was_misread(town: Town) -> Story:
    """A meter that was misread, and its bill cancelled and corrected."""
    account = town.take()
    yield town.bill_dates[1] + timedelta(days=5)
    bill = account.bills.latest("id")
    for segment in bill.services.earliest("id").segments:
        wrong = Read.objects.standing().get(meter__number=segment.meter, date=segment.end_date)
        right = Read(meter=wrong.meter, date=wrong.date, value=(segment.start_read + wrong.value) // 2, source="Demo")
        correct_read(wrong, right, "Checked against the reader's photograph", town.day)
    request = Request(bill, reason="The meter was misread. We have checked it, and used the right read.")
    cancel_and_rebill(request, difference_of(preview(request, town.day)), town.staff(Role.CLERK), town.day)
