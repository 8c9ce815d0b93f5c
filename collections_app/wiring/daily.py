from celery.schedules import crontab

from collections_app import tasks
from collections_app.afterwards.agency import warn_closed_accounts
from collections_app.late_fees import assess_late_fees
from collections_app.missing_figures import daily_step
from collections_app.notices.ending import end_needless_notices
from collections_app.notices.follow_ups import send_follow_ups
from collections_app.notices.nonpayment import send_notices
from collections_app.notices.unprinted import flag_unsent_notices
from collections_app.protections.keeping import review_arrangements
from collections_app.reminders import send_reminders
from collections_app.shutoff.withdrawal import withdraw_barred_orders
from core.jobs import schedule
from core.periods import DAY
from core.routines import DAILY_STEPS

STEPS = (
    daily_step("Arrangements ended or rescheduled", review_arrangements),
    daily_step("Reminders", send_reminders),
    daily_step("Late fees", assess_late_fees),
    daily_step("Notices no longer needed", end_needless_notices),
    daily_step("Disconnection notices", send_notices),
    daily_step("Second and tenants' notices", send_follow_ups),
    daily_step("Disconnections withdrawn", lambda day, today: withdraw_barred_orders(today) if day == today else 0),
    daily_step("Unsent notices", lambda day, today: flag_unsent_notices(today - DAY) if day == today else 0),
    daily_step("Collection agency warnings", warn_closed_accounts),
)
# After the steps that post payments and credits.
DAILY_STEPS.add(*STEPS, order=70)
schedule(tasks.flag_unprinted_notices.name, crontab(hour=17, minute=0))
schedule(tasks.review_shutoff_orders.name, crontab(minute="*/5"))
schedule(tasks.poll_heat_alerts.name, crontab(minute=0))
