from accounts.orders import AFTER_COMPLETION, BARS, CREW_LINES
from collections_app.shutoff.evidence import keep_evidence
from collections_app.shutoff.ordering import crew_lines
from collections_app.shutoff.reconnection import bars_to_reconnection
from collections_app.shutoff.withdrawal import bars_to_disconnection

BARS.add(bars_to_disconnection, bars_to_reconnection)
# Before the order's own fee is charged, so that the record shows the account as the check saw it.
AFTER_COMPLETION.add(keep_evidence, order=5)
CREW_LINES.add(crew_lines)
