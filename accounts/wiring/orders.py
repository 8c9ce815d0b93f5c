from accounts.meter_exchange import question_new_multipliers
from core.routines import DAILY_STEPS, DailyStep

DAILY_STEPS.add(DailyStep("Multipliers in doubt", lambda day, today: question_new_multipliers(today)))
