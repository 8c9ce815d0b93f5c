"""The chart of accounts. Code knows an account by its key; its code and name are the accountant's."""

from django.db import models


class GL(models.TextChoices):
    CASH = "cash", "Cash"
    RECEIVABLE = "receivable", "Customer accounts receivable"
    DEFERRED = "deferred", "Receivable deferred by budget billing"
    TRANSFERS = "transfers", "Transfers between customer accounts"
    INVOICED = "invoiced", "Invoice clearing"
    REFUNDS_PAYABLE = "refunds-payable", "Refunds payable"
    DEPOSITS = "deposits", "Customer deposits held"
    TAXES = "taxes", "Taxes payable"
    ADVANCES = "advances", "Advances and rebates held for customers"
    DONATIONS_PLEDGED = "donations-pledged", "Donations billed and not yet paid"
    ASSISTANCE_FUND = "assistance-fund", "Assistance fund"
    OPENING_BALANCES = "opening-balances", "Balances from the former system"
    SERVICE_REVENUE = "service-revenue", "Service revenue"
    FEE_REVENUE = "fee-revenue", "Fees and other revenue"
    LATE_FEE_REVENUE = "late-fee-revenue", "Late fees"
    CONTRIBUTIONS = "contributions", "Connection and facility charges"
    DISCOUNTS = "discounts", "Discounts"
    ADJUSTMENTS = "adjustments", "Billing adjustments"
    BAD_DEBT = "bad-debt", "Bad debt"
    INTEREST = "interest", "Interest on deposits"
    OVER_SHORT = "over-short", "Cash over and short"


FIRST_CODES = {
    GL.CASH: "1310",
    GL.RECEIVABLE: "1420",
    GL.DEFERRED: "1425",
    GL.TRANSFERS: "1840",
    GL.INVOICED: "1845",
    GL.REFUNDS_PAYABLE: "2320",
    GL.DEPOSITS: "2350",
    GL.TAXES: "2410",
    GL.ADVANCES: "2520",
    GL.DONATIONS_PLEDGED: "2530",
    GL.ASSISTANCE_FUND: "2535",
    GL.OPENING_BALANCES: "3000",
    GL.SERVICE_REVENUE: "4400",
    GL.LATE_FEE_REVENUE: "4500",
    GL.FEE_REVENUE: "4510",
    GL.CONTRIBUTIONS: "4600",
    GL.DISCOUNTS: "4900",
    GL.ADJUSTMENTS: "4910",
    GL.BAD_DEBT: "9040",
    GL.OVER_SHORT: "9050",
    GL.INTEREST: "9310",
}

# A customer's balance is what these hold. Only the receivable can fall due.
CUSTOMER_BALANCE = (GL.RECEIVABLE, GL.DEFERRED)
