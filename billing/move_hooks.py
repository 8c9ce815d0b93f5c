"""How other topics follow a move. Each hook is called with the account locked, and is handed the business date."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date

from accounts.models.customers import Account
from accounts.models.services import Service
from billing.models.moves import Application, MoveOut
from core.hooks import Hook

# Whether a payment arrangement stands on an applicant's former account.
ARRANGED: Hook[Callable[[Account, date], bool]] = Hook()
# What else must be done before service starts, a sentence each.
APPLICATION_CONDITIONS: Hook[Callable[[Application, date], Iterable[str]]] = Hook()
AFTER_APPLICATION: Hook[Callable[[Application, date], None]] = Hook()
# Once all its services have started. Each one's `request.former` is the service that it took over, if any.
AFTER_MOVE_IN: Hook[Callable[[Application, Sequence[Service], date], None]] = Hook()
# Its services have ended. What this posts shows on the closing bill, and is undone if that bill is held.
BEFORE_CLOSING_BILL: Hook[Callable[[MoveOut, date], None]] = Hook()
# The closing bill is posted and an emptied account is closed. Any credit is refunded after this.
AFTER_MOVE_OUT: Hook[Callable[[MoveOut, date], None]] = Hook()
