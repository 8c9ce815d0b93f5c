"""The settings behind the heat law."""

from collections_app.yearly import yearly_day
from rates.policy import Setting, decimal, words


def _counties(text: str) -> dict[str, str]:
    counties = {code: name for name, _, code in (each.rpartition(" ") for each in words(text))}
    if not counties or not all(name and len(code) == 6 and code.isdecimal() for code, name in counties.items()):
        raise ValueError(
            "Enter each county's name and six-digit SAME code, such as Pierce 053053, with commas between."
        )
    return counties


COUNTIES = Setting("heat_counties", "Counties whose heat alerts count", _counties, "An alert for one holds for all.")
PLAN_PERCENT = Setting("heat_plan_percent", "Most that a heat plan may ask, as a percent of monthly income", decimal)
PLAN_TARGET = Setting("heat_plan_target", "Day by which a heat plan aims to clear the debt", yearly_day)
