settings:
  bill_in_arrears: {value: "yes", cite: Tariff Rule 13; WAC 480-110-375(1)(a)}
  bill_how_to_pay:
    value: >-
      Mail the stub below with your check. This bill is payable when you receive it, and becomes delinquent if it
      is not paid by the due date. A late payment charge is then added for each month that it stays unpaid.
    cite: Tariff Rules 13 and 14
  bill_how_to_dispute:
    value: >-
      Call us at 1-800-928-3750. No late charge is added to an amount while it is in dispute. You can read our
      tariff at our office, or ask the Washington Utilities and Transportation Commission for a copy.
    cite: Tariff Rule 14; WAC 480-110-375(1)(e)
