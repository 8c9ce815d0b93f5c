"""The settings behind each program. A pack turns a program on with its flag."""

from rates.policy import Setting, decimal, flag, money, whole, words

CERTIFICATION_MONTHS = Setting("certification_months", "Months for which an income certification holds", whole)
RENEWAL_NOTICE_DAYS = Setting("renewal_notice_days", "Days of notice that a certification needs renewing", whole)
LOW_INCOME_PERCENT = Setting(
    "low_income_poverty_percent",
    "Income limit for grants and discounts, as a percent of poverty",
    decimal,
    "The limit is the greater of this and 80% of the area's median income.",
)
WINTER_PERCENT = Setting(
    "winter_poverty_percent",
    "Income limit for the winter moratorium, as a percent of poverty",
    decimal,
    "The law ties this to the state's energy-assistance limit, which was reported as 150% for 2023–24. Check it.",
)

GRANTS = Setting("grants", "Hardship grants are offered, and donations taken for them", flag)
FUND_NAME = Setting("grant_fund_name", "Name of the grant program", str)
GRANT_MAXIMUM = Setting("grant_maximum", "Largest grant", money)
LEAST_COPAY = Setting("grant_least_copay", "Least co-pay on a grant", money)
COPAY_DAYS = Setting("grant_copay_days", "Days in which to pay a grant's co-pay", whole)
GRANT_WAIT_MONTHS = Setting("grant_wait_months", "Months before a household may have another grant", whole)
FEES_NOT_COVERED = Setting("grant_fees_not_covered", "Fees that a grant does not cover", words, "Their codes.")

SENIOR_DISCOUNT = Setting("senior_discount", "The low-income senior discount is offered", flag)
VETERAN_DISCOUNT = Setting("veteran_discount", "The low-income veteran discount is offered", flag)
DISCOUNT = Setting("low_income_discount", "Monthly low-income discount", money)
SENIOR_AGE = Setting("senior_age", "Age for the senior discount", whole)

BUDGET_BILLING = Setting("budget_billing", "Budget billing is offered", flag)
BUDGET_MONTH = Setting(
    "budget_month", "Month in which the budget year begins", whole, "It is offered the month before."
)
BUDGET_RESIDENCE_MONTHS = Setting("budget_residence_months", "Months at the address needed for budget billing", whole)
BUDGET_PERCENT = Setting("budget_poverty_percent", "Income limit to join budget billing at any time, percent", decimal)
ADVANCE_DISCOUNT = Setting(
    "budget_advance_percent", "Discount for paying the budget year in advance, percent", decimal, "0 turns it off."
)
